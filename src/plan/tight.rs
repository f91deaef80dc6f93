//! `tight`: picks each mean's bound, and which means share one.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::derived::Derived;
use super::quantity::Draft;
use super::{Bound, Evidence, Planner, ProblemKind, Sums};
use crate::normal::{Form, FormId};
use crate::spec::{Assumption, Guarantee, Mean};

pub(super) const BOX_FOR_EXTREMES: &str =
    "each value under this highest or lowest needs an interval of its own";

/// Subforms that get one interval between their means.
#[derive(Default)]
pub(super) struct Sharing {
    pub replacements: HashMap<FormId, Form>,
    pub bounds: HashMap<FormId, Bound>,
}

impl Planner {
    pub(super) fn tight(&mut self, root: FormId, estimate: FormId) -> Result<Draft, ProblemKind> {
        let (root, mut bounds) = (self.with_single_means(root), HashMap::new());
        let rewritten = self.with_constructions(root, &mut bounds);
        let sharing = self.sharing(rewritten)?;
        bounds.extend(sharing.bounds);
        let mut outer = self.normal.forms.replaced(rewritten, &sharing.replacements);
        if !self.parts_have_their_own_means(outer, &bounds) {
            (outer, bounds) = (self.rewritten(root, Self::capped), HashMap::new());
        }
        let leaves = self.normal.forms.leaves(outer);
        for &leaf in &leaves {
            if let Some(bound) = self.bound_of(leaf) {
                bounds.insert(leaf, bound);
            } else if let Some(ranked) = self.ranked_of(leaf) {
                bounds.insert(leaf, Bound::Ranked(ranked));
            }
        }
        // The caller adds the bound of a shared extreme, and of each `recent` and guard.
        let reason = match leaves.iter().map(|leaf| bounds.get(leaf)).collect() {
            Some(bounds) => self.reason(outer, bounds),
            None => BOX_FOR_EXTREMES,
        };
        Ok(Draft {
            estimate,
            outer,
            bounds,
            tracks_repeats: true,
            reason,
        })
    }

    /// The bound that a leaf gets on its own, if it is a mean.
    pub(super) fn bound_of(&mut self, leaf: FormId) -> Option<Bound> {
        let (mean, sums, two_valued) = match self.derived_of(leaf) {
            Some(Derived {
                sums,
                evidence: Some(evidence),
                ..
            }) => {
                return Some(Bound::Evidence(sums, evidence));
            }
            Some(derived) => (derived.mean, derived.sums, derived.two_valued),
            None => {
                let mean = self.mean_of(leaf)?;
                let tally = self.tally(mean);
                (mean, Sums::Counted(tally), self.tallies[tally.0].two_valued)
            }
        };
        let overlap = mean.arity as u64 - 1;
        let kind = match self.settings.assumption {
            _ if two_valued => Evidence::Bernoulli,
            Assumption::Nothing => Evidence::Centred,
            _ => Evidence::Variance,
        };
        Some(match (self.settings.assumption, self.settings.guarantee) {
            (Assumption::Nothing | Assumption::Markov, _) => Bound::Evidence(sums, kind),
            (Assumption::Mixing(time), _) => {
                let memory = (time.ceil() as u64)
                    .saturating_mul(2)
                    .saturating_add(overlap)
                    - 1;
                Bound::Mixing { sums, memory }
            }
            (Assumption::Independent, Guarantee::Pointwise) if overlap == 0 && two_valued => {
                Bound::ClopperPearson(sums)
            }
            (Assumption::Independent, Guarantee::Pointwise) if overlap == 0 => {
                Bound::EmpiricalBernstein(sums)
            }
            (Assumption::Independent, _) if self.rests_on_last_event(mean) => {
                Bound::Evidence(sums, kind)
            }
            (Assumption::Independent, _) => Bound::Interleaved(sums, kind),
        })
    }

    /// Whether earlier events decide only if a window counts. Then among independent events each
    /// counted value has the true mean whatever came before, which is all that evidence needs.
    fn rests_on_last_event(&self, mean: Mean) -> bool {
        let (exprs, last) = (&self.normal.exprs, mean.arity - 1);
        let reads_only_last = |id| !exprs.reads_before_last(id, mean.arity);
        let reads_only_earlier = |id| exprs.offsets(id).is_none_or(|(_, end)| end < last);
        let conjuncts = exprs.conjuncts(mean.condition);
        reads_only_last(mean.value)
            && conjuncts
                .into_iter()
                .all(|id| reads_only_last(id) || reads_only_earlier(id))
    }

