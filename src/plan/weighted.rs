//! Finds weighted means, E(wx) / E(w), which get evidence of their own.

use super::derived::Derived;
use super::tallies::scale_for;
use super::{Evidence, Planner, Sums, TallyId};
use crate::normal::{Form, FormId};
use crate::runtime::Bounds;
use crate::spec::{Assumption, Expr, ExprId, Mean, Range, to_f64, whole};

const ZERO_OR_ONE: Range = Range {
    low: 0.0,
    high: 1.0,
    whole: true,
};

impl Planner {
    pub(super) fn with_weighted_mean(&mut self, id: FormId) -> Option<FormId> {
        self.with_contrast_replaced(id, |planner, total, weights, is_ratio| {
            planner.weighted_mean(total, is_ratio.then_some(weights)?)
        })
    }

    /// A weighted mean without a `min` or `max` that only repeats its range.
    pub(super) fn unclamped(&mut self, id: FormId) -> Option<FormId> {
        let forms = &self.normal.forms;
        let (operands, side) = match &forms[id] {
            Form::Min(operands) => (operands, 1.0),
            Form::Max(operands) => (operands, -1.0),
            _ => return None,
        };
        let &[a, b] = &operands[..] else { return None };
        let is_within = |mean, limit: FormId| {
            self.derived_of(mean)
                .is_some_and(|it| it.evidence.is_some())
                && (forms[limit].as_constant()).is_some_and(|limit| {
                    side * to_f64(limit) >= side * forms.extent(mean).end(side)
                })
        };
        [(a, b), (b, a)]
            .into_iter()
            .find(|it| is_within(it.0, it.1))
            .map(|it| it.0)
    }

    /// Counts w²x for every `by` that needs it, whatever the settings, so that one state serves them all.
    pub(super) fn count_cross_terms(&mut self) {
        for (total, weight) in self.terms.weighted.clone() {
            let is_real = |range| range != ZERO_OR_ONE;
            if self.tally_ids.contains_key(&total)
                && self
                    .weighted_range(total.value, weight)
                    .is_some_and(is_real)
            {
                self.cross_term(total, weight);
            }
        }
    }

    fn weighted_mean(&mut self, total: FormId, weights: FormId) -> Option<FormId> {
        let is_weight = self.normal.forms.extent(weights).low >= 0.0;
        let (total, weights) = (self.mean_of(total)?, self.mean_of(weights)?);
        let has_evidence = match self.settings.assumption {
            Assumption::Independent => total.arity == 1,
            Assumption::Markov => true,
            Assumption::Mixing(_) | Assumption::Nothing => false,
        };
        if !(has_evidence && is_weight)
            || (total.condition, total.arity) != (weights.condition, weights.arity)
        {
            return None;
        }
        let range = self.weighted_range(total.value, weights.value)?;
        // A quotient that is written out keeps to the registers that its states have.
        let cross = match range {
            ZERO_OR_ONE => None,
            _ if self.terms.weighted.contains(&(total, weights.value)) => {
                Some(self.cross_term(total, weights.value)?)
            }
            _ => return None,
        };
        let derived = Derived {
            mean: total,
            sums: Sums::Counted(self.tally(total)),
            two_valued: false,
            evidence: Some(Evidence::Weighted {
                weights: self.tally(weights),
                cross,
                scale: scale_for(range),
            }),
        };
        Some(self.derived_leaf(derived, Bounds::new(range.low, range.high)))
    }

    /// The range of x, if `product` is `weight` times an x that varies.
    fn weighted_range(&self, product: ExprId, weight: ExprId) -> Option<Range> {
        let exprs = &self.normal.exprs;
        let range = match exprs[product] {
            Expr::Multiply(a, x) if a == weight => exprs.range(x),
            Expr::Multiply(x, b) if b == weight => exprs.range(x),
            Expr::If(_, a, zero) if a == weight && exprs.constant(zero) == Some(&whole(0)) => {
                ZERO_OR_ONE
            }
            _ => return None,
        };
        (range.low < range.high).then_some(range)
    }

    /// `None` if w²x could overflow.
    fn cross_term(&mut self, total: Mean, weight: ExprId) -> Option<TallyId> {
        let value = self.normal.exprs.add(Expr::Multiply(weight, total.value));
        let Range { low, high, .. } = self.normal.exprs.range(value);
        let is_usable = (1e-250..1e250).contains(&low.abs().max(high.abs()));
        is_usable.then(|| self.tally(Mean { value, ..total }))
    }
}
