//! `and`, `or` and `not`, over constants, events and comparisons of measures.

use std::rc::Rc;

use super::Checker;
use super::coerce::Truths;
use crate::check::value::{EventExpr, Operand, Statement, Value};
use crate::spec::{Claim, Comparison, Expr, Span, Term, whole};
use crate::syntax::{MAX_NESTING, too_deep};

/// Each level of nesting can hold an `or`, an `and` and a `not`. Only a chain of `let`s gets deeper.
const MAX_CLAIM_DEPTH: usize = 3 * (MAX_NESTING + 2);

impl<'a> Checker<'a> {
    pub(super) fn and(&mut self, operands: &[Operand<'a>], span: &Span) -> Option<Value<'a>> {
        let mut value = self.junction(operands, true)?;
        if let Value::Event(window) = &mut value {
            self.watch_condition(window, span, "its parts exclude each other");
        }
        Some(value)
    }

    pub(super) fn or(&mut self, operands: &[Operand<'a>]) -> Option<Value<'a>> {
        let Truths::Events(parts) = self.truths(operands)? else {
            return self.junction(operands, false);
        };
        let whole = self.event_junction(&parts, false);
        let alternatives = parts.iter().flat_map(EventExpr::alternatives).collect();
        Some(Value::Event(self.with_alternatives(whole, alternatives)))
    }

    /// `and` if `is_and`, else `or`. Its match ends at its arity.
    pub(super) fn junction(&mut self, operands: &[Operand<'a>], is_and: bool) -> Option<Value<'a>> {
        let is_constant = |operand: &Operand, value| operand.value.constant_truth() == Some(value);
        Some(match self.truths(operands)? {
            Truths::Constants(values) => Value::Truth(values.contains(&!is_and) != is_and),
            Truths::Events(parts) => Value::Event(self.event_junction(&parts, is_and)),
            Truths::Claims(_) if operands.iter().any(|operand| is_constant(operand, !is_and)) => {
                Value::Truth(!is_and)
            }
            Truths::Claims(parts) => {
                let open = parts
                    .into_iter()
                    .zip(operands)
                    .filter(|(_, operand)| !is_constant(operand, is_and));
                self.shallow(
                    joined_statement(open.map(|(part, _)| part).collect(), is_and),
                    &operands[0].span,
                )?
            }
        })
    }

    pub(super) fn not(&mut self, operand: &[Operand<'a>], span: &Span) -> Option<Value<'a>> {
        if let Value::TruthIndex { holds, domain } = &operand[0].value {
            return Some(Value::TruthIndex {
                holds: !holds,
                domain: domain.clone(),
            });
        }
        match self.truths(operand)? {
            Truths::Constants(value) => Some(Value::Truth(!value[0])),
            Truths::Events(part) => self
                .event(&part, Expr::Not(part[0].id), span)
                .map(Value::Event),
            Truths::Claims(mut part) => {
                let Statement {
                    claim,
                    depth,
                    can_confirm,
                    can_refute,
                } = part.pop()?;
                let claim = Rc::new(Claim::Not(Box::new(Rc::unwrap_or_clone(claim))));
                self.shallow(
                    Statement {
                        claim,
                        depth: depth + 1,
                        can_confirm: can_refute,
                        can_refute: can_confirm,
                    },
                    span,
                )
            }
        }
    }

    /// `0 == 0` or `0 != 0`.
    pub(super) fn constant_statement(&mut self, value: bool) -> Statement {
        let zero = self.terms.add(Term::Number(whole(0)));
        let comparison = if value {
            Comparison::Equal
        } else {
            Comparison::NotEqual
        };
        Statement {
            claim: Rc::new(Claim::Compare(zero, comparison, zero)),
            depth: 1,
            can_confirm: true,
            can_refute: true,
        }
    }

    pub(super) fn event_junction(&mut self, parts: &[EventExpr], is_and: bool) -> EventExpr {
        let ids = parts.iter().map(|part| part.id).collect();
        let id = self.exprs.add(if is_and {
            Expr::And(ids)
        } else {
            Expr::Or(ids)
        });
        self.joined(parts, id)
    }

    fn shallow(&mut self, statement: Statement, span: &Span) -> Option<Value<'a>> {
        if statement.depth > MAX_CLAIM_DEPTH {
            return self.fail(too_deep(span.clone()));
        }
        Some(Value::Claim(statement))
    }
}

pub(super) fn joined_statement(mut parts: Vec<Statement>, is_and: bool) -> Statement {
    if parts.len() == 1 {
        return parts.swap_remove(0);
    }
    let needs = |every: bool, can: fn(&Statement) -> bool| {
        if every {
            parts.iter().all(can)
        } else {
            parts.iter().any(can)
        }
    };
    let (can_confirm, can_refute) = (
        needs(is_and, |part| part.can_confirm),
        needs(!is_and, |part| part.can_refute),
    );
    let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0) + 1;
    let claims = parts
        .into_iter()
        .map(|part| Rc::unwrap_or_clone(part.claim))
        .collect();
    Statement {
        claim: Rc::new(if is_and {
            Claim::All(claims)
        } else {
            Claim::Any(claims)
        }),
        depth,
        can_confirm,
        can_refute,
    }
}
