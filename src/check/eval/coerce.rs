//! Converts a value to the type that its context needs.

use super::Checker;
use crate::check::value::{EventExpr, FieldRef, Operand, Statement, Value};
use crate::spec::{Expr, FieldType, IndexField, Number, Term, TermId, Type};

/// The operands of arithmetic, converted to one kind: constants, event expressions or measures.
pub enum Numbers {
    Constants(Vec<Number>),
    Events(Vec<EventExpr>),
    Terms(Vec<TermId>),
}

/// The operands of `and`, `or` or `not`, converted to one kind.
pub enum Truths {
    Constants(Vec<bool>),
    Events(Vec<EventExpr>),
    Claims(Vec<Statement>),
}

impl<'a> Checker<'a> {
    /// Converts all operands, so that each mistake among them is reported.
    pub(super) fn each<T>(
        &mut self,
        operands: &[Operand<'a>],
        convert: impl Fn(&mut Self, &Operand<'a>) -> Option<T>,
    ) -> Option<Vec<T>> {
        let converted: Vec<_> = operands
            .iter()
            .map(|operand| convert(self, operand))
            .collect();
        converted.into_iter().collect()
    }

    pub(super) fn numbers(&mut self, operands: &[Operand<'a>]) -> Option<Numbers> {
        let constants = operands.iter().map(|operand| match &operand.value {
            Value::Number(number) => Some(number.clone()),
            _ => None,
        });
        match constants.collect() {
            Some(constants) => Some(Numbers::Constants(constants)),
            None if self.is_about_stream(operands) => {
                self.each(operands, Self::term).map(Numbers::Terms)
            }
            None => self.each(operands, Self::quantity).map(Numbers::Events),
        }
    }

    pub(super) fn truths(&mut self, operands: &[Operand<'a>]) -> Option<Truths> {
        let constants = operands
            .iter()
            .map(|operand| operand.value.constant_truth());
        match constants.collect() {
            Some(constants) => Some(Truths::Constants(constants)),
            None if self.is_about_stream(operands) => self
                .each(operands, Self::partial_statement)
                .map(Truths::Claims),
            None => self.each(operands, Self::condition).map(Truths::Events),
        }
    }

    /// A truth value for each window.
    pub fn condition(&mut self, operand: &Operand<'a>) -> Option<EventExpr> {
        match &operand.value {
            Value::Truth(value) => Some(EventExpr::constant(*value)),
            Value::TruthIndex { domain, .. } => self.index_as_condition(operand, domain),
            Value::Variant(variant) => self.variant_test(variant),
            Value::Term(_) | Value::Claim(_) if self.frame.is_about_events => {
                self.nested_mean(operand)
            }
            Value::Claim(_) => self.nested_mean(operand),
            value if self.is_truth(value) => self.plain_window(value),
            _ => self.mismatch(operand, "a truth value"),
        }
    }

    /// As [`Self::condition`], in a place where an index can only be meant as its value.
    pub(super) fn truth_value(&mut self, operand: &Operand<'a>) -> Option<EventExpr> {
        match operand.value.constant_truth() {
            Some(holds) => Some(EventExpr::constant(holds)),
            None => self.condition(operand),
        }
    }

    /// A number for each window.
    pub(super) fn quantity(&mut self, operand: &Operand<'a>) -> Option<EventExpr> {
        match &operand.value {
            Value::Number(number) => {
                Some(EventExpr::of(self.exprs.add(Expr::Number(number.clone()))))
            }
            Value::Term(_) => self.nested_mean(operand),
            value if self.is_number(value) => self.plain_window(value),
            _ => self.mismatch(operand, "a number"),
        }
    }

    pub fn truth_or_number(&mut self, operand: &Operand<'a>) -> Option<EventExpr> {
        match &operand.value {
            value if self.is_truth(value) => self.condition(operand),
            value if self.is_number(value) => self.quantity(operand),
            _ => self.mismatch(operand, "a truth value or a number"),
        }
    }

    /// A number for the whole stream.
    pub fn term(&mut self, operand: &Operand<'a>) -> Option<TermId> {
        match &operand.value {
            Value::Number(number) => Some(self.terms.add(Term::Number(number.clone()))),
            Value::Term(term) => Some(*term),
            Value::Variant(_) | Value::Field(_) | Value::Event(_) => {
                self.outside_mean(operand, true)
            }
            _ => self.mismatch(operand, "a number"),
        }
    }

    /// A truth value for the whole stream.
    pub fn statement(&mut self, operand: &Operand<'a>) -> Option<Statement> {
        match &operand.value {
            Value::Truth(holds) | Value::TruthIndex { holds, .. } => {
                Some(self.constant_statement(*holds))
            }
            Value::Claim(statement) => {
                self.budget.spend(operand.size / 4);
                Some(statement.clone())
            }
            Value::Variant(_) | Value::Field(_) | Value::Event(_) => {
                self.outside_mean(operand, false)
            }
            _ => self.mismatch(operand, "a comparison"),
        }
    }

    pub(super) fn is_truth(&self, value: &Value) -> bool {
        match value {
            Value::Truth(_) | Value::TruthIndex { .. } | Value::Variant(_) | Value::Claim(_) => {
                true
            }
            Value::Field(at) => matches!(self.declared_type(at), Some(FieldType::Bool)),
            Value::Event(window) => self.exprs.ty(window.id) == Type::Truth,
            _ => false,
        }
    }

    pub fn is_number(&self, value: &Value) -> bool {
        match value {
            Value::Number(_) | Value::Term(_) => true,
            Value::Field(at) => matches!(
                self.declared_type(at),
                Some(FieldType::Int { .. } | FieldType::Real { .. })
            ),
            Value::Event(window) => self.exprs.ty(window.id) != Type::Truth,
            _ => false,
        }
    }

    /// `None` for a derived field.
    pub(super) fn declared_type(&self, at: &FieldRef) -> Option<&FieldType> {
        match self.names.fields[at.field].source {
            IndexField::Declared(id) => Some(&self.exprs.schema()[id].ty),
            IndexField::Derived(_) => None,
        }
    }

    /// Whether to treat the operands as measures. Inside a mean they never are, so a mix of
    /// measures and events gets its error at the measures.
    fn is_about_stream(&self, operands: &[Operand]) -> bool {
        !self.frame.is_about_events
            && operands
                .iter()
                .any(|operand| matches!(operand.value, Value::Term(_) | Value::Claim(_)))
    }

    fn plain_window(&mut self, value: &Value) -> Option<EventExpr> {
        match *value {
            Value::Event(ref window) => Some(window.clone()),
            Value::Field(at) => {
                self.declared_type(&at)?;
                Some(self.plain_read(at, Expr::Field(at.read())))
            }
            _ => None,
        }
    }
}
