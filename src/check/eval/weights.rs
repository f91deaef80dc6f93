//! Means weighted with `by`.

use super::Checker;
use crate::check::value::{EventExpr, Operand};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, ExprId, Mean, Number, Range, Span, Term, TermId, Type};
use crate::syntax::parse_number;
use crate::text::backticked;

impl<'a> Checker<'a> {
    /// What follows `by`.
    pub(super) fn weight(&mut self, operand: &Operand<'a>) -> Option<EventExpr> {
        let weight = self.quantity(operand)?;
        self.check_clamped(&weight, &operand.span)?;
        let Range { low, high, .. } = self.exprs.range(weight.id);
        let diagnostic = if low < 0.0 {
            let raised = backticked(&format!("max({}, 0)", self.source(&operand.span)));
            Diagnostic::new(Code::Negative, "a weight cannot be negative").help(format!(
                "declare a range that starts at 0 or above, or write {raised}"
            ))
        } else if high == 0.0 {
            Diagnostic::new(Code::DivisionByZero, "this weight is always 0")
                .help("a weighted mean divides by the total weight, so some must be above 0")
        } else {
            return Some(weight);
        };
        self.fail(diagnostic.label(operand.span.clone(), format!("it lies in [{low}, {high}]")))
    }

    /// E(w·x) / E(w) over the windows of `mean`, whose value is x, kept within the range of x.
    pub(super) fn weighted_mean(
        &mut self,
        mean: Mean,
        weight: ExprId,
        span: &Span,
    ) -> Option<TermId> {
        let number = match self.exprs.ty(mean.value) {
            Type::Truth => self.exprs.add(Expr::Indicator(mean.value)),
            _ => mean.value,
        };
        let product = self.event(&[], Expr::Multiply(weight, number), span)?.id;
        let [total, weights] =
            [product, weight].map(|value| self.add_mean(Mean { value, ..mean }, span));
        (self.terms).note_weighted(
            Mean {
                value: product,
                ..mean
            },
            weight,
        );
        let Range { low, high, .. } = self.exprs.range(number);
        let [low, high] =
            [decimal(low)?, decimal(high)?].map(|end| self.terms.add(Term::Number(end)));
        let ratio = self.terms.add(Term::Divide(total, weights));
        let raised = self.terms.add(Term::Max(vec![ratio, low]));
        Some(self.terms.add(Term::Min(vec![raised, high])))
    }
}

/// The shortest decimal that rounds to a finite value.
fn decimal(value: f64) -> Option<Number> {
    let size = parse_number(&format!("{:e}", value.abs())).or(Number::from_float(value.abs()))?;
    Some(if value < 0.0 { -size } else { size })
}
