//! Plans one number's estimate and interval, by the spec's method.

use std::collections::{BTreeMap, HashMap};

use super::steps::Flat;
use super::{
    Bound, EstimateInput, Part, Planner, ProblemKind, Quantity, QuantityId, Statistic, Trend,
};
use crate::normal::{Form, FormId};
use crate::spec::{Assumption, Method, Term, TermId};

/// The error of a rest's share counts only as far as the means differ, so it gets less of δ than other parts.
const SHARE_OF_REST_WEIGHT: f64 = 0.125;

/// What a method decides about a quantity.
pub(super) struct Draft {
    /// Over means, and parts that stand for samplers.
    pub estimate: FormId,
    /// Over the leaves that `bounds` has.
    pub outer: FormId,
    pub bounds: HashMap<FormId, Bound>,
    /// Whether repeated leaves are treated as one, which the paper's interval arithmetic does not do.
    pub tracks_repeats: bool,
    pub reason: &'static str,
}

/// A quantity, and the forms that a function of it builds on.
#[derive(Clone, Copy)]
pub(super) struct Planned {
    pub id: QuantityId,
    pub written: FormId,
    pub estimate: FormId,
}

impl Planner {
    /// A quantity whose interval misses with probability at most `delta`.
    pub(super) fn quantity(&mut self, term: TermId, delta: f64) -> Result<QuantityId, ProblemKind> {
        Ok(self.planned(term, delta)?.id)
    }

    /// A quantity that is a function of one measure, and takes its interval from that measure's.
    pub(super) fn function_of(
        &mut self,
        measure: TermId,
        term: TermId,
        delta: f64,
    ) -> Result<QuantityId, ProblemKind> {
        let source = self.planned(measure, delta)?;
        if term == measure {
            return Ok(source.id);
        }
        let part = self.normal.forms.add(Form::Part(source.written));
        let written = self
            .normal
            .literal(&self.terms, term, Some((measure, part)))?;
        let outer = self.normal.simplified(written)?.form;
        let draft = Draft {
            estimate: self
                .normal
                .literal(&self.terms, term, Some((measure, source.estimate)))?,
            outer,
            bounds: [(part, Bound::Measure(source.id))].into(),
            tracks_repeats: true,
            reason: "it depends on one measure only, so it reuses that measure's interval",
        };
        self.assemble(draft, outer, |_| 0.0)
    }

    fn planned(&mut self, term: TermId, delta: f64) -> Result<Planned, ProblemKind> {
        let key = (term, self.scope, delta.to_bits());
        if let Some(&known) = self.quantity_ids.get(&key) {
            return Ok(known);
        }
        if let Term::Recent(measure, lookback) = self.terms[term] {
            return self.recent(term, measure, lookback, delta);
        }
        let (written, used) = self.written(term)?;
        let simplified = self.normal.simplified(written)?;
        let guards = self.guards_in(term)?;
        let mut draft = match (self.settings.method, self.settings.assumption) {
            (Method::Tight, _) => self.tight(
                simplified.form,
                if simplified.cancelled {
                    written
                } else {
                    simplified.form
                },
            )?,
            (Method::Classic, Assumption::Markov) => self.sampled(written)?,
            (Method::Classic, _) => self.averaged(written),
            (Method::PerVariable, _) => self.per_variable(written),
        };
        // Each part gets an equal share of δ, and so does each member of a shared extreme.
        let weight = |leaf| match &used {
            Some(used) if used.leaf == leaf => used.others as f64,
            _ if guards.contains_key(&leaf) => 0.0,
            _ if self.is_share_of_rest(leaf) => SHARE_OF_REST_WEIGHT,
            _ => 1.0,
        };
        let leaves = self.normal.forms.leaves(draft.outer).into_iter();
        let weights = BTreeMap::from_iter(leaves.map(|leaf| (leaf, weight(leaf))));
        let share = delta / weights.values().sum::<f64>().max(1.0);
        draft.bounds.extend(guards);
        if let Some(used) = &used {
            draft.bounds.insert(used.leaf, self.others(used, share)?);
        }
        self.bound_recents(term, &mut draft, share)?;
        let estimate = draft.estimate;
        let id = self.assemble(draft, simplified.form, |leaf| share * weights[&leaf])?;
        let planned = Planned {
            id,
            written,
            estimate,
        };
        self.quantity_ids.insert(key, planned);
        Ok(planned)
    }

    fn per_variable(&mut self, written: FormId) -> Draft {
        let leaves = self.normal.forms.leaves(written);
        let bounds = self
            .means_of(&leaves)
            .into_iter()
            .map(|mean| Bound::Hoeffding(self.tally(mean)));
        Draft {
            estimate: written,
            outer: written,
            bounds: leaves.iter().copied().zip(bounds).collect(),
            tracks_repeats: false,
            reason: "`per-variable` bounds each transition probability alone, then uses interval arithmetic",
        }
    }

    /// `simplified` gives the limits, and `delta` each part's share.
    pub(super) fn assemble(
        &mut self,
        draft: Draft,
        simplified: FormId,
        delta: impl Fn(FormId) -> f64,
    ) -> Result<QuantityId, ProblemKind> {
        let forms = &self.normal.forms;
        let (estimate, outer) = (
            Flat::new(forms, draft.estimate)?,
            Flat::new(forms, draft.outer)?,
        );
        let trends = if draft.tracks_repeats {
            outer.trends(forms, draft.outer)
        } else {
            vec![Trend::Once; outer.inputs.len()]
        };
        let limits = forms.limits(simplified);
        let input = |&leaf| match (self.mean_of(leaf), self.sampler_ids.get(&leaf)) {
            (Some(mean), _) => EstimateInput::Mean(Statistic::Tally(self.tally(mean))),
            (None, Some(&sampler)) => EstimateInput::Mean(Statistic::Sampler(sampler)),
            (None, None) => match self.ranked_of(leaf) {
                Some(ranked) => EstimateInput::Ranked(ranked),
                None => EstimateInput::Quantity(self.leaf_quantities[&(leaf, self.scope)]),
            },
        };
        let quantity = Quantity {
            estimate_inputs: estimate.inputs.iter().map(input).collect(),
            estimate: estimate.formula,
            parts: outer
                .inputs
                .iter()
                .map(|leaf| Part {
                    bound: draft.bounds[leaf].clone(),
                    delta: delta(*leaf),
                })
                .collect(),
            formula: outer.formula,
            trends,
            limits: (limits.low, limits.high),
            reason: draft.reason,
            scope: self.scope,
            guarded: None,
        };
        self.quantities.push(quantity);
        Ok(QuantityId(self.quantities.len() - 1))
    }
}
