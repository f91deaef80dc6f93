//! `recent`, its spans, and `lately`.

use std::rc::Rc;

use num_traits::ToPrimitive;

use super::Checker;
use crate::calendar::TIMES;
use crate::check::value::{Operand, Statement, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Lookback;
use crate::spec::{Claim, Span, Term, whole};
use crate::syntax::Unit;

/// One for each bucket.
const MIN_EVENTS: i64 = 16;
const MAX_EVENTS: i64 = 1_000_000_000_000_000;
const SECOND: i64 = 1_000_000;

impl<'a> Checker<'a> {
    /// `30 days` or `10_000 events`.
    pub(super) fn lookback(
        &mut self,
        amount: &Operand<'a>,
        unit: Unit,
        span: &Span,
    ) -> Option<Value<'a>> {
        let amount = self.constant(amount, "the length of a span")?;
        let message = match unit {
            Unit::Events => match amount.to_i64().filter(|_| amount.is_integer()) {
                Some(events @ MIN_EVENTS..=MAX_EVENTS) => {
                    return Some(Value::Lookback(Lookback::Events(events as u64)));
                }
                _ => "a span is a whole number of events, from 16 to 1e15",
            },
            Unit::Seconds(seconds) => match (amount * whole(seconds * SECOND)).round().to_i64() {
                Some(micros) if (SECOND..=TIMES.end - TIMES.start).contains(&micros) => {
                    return Some(Value::Lookback(Lookback::Microseconds(micros as u64)));
                }
                _ => "a span of time is from 1 second to 301 years long",
            },
        };
        self.fail(Diagnostic::new(Code::Span, message).label(span.clone(), ""))
    }

    pub(super) fn recent(
        &mut self,
        measure: &Operand<'a>,
        length: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        let lookback = self.usable_lookback(length);
        if matches!(measure.value, Value::Claim(_)) {
            return self.fail(
                Diagnostic::new(
                    Code::Type,
                    "expected a measure, found a comparison of measures",
                )
                .label(measure.span.clone(), "")
                .help("compare outside `recent`, or write `lately(…)`, which needs no span"),
            );
        }
        let (term, lookback) = self.term(measure).zip(lookback)?;
        let contents = self.terms.contents(term);
        if contents.has_recent {
            return self.fail(nested("recent", "recent", &measure.span));
        }
        if contents.has_ranked {
            return self.fail(ranked_inside("recent", &measure.span));
        }
        if !contents.has_mean {
            return Some(measure.value.clone());
        }
        self.first_lookback.get_or_insert(("recent", span.clone()));
        Some(Value::Term(self.terms.add(Term::Recent(term, lookback))))
    }

    pub(super) fn lately(&mut self, claim: &Operand<'a>, span: &Span) -> Option<Value<'a>> {
        if is_lately(claim) {
            return self.fail(nested("lately", "lately", &claim.span));
        }
        let statement = self.statement(claim)?;
        let compared = statement.claim.compared_terms();
        let contents = || compared.iter().map(|&term| self.terms.contents(term));
        if contents().any(|contents| contents.has_recent) {
            return self.fail(nested("lately", "recent", &claim.span));
        }
        if contents().any(|contents| contents.has_ranked) {
            return self.fail(ranked_inside("lately", &claim.span));
        }
        if !contents().any(|contents| contents.has_mean) {
            return Some(claim.value.clone());
        }
        self.first_lookback.get_or_insert(("lately", span.clone()));
        let inner = Box::new(Rc::unwrap_or_clone(statement.claim));
        Some(Value::Claim(Statement {
            claim: Rc::new(Claim::Lately(inner)),
            ..statement
        }))
    }

    /// A claim that is to be joined with others, or negated.
    pub(super) fn partial_statement(&mut self, operand: &Operand<'a>) -> Option<Statement> {
        if !is_lately(operand) {
            return self.statement(operand);
        }
        self.fail(
            Diagnostic::new(Code::MisplacedLookback, "`lately` must be the whole of a requirement")
                .label(operand.span.clone(), "this is only a part")
                .help("put `lately` around the whole claim, or give this part a `require` of its own, which can be indexed"),
        )
    }

    fn usable_lookback(&mut self, operand: &Operand<'a>) -> Option<Lookback> {
        let Value::Lookback(lookback) = operand.value else {
            return self.mismatch(operand, "a span");
        };
        if !lookback.is_of_time() || self.exprs.schema().clock().is_some() {
            return Some(lookback);
        }
        if self.may_hide_clock() {
            return None;
        }
        self.fail(
            Diagnostic::new(Code::Span, "a span of time needs a `time` field")
                .label(operand.span.clone(), "")
                .help("declare one in `event`, as in `at: time`, or count events, as in `10_000 events`"),
        )
    }
}

pub(super) fn is_lately(operand: &Operand) -> bool {
    matches!(&operand.value, Value::Claim(statement) if matches!(*statement.claim, Claim::Lately(_)))
}

fn ranked_inside(outer: &str, argument: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::Ranked,
        format!("quantiles and `auc` cannot stand inside `{outer}`"),
    )
    .label(argument.clone(), "this ranks events")
    .note(format!(
        "`{outer}` allows for drift, and the bounds for ranks need one fixed distribution"
    ))
    .help("measure the whole stream, or compare with a fixed threshold, as in `P(score > 0.5)`")
}

fn nested(outer: &str, inner: &str, argument: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::MisplacedLookback,
        format!("`{inner}` cannot stand inside `{outer}`"),
    )
    .label(argument.clone(), format!("this uses `{inner}`"))
    .help("each picks the events that count, so keep one of them")
}
