//! `P` and `E`.

use std::collections::HashSet;

use super::Checker;
use super::cuts::misplaced_cut;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, Exprs, Mean, Span, TermId};
use crate::syntax::{NodeId, NodeKind};
use crate::text::{backticked, listed};

/// What stands inside `P` or `E`.
pub(super) struct Inside<'a> {
    pub value: Operand<'a>,
    pub condition: Option<Operand<'a>>,
    /// Whether the two are joined by `->`, and not by `|`.
    pub is_sequence: bool,
    pub weight: Option<Operand<'a>>,
}

impl<'a> Checker<'a> {
    /// `P` if `is_share`, else `E`.
    pub(super) fn mean(
        &mut self,
        is_share: bool,
        argument: NodeId,
        span: &Span,
    ) -> Option<Value<'a>> {
        let (inside, parts) = self.about_events(|checker| {
            let inside = checker.inside(argument)?;
            let parts = checker.value_and_condition(is_share, &inside, span);
            let weight = match &inside.weight {
                Some(weight) => Some(checker.weight(weight)?),
                None => None,
            };
            let (value, written) = parts?;
            let weight = match weight {
                Some(weight) if inside.is_sequence => {
                    Some(checker.after(&written, &weight, &inside, "with a weight", span)?)
                }
                weight => weight,
            };
            Some((inside, (value, written, weight)))
        })?;
        let (value, written, weight) = parts;

        let read = Vec::from_iter([&value].into_iter().chain(&weight).cloned());
        let whole = self.whole_condition(&read, &written, span)?;
        self.check_clamped(&value, &inside.value.span)?;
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
        let term = match weight {
            Some(weight) => {
                for part in [&value, &written, &weight] {
                    self.check_uncut(part, "a weighted mean", span)?;
                }
                self.weighted_mean(mean, weight.id, span)?
            }
            None if self.cuts_in(&[mean.value, mean.condition]).is_empty() => {
                self.add_mean(mean, span)
            }
            None if is_share => self.cut_rate(mean, written.id, span)?,
            None => return self.fail(misplaced_cut("`E`", span)),
        };
        Some(Value::Term(term))
    }

    pub(super) fn add_mean(&mut self, mean: Mean, span: &Span) -> TermId {
        let range = self.exprs.range(mean.value);
        self.terms.add_mean(mean, range, span.clone())
    }

    /// Evaluates what stands inside a statistic. One inside an atom is reported elsewhere, so the
    /// atom's arity is not also checked against it.
    pub(super) fn about_events<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (
            std::mem::replace(&mut self.frame.is_about_events, true),
            self.atom.take(),
        );
        let result = evaluate(self);
        (self.frame.is_about_events, self.atom) = outer;
        result
    }

    /// The windows that count: those that meet the written condition and `where`, and have all that
    /// the condition and the values read.
    pub(super) fn whole_condition(
        &mut self,
        values: &[EventExpr],
        written: &EventExpr,
        span: &Span,
    ) -> Option<EventExpr> {
        let filter = self.filter.clone().unwrap_or(EventExpr::of(Exprs::TRUE));
        let parts = [values, &[written.clone(), filter.clone()]].concat();
        let mut whole = self.joined(&parts, Exprs::TRUE);
        self.check_missing_beside_read(&whole, span)?;
        let conditions = vec![written.id, filter.id, whole.present, whole.known];
        whole.id = self.exprs.add(Expr::And(conditions));
        Some(whole)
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

    pub(super) fn inside(&mut self, whole: NodeId) -> Option<Inside<'a>> {
        let tree = self.frame.tree;
        let (argument, weight) = match tree[whole].kind {
            NodeKind::Weighted(argument, weight) => (argument, Some(weight)),
            _ => (whole, None),
        };
        let is_weighted = |id: NodeId| matches!(tree[id].kind, NodeKind::Weighted(..));
        let has_early_weight = match tree[argument].kind {
            NodeKind::Given(first, _) | NodeKind::Next(first, _) => is_weighted(first),
            _ => is_weighted(argument),
        };
        if has_early_weight {
            return self.fail(
                Diagnostic::new(
                    Code::MisplacedCondition,
                    "a mean has only one `by`, at its end",
                )
                .label(self.span_of(whole), "")
                .help("write it like `E(x | c by w)`, and multiply weights that belong together"),
            );
        }
        let (value, condition, is_sequence) = match tree[argument].kind {
            NodeKind::Given(first, _) | NodeKind::Next(first, _)
                if tree[first].kind.is_qualified() =>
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
            weight: weight.map(|id| self.evaluate(id)),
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
        let value = match inside.is_sequence {
            false => value,
            true if is_share => self.followed_by(&condition, &value, span)?,
            true => self.after(&condition, &value, inside, "in `E`", span)?,
        };
        Some((value, condition))
    }

    /// A number, read where the condition before `->` ends. `context` says why it is a number.
    fn after(
        &mut self,
        condition: &EventExpr,
        number: &EventExpr,
        inside: &Inside<'a>,
        context: &str,
        span: &Span,
    ) -> Option<EventExpr> {
        let (Some(operand), Some(alternatives)) = (&inside.condition, &condition.uneven) else {
            return self
                .fits_window(condition.arity + number.arity, span)
                .then(|| self.shifted(number, condition.arity));
        };
        let lengths = listed(
            alternatives.iter().map(|(length, _)| length.to_string()),
            "or",
        );
        self.fail(
            Diagnostic::new(
                Code::UnevenAlternatives,
                format!("{context}, all alternatives before `->` have one length"),
            )
            .label(
                operand.span.clone(),
                format!("this ends after {lengths} events"),
            )
            .help("write one mean for each length"),
        )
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
