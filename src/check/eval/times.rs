//! Dates and times in quotes, and comparisons of the `time` field with them.

use super::Checker;
use crate::calendar::{TIMES, Zone};
use crate::check::value::{FieldRef, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Comparison, Expr, FieldType, Span, whole};
use crate::text::backticked;

impl<'a> Checker<'a> {
    /// Text in an expression, which can only be a date or a time.
    pub(super) fn time_literal(&mut self, text: &'a str, span: &Span) -> Option<Value<'a>> {
        let zone = (self.exprs.schema().fields.iter()).find_map(|field| match &field.ty {
            FieldType::Time(zone) => Some(zone),
            _ => None,
        });
        let error = |message: String| Diagnostic::new(Code::Time, message).label(span.clone(), "");
        let problem = match (zone, zone.unwrap_or(&Zone::UTC).times_in(text)) {
            (Some(_), Some(times)) if times.end > TIMES.start && times.start < TIMES.end => {
                return Some(Value::Times(text, times));
            }
            (Some(_), Some(_)) => error("a time lies in the years from 1900 to 2200".to_owned()),
            (Some(_), None) if text.contains(|c: char| c.is_ascii_digit()) => {
                error(format!("{} is not a date or a time", backticked(text)))
                    .help("write it like `\"2026-01-31\"`, `\"2026-01-31 14:05\"` or `\"2026-01-31T14:05:00Z\"`")
            }
            (None, Some(_)) if self.may_hide_clock() => return None,
            (None, Some(_)) => error("a date needs a `time` field to be compared with".to_owned())
                .help("declare one in `event`, as in `at: time`"),
            (_, None) => self.stray_text(span),
        };
        self.fail(problem)
    }

    /// The error for text that is no date.
    pub(super) fn stray_text(&self, span: &Span) -> Diagnostic {
        let found = backticked(self.source(span));
        Diagnostic::new(
            Code::Syntax,
            format!("expected an expression, found {found}"),
        )
        .label(span.clone(), "")
        .help("expressions use a variant's name, without quotes; its spellings go in `event`")
    }

    /// Whether a mistake that has been reported may be why there is no `time` field.
    pub(super) fn may_hide_clock(&self) -> bool {
        self.names.is_excused("time") || self.is_field_broken.contains(&true)
    }

    /// The `time` field, if the value is one.
    pub(super) fn clock_read(&self, value: &Value) -> Option<FieldRef> {
        match value {
            Value::Field(at) if matches!(self.declared_type(at), Some(FieldType::Time(_))) => {
                Some(*at)
            }
            _ => None,
        }
    }

    /// Compares a `time` field with a literal, which is read in its zone.
    pub(super) fn compare_time(
        &mut self,
        field: FieldRef,
        comparison: Comparison,
        literal: &Operand<'a>,
    ) -> Option<Value<'a>> {
        use Comparison::*;
        let Value::Times(text, times) = &literal.value else {
            return self.fail(self.not_a_time_literal(literal));
        };
        let times = match self.declared_type(&field)? {
            FieldType::Time(zone) => zone.times_in(text).unwrap_or(times.clone()),
            _ => return None,
        };
        let (first, last) = (times.start, times.end - 1);
        let bounds = match comparison {
            Less | AtLeast => vec![(comparison, first)],
            AtMost | Greater => vec![(comparison, last)],
            Equal => vec![(AtLeast, first), (AtMost, last)],
            NotEqual => vec![(Less, first), (Greater, last)],
        };
        let time = self.exprs.add(Expr::Field(field.read()));
        let mut tests = Vec::new();
        for (comparison, bound) in bounds {
            let bound = self.exprs.add(Expr::Number(whole(bound)));
            tests.push(self.plain_read(field, Expr::Compare(time, comparison, bound)));
        }
        Some(Value::Event(
            self.event_junction(&tests, comparison != NotEqual),
        ))
    }

    fn not_a_time_literal(&self, operand: &Operand<'a>) -> Diagnostic {
        let (span, text) = (operand.span.clone(), self.source(&operand.span));
        let diagnostic = Diagnostic::new(
            Code::Time,
            "a time can only be compared with a date or a time in quotes",
        )
        .label(
            span.clone(),
            format!("this is {}", self.kind_of(&operand.value)),
        );
        match Zone::UTC.times_in(text) {
            Some(_) => diagnostic.write(span, format!("\"{text}\"")),
            None => diagnostic.help("write one like `\"2026-01-31\"`"),
        }
    }

    /// The error for the `time` field anywhere but in a comparison.
    pub(super) fn misused_time(&self, operand: &Operand<'a>) -> Diagnostic {
        let example = format!("{} <= \"2026-01-31\"", self.source(&operand.span));
        Diagnostic::new(
            Code::Time,
            "a time can only be compared with a date or a time in quotes",
        )
        .label(operand.span.clone(), "this is a time")
        .help(format!(
            "write something like {}; for the latest events there is `recent`",
            backticked(&example)
        ))
    }
}
