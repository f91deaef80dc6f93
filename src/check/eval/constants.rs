//! Takes a value as a constant, and keeps constants within their limits.

use num_traits::{Signed, ToPrimitive};

use super::Checker;
use crate::check::value::{Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Number, Span, number_text};
use crate::syntax::constant_problem;
use crate::text::backticked;

impl<'a> Checker<'a> {
    /// `role` says what the constant is for, such as "an offset".
    pub fn constant(&mut self, operand: &Operand<'a>, role: &str) -> Option<Number> {
        match &operand.value {
            Value::Number(number) => Some(number.clone()),
            &Value::Term(term) if self.is_constant_root(term) => self.fail(
                Diagnostic::new(
                    Code::NotConstant,
                    format!("{role} must be an exact constant"),
                )
                .label(operand.span.clone(), "this root is not a fraction")
                .help("write a decimal that is near it"),
            ),
            value if self.is_number(value) => self.fail(
                Diagnostic::new(Code::NotConstant, format!("{role} must be a constant"))
                    .label(operand.span.clone(), "this depends on the events"),
            ),
            _ => self.mismatch(operand, "a number"),
        }
    }

    /// A whole constant. One that is too large for an `i64` saturates, since it exceeds every limit
    /// anyway.
    pub fn whole_constant(&mut self, operand: &Operand<'a>, role: &str) -> Option<i64> {
        let number = self.whole_number(operand, role)?;
        Some(number.to_i64().unwrap_or(if number.is_negative() {
            i64::MIN
        } else {
            i64::MAX
        }))
    }

    /// The ends of a constant range, which may be empty.
    pub fn constant_range(
        &mut self,
        operand: &Operand<'a>,
        is_whole: bool,
    ) -> Option<(Number, Number)> {
        let Value::Range(ends) = &operand.value else {
            return self.mismatch(operand, "a range");
        };
        let convert = if is_whole {
            Self::whole_number
        } else {
            Self::constant
        };
        let [low, high] = ends
            .each_ref()
            .map(|end| convert(self, end, "the end of this range"));
        low.zip(high)
    }

    /// Accepts a constant that is within the limits. Long ones take more time, so they cost more of
    /// the budget.
    pub(super) fn checked(&mut self, number: Number, span: &Span) -> Option<Number> {
        let words = (number.numer().bits() + number.denom().bits()) as usize / 8;
        self.budget.spend(words * (1 + words / 256));
        self.can_afford(0, span)?;
        constant_problem(Some(&number), span.clone())
            .map_or(Some(number), |problem| self.fail(problem))
    }

    fn whole_number(&mut self, operand: &Operand<'a>, role: &str) -> Option<Number> {
        let number = self.constant(operand, role)?;
        if number.is_integer() {
            return Some(number);
        }
        let diagnostic =
            Diagnostic::new(Code::NotConstant, format!("{role} must be a whole number"));
        self.fail(diagnostic.label(
            operand.span.clone(),
            format!("this is {}", backticked(&number_text(&number))),
        ))
    }
}
