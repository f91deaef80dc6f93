//! `classic` for fully observed chains: the paper's Algorithm 3, with draws assigned at compile time.

use std::collections::{BTreeSet, HashMap};

use super::quantity::Draft;
use super::sample_range::sample_range;
use super::steps::Flat;
use super::tallies::{scale_for, with_scale};
use super::{Bound, Planner, ProblemKind, SamplerId, SamplerPlan, Variable};
use crate::normal::{Form, FormId, Polynomial, Quotient};
use crate::spec::whole;

/// A normal form with more monomials than this gets a warning.
const LARGE_NORMAL_FORM: usize = 500;

/// How much of a sampled expression its label shows.
const LABEL_NODES: usize = 12;

impl Planner {
    /// Samples each largest part with no `abs`, `sqrt`, `min` or `max`: as written if it has no division,
    /// and else as a + b / c.
    pub(super) fn sampled(&mut self, written: FormId) -> Result<Draft, ProblemKind> {
        let (mut replacements, mut pending, mut is_rewritten) =
            (HashMap::new(), BTreeSet::from([written]), false);
        let not_rational = self.nodes_above(written, |form| {
            matches!(
                form,
                Form::Abs(_) | Form::Sqrt(_) | Form::Min(_) | Form::Max(_)
            )
        });
        let divides = self.nodes_above(
            written,
            |form| matches!(form, Form::Product(xs) if xs.iter().any(|x| x.1 < 0)),
        );
        while let Some(id) = pending.pop_last() {
            if not_rational.contains(&id) {
                pending.extend(self.normal.forms[id].operands());
            } else if divides.contains(&id) {
                is_rewritten = true;
                replacements.insert(id, self.sampled_quotient(id)?);
            } else {
                let part = self.sampled_part(id)?;
                replacements.insert(id, self.normal.forms[part].clone());
            }
        }
        let outer = self.normal.forms.replaced(written, &replacements);
        let parts = self.normal.forms.leaves(outer);
        // Rewriting can cancel a mean or a divisor. Adding 0 times the measure as written keeps their say in whether there is an estimate.
        let guarded = Form::Linear(whole(0), vec![(whole(1), outer), (whole(0), written)]);
        Ok(Draft {
            estimate: if is_rewritten {
                self.normal.forms.add(guarded)
            } else {
                outer
            },
            outer,
            bounds: parts
                .into_iter()
                .map(|part| (part, Bound::Samples(self.sampler_ids[&part])))
                .collect(),
            tracks_repeats: false,
            reason: "`classic` samples each division-free part, then uses interval arithmetic",
        })
    }

    /// The nodes that are of some kind or are computed from one that is.
    fn nodes_above(&self, root: FormId, is_of_kind: fn(&Form) -> bool) -> BTreeSet<FormId> {
        let (forms, mut found) = (&self.normal.forms, BTreeSet::new());
        for id in forms.reachable(root) {
            if is_of_kind(&forms[id])
                || forms[id]
                    .operands()
                    .iter()
                    .any(|operand| found.contains(operand))
            {
                found.insert(id);
            }
        }
        found
    }

    fn sampled_quotient(&mut self, id: FormId) -> Result<Form, ProblemKind> {
        let quotient = Quotient::of(&self.normal.forms, id)?;
        if quotient.monomial_count() > LARGE_NORMAL_FORM {
            self.report(ProblemKind::LargeNormalForm(quotient.monomial_count()));
        }
        let [a, b, c] = [&quotient.a, &quotient.b, &quotient.c]
            .map(|polynomial| self.in_lasting_order(polynomial));
        let mut terms = Vec::new();
        if !quotient.a.is_zero() {
            terms.push((whole(1), self.sampled_part(a)?));
        }
        if !quotient.b.is_zero() {
            let factors = vec![(self.sampled_part(b)?, 1), (self.sampled_part(c)?, -1)];
            terms.push((whole(1), self.normal.forms.add(Form::Product(factors))));
        }
        Ok(Form::Linear(whole(0), terms))
    }

    /// A polynomial with each monomial's factors sorted by fingerprint. Their order assigns the
    /// draws, so it must not depend on the spec's other measures, or dropping one would lose the sums.
    fn in_lasting_order(&mut self, polynomial: &Polynomial) -> FormId {
        let root = self.normal.forms.add_polynomial(polynomial);
        let mut sorted = HashMap::new();
        for id in self.normal.forms[root].operands() {
            if let Form::Product(mut factors) = self.normal.forms[id].clone() {
                factors.sort_by_key(|&(leaf, _)| self.saved_fingerprints(leaf));
                sorted.insert(id, Form::Product(factors));
            }
        }
        self.normal.forms.replaced(root, &sorted)
    }

    /// The leaf that stands for a division-free form's sampler, or the form itself if it is a constant.
    fn sampled_part(&mut self, id: FormId) -> Result<FormId, ProblemKind> {
        if self.normal.forms.leaf_uses(id).is_some_and(<[_]>::is_empty) {
            return Ok(self.normal.simplified(id)?.form);
        }
        // `1 * p` is sampled as `p`.
        let id = match &self.normal.forms[id] {
            Form::Linear(constant, terms)
                if *constant == whole(0) && terms.len() == 1 && terms[0].0 == whole(1) =>
            {
                terms[0].1
            }
            _ => id,
        };
        let part = self.normal.forms.add(Form::Part(id));
        if !self.sampler_ids.contains_key(&part) {
            let sampler = self.sampler(id)?;
            let twin = self
                .samplers
                .iter()
                .position(|other| other.fingerprint == sampler.fingerprint);
            self.sampler_ids
                .insert(part, SamplerId(twin.unwrap_or(self.samplers.len())));
            self.samplers.extend(twin.is_none().then_some(sampler));
        }
        Ok(part)
    }

    fn sampler(&mut self, root: FormId) -> Result<SamplerPlan, ProblemKind> {
        let mut sources = self.sources(root)?;
        let (drawn, needs) = self.assign_draws(root, &sources)?;
        needs
            .into_iter()
            .for_each(|(source, draws)| sources.list[source].draws = draws);
        let forms = &self.normal.forms;
        let variable = |leaf| match forms[leaf] {
            Form::Draw(mean, draw) => Some(Variable {
                draw,
                ..sources.variables[&mean].clone()
            }),
            _ => None,
        };
        let range = sample_range(forms, drawn, variable);
        if !range.is_bounded() {
            return Err(ProblemKind::NumberTooLarge);
        }
        let (flat, scale) = (Flat::new(forms, drawn)?, scale_for(range));
        let variables = flat
            .inputs
            .iter()
            .filter_map(|&leaf| variable(leaf))
            .collect();
        Ok(SamplerPlan {
            sources: sources.list,
            variables,
            sample: flat.formula,
            scale,
            fingerprint: with_scale(self.sample_fingerprint(drawn), scale),
            label: self.normal.text(root, LABEL_NODES),
            only_mean: self.mean_of(root),
        })
    }
}
