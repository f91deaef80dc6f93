//! From the values of a spec's means to those of its measures and requirements.

use std::collections::HashMap;

use super::Approximate;
use crate::spec::{Claim, MeanId, Spec, Term, TermId, to_f64};

/// The value of each entry of each item, in the spec's order. There is none where a mean's
/// condition never holds, a divisor is 0, or the number is too large for `f64`.
#[derive(Clone, Debug, PartialEq)]
pub struct Truth {
    pub measures: Vec<Option<Approximate>>,
    pub requirements: Vec<Option<bool>>,
}

/// What a spec's measures and requirements are computed from.
pub struct TruthEvaluator<'a> {
    pub means: Vec<MeanId>,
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
        Self {
            means: spec.terms.means_in(&roots),
            spec,
            terms: spec.terms.reachable(&roots),
        }
    }

    /// `means` has a value for each of [`Self::means`].
    pub fn truth(&self, means: &[Option<Approximate>]) -> Truth {
        let mut means = means.iter().copied();
        let mut values = Values::with_capacity(self.terms.len());
        for &id in &self.terms {
            let value = term_value(&self.spec.terms[id], &values, &mut means);
            values.insert(id, value.filter(|number| number.value.is_finite()));
        }
        let measures = self.spec.measures.iter().flat_map(|item| &item.entries);
        let claims = self.spec.requirements.iter().flat_map(|item| &item.entries);
        Truth {
            measures: measures.map(|id| values[id]).collect(),
            requirements: claims.map(|claim| holds(claim, &values)).collect(),
        }
    }
}

/// Means are met in the order of [`TruthEvaluator::means`], so each takes the next of `means`.
fn term_value(
    term: &Term,
    values: &Values,
    means: &mut impl Iterator<Item = Option<Approximate>>,
) -> Option<Approximate> {
    let fold = |ids: &[TermId], join: fn(Approximate, Approximate) -> Approximate| {
        let first = values[&ids[0]]?;
        ids[1..]
            .iter()
            .try_fold(first, |so_far, id| Some(join(so_far, values[id]?)))
    };
    match term {
        Term::Number(number) => Some(Approximate::constant(to_f64(number))),
        Term::Mean(_) => means.next()?,
        Term::Sum(ids) => fold(ids, Approximate::plus),
        Term::Product(ids) => fold(ids, Approximate::times),
        Term::Min(ids) => fold(ids, Approximate::min),
        Term::Max(ids) => fold(ids, Approximate::max),
        Term::Recent(id, _) => values[id],
        Term::Sqrt(_)
        | Term::Ranked(_)
        | Term::MinAmong(_)
        | Term::MaxAmong(_)
        | Term::Guard(..)
        | Term::Holds(..) => None,
        Term::Negate(id) => Some(values[id]?.negated()),
        Term::Abs(id) => Some(values[id]?.abs()),
        Term::Power(id, exponent) => Some(values[id]?.power(*exponent)),
        Term::Divide(above, below) => values[above]?.over(values[below]?),
    }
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
