//! `sqrt`.

use num_traits::Signed;

use super::Checker;
use crate::check::value::{Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Number, Range, Span, Term, TermId, number_text};

impl<'a> Checker<'a> {
    pub(super) fn root(&mut self, operand: &Operand<'a>, span: &Span) -> Option<Value<'a>> {
        match &operand.value {
            Value::Number(number) if number.is_negative() => {
                let label = format!("this is {}", number_text(number));
                return self.fail(negative_root(&operand.span, label));
            }
            Value::Number(number) if let Some(root) = exact_root(number) => {
                return Some(Value::Number(root));
            }
            Value::Field(_) | Value::Event(_) if self.is_number(&operand.value) => {
                return self.fail(root_in_events(span));
            }
            value if !self.is_number(value) => return self.mismatch(operand, "a number"),
            _ => {}
        }
        let term = self.term(operand)?;
        let Range { low, high, .. } = self.terms.range(term);
        if high < 0.0 {
            let label = format!("it lies in [{low}, {high}]");
            return self.fail(negative_root(&operand.span, label));
        }
        Some(Value::Term(self.terms.add(Term::Sqrt(term))))
    }

    /// Whether a term is a measure only because it takes a root that is not a fraction.
    pub(super) fn is_constant_root(&self, term: TermId) -> bool {
        let is_root = |id| matches!(self.terms[id], Term::Sqrt(_));
        !self.terms.contents(term).has_mean
            && self.terms.reachable(&[term]).into_iter().any(is_root)
    }
}

fn exact_root(number: &Number) -> Option<Number> {
    let root = Number::new(number.numer().sqrt(), number.denom().sqrt());
    (&root * &root == *number).then_some(root)
}

fn negative_root(span: &Span, label: String) -> Diagnostic {
    Diagnostic::new(Code::Negative, "a negative number has no square root")
        .label(span.clone(), label)
        .help("check its sign, or take `abs` first")
}

pub(super) fn root_in_events(span: &Span) -> Diagnostic {
    Diagnostic::new(Code::Type, "`sqrt` is for measures, and not for expressions about events")
        .label(span.clone(), "")
        .help("take the root of a mean, as in `sqrt(E(x ^ 2))`; to compare with a root, square the other side")
}
