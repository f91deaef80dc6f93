//! `any`, `all`, `count`, `sum`, `min` and `max` over binders.

use std::cell::RefCell;

use num_traits::ToPrimitive;

use super::Checker;
use super::builtins::builtin;
use super::folds::beside_other_binders;
use crate::check::value::{Operand, Value, VariantName};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, FieldType, Number, Span, whole};
use crate::syntax::{Binder, MAX_NESTING, Name, NodeId, Unrolled};
use crate::text::backticked;

pub const UNROLLING: [&str; 6] = ["any", "all", "count", "sum", "min", "max"];

impl<'a> Checker<'a> {
    pub(super) fn unrolled(&mut self, call: &'a Unrolled, span: &Span) -> Option<Value<'a>> {
        let (name, binders, body) = (&call.name, &call.binders[..], call.body);
        let word = name.text.as_str();
        if !UNROLLING.contains(&word) {
            let diagnostic = Diagnostic::new(
                Code::UnknownName,
                format!("{} does not run over a range or a field", backticked(word)),
            )
            .label(name.span.clone(), "")
            .note("`any`, `all`, `count`, `sum`, `min` and `max` do")
            .suggest(name.span.clone(), word, UNROLLING);
            return self.fail(builtin(word).map_or(diagnostic, |builtin| builtin.misuse(span)));
        }
        self.check_guards_allowed(call)?;
        let first = self.evaluate(binders[0].domain);
        if let (Value::FollowUps(kind), [binder]) = (&first.value, binders) {
            return self.fold(word, *kind, binder, body, span);
        }
        let sets = RefCell::new(vec![None; binders.len()]);
        let domain = |checker: &mut Self, position: usize| {
            let domain = match position {
                0 => first.clone(),
                _ => checker.evaluate(binders[position].domain),
            };
            if let Value::Set(members) = &domain.value {
                sets.borrow_mut()[position] = Some(members.clone());
            }
            let is_innermost = position + 1 == binders.len();
            let size = checker.frame.tree[body].size;
            checker.domain(&domain, if is_innermost { size } else { 1 })
        };
        if matches!(word, "min" | "max") {
            let candidate = |checker: &mut Self| checker.candidate(call, &sets.borrow());
            let candidates = self.for_each_binding(binders, body, domain, candidate)?;
            if candidates.is_empty() {
                for binder in binders {
                    self.lints.clear(&self.span_of(binder.domain), Code::Range);
                }
                let message = format!("`{word}` has no value over an empty range");
                return self.fail(Diagnostic::new(Code::Range, message).label(span.clone(), ""));
            }
            return self.extreme_among(call, candidates.into_iter().flatten().collect(), span);
        }
        let operands = self.unroll(binders, body, domain)?;
        match word {
            "count" => {
                let ones = self.each(&operands, Self::indicator)?;
                self.sum(&ones, |_| false, span)
            }
            "sum" => self.sum(&operands, |_| false, span),
            _ => self.junction(&operands, word == "all"),
        }
    }

    /// Evaluates `body` for each combination of the binders' values, with the last running fastest.
    /// `domain` gives a binder's values, with those before it bound.
    pub fn unroll(
        &mut self,
        binders: &'a [Binder],
        body: NodeId,
        domain: impl FnMut(&mut Self, usize) -> Option<Vec<Value<'a>>>,
    ) -> Option<Vec<Operand<'a>>> {
        self.for_each_binding(binders, body, domain, |checker| {
            Some(checker.evaluate(body)).filter(|operand| !operand.is_unknown())
        })
    }

