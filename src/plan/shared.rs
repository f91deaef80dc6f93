//! The bounds that a family of means can share: joint, linear and ratio.

use super::steps::Flat;
use super::{Bound, Evidence, Planner, ProblemKind, Sums};
use crate::normal::{Form, FormId, Forms};
use crate::spec::{Number, to_f64};

/// The most means in a joint bound whose formula uses one twice: its work is exponential in them.
const MAX_REPEATING_MEANS: usize = 4;
/// The largest formula in a joint bound.
const MAX_JOINT_SIZE: usize = 200;

impl Planner {
    /// Whether a joint bound can follow this form, and every mean in it has evidence.
    pub(super) fn is_joinable(&mut self, id: FormId) -> bool {
        let forms = &self.normal.forms;
        if forms.leaf_uses(id).is_none() || forms.size(id) > MAX_JOINT_SIZE {
            return false;
        }
        let nodes = forms.reachable(id);
        let can_follow = |&node: &FormId| match &forms[node] {
            Form::Min(xs) | Form::Max(xs) => {
                xs.len() == 2 && xs.iter().any(|&x| forms[x].as_constant().is_some())
            }
            Form::Evenness(xs) => xs.len() == 2,
            other => matches!(
                other,
                Form::Mean(_)
                    | Form::Derived(_)
                    | Form::Linear(..)
                    | Form::Product(_)
                    | Form::Abs(_)
            ),
        };
        nodes.iter().all(can_follow)
            && (forms.leaves(id).into_iter()).all(|leaf| self.evidence_of(leaf).is_some())
    }

    pub(super) fn joint(&mut self, id: FormId) -> Result<Option<Bound>, ProblemKind> {
        if !self.is_joinable(id) {
            return Ok(None);
        }
        let flat = Flat::new(&self.normal.forms, id)?;
        let most = if self.normal.forms.repeats(id) {
            MAX_REPEATING_MEANS
        } else {
            Forms::MAX_LISTED
        };
        if !(2..=most).contains(&flat.inputs.len()) || !self.are_disjoint(&flat.inputs) {
            return Ok(None);
        }
        let trends = flat.trends(&self.normal.forms, id);
        let means = flat.inputs.iter().map(|&leaf| self.evidence_of(leaf));
        Ok(means.collect::<Option<_>>().map(|means| Bound::Joint {
            means,
            formula: flat.formula,
            trends,
        }))
    }

    /// For a weighted sum whose means are known to be disjoint.
    pub(super) fn linear(&mut self, id: FormId) -> Option<Bound> {
        let Form::Linear(_, terms) = self.normal.forms[id].clone() else {
            return None;
        };
        let weighted = |(weight, term): (Number, FormId)| {
            Some((
                Some(to_f64(&weight)).filter(|w| w.is_normal())?,
                self.independent_sums(term)?,
            ))
        };
        terms
            .into_iter()
            .map(weighted)
            .collect::<Option<_>>()
            .map(Bound::Linear)
    }

    pub(super) fn ratio(&mut self, id: FormId) -> Option<Bound> {
        let Form::Product(factors) = &self.normal.forms[id] else {
            return None;
        };
        let ([(dividend, 1), (divisor, -1)] | [(divisor, -1), (dividend, 1)]) = factors[..] else {
            return None;
        };
        let bound = Bound::Ratio(
            self.independent_sums(dividend)?,
            self.independent_sums(divisor)?,
        );
        let never_negative = [dividend, divisor]
            .iter()
            .all(|&mean| self.normal.forms.extent(mean).low >= 0.0);
        (never_negative && self.are_disjoint(&[dividend, divisor])).then_some(bound)
    }

    /// The sums of a mean whose values, given their count, are independent draws.
    pub(super) fn independent_sums(&mut self, id: FormId) -> Option<Sums> {
        match self.bound_of(id)? {
            Bound::ClopperPearson(sums) | Bound::EmpiricalBernstein(sums) => Some(sums),
            _ => None,
        }
    }

    /// The evidence of a mean that can join a family.
    pub(super) fn evidence_of(&mut self, id: FormId) -> Option<(Sums, Evidence)> {
        match self.bound_of(id)? {
            Bound::Evidence(sums, evidence) => Some((sums, evidence)),
            _ => None,
        }
    }
}
