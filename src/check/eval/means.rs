//! `P` and `E`.

use std::collections::HashSet;

use super::Checker;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, Exprs, Mean, Span};
use crate::syntax::{NodeId, NodeKind};
use crate::text::{backticked, listed};

/// What stands inside `P` or `E`.
pub(super) struct Inside<'a> {
    pub value: Operand<'a>,
    pub condition: Option<Operand<'a>>,
    /// Whether the two are joined by `->`, and not by `|`.
    pub is_sequence: bool,
}

impl<'a> Checker<'a> {
    /// `P` if `is_share`, else `E`.
    pub(super) fn mean(
        &mut self,
        is_share: bool,
        argument: NodeId,
        span: &Span,
    ) -> Option<Value<'a>> {
        // A mean inside an atom is reported elsewhere, so the atom's arity is not also checked
        // against it.
        let outer = (
            std::mem::replace(&mut self.frame.is_about_events, true),
            self.atom.take(),
        );
        let parts = self
            .inside(argument)
            .and_then(|inside| Some((self.value_and_condition(is_share, &inside, span)?, inside)));
        (self.frame.is_about_events, self.atom) = outer;
        let ((value, written), inside) = parts?;

        let filter = self.filter.clone().unwrap_or(EventExpr::of(Exprs::TRUE));
        let mut whole = self.joined(
            &[value.clone(), written.clone(), filter.clone()],
            Exprs::TRUE,
        );
        self.check_missing_beside_read(&whole, span)?;
        self.check_clamped(&value, &inside.value.span)?;
        let conditions = vec![written.id, filter.id, whole.present, whole.known];
        whole.id = self.exprs.add(Expr::And(conditions));
        let place = inside
            .condition
            .as_ref()
            .map_or(span, |condition| &condition.span);
        let place = self.frame.library_call.clone().unwrap_or(place.clone());
        self.watch_mean(&value, whole.clone(), &inside, [span, &place]);

        let mean = Mean {
            value: value.id,
            condition: whole.id,
            arity: whole.arity,
        };
        Some(Value::Term(self.terms.add_mean(
            mean,
            self.exprs.range(value.id),
            span.clone(),
        )))
    }

    /// Checks that no field is both read plainly and asked about with `missing`.
    pub fn check_missing_beside_read(&mut self, window: &EventExpr, span: &Span) -> Option<()> {
        if window.tested == Exprs::TRUE || window.present == Exprs::TRUE {
            return Some(());
        }
        let (read, tested) = (
            self.exprs.reads(&[window.present]),
            self.exprs.reads(&[window.tested]),
        );
        self.budget.spend(read.len() + tested.len());
        let read: HashSet<_> = read.into_iter().map(|read| read.field).collect();
        let Some(both) = tested
            .into_iter()
            .find(|tested| read.contains(&tested.field))
        else {
            return Some(());
        };
        let name = self.exprs.schema()[both.field].name.clone();
        let [field, missing, or_else] = [
            name.clone(),
            format!("missing({name})"),
            format!("or_else({name}, …)"),
        ]
        .map(|text| backticked(&text));
        self.fail(
            Diagnostic::new(Code::MissingAndRead, format!("{missing} stands beside a plain read of {field}"))
                .label(span.clone(), "")
                .note(format!("a plain read, here or in `where`, leaves out the events in which {field} is missing"))
                .help(format!("read it with {or_else}")),
        )
    }

    fn inside(&mut self, argument: NodeId) -> Option<Inside<'a>> {
        let tree = self.frame.tree;
        let (value, condition, is_sequence) = match tree[argument].kind {
            NodeKind::Given(first, _) | NodeKind::Next(first, _)
                if matches!(tree[first].kind, NodeKind::Given(..) | NodeKind::Next(..)) =>
            {
                return self.fail(
                    Diagnostic::new(Code::MisplacedCondition, "a mean has only one `|` or `->`")
                        .label(self.span_of(argument), "")
                        .help("join conditions with `and`, and events that follow each other with `then`"),
                );
            }
            NodeKind::Given(value, condition) => (value, Some(condition), false),
            NodeKind::Next(condition, value) => (value, Some(condition), true),
            _ => (argument, None, false),
        };
        Some(Inside {
            value: self.evaluate(value),
            condition: condition.map(|id| self.evaluate(id)),
            is_sequence,
        })
    }

    /// Both are placed in the mean's window.
    fn value_and_condition(
        &mut self,
        is_share: bool,
        inside: &Inside<'a>,
        span: &Span,
    ) -> Option<(EventExpr, EventExpr)> {
        let value = self.averaged(is_share, &inside.value, span);
        let condition = inside
            .condition
            .as_ref()
            .map_or(Some(EventExpr::of(Exprs::TRUE)), |operand| {
                self.condition(operand)
            });
        let (value, condition) = value.zip(condition)?;
        let value = match (&inside.condition, &condition.uneven) {
            _ if !inside.is_sequence => value,
            _ if is_share => self.followed_by(&condition, &value, span)?,
            (Some(operand), Some(alternatives)) => {
                let lengths = listed(
                    alternatives.iter().map(|(length, _)| length.to_string()),
                    "or",
                );
                return self.fail(
                    Diagnostic::new(
                        Code::UnevenAlternatives,
                        "in `E`, all alternatives before `->` have one length",
                    )
                    .label(
                        operand.span.clone(),
                        format!("this ends after {lengths} events"),
                    )
                    .help("write one mean for each length"),
                );
            }
            _ => self
                .fits_window(condition.arity + value.arity, span)
                .then(|| self.shifted(&value, condition.arity))?,
        };
        Some((value, condition))
    }

    fn averaged(
        &mut self,
        is_share: bool,
        operand: &Operand<'a>,
        span: &Span,
    ) -> Option<EventExpr> {
        let (is_for_other, other, meaning) = match is_share {
            true => (self.is_number(&operand.value), "E", "the mean of a number"),
            false => (
                self.is_truth(&operand.value),
                "P",
                "the share of events where something holds",
            ),
        };
        let wanted = if is_share {
            "a truth value"
        } else {
            "a number"
        };
        if !is_for_other
            || matches!(operand.value, Value::Term(_) | Value::Claim(_))
            || self.frame.library_call.is_some()
        {
            return if is_share {
                self.condition(operand)
            } else {
                self.quantity(operand)
            };
        }
        self.fail(
            Diagnostic::new(
                Code::Type,
                format!("expected {wanted}, found {}", self.kind_of(&operand.value)),
            )
            .label(operand.span.clone(), "")
            .help(format!("for {meaning}, write `{other}`"))
            .fix(span.start..span.start + 1, other),
        )
    }
}
