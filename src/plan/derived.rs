//! Means that the spec does not write, and whose sums follow from those of two that it does.

use super::{Derivation, Evidence, Planner, Sums};
use crate::normal::{Form, FormId};
use crate::runtime::{Bounds, Scale};
use crate::spec::{Assumption, Expr, ExprId, Mean, Solver, Type, whole};

/// What a [`Form::Derived`] stands for.
#[derive(Clone, Copy)]
pub(super) struct Derived {
    /// Says which windows it counts, and which of their events it reads.
    pub mean: Mean,
    pub sums: Sums,
    pub two_valued: bool,
    /// That of a weighted mean, which has no other bound.
    pub evidence: Option<Evidence>,
}

impl Planner {
    /// The leaf for a derived mean. The same one always gets the same leaf.
    pub(super) fn derived_leaf(&mut self, derived: Derived, extent: Bounds) -> FormId {
        let mut known = self.derived.iter();
        let is_same = |it: &Derived| (it.sums, it.evidence) == (derived.sums, derived.evidence);
        let position = known.position(is_same).unwrap_or_else(|| {
            self.derived.push(derived);
            self.derived.len() - 1
        });
        self.normal.forms.add_leaf(Form::Derived(position), extent)
    }

    pub(super) fn derived_of(&self, id: FormId) -> Option<Derived> {
        match self.normal.forms[id] {
            Form::Derived(position) => Some(self.derived[position]),
            _ => None,
        }
    }

    pub(super) fn is_share_of_rest(&self, leaf: FormId) -> bool {
        let sums = self.derived_of(leaf).map(|derived| derived.sums);
        matches!(sums, Some(Sums::Derived(Derivation::ShareOfRest, _)))
    }

    /// Whether the assumption gives a mean a fixed value under any condition. `markov` needs a state.
    fn allows_any_condition(&self) -> bool {
        matches!(
            self.settings.assumption,
            Assumption::Independent | Assumption::Mixing(_)
        )
    }

    /// Compares a group with the rest of a whole that contains it, in place of that whole.
    pub(super) fn against_the_rest(&mut self, id: FormId) -> Option<FormId> {
        if !self.allows_any_condition() {
            return None;
        }
        self.with_contrast_replaced(id, |planner, group, everyone, is_ratio| {
            let (share, rest) = planner.rest(group, everyone, is_ratio)?;
            if !is_ratio {
                let gap = planner.contrast(group, rest, false);
                return Some(
                    planner
                        .normal
                        .forms
                        .add(Form::Product(vec![(share, 1), (gap, 1)])),
                );
            }
            // The whole over the group is 1 + share × (rest / group − 1).
            let ratio = planner.contrast(rest, group, true);
            let forms = &mut planner.normal.forms;
            let excess = forms.add(Form::Linear(whole(-1), vec![(whole(1), ratio)]));
            let part = forms.add(Form::Product(vec![(share, 1), (excess, 1)]));
            let inverse = forms.add(Form::Linear(whole(1), vec![(whole(1), part)]));
            Some(forms.add(Form::Product(vec![(inverse, -1)])))
        })
    }

    /// The share of the whole that is outside the group, and the mean there.
    fn rest(
        &mut self,
        group: FormId,
        everyone: FormId,
        is_ratio: bool,
    ) -> Option<(FormId, FormId)> {
        let (inner, outer) = (self.mean_of(group)?, self.mean_of(everyone)?);
        let extent = self.normal.forms.extent(everyone);
        if inner.arity != outer.arity
            || (is_ratio && extent.low < 0.0)
            || inner.value != self.normal.exprs.value_given(outer.value, inner.condition)
            || !self.implies(inner.condition, outer.condition)
        {
            return None;
        }
        let tallies = [outer, inner].map(|mean| self.tally(mean));
        let [(scale, two_valued), other] =
            tallies.map(|id| (self.tallies[id.0].scale, self.tallies[id.0].two_valued));
        if (scale, two_valued) != other {
            return None;
        }
        let outside = self.normal.exprs.add(Expr::Not(inner.condition));
        let condition = self
            .normal
            .exprs
            .add(Expr::And(vec![outer.condition, outside]));
        let derived = |derivation, mean, two_valued| Derived {
            mean,
            sums: Sums::Derived(derivation, tallies),
            two_valued,
            evidence: None,
        };
        let share = derived(
            Derivation::ShareOfRest,
            Mean {
                value: outside,
                ..outer
            },
            true,
        );
        let rest = derived(Derivation::Rest, Mean { condition, ..outer }, two_valued);
        Some((
            self.derived_leaf(share, Scale::TRUTH.limits()),
            self.derived_leaf(rest, extent),
        ))
    }