    /// As [`Self::unroll`], with `evaluate` in the place of the body. It stops at the first `None`.
    fn for_each_binding<T>(
        &mut self,
        binders: &'a [Binder],
        body: NodeId,
        mut domain: impl FnMut(&mut Self, usize) -> Option<Vec<Value<'a>>>,
        mut evaluate: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let (outer, span) = (self.frame.bindings.len(), self.span_of(body));
        self.has_room_to_bind(outer + binders.len(), &span)
            .then_some(())?;
        let (mut results, mut pending, mut is_sound) =
            (Vec::new(), Vec::<std::vec::IntoIter<_>>::new(), true);
        loop {
            if pending.len() < binders.len() {
                // After a bad domain the body is still checked, once.
                let values = domain(self, pending.len())
                    .inspect(|values| self.budget.spend(values.len() / 4));
                is_sound &= values.is_some();
                pending.push(values.unwrap_or_else(|| vec![Value::Unknown]).into_iter());
            } else {
                let result = evaluate(self);
                is_sound &= result.is_some();
                results.extend(result);
                if !is_sound {
                    break;
                }
            }
            while pending.pop_if(|values| values.len() == 0).is_some() {}
            let Some(value) = pending.last_mut().and_then(Iterator::next) else {
                break;
            };
            self.frame.bindings.truncate(outer + pending.len() - 1);
            self.frame.bindings.push((
                &binders[pending.len() - 1].name.text,
                Operand {
                    value,
                    span: span.clone(),
                    size: 1,
                },
            ));
        }
        self.frame.bindings.truncate(outer);
        is_sound.then_some(results)
    }

    /// The values that a binder takes, each of which will cost at least `cost` nodes.
    pub fn domain(&mut self, operand: &Operand<'a>, cost: usize) -> Option<Vec<Value<'a>>> {
        let span = &operand.span;
        if let Some(at) = self.variant_field(&operand.value) {
            let variant = |name: &&'a Name| {
                Value::Variant(VariantName {
                    name: &name.text,
                    field: Some(at.field),
                    span: span.clone(),
                })
            };
            return Some(
                self.names.fields[at.field]
                    .variants
                    .iter()
                    .map(variant)
                    .collect(),
            );
        }
        let (low, high) = match &operand.value {
            Value::Set(members) => {
                return Some(members.iter().map(|member| member.value.clone()).collect());
            }
            value @ (Value::Field(_) | Value::Event(_)) if self.is_truth(value) => {
                let value = |holds| Value::TruthIndex {
                    holds,
                    domain: span.clone(),
                };
                return Some(vec![value(false), value(true)]);
            }
            Value::Field(at)
                if let Some(&FieldType::Int { low, high }) = self.declared_type(at) =>
            {
                (whole(low), whole(high))
            }
            Value::Range(_) => self.constant_range(operand, true)?,
            Value::FollowUps(_) => return self.fail(beside_other_binders(span)),
            _ => return self.mismatch(operand, "a range, a set or a field with variants"),
        };
        // A range that depends on another binder may be empty for some of its values.
        self.lints
            .record((span, Code::Range), low > high, None, || {
                Self::empty_range(span)
            });
        let count = (high - &low + whole(1))
            .max(whole(0))
            .to_usize()
            .unwrap_or(usize::MAX);
        self.can_afford(count.saturating_mul(cost), span)?;
        Some(
            (0..count)
                .map(|step| Value::Number(Number::from_integer(low.numer() + step)))
                .collect(),
        )
    }

    /// Whether so many names can be bound at once. Reports it if not.
    pub(super) fn has_room_to_bind(&mut self, count: usize, span: &Span) -> bool {
        if count > MAX_NESTING {
            let message =
                format!("the parameters and binders here pass the limit of {MAX_NESTING}");
            self.stop(Diagnostic::new(Code::Limit, message).label(span.clone(), ""));
        }
        count <= MAX_NESTING
    }

    fn indicator(&mut self, operand: &Operand<'a>) -> Option<Operand<'a>> {
        let value = match operand.value.constant_truth() {
            Some(holds) => Value::Number(whole(holds.into())),
            None => {
                let condition = [self.condition(operand)?];
                Value::Event(self.event(
                    &condition,
                    Expr::Indicator(condition[0].id),
                    &operand.span,
                )?)
            }
        };
        Some(Operand {
            value,
            span: operand.span.clone(),
            size: operand.size,
        })
    }
}
