//! Refuses a spec that is too large to plan, before any time goes into planning it.

use std::collections::HashSet;

use super::{Planner, Problem, ProblemKind};
use crate::spec::{MAX_NODES, Span, Spec, TermId};

/// A shared extreme is planned once, but each of its users still lists its means in a report. That
/// counts as a node for every so many of them.
const LISTED_PER_NODE: usize = 16;

impl Planner {
    /// The distinct terms that get a quantity of their own, each with the item that first has it.
    pub(super) fn roots(&mut self, spec: &Spec) -> Vec<(TermId, Span)> {
        let mut roots = Vec::new();
        for item in &spec.measures {
            roots.extend(item.entries.iter().map(|&term| (term, item.span.clone())));
        }
        for item in &spec.requirements {
            for claim in &item.entries {
                if self.needs_own_budget(claim) {
                    let subjects = self.subjects(claim).into_iter();
                    roots.extend(subjects.map(|term| (term, item.span.clone())));
                }
            }
        }
        let mut seen = HashSet::new();
        roots.retain(|root| seen.insert(root.0));
        roots
    }

    /// Each quantity is planned on its own, so a measure counts again in every other that uses it.
    pub(super) fn size_problem(&self, roots: &[(TermId, Span)]) -> Option<Problem> {
        let operands = |id: TermId| self.terms[id].operands().len();
        let mut nodes = 0;
        let (_, span) = roots.iter().find(|&&(root, _)| {
            let shared = self.shared_extreme(root);
            let own = self.terms.reachable_until(&[root], |id| Some(id) == shared);
            nodes += 1 + own.into_iter().map(operands).sum::<usize>();
            nodes += shared.map_or(0, operands) / LISTED_PER_NODE;
            nodes > MAX_NODES
        })?;
        Some(Problem {
            kind: ProblemKind::TooManyNodes,
            span: span.clone(),
        })
    }
}
