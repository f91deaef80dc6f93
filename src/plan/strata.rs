//! Finds a sum over strata of each one's share times a gap within it.

use std::collections::HashMap;

use super::{Bound, Planner};
use crate::normal::{Form, FormId};
use crate::spec::{Assumption, Expr, Mean, Number, Solver, to_f64, whole};

/// A rate times a weighted sum of means that are taken within what it counts.
struct Stratum {
    /// Among the terms of the whole sum.
    position: usize,
    share: Mean,
    terms: Vec<(f64, FormId)>,
}

impl Planner {
    pub(super) fn by_strata(
        &mut self,
        id: FormId,
        bounds: &mut HashMap<FormId, Bound>,
    ) -> Option<FormId> {
        let Form::Linear(constant, terms) = self.normal.forms[id].clone() else {
            return None;
        };
        if self.settings.assumption != Assumption::Independent {
            return None;
        }
        let stratum = |(position, term)| self.stratum(position, term);
        let mut strata = Vec::from_iter(terms.iter().enumerate().filter_map(stratum));
        let shape = |stratum: &Stratum| (stratum.share.condition, stratum.terms.len());
        let first = shape(strata.first()?);
        strata.retain(|stratum| shape(stratum) == first);
        let values = Vec::from_iter(strata.iter().map(|stratum| stratum.share.value));
        let means = Vec::from_iter(strata.iter().flat_map(|it| it.terms.iter().copied()));
        if strata.len() < 2
            || !Solver::new(&self.normal.exprs).are_disjoint(&values)
            || !self.are_disjoint(&Vec::from_iter(means.iter().map(|mean| mean.1)))
        {
            return None;
        }
        let bound = Bound::Strata {
            shares: strata.iter().map(|it| self.tally(it.share)).collect(),
            terms: (means.into_iter())
                .map(|(weight, leaf)| Some((weight, self.tally(self.mean_of(leaf)?))))
                .collect::<Option<_>>()?,
        };
        let mut terms = Vec::from_iter(terms.into_iter().map(Some));
        let taken = strata.iter().filter_map(|it| terms[it.position].take());
        let inner = self
            .normal
            .forms
            .add(Form::Linear(whole(0), taken.collect()));
        let part = (whole(1), self.part(inner, bound, bounds));
        let rest = terms.into_iter().flatten().chain([part]).collect();
        Some(self.normal.forms.add(Form::Linear(constant, rest)))
    }

    fn stratum(&mut self, position: usize, (weight, id): &(Number, FormId)) -> Option<Stratum> {
        let Form::Product(factors) = &self.normal.forms[*id] else {
            return None;
        };
        let [(a, 1), (b, 1)] = factors[..] else {
            return None;
        };
        [(a, b), (b, a)].into_iter().find_map(|(share, within)| {
            let share = self.mean_of(share).filter(|it| it.arity == 1)?;
            let terms = match &self.normal.forms[within] {
                Form::Linear(constant, terms) if *constant == whole(0) => terms.clone(),
                _ => vec![(whole(1), within)],
            };
            if !self.is_rate(share) {
                return None;
            }
            let inside = self
                .normal
                .exprs
                .add(Expr::And(vec![share.condition, share.value]));
            let term = |(own, leaf): (Number, FormId)| {
                let mean = self.mean_of(leaf).filter(|it| it.arity == 1)?;
                let weight = Some(to_f64(&(own * weight))).filter(|it| it.is_normal())?;
                self.implies(mean.condition, inside)
                    .then_some((weight, leaf))
            };
            Some(Stratum {
                position,
                share,
                terms: terms.into_iter().map(term).collect::<Option<_>>()?,
            })
        })
    }
}
