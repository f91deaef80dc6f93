//! Event expressions and their windows: arities, `@` and `then`.

use std::collections::BTreeMap;

use super::Checker;
use crate::check::value::{EventExpr, FieldRef, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, ExprId, Exprs, Span};
use crate::text::counted_ungrouped;

/// The most events in a window.
pub const MAX_ARITY: usize = 1024;

impl<'a> Checker<'a> {
    /// The window of `id`, which is computed from these parts.
    pub fn joined(&mut self, parts: &[EventExpr], id: ExprId) -> EventExpr {
        EventExpr {
            id,
            arity: parts.iter().map(|part| part.arity).max().unwrap_or(1),
            present: self.all_of(parts.iter().map(|part| part.present)),
            tested: self.all_of(parts.iter().map(|part| part.tested)),
            known: self.all_of(parts.iter().map(|part| part.known)),
            reads_opening: parts.iter().any(|part| part.reads_opening),
            uneven: None,
            suspect: parts.iter().find_map(|part| part.suspect),
        }
    }

    /// Adds a node that is computed from these parts, and checks that it is bounded.
    pub(super) fn event(
        &mut self,
        parts: &[EventExpr],
        expr: Expr,
        span: &Span,
    ) -> Option<EventExpr> {
        let id = self.exprs.add(expr);
        if let Some(constant) = self.exprs.constant(id) {
            self.checked(constant.clone(), span)?;
        }
        let range = self.exprs.range(id);
        if !(range.high - range.low).is_finite() {
            return self.fail(Self::unbounded(span));
        }
        Some(self.joined(parts, id))
    }

    /// `operand@offset`.
    pub(super) fn at(
        &mut self,
        operand: &Operand<'a>,
        offset: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        let by = match self.whole_constant(offset, "an offset")? {
            by @ ..0 => {
                return self.fail(
                    Diagnostic::new(Code::Offset, "an offset cannot be negative")
                        .label(offset.span.clone(), format!("this is {by}"))
                        .help("a window starts at its earliest event: read the other parts later instead"),
                );
            }
            by => by.min(MAX_ARITY as i64) as usize,
        };
        if let Value::Field(at) = operand.value {
            let offset = at.offset + by;
            return self
                .fits_window(offset + 1, span)
                .then_some(Value::Field(FieldRef { offset, ..at }));
        }
        let window = self.truth_or_number(operand)?;
        self.fits_window(window.arity + by, span)
            .then(|| Value::Event(self.shifted(&window, by)))
    }

    pub(super) fn then(&mut self, operands: &[Operand<'a>], span: &Span) -> Option<Value<'a>> {
        let mut parts = self.each(operands, Self::condition)?.into_iter();
        let first = parts.next()?;
        parts
            .try_fold(first, |before, next| self.followed_by(&before, &next, span))
            .map(Value::Event)
    }

    /// `before then next`, in which each alternative goes on from its own end.
    pub(super) fn followed_by(
        &mut self,
        before: &EventExpr,
        next: &EventExpr,
        span: &Span,
    ) -> Option<EventExpr> {
        let (starts, continuations) = (before.alternatives(), next.alternatives());
        let cost = starts.len() * (continuations.len() + 3);
        self.fits_window(before.arity + next.arity, span)
            .then_some(())?;
        self.can_afford(cost, span)?;
        self.budget.spend(cost);
        let (mut parts, mut matches, mut alternatives) =
            (vec![before.clone()], Vec::new(), Vec::new());
        for (end, start) in starts {
            self.can_afford(0, span)?;
            let moved = self.shifted(next, end);
            matches.push(self.exprs.add(Expr::And(vec![start, moved.id])));
            parts.push(moved);
            for &(length, continuation) in &continuations {
                let continuation = self.exprs.shift(continuation, end as isize);
                alternatives.push((
                    end + length,
                    self.exprs.add(Expr::And(vec![start, continuation])),
                ));
            }
        }
        let id = self.exprs.add(Expr::Or(matches));
        let window = self.joined(&parts, id);
        Some(self.with_alternatives(window, alternatives))
    }

    /// Keeps the alternatives for a later `then`, if their lengths differ.
    pub(super) fn with_alternatives(
        &mut self,
        window: EventExpr,
        alternatives: Vec<(usize, ExprId)>,
    ) -> EventExpr {
        if alternatives
            .iter()
            .all(|&(length, _)| length == window.arity)
        {
            return window;
        }
        self.budget.spend(alternatives.len());
        let mut by_length: BTreeMap<_, Vec<_>> = BTreeMap::new();
        alternatives
            .into_iter()
            .for_each(|(length, id)| by_length.entry(length).or_default().push(id));
        let merged = by_length
            .into_iter()
            .map(|(length, ids)| (length, self.exprs.add(Expr::Or(ids))));
        EventExpr {
            uneven: Some(merged.collect()),
            ..window
        }
    }

    pub(super) fn shifted(&mut self, window: &EventExpr, by: usize) -> EventExpr {
        let [id, present, tested, known] = [window.id, window.present, window.tested, window.known]
            .map(|id| self.exprs.shift(id, by as isize));
        EventExpr {
            id,
            arity: window.arity + by,
            present,
            tested,
            known,
            reads_opening: window.reads_opening,
            uneven: None,
            suspect: window.suspect,
        }
    }

    /// Whether so many events are within the limit, and within the atom that is being defined. Reports it if not.
    pub fn fits_window(&mut self, arity: usize, span: &Span) -> bool {
        let problem = match &self.atom {
            _ if arity > MAX_ARITY => Self::too_long(span),
            Some((declared, at)) if arity > *declared => {
                Diagnostic::new(Code::Offset, "this reads past the end of the atom's window")
                    .label(span.clone(), format!("this reads offset {}", arity - 1))
                    .label(
                        at.clone(),
                        format!(
                            "the window has {}, so its last offset is {}",
                            counted_ungrouped(*declared, "event"),
                            declared - 1
                        ),
                    )
            }
            _ => return true,
        };
        self.report(problem);
        false
    }

    pub fn too_long(span: &Span) -> Diagnostic {
        Diagnostic::new(
            Code::Limit,
            "this window passes the limit on arity, 1,024 events",
        )
        .label(span.clone(), "")
    }

    fn all_of(&mut self, conditions: impl Iterator<Item = ExprId>) -> ExprId {
        let conditions: Vec<_> = conditions.filter(|&id| id != Exprs::TRUE).collect();
        match conditions[..] {
            [] => Exprs::TRUE,
            [only] => only,
            _ => self.exprs.add(Expr::And(conditions)),
        }
    }
}
