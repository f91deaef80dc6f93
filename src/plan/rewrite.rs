//! Finds the parts of a measure that have a narrower bound than their means give one by one.

use std::collections::HashMap;

use super::{Bound, Planner};
use crate::normal::{Form, FormId};
use crate::spec::whole;

/// A longer sum or product is not searched for two operands that belong together.
const MAX_SEARCHED: usize = 32;

impl Planner {
    /// The form with weighted means and F1 scores as single means.
    pub(super) fn with_single_means(&mut self, root: FormId) -> FormId {
        self.rewritten(root, |planner, id| {
            let weighted = planner.with_weighted_mean(id);
            (weighted.or_else(|| planner.unclamped(id))).or_else(|| planner.as_overlap(id))
        })
    }

    /// The form with a part for each extreme of groups and each sum over strata, whose bounds it adds.
    pub(super) fn with_constructions(
        &mut self,
        root: FormId,
        bounds: &mut HashMap<FormId, Bound>,
    ) -> FormId {
        self.rewritten(root, |planner, id| {
            (planner.against_the_rest(id))
                .or_else(|| planner.by_pairs(id, bounds))
                .or_else(|| planner.by_strata(id, bounds))
                .or_else(|| planner.capped(id))
        })
    }

    /// Applies a rule to each node, operands first, until it finds nothing more there.
    pub(super) fn rewritten(
        &mut self,
        root: FormId,
        mut rule: impl FnMut(&mut Self, FormId) -> Option<FormId>,
    ) -> FormId {
        let mut rebuilt: HashMap<FormId, FormId> = HashMap::new();
        for id in self.normal.forms.reachable(root) {
            let form = self.normal.forms[id].map_operands(|operand| rebuilt[&operand]);
            let mut current = self.normal.forms.add(form);
            while let Some(next) = rule(self, current) {
                current = next;
            }
            rebuilt.insert(id, current);
        }
        rebuilt[&root]
    }

    /// Finds an `a - b` in a sum or an `a / b` in a product, with any weight or exponent, for which
    /// `rule(a, b, is_ratio)` has another form, and puts that in its place.
    pub(super) fn with_contrast_replaced(
        &mut self,
        id: FormId,
        mut rule: impl FnMut(&mut Self, FormId, FormId, bool) -> Option<FormId>,
    ) -> Option<FormId> {
        let form = match self.normal.forms[id].clone() {
            Form::Linear(constant, mut terms) => {
                let (a, b, new) = ordered_pairs(terms.len())
                    .filter(|&(a, b)| terms[a].0 == -&terms[b].0)
                    .find_map(|(a, b)| Some((a, b, rule(self, terms[a].1, terms[b].1, false)?)))?;
                terms[a].1 = new;
                terms.remove(b);
                if constant == whole(0) && terms == [(whole(1), new)] {
                    return Some(new);
                }
                Form::Linear(constant, terms)
            }
            Form::Product(mut factors) => {
                let (a, b, new) = ordered_pairs(factors.len())
                    .filter(|&(a, b)| factors[a].1 == -factors[b].1)
                    .find_map(|(a, b)| {
                        Some((a, b, rule(self, factors[a].0, factors[b].0, true)?))
                    })?;
                factors[a].0 = new;
                factors.remove(b);
                if factors == [(new, 1)] {
                    return Some(new);
                }
                Form::Product(factors)
            }
            _ => return None,
        };
        Some(self.normal.forms.add(form))
    }

    /// `a - b`, or `a / b`.
    pub(super) fn contrast(&mut self, a: FormId, b: FormId, is_ratio: bool) -> FormId {
        self.normal.forms.add(match is_ratio {
            true => Form::Product(vec![(a, 1), (b, -1)]),
            false => Form::Linear(whole(0), vec![(whole(1), a), (whole(-1), b)]),
        })
    }

    /// A form taken as one unknown, which has this bound.
    pub(super) fn part(
        &mut self,
        inner: FormId,
        bound: Bound,
        bounds: &mut HashMap<FormId, Bound>,
    ) -> FormId {
        let part = self.normal.forms.add(Form::Part(inner));
        bounds.insert(part, bound);
        part
    }
}

fn ordered_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    let count = if count <= MAX_SEARCHED { count } else { 0 };
    (0..count).flat_map(move |a| (0..count).filter(move |&b| b != a).map(move |b| (a, b)))
}
