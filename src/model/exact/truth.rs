//! From the values of a spec's means to those of its measures and requirements.

use std::collections::HashMap;

use super::Approximate;
use crate::spec::{Claim, Spec, Term, TermId, to_f64};

/// The value of each entry of each item, in the spec's order. There is none where a mean's
/// condition never holds, a divisor is 0, a root is of a negative number, no group passes a guard,
/// or the number is too large for `f64`.
#[derive(Clone, Debug, PartialEq)]
pub struct Truth {
    pub measures: Vec<Option<Approximate>>,
    pub requirements: Vec<Option<bool>>,
    /// What those come from: a value for each of [`TruthEvaluator::statistics`].
    statistics: Vec<Option<Approximate>>,
}

/// What a spec's measures and requirements are computed from.
pub struct TruthEvaluator<'a> {
    /// The terms that are means or ranked statistics.
    pub statistics: Vec<TermId>,
    spec: &'a Spec,
    /// Operands first.
    terms: Vec<TermId>,
}

type Values = HashMap<TermId, Option<Approximate>>;

impl<'a> TruthEvaluator<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let mut roots: Vec<_> = spec
            .measures
            .iter()
            .flat_map(|item| &item.entries)
            .copied()
            .collect();
        let claims = spec.requirements.iter().flat_map(|item| &item.entries);
        roots.extend(claims.flat_map(Claim::compared_terms));
        let terms = spec.terms.reachable(&roots);
        let is_statistic = |id: &TermId| matches!(spec.terms[*id], Term::Mean(_) | Term::Ranked(_));
        Self {
            statistics: terms.iter().copied().filter(is_statistic).collect(),
            spec,
            terms,
        }
    }

    /// Takes a value for each of [`Self::statistics`]. Those decide the guards too.
    pub fn truth(&self, statistics: Vec<Option<Approximate>>) -> Truth {
        self.evaluate(statistics, |_| None)
    }

    /// What intervals are about after a run, in which `passed` says how the estimates decided a guard.
    pub fn among_passed(&self, truth: &Truth, passed: impl Fn(TermId) -> Option<bool>) -> Truth {
        self.evaluate(truth.statistics.clone(), passed)
    }

    fn evaluate(
        &self,
        statistics: Vec<Option<Approximate>>,
        passed: impl Fn(TermId) -> Option<bool>,
    ) -> Truth {
        let mut unused = statistics.iter().copied();
        let mut values = Values::with_capacity(self.terms.len());
        for &id in &self.terms {
            let value = match passed(id) {
                Some(passed) => Some(indicator(passed)),
                None => term_value(&self.spec.terms[id], &values, &mut unused),
            };
            values.insert(id, value.filter(|number| number.value.is_finite()));
        }
        let measures = self.spec.measures.iter().flat_map(|item| &item.entries);
        let claims = self.spec.requirements.iter().flat_map(|item| &item.entries);
        Truth {
            measures: measures.map(|id| values[id]).collect(),
            requirements: claims.map(|claim| holds(claim, &values)).collect(),
            statistics,
        }
    }
}

/// Statistics are met in the order of [`TruthEvaluator::statistics`], so each takes the next value.
fn term_value(
    term: &Term,
    values: &Values,
    statistics: &mut impl Iterator<Item = Option<Approximate>>,
) -> Option<Approximate> {
    let fold = |ids: &[TermId], join: fn(Approximate, Approximate) -> Approximate| {
        let first = values[ids.first()?]?;
        ids[1..]
            .iter()
            .try_fold(first, |so_far, id| Some(join(so_far, values[id]?)))
    };
    let passing = |pairs: &[[TermId; 2]]| {
        let passes = |pair: &&[TermId; 2]| values[&pair[0]].is_some_and(|it| it.value == 1.0);
        Vec::from_iter(pairs.iter().filter(passes).map(|pair| pair[1]))
    };
    match term {
        Term::Number(number) => Some(Approximate::constant(to_f64(number))),
        Term::Mean(_) | Term::Ranked(_) => statistics.next()?,
        Term::Sum(ids) => fold(ids, Approximate::plus),
        Term::Product(ids) => fold(ids, Approximate::times),
        Term::Min(ids) => fold(ids, Approximate::min),
        Term::Max(ids) => fold(ids, Approximate::max),
        Term::MinAmong(pairs) => fold(&passing(pairs), Approximate::min),
        Term::MaxAmong(pairs) => fold(&passing(pairs), Approximate::max),
        Term::Recent(id, _) | Term::Guard(id, _) => values[id],
        Term::Holds(id, comparison) => {
            let zero = Approximate::constant(0.0);
            Some(indicator(
                values[id].is_some_and(|it| it.compares(*comparison, zero)),
            ))
        }
        Term::Sqrt(id) => values[id]?.root(),
        Term::Negate(id) => Some(values[id]?.negated()),
        Term::Abs(id) => Some(values[id]?.abs()),
        Term::Power(id, exponent) => Some(values[id]?.power(*exponent)),
        Term::Divide(above, below) => values[above]?.over(values[below]?),
    }
}

fn indicator(holds: bool) -> Approximate {
    Approximate::constant(f64::from(holds))
}

fn holds(claim: &Claim, values: &Values) -> Option<bool> {
    let settled_by = |claims: &[Claim], outcome: bool| {
        let outcomes: Vec<_> = claims.iter().map(|claim| holds(claim, values)).collect();
        if outcomes.contains(&Some(outcome)) {
            Some(outcome)
        } else {
            (!outcomes.contains(&None)).then_some(!outcome)
        }
    };
    match claim {
        Claim::Compare(left, comparison, right) => {
            Some(values[left]?.compares(*comparison, values[right]?))
        }
        Claim::Not(inner) => holds(inner, values).map(|outcome| !outcome),
        Claim::Lately(inner) => holds(inner, values),
        Claim::All(inner) => settled_by(inner, false),
        Claim::Any(inner) => settled_by(inner, true),
    }
}
