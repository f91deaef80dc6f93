//! Products, quotients and powers, over constants, events and measures.

use num_traits::{Pow, Zero};

use super::Checker;
use super::coerce::Numbers;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, Number, Span, Term, TermId, whole};
use crate::syntax::{ChainOperand, MAX_CONSTANT_BITS, constant_problem};
use crate::text::backticked;

/// The largest exponent, either way from 0.
const MAX_EXPONENT: u32 = 1024;

impl<'a> Checker<'a> {
    pub(super) fn product(
        &mut self,
        operands: &[Operand<'a>],
        steps: &[ChainOperand],
        span: &Span,
    ) -> Option<Value<'a>> {
        let divisors = operands
            .iter()
            .zip(steps)
            .filter(|(_, step)| step.is_inverse);
        let divisors: Vec<_> = divisors
            .map(|(operand, _)| self.check_divisor(operand))
            .collect();
        let numbers = self.numbers(operands)?;
        divisors.into_iter().collect::<Option<()>>()?;
        match numbers {
            Numbers::Constants(numbers) => self
                .constant_product(numbers, steps, span)
                .map(Value::Number),
            Numbers::Events(parts) => {
                let mut factors = parts.into_iter().zip(steps);
                let (first, _) = factors.next()?;
                factors
                    .try_fold(first, |left, (right, step)| {
                        self.event_product(left, right, step.is_inverse, span)
                    })
                    .map(Value::Event)
            }
            Numbers::Terms(terms) => self.term_product(terms, steps, span).map(Value::Term),
        }
    }

    pub(super) fn power(
        &mut self,
        base: &Operand<'a>,
        exponent: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        let (numbers, power) = (
            self.numbers(std::slice::from_ref(base)),
            self.whole_constant(exponent, "an exponent"),
        );
        let (numbers, power) = numbers.zip(power)?;
        let Some(times) = u32::try_from(power.unsigned_abs())
            .ok()
            .filter(|&times| times <= MAX_EXPONENT)
        else {
            let diagnostic =
                Diagnostic::new(Code::Limit, "this exponent passes the limit of 1,024");
            return self.fail(diagnostic.label(exponent.span.clone(), ""));
        };
        if power < 0 {
            self.check_divisor(base)?;
        }
        let value = match numbers {
            Numbers::Constants(base) => {
                return self
                    .constant_power(&base[0], power as i32, span)
                    .map(Value::Number);
            }
            Numbers::Events(base) => Value::Event(self.event_power(&base[0], times, span)?),
            Numbers::Terms(base) if times == 1 => Value::Term(base[0]),
            Numbers::Terms(base) => {
                Value::Term(self.bounded_term(Term::Power(base[0], times), span)?)
            }
        };
        self.budget
            .grow(base.size.saturating_mul(times.saturating_sub(1) as usize));
        if power >= 0 {
            return Some(value);
        }
        let operands = [Value::Number(whole(1)), value].map(|value| Operand {
            value,
            ..base.clone()
        });
        self.quotient(&operands, span)
    }

    fn quotient(&mut self, operands: &[Operand<'a>; 2], span: &Span) -> Option<Value<'a>> {
        match self.numbers(operands)? {
            Numbers::Constants(x) => Some(Value::Number(&x[0] / &x[1])),
            Numbers::Events(x) => self
                .event(&x, Expr::Divide(x[0].id, x[1].id), span)
                .map(Value::Event),
            Numbers::Terms(x) => self
                .bounded_term(Term::Divide(x[0], x[1]), span)
                .map(Value::Term),
        }
    }

    fn check_divisor(&mut self, divisor: &Operand<'a>) -> Option<()> {
        let span = divisor.span.clone();
        let range = match &divisor.value {
            Value::Number(number) if number.is_zero() => {
                return self.fail(
                    Diagnostic::new(Code::DivisionByZero, "division by zero")
                        .label(span, "this is 0"),
                );
            }
            Value::Field(_) | Value::Event(_) if self.is_number(&divisor.value) => {
                let window = self.quantity(divisor)?;
                self.exprs.range(window.id)
            }
            _ => return Some(()),
        };
        if !range.contains(0.0) {
            return Some(());
        }
        let bounded = backticked(&format!("max({}, 1)", self.source(&span)));
        self.fail(
            Diagnostic::new(Code::DivisionByZero, "this divisor's range includes 0")
                .label(span, format!("it lies in [{}, {}]", range.low, range.high))
                .help(format!(
                    "keep it away from 0, as in {bounded}, or divide one mean by another"
                )),
        )
    }

    fn constant_product(
        &mut self,
        factors: Vec<Number>,
        steps: &[ChainOperand],
        span: &Span,
    ) -> Option<Number> {
        let mut factors = factors.into_iter().zip(steps);
        factors.try_fold(whole(1), |product, (x, step)| {
            self.checked(
                if step.is_inverse {
                    product / x
                } else {
                    product * x
                },
                span,
            )
        })
    }

    fn constant_power(&mut self, base: &Number, power: i32, span: &Span) -> Option<Number> {
        let least_bits =
            (base.numer().bits().max(base.denom().bits()) - 1) * u64::from(power.unsigned_abs());
        if least_bits > MAX_CONSTANT_BITS {
            return self.fail(constant_problem(None, span.clone())?);
        }
        self.checked(Pow::pow(base, power), span)
    }

    fn event_product(
        &mut self,
        left: EventExpr,
        right: EventExpr,
        is_inverse: bool,
        span: &Span,
    ) -> Option<EventExpr> {
        let operation = if is_inverse {
            Expr::Divide
        } else {
            Expr::Multiply
        };
        let expr = operation(left.id, right.id);
        self.event(&[left, right], expr, span)
    }

    /// By repeated squaring, which also shows that an even power is not negative.
    fn event_power(&mut self, base: &EventExpr, times: u32, span: &Span) -> Option<EventExpr> {
        if times == 0 {
            return self.event(std::slice::from_ref(base), Expr::Number(whole(1)), span);
        }
        let half = self.event_power(base, times / 2, span)?;
        let square = self.event_product(half.clone(), half, false, span)?;
        if times % 2 == 1 {
            self.event_product(square, base.clone(), false, span)
        } else {
            Some(square)
        }
    }

    /// Keeps the factors in their written order, with the constants at the start folded into one.
    fn term_product(
        &mut self,
        terms: Vec<TermId>,
        steps: &[ChainOperand],
        span: &Span,
    ) -> Option<TermId> {
        let leading: Vec<_> = terms
            .iter()
            .map_while(|&term| self.terms.constant(term).cloned())
            .collect();
        let (folded, mut factors) = (leading.len(), Vec::new());
        if folded > 0 {
            let constant = self.constant_product(leading, steps, span)?;
            factors.push(self.terms.add(Term::Number(constant)));
        }
        for (term, step) in terms.into_iter().zip(steps).skip(folded) {
            if step.is_inverse {
                let dividend = self.term_list(factors, Term::Product, span)?;
                factors = vec![self.bounded_term(Term::Divide(dividend, term), span)?];
            } else {
                factors.push(term);
            }
        }
        self.term_list(factors, Term::Product, span)
    }
}
