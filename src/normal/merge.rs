//! Canonical means, and the merging of means that are taken over the same windows.
//!
//! Saved states name their sums by the fingerprints of these means, so a change here needs a migration.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Form, FormId, Normaliser, Refusal, sum::Sum};
use crate::runtime::Bounds;
use crate::spec::{Expr, ExprId, Exprs, Mean, Number, Reach, Read, Solver, Type, whole};

/// Weights are scaled to whole numbers if none then exceeds this, so that the sums stay exact.
const MAX_WHOLE_WEIGHT: i64 = 1 << 24;

impl Normaliser {
    /// The form of a mean. Whatever the condition already states is dropped from the value, so
    /// that `P(A -> Yes)` and `P(Yes@1 | A)` are one mean.
    pub fn mean(&mut self, mut mean: Mean) -> FormId {
        mean.value = self.exprs.value_given(mean.value, mean.condition);
        let range = self.reach(mean).range;
        self.forms
            .add_leaf(Form::Mean(mean), Bounds::new(range.low, range.high))
    }

    /// The values that a mean is taken of.
    pub fn reach(&mut self, mean: Mean) -> Reach {
        let key = (mean.value, mean.condition);
        if let Some(&known) = self.reaches.get(&key) {
            return known;
        }
        // A condition on other fields rules out no value, so one search serves every group.
        let read = self.exprs.reads(&[mean.value]);
        let is_unrelated = |other: &Read| read.binary_search(other).is_err();
        let reach = if mean.condition != Exprs::TRUE
            && self.exprs.reads(&[mean.condition]).iter().all(is_unrelated)
        {
            self.reach(Mean {
                condition: Exprs::TRUE,
                ..mean
            })
        } else {
            Solver::new(&self.exprs).reach(mean.value, mean.condition)
        };
        self.reaches.insert(key, reach);
        reach
    }

    /// Replaces the means that share a condition and an arity by the mean of their weighted sum.
    pub(super) fn with_merged_means(&mut self, mut sum: Sum) -> Result<Sum, Refusal> {
        let mut groups: BTreeMap<(ExprId, usize), Vec<(FormId, ExprId)>> = BTreeMap::new();
        for &id in sum.terms.keys() {
            if let Form::Mean(mean) = self.forms[id] {
                groups
                    .entry((mean.condition, mean.arity))
                    .or_default()
                    .push((id, mean.value));
            }
        }
        for ((condition, arity), group) in groups.into_iter().filter(|(_, group)| group.len() > 1) {
            let Some(weights) = group
                .iter()
                .map(|(id, _)| sum.terms.get(id).cloned())
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            // The values are added in the spec's order, but the common factor must not depend on
            // that order.
            let first =
                (0..group.len()).min_by_key(|&at| self.exprs.saved_fingerprint(group[at].1));
            let factor = common_factor(&weights, first.unwrap_or(0));
            let summands = group
                .iter()
                .zip(weights)
                .map(|(&(_, value), weight)| self.weighted_value(weight / &factor, value));
            let summands = summands.collect();
            let value = self.exprs.add(Expr::Sum(summands));
            if self.exprs.range(value).is_bounded() {
                group.iter().for_each(|(id, _)| drop(sum.terms.remove(id)));
                sum.add_term(
                    factor,
                    self.mean(Mean {
                        value,
                        condition,
                        arity,
                    }),
                )?;
            }
        }
        Ok(sum)
    }

    fn weighted_value(&mut self, weight: Number, value: ExprId) -> ExprId {
        let is_truth = self.exprs.ty(value) == Type::Truth;
        let number = if is_truth {
            self.exprs.add(Expr::Indicator(value))
        } else {
            value
        };
        if weight == whole(-1) {
            return self.exprs.add(Expr::Negate(number));
        }
        let weight = self.exprs.add(Expr::Number(weight));
        self.exprs.add(Expr::Multiply(weight, number))
    }
}

/// What to divide weights by, so that multiples of one sum give the same mean. If half of them are
/// negative, the one at `tie_breaker` gives the sign.
fn common_factor(weights: &[Number], tie_breaker: usize) -> Number {
    let largest = weights.iter().map(Signed::abs).max().unwrap_or_default();
    let divisor = weights.iter().try_fold(Number::zero(), |divisor, weight| {
        let divisor = Number::new(
            divisor.numer().gcd(weight.numer()),
            divisor.denom().lcm(weight.denom()),
        );
        (&largest / &divisor <= whole(MAX_WHOLE_WEIGHT)).then_some(divisor)
    });
    let signs: i64 = weights
        .iter()
        .map(|weight| if weight.is_positive() { 1 } else { -1 })
        .sum();
    let is_negative = signs < 0 || (signs == 0 && weights[tie_breaker].is_negative());
    divisor.unwrap_or(largest) * whole(if is_negative { -1 } else { 1 })
}
