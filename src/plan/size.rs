//! Refuses a spec that is too large to plan, before any time goes into planning it.

use std::collections::HashSet;

use super::{Planner, Problem, ProblemKind};
use crate::spec::{Claim, MAX_NODES, Span, Spec, TermId};

/// A shared extreme is planned once, but each of its users still lists its means in a report. That
/// counts as a node for every so many of them.
const LISTED_PER_NODE: usize = 16;

/// A term that gets a quantity of its own.
pub(super) struct Root {
    pub term: TermId,
    /// The item that first has it.
    span: Span,
    /// Then it is planned for that requirement alone, and shares nothing.
    pub is_lately: bool,
}

impl Planner {
    pub(super) fn roots(&mut self, spec: &Spec) -> Vec<Root> {
        let mut roots = Vec::new();
        let root = |term, span: &Span, is_lately| Root {
            term,
            span: span.clone(),
            is_lately,
        };
        for item in &spec.measures {
            roots.extend(
                item.entries
                    .iter()
                    .map(|&term| root(term, &item.span, false)),
            );
        }
        for item in &spec.requirements {
            for claim in &item.entries {
                if self.needs_own_budget(claim) {
                    let is_lately = matches!(claim, Claim::Lately(_));
                    let subjects = self.subjects(claim).into_iter();
                    roots.extend(subjects.map(|term| root(term, &item.span, is_lately)));
                }
            }
        }
        let mut seen = HashSet::new();
        roots.retain(|root| root.is_lately || seen.insert(root.term));
        roots
    }

    /// Each quantity is planned on its own, so a measure counts again in every other that uses it.
    pub(super) fn size_problem(&self, roots: &[Root]) -> Option<Problem> {
        let operands = |id: TermId| self.terms[id].operands().len();
        let mut nodes = 0;
        let root = roots.iter().find(|root| {
            let shared = self.shared_extreme(root.term).filter(|_| !root.is_lately);
            let own = self
                .terms
                .reachable_until(&[root.term], |id| Some(id) == shared);
            nodes += 1 + own.into_iter().map(operands).sum::<usize>();
            nodes += shared.map_or(0, operands) / LISTED_PER_NODE;
            nodes > MAX_NODES
        })?;
        Some(Problem {
            kind: ProblemKind::TooManyNodes,
            span: root.span.clone(),
        })
    }
}
