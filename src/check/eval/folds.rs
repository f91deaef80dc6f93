//! `any`, `all`, `count` and `sum` over the follow-ups of a case.

use super::Checker;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Body, Expr, Exprs, OutcomeSource, Read, Span};
use crate::syntax::{Binder, NodeId};
use crate::text::backticked;

pub const FOLDS: [&str; 4] = ["any", "all", "count", "sum"];

impl<'a> Checker<'a> {
    /// `any(kind)` or `count(kind)`.
    pub(super) fn fold_without_body(
        &mut self,
        word: &str,
        operand: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        let Value::FollowUps(kind) = operand.value else {
            return None;
        };
        let name = &self.names.follow_ups[kind].name.text;
        if matches!(word, "all" | "sum") {
            let form = backticked(&format!("{word}(x in {name}: …)"));
            return self.fail(
                Diagnostic::new(
                    Code::FollowUp,
                    format!("`{word}` needs something to ask of each follow-up"),
                )
                .label(span.clone(), "")
                .help(format!(
                    "write {form}; only `any` and `count` take the name alone"
                )),
            );
        }
        self.folded_value(word, kind, &EventExpr::constant(true), name, span)
    }

    /// `word(binder in kind: body)`.
    pub(super) fn fold(
        &mut self,
        word: &str,
        kind: usize,
        binder: &'a Binder,
        body: NodeId,
        span: &Span,
    ) -> Option<Value<'a>> {
        let (each, name) = (&binder.name.text, &self.names.follow_ups[kind].name.text);
        if !FOLDS.contains(&word) {
            let comparison = backticked(&format!("any({each} in {name}: … > 100)"));
            return self.fail(
                Diagnostic::new(
                    Code::FollowUp,
                    format!("`{word}` does not run over follow-ups"),
                )
                .label(span.clone(), "it would have no value where none came")
                .help(format!(
                    "compare each one inside `any` or `all`, as in {comparison}"
                )),
            );
        }
        if self.folded.is_some() {
            return self.fail(not_about_one(
                span.clone(),
                "this is about all follow-ups of a case",
            ));
        }
        self.folded = Some(kind);
        let was_about_events = std::mem::replace(&mut self.frame.is_about_events, true);
        let operands = self.unroll(std::slice::from_ref(binder), body, |_, _| {
            Some(vec![Value::OneFollowUp(kind)])
        });
        let body = operands.and_then(|operands| self.body(word == "sum", &operands[0]));
        (self.folded, self.frame.is_about_events) = (None, was_about_events);
        let body = body?;
        // The text of the spec would not tell apart the values that an index or a parameter takes.
        let text = self
            .exprs
            .text(body.id)
            .replace(&format!("{name}."), &format!("{each}."));
        self.folded_value(
            word,
            kind,
            &body,
            &format!("{each} in {name}: {text}"),
            span,
        )
    }

    fn body(&mut self, is_number: bool, operand: &Operand<'a>) -> Option<EventExpr> {
        let body = match is_number {
            true => self.quantity(operand)?,
            false => self.condition(operand)?,
        };
        self.check_uncut(&body, "what is asked of each follow-up", &operand.span)?;
        self.check_missing_beside_read(&body, &operand.span)?;
        let label = match body {
            EventExpr {
                reads_opening: true,
                ..
            } => "this reads the unnamed event",
            EventExpr { arity: 2.., .. } => "this reads several events",
            EventExpr {
                known: Exprs::TRUE, ..
            } => return Some(body),
            _ => "this reads the latest follow-up, or all of a case's",
        };
        self.fail(not_about_one(operand.span.clone(), label))
    }

    /// Reads the outcome of a fold. `inside` is what its name has in brackets.
    fn folded_value(
        &mut self,
        word: &str,
        kind: usize,
        each: &EventExpr,
        inside: &str,
        span: &Span,
    ) -> Option<Value<'a>> {
        let body = Body {
            value: each.id,
            present: each.present,
        };
        let source = match word {
            "any" => OutcomeSource::Any(body),
            "all" => OutcomeSource::All(body),
            "count" => OutcomeSource::Count(body),
            _ => OutcomeSource::Sum(body),
        };
        let field = self.outcome_field(kind, source, format!("{word}({inside})"));
        let read = Read { field, offset: 0 };
        let missing = self.exprs.add(Expr::Missing(read));
        let facts = EventExpr {
            present: self.exprs.add(Expr::Not(missing)),
            known: self.is_known(kind, 0),
            suspect: each.suspect,
            ..EventExpr::of(Exprs::TRUE)
        };
        self.event(&[facts], Expr::Field(read), span)
            .map(Value::Event)
    }
}

/// The error for a kind of follow-up in a list of several binders.
pub fn beside_other_binders(domain: &Span) -> Diagnostic {
    Diagnostic::new(Code::FollowUp, "a binder over follow-ups stands alone")
        .label(domain.clone(), "")
        .help("nest the calls, as in `any(i in [1, 3]: any(p in payment: …))`")
}

fn not_about_one(span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(
        Code::FollowUp,
        "what follows the `:` is about one follow-up alone",
    )
    .label(span, label)
    .help(
        "read only the binder's fields and constants here, and move the rest outside the brackets",
    )
}
