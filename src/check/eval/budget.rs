//! The limits on how far a spec unrolls, which bound the checker's time, memory and stack.

use std::sync::atomic::Ordering;

use super::Checker;
use crate::check::value::Value;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{MAX_NODES, Span};
use crate::syntax::{MAX_NESTING, too_deep};

/// How many names are compared, in all, to suggest one for those that are unknown.
const MAX_SEARCHED_NAMES: usize = 1_000_000;

#[derive(Default)]
pub struct Budget {
    /// The nodes evaluated so far, in the whole spec.
    spent: usize,
    /// The nodes of the current expression, with every name that it uses written out.
    size: usize,
    nesting: usize,
    searched_names: usize,
    is_exhausted: bool,
}

impl Budget {
    /// Counts nodes that were evaluated earlier and are used again.
    pub fn grow(&mut self, size: usize) {
        self.size = self.size.saturating_add(size);
    }

    /// Stops counting nodes that are not part of the result, such as a call's arguments.
    pub(super) fn shrink(&mut self, size: usize) {
        self.size = self.size.saturating_sub(size);
    }

    /// Counts work that is worth this many nodes.
    pub(super) fn spend(&mut self, nodes: usize) {
        self.spent = self.spent.saturating_add(nodes);
    }
}

impl<'a> Checker<'a> {
    /// Evaluates one node, unless a limit is exceeded. Also returns its size when written out.
    pub(super) fn within_budget(
        &mut self,
        is_level: bool,
        span: &Span,
        evaluate: impl FnOnce(&mut Self) -> Option<Value<'a>>,
    ) -> (Option<Value<'a>>, usize) {
        // Earlier operands may already exceed the limit when written out, even if they share most
        // of their nodes.
        if self.budget.nesting > 0 && self.budget.size > MAX_NODES {
            self.stop(too_many_nodes(self.frame.call.as_ref().unwrap_or(span)));
        }
        if self.can_afford(1, span).is_none() {
            return (None, 0);
        }
        if is_level && self.budget.nesting == MAX_NESTING {
            self.stop(too_deep(self.frame.call.clone().unwrap_or(span.clone())));
            return (None, 0);
        }
        self.budget.spend(1);
        self.budget.nesting += usize::from(is_level);
        let outer = std::mem::replace(&mut self.budget.size, 1);
        let value = evaluate(self).filter(|value| !matches!(value, Value::Unknown));
        self.budget.nesting -= usize::from(is_level);
        let size = std::mem::replace(&mut self.budget.size, outer);
        match value {
            Some(_) if size > MAX_NODES => {
                self.stop(too_many_nodes(self.frame.call.as_ref().unwrap_or(span)));
                (None, 0)
            }
            Some(_) => {
                self.budget.grow(size);
                (value, size)
            }
            None => (None, 0),
        }
    }

    /// Checks that this many more nodes stay within the limit.
    pub fn can_afford(&mut self, nodes: usize, span: &Span) -> Option<()> {
        if self
            .is_cancelled
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
        {
            self.stop(Diagnostic::error("checking was cancelled"));
        }
        let used = self.budget.spent.max(self.exprs.weight());
        if !self.budget.is_exhausted && used.saturating_add(nodes) > MAX_NODES {
            self.stop(too_many_nodes(self.frame.call.as_ref().unwrap_or(span)));
        }
        (!self.budget.is_exhausted).then_some(())
    }

    /// Whether to look through all names for the one that was meant at `span`.
    pub(super) fn can_search_names(&mut self, span: &Span) -> bool {
        if !self.diagnostics.has_room_at(span) || self.budget.searched_names > MAX_SEARCHED_NAMES {
            return false;
        }
        self.budget.searched_names += self.names.globals.len() + self.names.variants.len();
        true
    }

    /// Reports a limit. Nothing is evaluated after it.
    pub(super) fn stop(&mut self, diagnostic: Diagnostic) {
        if !std::mem::replace(&mut self.budget.is_exhausted, true) {
            self.diagnostics.push(diagnostic);
        }
    }
}

fn too_many_nodes(span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        "unrolling passes the limit of 1,000,000 expression nodes",
    )
    .label(span.clone(), "the limit is reached here")
    .note("each use of a `let`, and each value of a binder or an index, counts as a copy")
}
