//! The warning for a comparison that has one outcome whatever the data.

use super::Checker;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Claim, Exprs, Range, Span};
use crate::text::backticked;

impl<'a> Checker<'a> {
    /// Watches a comparison for having one outcome whatever the data.
    pub(super) fn watch_comparison(
        &mut self,
        left: &Operand<'a>,
        right: &Operand<'a>,
        result: &mut Value<'a>,
        span: &Span,
    ) {
        // Catches `race == race`, where an index hides the field. Inside a function, equal sides
        // can be intended.
        let is_of_names = self.frame.call.is_none()
            && matches!(left.value, Value::Variant(_) | Value::TruthIndex { .. });
        if !(is_of_names || self.is_number(&left.value))
            || self.lints.is_cleared(span, Code::Decided)
        {
            return;
        }
        let (outcome, cause) = match result {
            Value::Truth(holds) if is_of_names => (Some(*holds), None),
            Value::Event(EventExpr { id, suspect, .. }) => (
                matches!(*id, Exprs::TRUE | Exprs::FALSE).then_some(*id == Exprs::TRUE),
                *suspect,
            ),
            Value::Claim(statement) => (self.outcome(&statement.claim), None),
            _ => (None, None),
        };
        let outcome = outcome.filter(|&holds| self.lints.is_first_outcome(span, holds));
        let mut ranges = [left, right].map(|operand| self.range_label(operand));
        if is_of_names {
            ranges[0] = Some(format!(
                "{} is one value, not the field of an event",
                backticked(self.source(&left.span))
            ));
        }
        let site = self
            .lints
            .record((span, Code::Decided), outcome.is_some(), cause, || {
                let message = format!("this comparison is always {}", outcome.unwrap_or_default());
                ranges.into_iter().flatten().fold(
                    Diagnostic::new(Code::Decided, message).label(span.clone(), ""),
                    Diagnostic::note,
                )
            });
        if let Value::Event(window) = result {
            window.suspect = site;
        }
    }

    fn outcome(&self, claim: &Claim) -> Option<bool> {
        let junction = |parts: &[Claim], decisive| {
            let outcomes: Vec<_> = parts.iter().map(|part| self.outcome(part)).collect();
            if outcomes.contains(&Some(decisive)) {
                Some(decisive)
            } else {
                (!outcomes.contains(&None)).then_some(!decisive)
            }
        };
        match claim {
            Claim::Compare(left, comparison, right) => self
                .terms
                .range(*left)
                .decide(*comparison, self.terms.range(*right)),
            Claim::Not(inner) => self.outcome(inner).map(|holds| !holds),
            Claim::Lately(inner) => self.outcome(inner),
            Claim::All(parts) => junction(parts, false),
            Claim::Any(parts) => junction(parts, true),
        }
    }

    fn range_label(&self, operand: &Operand<'a>) -> Option<String> {
        let Range { low, high, .. } = match &operand.value {
            Value::Field(at) => self.declared_type(at)?.range(),
            Value::Event(window) => self.exprs.range(window.id),
            Value::Term(term) => self.terms.range(*term),
            _ => return None,
        };
        Some(format!("{} lies in [{low}, {high}]", self.shown(operand)))
    }
}
