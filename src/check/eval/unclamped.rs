//! The error for a mean whose range comes from how many follow-ups a case can have.

use super::Checker;
use crate::check::value::EventExpr;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Exprs, Range, Span};
use crate::text::backticked;

/// How much wider a range may get with twice the follow-ups. That of `1 / (1 + count(x))` barely does.
const TOLERATED_GROWTH: f64 = 1.001;

impl Checker<'_> {
    /// Whether a value's range depends on how many follow-ups a case can have.
    pub(super) fn is_unclamped(&self, value: &EventExpr) -> bool {
        if value.known == Exprs::TRUE {
            return false;
        }
        let doubled = self.exprs.range_with(value.id, |field| {
            let range = self.exprs.schema()[field].ty.range();
            self.is_total(field).then(|| range.times(Range::point(2.0)))
        });
        let range = self.exprs.range(value.id);
        doubled.high - doubled.low > TOLERATED_GROWTH * (range.high - range.low)
    }

    /// Checks the value of a mean.
    pub(super) fn check_clamped(&mut self, value: &EventExpr, span: &Span) -> Option<()> {
        if !self.is_unclamped(value) {
            return Some(());
        }
        let range = self.exprs.range(value.id);
        let (text, low) = (self.source(span), if range.low < 0.0 { -10 } else { 0 });
        let [clamped, compared] = [
            format!("clamp({text}, {low}, 10)"),
            format!("P({text} >= 2)"),
        ]
        .map(|form| backticked(&form));
        self.fail(
            Diagnostic::new(
                Code::Unclamped,
                "a count or a sum of follow-ups must be compared or clamped",
            )
            .label(span.clone(), "this grows with the number of follow-ups")
            .note("no number of cases pins down the mean of an unbounded number")
            .help(format!(
                "give it bounds of your choice, as in {clamped}, or compare it, as in {compared}"
            )),
        )
    }
}