    /// Finds the largest subforms whose means can share a bound.
    fn sharing(&mut self, root: FormId) -> Result<Sharing, ProblemKind> {
        let (mut sharing, mut pending) = (Sharing::default(), BTreeSet::from([root]));
        while let Some(id) = pending.pop_last() {
            let mut operands = self.normal.forms[id].operands();
            operands.retain(|&operand| self.normal.forms[operand].as_constant().is_none());
            // A function of one operand is applied to that operand's interval.
            if operands.len() < 2 {
                pending.extend(operands);
            } else if !self.share_whole(id, &mut sharing)? {
                pending.extend(self.share_in_families(id, &mut sharing)?);
            }
        }
        Ok(sharing)
    }

    /// A mean in two parts would count as two unknowns, and then the box does better.
    fn parts_have_their_own_means(&self, outer: FormId, parts: &HashMap<FormId, Bound>) -> bool {
        let (forms, mut seen) = (&self.normal.forms, HashSet::new());
        let means = forms
            .leaves(outer)
            .into_iter()
            .flat_map(|leaf| match forms[leaf] {
                Form::Part(inner) if parts.contains_key(&leaf) => forms.leaves(inner),
                _ => vec![leaf],
            });
        let is_guard = |leaf| matches!(forms[leaf], Form::Guard(..));
        means
            .into_iter()
            .all(|leaf| is_guard(leaf) || seen.insert(leaf))
    }

    fn reason(&self, outer: FormId, bounds: Vec<&Bound>) -> &'static str {
        let has = |is: fn(&Bound) -> bool| bounds.iter().any(|bound| is(bound));
        let forms = &self.normal.forms;
        let is_extreme = |id| {
            matches!(
                forms[id],
                Form::Min(_) | Form::Max(_) | Form::Spread(_) | Form::Evenness(_)
            )
        };
        match bounds[..] {
            [] => "it is a constant",
            [Bound::Joint { .. }] => {
                "no event can add to two of its means, so their evidence adds up"
            }
            [Bound::Linear(_) | Bound::Ratio(..)] => {
                "no event can add to two of its means, so given the counts they are independent"
            }
            _ if has(|bound| matches!(bound, Bound::Pairs { .. })) => {
                "no event can add to two of its groups, so a highest against a lowest is bounded by pairs"
            }
            _ if has(|bound| matches!(bound, Bound::Strata { .. })) => {
                "it weights each stratum by its share, so one bound serves the means of all strata"
            }
            _ if (forms.leaves(outer).into_iter()).any(|leaf| self.is_share_of_rest(leaf)) => {
                "a group is compared with the rest of the whole, which has none of its events, and the rest's share scales that"
            }
            [Bound::Ranked(_)] => "it is a function of one statistic of ranks",
            _ if has(|bound| matches!(bound, Bound::Ranked(_))) => {
                "a quantile, a rate cut at one and `auc` each have a bound of their own"
            }
            [_] => "it is a function of one mean",
            _ if has(|bound| {
                matches!(
                    bound,
                    Bound::Joint { .. } | Bound::Linear(_) | Bound::Ratio(..)
                )
            }) =>
            {
                "means that no event adds to twice share a bound, and δ is split among those families"
            }
            _ if has(|bound| matches!(bound, Bound::Mixing { .. } | Bound::Interleaved(..))) => {
                "a bound for dependent windows cannot be shared between means"
            }
            _ if forms.reachable(outer).into_iter().any(is_extreme) => BOX_FOR_EXTREMES,
            _ if has(|bound| {
                matches!(
                    bound,
                    Bound::ClopperPearson(_) | Bound::EmpiricalBernstein(_)
                )
            }) =>
            {
                "pointwise, only a weighted sum or a ratio of means with disjoint conditions can share a bound"
            }
            _ => {
                "one event may add to two of its means, or its formula uses too many of them twice"
            }
        }
    }
}