    /// Half an F1 score, pr / (p + r) or 1 / (1/p + 1/r), as 1 − 1 / (1 + j) for one rate j.
    pub(super) fn as_overlap(&mut self, id: FormId) -> Option<FormId> {
        let Form::Product(factors) = self.normal.forms[id].clone() else {
            return None;
        };
        if !self.allows_any_condition() {
            return None;
        }
        let (replaced, overlap) = factors.iter().find_map(|&factor| {
            let (rates, are_inverted) = self.two_summands(factor)?;
            let mut replaced = vec![factor];
            replaced.extend(
                rates
                    .map(|rate| (rate, 1))
                    .into_iter()
                    .filter(|_| !are_inverted),
            );
            let has_all = replaced.iter().all(|factor| factors.contains(factor));
            Some((replaced, self.overlap(has_all.then_some(rates)?)?))
        })?;
        let forms = &mut self.normal.forms;
        let divisor = forms.add(Form::Linear(whole(1), vec![(whole(1), overlap)]));
        let inverse = forms.add(Form::Product(vec![(divisor, -1)]));
        let half = forms.add(Form::Linear(whole(1), vec![(whole(-1), inverse)]));
        let mut rest = Vec::from_iter(factors.into_iter().filter(|it| !replaced.contains(it)));
        rest.push((half, 1));
        Some(forms.add(Form::Product(rest)))
    }

    /// For a divisor p + r or 1/p + 1/r: p and r, and whether it is the second.
    fn two_summands(&self, (id, exponent): (FormId, i32)) -> Option<([FormId; 2], bool)> {
        let forms = &self.normal.forms;
        let Form::Linear(constant, terms) = &forms[id] else {
            return None;
        };
        let [(first, p), (second, r)] = &terms[..] else {
            return None;
        };
        let inverted = |id: FormId| match &forms[id] {
            Form::Product(factors) if factors.len() == 1 && factors[0].1 == -1 => {
                Some(factors[0].0)
            }
            _ => None,
        };
        let is_plain =
            exponent == -1 && *constant == whole(0) && *first == whole(1) && first == second;
        is_plain.then(|| {
            inverted(*p)
                .zip(inverted(*r))
                .map_or(([*p, *r], false), |it| (it.into(), true))
        })
    }

    /// P(a and b | a or b), if the rates are P(b | a) and P(a | b).
    fn overlap(&mut self, [p, r]: [FormId; 2]) -> Option<FormId> {
        let (p, r) = (self.mean_of(p)?, self.mean_of(r)?);
        if p.arity != r.arity || !self.is_rate(p) || !self.is_rate(r) {
            return None;
        }
        let both = self
            .normal
            .exprs
            .add(Expr::And(vec![p.condition, r.condition]));
        for rate in [p, r] {
            let hit = self
                .normal
                .exprs
                .add(Expr::And(vec![rate.condition, rate.value]));
            if !self.are_equivalent(hit, both) {
                return None;
            }
        }
        let derived = Derived {
            mean: Mean {
                value: both,
                condition: self
                    .normal
                    .exprs
                    .add(Expr::Or(vec![p.condition, r.condition])),
                arity: p.arity,
            },
            sums: Sums::Derived(Derivation::Overlap, [p, r].map(|mean| self.tally(mean))),
            two_valued: true,
            evidence: None,
        };
        Some(self.derived_leaf(derived, Scale::TRUTH.limits()))
    }

    /// Whether it is a `P` that can be 0 and can be 1.
    pub(super) fn is_rate(&mut self, mean: Mean) -> bool {
        let tally = self.tally(mean);
        self.normal.exprs.ty(mean.value) == Type::Truth
            && self.tallies[tally.0].scale == Scale::TRUTH
    }

    /// `true` only if every window that meets the first condition meets the second.
    pub(super) fn implies(&mut self, first: ExprId, second: ExprId) -> bool {
        let opposite = self.normal.exprs.add(Expr::Not(second));
        !Solver::new(&self.normal.exprs).can_hold(&[first, opposite])
    }
}
