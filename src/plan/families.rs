//! Families: means of which no event can add to two, so that they can share one bound.

use std::collections::HashSet;

use super::tight::Sharing;
use super::{Planner, ProblemKind};
use crate::normal::{Form, FormId, Forms};
use crate::spec::{Solver, whole};

/// Up to this many operands, each is tried in every family; more are first cut in halves.
const MAX_FITTED: usize = 16;

impl Planner {
    /// Gives a whole form one bound, if it can have one.
    pub(super) fn share_whole(
        &mut self,
        id: FormId,
        sharing: &mut Sharing,
    ) -> Result<bool, ProblemKind> {
        if let Some(bound) = self.joint(id)?.or_else(|| self.ratio(id)) {
            self.part(id, bound, &mut sharing.bounds);
            sharing.replacements.insert(id, Form::Part(id));
            return Ok(true);
        }
        // The lower of two over the higher is a function of their ratio.
        let Form::Evenness(operands) = &self.normal.forms[id] else {
            return Ok(false);
        };
        let &[a, b] = &operands[..] else {
            return Ok(false);
        };
        let ratio = self.contrast(a, b, true);
        let Some(bound) = self.ratio(ratio) else {
            return Ok(false);
        };
        let part = self.part(ratio, bound, &mut sharing.bounds);
        let one = self.normal.forms.add(Form::constant(whole(1)));
        sharing
            .replacements
            .insert(id, Form::Evenness(vec![part, one]));
        Ok(true)
    }

    /// Sorts the operands of a sum or product into families. Returns the operands that joined none.
    pub(super) fn share_in_families(
        &mut self,
        id: FormId,
        sharing: &mut Sharing,
    ) -> Result<Vec<FormId>, ProblemKind> {
        let mut form = self.normal.forms[id].clone();
        let (mut joinable, mut independent, mut parts) = (Vec::new(), Vec::new(), HashSet::new());
        for operand in form.operands() {
            match form {
                Form::Linear(..) | Form::Product(_) if self.is_joinable(operand) => {
                    joinable.push(operand)
                }
                Form::Linear(..) if self.independent_sums(operand).is_some() => {
                    independent.push(operand)
                }
                _ => {}
            }
        }
        let mut families = self.families(&joinable, Forms::MAX_LISTED);
        families.extend(self.families(&independent, usize::MAX));
        for family in families.into_iter().filter(|family| family.len() > 1) {
            let family: HashSet<_> = family.into_iter().collect();
            let inner = self.normal.forms.add(restricted(&form, &family));
            let Some(bound) = self.joint(inner)?.or_else(|| self.linear(inner)) else {
                continue;
            };
            let part = self.part(inner, bound, &mut sharing.bounds);
            parts.insert(part);
            substitute(&mut form, &family, part);
        }
        let rest = form
            .operands()
            .into_iter()
            .filter(|operand| !parts.contains(operand))
            .collect();
        sharing.replacements.insert(id, form);
        Ok(rest)
    }

    /// Groups operands so that each group's means are disjoint and number at most `capacity`.
    fn families(&mut self, operands: &[FormId], capacity: usize) -> Vec<Vec<FormId>> {
        if self.is_family(operands, capacity) {
            return vec![operands.to_vec()];
        }
        if operands.len() > MAX_FITTED {
            let (first, second) = operands.split_at(operands.len() / 2);
            return [
                self.families(first, capacity),
                self.families(second, capacity),
            ]
            .concat();
        }
        let mut families: Vec<Vec<FormId>> = Vec::new();
        for &operand in operands {
            match families
                .iter()
                .position(|family| self.is_family(&[family, &[operand][..]].concat(), capacity))
            {
                Some(position) => families[position].push(operand),
                None => families.push(vec![operand]),
            }
        }
        families
    }

    fn is_family(&mut self, operands: &[FormId], capacity: usize) -> bool {
        let leaves: Vec<_> = operands
            .iter()
            .flat_map(|&operand| self.normal.forms.leaves(operand))
            .collect();
        leaves.len() <= capacity && self.are_disjoint(&leaves)
    }

    /// Whether no event can add to two of these means, with their windows aligned at the last event.
    pub(super) fn are_disjoint(&mut self, leaves: &[FormId]) -> bool {
        let mean = |&leaf| {
            self.mean_of(leaf)
                .or(self.derived_of(leaf).map(|it| it.mean))
        };
        let Some(means) = leaves.iter().map(mean).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let (longest, exprs) = (
            means.iter().map(|mean| mean.arity).max().unwrap_or(1),
            &mut self.normal.exprs,
        );
        let aligned: Vec<_> = means
            .iter()
            .map(|mean| exprs.shift(mean.condition, (longest - mean.arity) as isize))
            .collect();
        Solver::new(exprs).are_disjoint(&aligned)
    }
}

/// The sum or product of only these operands.
fn restricted(form: &Form, operands: &HashSet<FormId>) -> Form {
    match form {
        Form::Linear(_, terms) => Form::Linear(
            whole(0),
            terms
                .iter()
                .filter(|term| operands.contains(&term.1))
                .cloned()
                .collect(),
        ),
        Form::Product(factors) => Form::Product(
            factors
                .iter()
                .filter(|factor| operands.contains(&factor.0))
                .copied()
                .collect(),
        ),
        other => other.clone(),
    }
}

/// Puts `part` in the place of these operands of a sum or product.
fn substitute(form: &mut Form, operands: &HashSet<FormId>, part: FormId) {
    match form {
        Form::Linear(_, terms) => {
            terms.retain(|term| !operands.contains(&term.1));
            terms.push((whole(1), part));
        }
        Form::Product(factors) => {
            factors.retain(|factor| !operands.contains(&factor.0));
            factors.push((part, 1));
        }
        _ => {}
    }
}
