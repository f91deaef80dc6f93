//! Says why a value is not what its place needs.

use super::Checker;
use super::ranked::ranked_in_events;
use super::roots::root_in_events;
use crate::check::value::{Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Span;
use crate::text::backticked;

impl<'a> Checker<'a> {
    /// What a value is, for a message.
    pub fn kind_of(&self, value: &Value) -> &'static str {
        match value {
            Value::Variant(_) => "a variant",
            Value::Claim(_) => "a comparison of measures",
            Value::Set(_) => "a set",
            Value::Range(_) => "a range",
            Value::Times(..) => "a date",
            Value::FollowUps(_) => "a kind of follow-up",
            Value::OneFollowUp(_) => "a follow-up",
            Value::Lookback(_) => "a span",
            _ if self.clock_read(value).is_some() => "a time",
            _ if self.is_truth(value) => "a truth value",
            _ if self.is_number(value) => "a number",
            _ => "a field with variants",
        }
    }

    /// Reports that an operand is not what its place needs.
    pub(super) fn mismatch<T>(&mut self, operand: &Operand<'a>, wanted: &str) -> Option<T> {
        if operand.is_unknown() {
            return None;
        }
        if self.clock_read(&operand.value).is_some() {
            return self.fail(self.misused_time(operand));
        }
        if let Some(diagnostic) = self.bare_follow_up(operand, wanted) {
            return self.fail(diagnostic);
        }
        let (span, text, found) = (
            operand.span.clone(),
            self.source(&operand.span),
            self.kind_of(&operand.value),
        );
        let diagnostic = Diagnostic::new(Code::Type, format!("expected {wanted}, found {found}"))
            .label(span.clone(), "");
        let variant = self
            .variant_field(&operand.value)
            .map(|at| &self.names.fields[at.field].variants[0].text);
        self.fail(match (wanted, &operand.value, variant) {
            ("a span", ..) => {
                diagnostic.help("a span has a unit, as in `30 days` or `10_000 events`")
            }
            (_, Value::Lookback(_), _) => diagnostic.help(
                "a span is for `recent`, and arithmetic goes before its unit: `(2 * 7) days`",
            ),
            (_, Value::Times(..), _) => {
                diagnostic.help("a date can only be compared with the `time` field")
            }
            ("a number", Value::Claim(_), _) => {
                diagnostic.help("a comparison of measures belongs in a `require`")
            }
            ("a number", value, _) if self.is_truth(value) => {
                let number = format!("if({text}, 1, 0)");
                diagnostic
                    .help(format!(
                        "to count it as 1 or 0, write {}",
                        backticked(&number)
                    ))
                    .fix(span, number)
            }
            ("a truth value" | "a comparison", value, _) if self.is_number(value) => diagnostic
                .help(format!(
                    "compare it with something, as in {}",
                    backticked(&format!("{text} > 0"))
                )),
            ("a truth value" | "a number", _, Some(variant)) => diagnostic.help(format!(
                "test it for a variant, as in {}",
                backticked(&format!("{text} == {variant}"))
            )),
            _ => diagnostic,
        })
    }

    pub(super) fn index_as_condition<T>(
        &mut self,
        operand: &Operand<'a>,
        domain: &Span,
    ) -> Option<T> {
        let (index, field) = (self.source(&operand.span), self.source(domain));
        let [index_side, field_side] = [index, field].map(|text| match text.contains(' ') {
            true => format!("({text})"),
            false => text.to_owned(),
        });
        let message = format!(
            "{} is `true` or `false`, and does not test {}",
            backticked(index),
            backticked(field)
        );
        self.fail(
            Diagnostic::new(Code::Index, message)
                .label(operand.span.clone(), "this is the same for all events")
                .label(domain.clone(), "the index runs over this")
                .write(
                    operand.span.clone(),
                    format!("{field_side} == {index_side}"),
                ),
        )
    }

    pub(super) fn nested_mean<T>(&mut self, operand: &Operand<'a>) -> Option<T> {
        if let Value::Term(term) = operand.value {
            if self.terms.contents(term).has_ranked {
                return self.fail(ranked_in_events(&operand.span));
            }
            if self.is_constant_root(term) {
                return self.fail(root_in_events(&operand.span));
            }
        }
        self.fail(
            Diagnostic::new(
                Code::NestedMean,
                "a mean cannot be part of an expression about events",
            )
            .label(operand.span.clone(), "this is about the whole stream")
            .help("do arithmetic on means outside `P` and `E`, and compare them in a `require`"),
        )
    }

    pub(super) fn outside_mean<T>(
        &mut self,
        operand: &Operand<'a>,
        wants_number: bool,
    ) -> Option<T> {
        if self.clock_read(&operand.value).is_some() {
            return self.fail(self.misused_time(operand));
        }
        let (span, text) = (operand.span.clone(), self.source(&operand.span));
        let diagnostic = Diagnostic::new(
            Code::FieldOutsideMean,
            format!("{} reads a field outside `P` or `E`", backticked(text)),
        )
        .label(
            span.clone(),
            "this has a value for each event, not one for the stream",
        );
        let (mean, meaning) = match &operand.value {
            value if self.is_truth(value) => {
                (format!("P({text})"), "the share of events where it holds")
            }
            Value::Event(window) if self.is_unclamped(window) => (
                format!("P({text} > 0)"),
                "the share of cases where it is above 0",
            ),
            value if self.is_number(value) => (format!("E({text})"), "its mean"),
            _ => return self.fail(diagnostic),
        };
        self.fail(if wants_number {
            diagnostic
                .help(format!("for {meaning}, write {}", backticked(&mean)))
                .fix(span, mean)
        } else {
            diagnostic.help(format!(
                "a requirement compares means, as in {}",
                backticked(&format!("{mean} >= 0.8"))
            ))
        })
    }
}
