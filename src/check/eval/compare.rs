//! Comparisons and `in`.

use std::rc::Rc;

use super::Checker;
use super::coerce::Numbers;
use super::logic::joined_statement;
use crate::check::resolution::Referent;
use crate::check::value::{Operand, Statement, Value, VariantName};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Claim, Comparison, Expr, Span, TermId};
use crate::syntax::{NodeId, NodeKind};
use crate::text::backticked;

impl<'a> Checker<'a> {
    pub(super) fn compare(
        &mut self,
        left: NodeId,
        comparison: Comparison,
        right: NodeId,
        span: &Span,
    ) -> Option<Value<'a>> {
        let left = self.evaluate(left);
        let right = self.evaluate_beside(&left, right);
        let mut value = self.comparison(&left, comparison, &right, span)?;
        self.watch_comparison(&left, &right, &mut value, span);
        Some(value)
    }

    pub(super) fn membership(
        &mut self,
        element: NodeId,
        collection: NodeId,
        span: &Span,
    ) -> Option<Value<'a>> {
        let element = self.evaluate(element);
        let collection = match &self.frame.tree[collection].kind {
            NodeKind::Set(members) => {
                let members = members
                    .iter()
                    .map(|&member| self.evaluate_beside(&element, member))
                    .collect();
                Operand {
                    value: Value::Set(members),
                    span: self.span_of(collection),
                    size: 1,
                }
            }
            _ => self.evaluate(collection),
        };
        let mut value = match (&collection.value, self.variant_field(&element.value)) {
            (Value::Set(members), Some(at)) => {
                let positions = self.each(members, |checker, member| {
                    checker.position_in(at.field, member)
                })?;
                return self.field_test(at, positions).map(Value::Event);
            }
            (Value::Set(members), None) => {
                let tests = self.each(members, |checker, member| {
                    checker.test(&element, Comparison::Equal, member, span)
                })?;
                self.junction(&tests, false)?
            }
            (Value::Range(ends), _) => self.between(&element, ends, &collection.span, span)?,
            _ => return self.mismatch(&collection, "a set or a range"),
        };
        self.watch_comparison(&element, &collection, &mut value, span);
        Some(value)
    }

    fn between(
        &mut self,
        element: &Operand<'a>,
        [low, high]: &[Operand<'a>; 2],
        range: &Span,
        span: &Span,
    ) -> Option<Value<'a>> {
        let is_empty = match (&low.value, &high.value) {
            (Value::Number(low), Value::Number(high)) => low > high,
            (Value::Times(_, low), Value::Times(_, high)) => low.start >= high.end,
            _ => false,
        };
        if is_empty {
            return self.fail(Self::empty_range(range));
        }
        let tests = [
            self.test(element, Comparison::AtLeast, low, span)?,
            self.test(element, Comparison::AtMost, high, span)?,
        ];
        match tests.each_ref().map(|test| &test.value) {
            [Value::Claim(above), Value::Claim(below)] => Some(Value::Claim(joined_statement(
                vec![above.clone(), below.clone()],
                true,
            ))),
            _ => self.junction(&tests, true),
        }
    }

    /// Evaluates what `left` is compared with. Its variants come before fields that are called the same.
    fn evaluate_beside(&mut self, left: &Operand<'a>, id: NodeId) -> Operand<'a> {
        if let (Some(at), NodeKind::Name(name)) =
            (self.variant_field(&left.value), &self.frame.tree[id].kind)
            && !matches!(self.referent(id), Referent::Bound(_))
            && self.names.fields[at.field]
                .positions
                .contains_key(name.as_str())
        {
            let span = self.span_of(id);
            self.budget.spend(1);
            self.observe_use(&span, at.field, Some(name));
            return Operand {
                value: Value::Variant(VariantName {
                    name,
                    field: Some(at.field),
                    span: span.clone(),
                }),
                span,
                size: 1,
            };
        }
        if let NodeKind::Text(text) = &self.frame.tree[id].kind
            && let Some(at) = self.variant_field(&left.value)
            && let Some(variant) = self.variant_written(at, text)
        {
            let span = self.span_of(id);
            self.report(self.stray_text(&span).fix(span.clone(), variant));
            let value = Value::Unknown;
            return Operand {
                value,
                span,
                size: 0,
            };
        }
        self.evaluate(id)
    }

    fn test(
        &mut self,
        left: &Operand<'a>,
        comparison: Comparison,
        right: &Operand<'a>,
        span: &Span,
    ) -> Option<Operand<'a>> {
        Some(Operand {
            value: self.comparison(left, comparison, right, span)?,
            span: span.clone(),
            size: 1,
        })
    }

    fn comparison(
        &mut self,
        left: &Operand<'a>,
        comparison: Comparison,
        right: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        if left.is_unknown() || right.is_unknown() {
            return None;
        }
        if let Some(read) = self.clock_read(&left.value) {
            return self.compare_time(read, comparison, right);
        }
        if let Some(read) = self.clock_read(&right.value) {
            return self.compare_time(read, comparison.mirrored(), left);
        }
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if !is_equality || self.is_number(&left.value) {
            return match [left, right]
                .into_iter()
                .find(|operand| !self.is_number(&operand.value))
            {
                Some(operand) => self.mismatch(operand, "a number"),
                None => self.compare_numbers([left.clone(), right.clone()], comparison, span),
            };
        }
        let equal = Operand {
            value: self.equality(left, right, span)?,
            span: span.clone(),
            size: 1,
        };
        if comparison == Comparison::Equal {
            Some(equal.value)
        } else {
            self.not(&[equal], span)
        }
    }

    /// `==` between variants or truth values.
    fn equality(
        &mut self,
        left: &Operand<'a>,
        right: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        match (
            self.variant_field(&left.value),
            self.variant_field(&right.value),
            &left.value,
            &right.value,
        ) {
            (Some(one), Some(other), ..) => self.same_variant(one, other, span).map(Value::Event),
            (Some(at), None, ..) | (None, Some(at), ..) => {
                let variant = if self.variant_field(&left.value).is_some() {
                    right
                } else {
                    left
                };
                let position = self.position_in(at.field, variant)?;
                self.field_test(at, vec![position]).map(Value::Event)
            }
            (.., Value::Variant(one), Value::Variant(other))
                if !self.common_fields(&[one, other]).is_empty()
                    || one.field.or(other.field).is_some() =>
            {
                self.observe_comparison(one, other);
                // A name beside an index must be a variant of the index's field.
                if let (Some(field), None, name, _) | (None, Some(field), _, name) =
                    (one.field, other.field, right, left)
                {
                    self.position_in(field, name)?;
                }
                Some(Value::Truth(one.name == other.name))
            }
            (.., one, other)
                if let Some((one, other)) = one.constant_truth().zip(other.constant_truth()) =>
            {
                Some(Value::Truth(one == other))
            }
            (.., Value::Claim(_), _) => self.mismatch(left, "a number"),
            (.., Value::Number(_)) if self.is_truth(&left.value) => {
                let (text, diagnostic) = (
                    self.source(&left.span),
                    Diagnostic::new(Code::Type, "expected a truth value, found a number"),
                );
                let forms = [text.to_owned(), format!("not {text}")].map(|form| backticked(&form));
                self.fail(
                    diagnostic
                        .label(right.span.clone(), "")
                        .help(format!("write {} or {}", forms[0], forms[1])),
                )
            }
            _ => {
                let parts = [self.truth_value(left)?, self.truth_value(right)?];
                self.event(
                    &parts,
                    Expr::Compare(parts[0].id, Comparison::Equal, parts[1].id),
                    span,
                )
                .map(Value::Event)
            }
        }
    }

    fn compare_numbers(
        &mut self,
        operands: [Operand<'a>; 2],
        comparison: Comparison,
        span: &Span,
    ) -> Option<Value<'a>> {
        let [left, right] = &operands;
        if let Some(quantile) = self.quantile_beside(left, right) {
            return self.threshold(left, comparison, quantile, span);
        }
        if let Some(quantile) = self.quantile_beside(right, left) {
            return self.threshold(right, comparison.mirrored(), quantile, span);
        }
        Some(match self.numbers(&operands)? {
            Numbers::Constants(x) => Value::Truth(comparison.holds(&x[0], &x[1])),
            Numbers::Events(x) => {
                Value::Event(self.event(&x, Expr::Compare(x[0].id, comparison, x[1].id), span)?)
            }
            Numbers::Terms(x) => Value::Claim(self.compare_terms(x[0], comparison, x[1])),
        })
    }

    fn compare_terms(&self, left: TermId, comparison: Comparison, right: TermId) -> Statement {
        let (one, other) = (self.terms.range(left), self.terms.range(right));
        let can_show = |comparison| match comparison {
            _ if one.decide(comparison, other).is_some() => true,
            Comparison::Equal => false,
            Comparison::AtMost => one.low < other.high,
            Comparison::AtLeast => one.high > other.low,
            Comparison::NotEqual | Comparison::Less | Comparison::Greater => true,
        };
        let claim = Rc::new(Claim::Compare(left, comparison, right));
        Statement {
            claim,
            depth: 1,
            can_confirm: can_show(comparison),
            can_refute: can_show(comparison.negated()),
        }
    }
}
