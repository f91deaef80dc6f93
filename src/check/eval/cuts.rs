//! Cuts at a quantile: `x > median(x)` and `in_quantiles`, and the `P` that holds one.
//!
//! A cut is a placeholder among the event expressions. Its `P` puts true and false in its place.

use std::collections::HashMap;
use std::sync::Arc;

use num_traits::{One, Signed};

use super::Checker;
use super::ranked::ranked_window;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{
    Comparison, Cut, Expr, ExprId, Exprs, Mean, Number, Range, Ranked, RankedTerm, Sample, Span,
    Term, TermId, number_text,
};
use crate::text::backticked;

/// The distinct cuts of a spec.
#[derive(Default)]
pub struct Cuts {
    placeholders: HashMap<(Sample, Cut), ExprId>,
    meanings: HashMap<ExprId, (Sample, Cut)>,
}

/// A measure that is a quantile and nothing more.
pub(super) struct Quantile {
    pool: Sample,
    level: Number,
    label: String,
}

impl<'a> Checker<'a> {
    /// The quantile that `other` is, if `number` has a value for each event.
    pub(super) fn quantile_beside(&self, number: &Operand, other: &Operand) -> Option<Quantile> {
        if let (Value::Field(_) | Value::Event(_), &Value::Term(term)) =
            (&number.value, &other.value)
            && let Term::Ranked(ranked) = &self.terms[term]
            && let Ranked::Quantile(pool, level) = &ranked.statistic
        {
            return Some(Quantile {
                pool: *pool,
                level: level.clone(),
                label: ranked.label.clone(),
            });
        }
        None
    }

    /// Compares a number of each event with a quantile.
    pub(super) fn threshold(
        &mut self,
        operand: &Operand<'a>,
        comparison: Comparison,
        Quantile { pool, level, label }: Quantile,
        span: &Span,
    ) -> Option<Value<'a>> {
        let number = self.quantity(operand)?;
        if number.arity > 1 {
            return self.fail(ranked_window("a cut at a quantile", number.arity, span));
        }
        let text = self.exprs.text(number.id);
        if number.id != pool.value {
            let ranked = backticked(&self.exprs.text(pool.value));
            return self.fail(
                Diagnostic::new(
                    Code::Cut,
                    "a number can be compared only with its own quantile",
                )
                .label(
                    span.clone(),
                    format!(
                        "this compares {} with a quantile of {ranked}",
                        backticked(&text)
                    ),
                )
                .help("write the same number on both sides, as in `score > median(score)`"),
            );
        }
        let (cut, inside) = match comparison {
            Comparison::Greater | Comparison::AtMost => (Cut::Above(level), Comparison::Greater),
            Comparison::AtLeast | Comparison::Less => (Cut::AtLeast(level), Comparison::AtLeast),
            Comparison::Equal | Comparison::NotEqual => {
                let message = format!("a cut at a quantile cannot use `{}`", comparison.symbol());
                return self.fail(
                    Diagnostic::new(Code::Cut, message)
                        .label(span.clone(), "")
                        .help("compare with `<`, `<=`, `>` or `>=`, or take a band, as in `in_quantiles(x, 0.45, 0.55)`"),
                );
            }
        };
        let mut id = self.placeholder(pool, cut, format!("{text} {} {label}", inside.symbol()));
        if comparison != inside {
            id = self.exprs.add(Expr::Not(id));
        }
        Some(Value::Event(self.joined(&[number], id)))
    }

    /// `in_quantiles(x, low, high)`.
    pub(super) fn band(&mut self, operands: &[Operand<'a>], span: &Span) -> Option<Value<'a>> {
        let number = self.quantity(&operands[0]);
        let [low, high] = [1, 2].map(|at| self.constant(&operands[at], "the end of a band"));
        let (number, low, high) = (number?, low?, high?);
        let ends = [&low, &high].map(number_text).join(", ");
        if low.is_negative() || low >= high || high > Number::one() {
            return self.fail(
                Diagnostic::new(
                    Code::Level,
                    "a band's ends lie from 0 to 1, with the lower first",
                )
                .label(span.clone(), format!("its ends are {ends}"))
                .help("for the lowest quarter, write `in_quantiles(x, 0, 0.25)`"),
            );
        }
        let (values, always) = (std::slice::from_ref(&number), EventExpr::constant(true));
        let pool = Sample {
            value: number.id,
            condition: self
                .ranked_events("in_quantiles", values, &always, span)?
                .id,
        };
        let text = format!("in_quantiles({}, {ends})", self.exprs.text(number.id));
        let id = self.placeholder(pool, Cut::Band(low, high), text);
        Some(Value::Event(self.joined(&[number], id)))
    }

    /// The share that `mean` would be, if it held no cut. `written` is what follows its `|`.
    pub(super) fn cut_rate(&mut self, mean: Mean, written: ExprId, span: &Span) -> Option<TermId> {
        let cuts = self.cuts_in(&[mean.value, mean.condition]);
        if let [one, other, ..] = cuts[..] {
            let [one, other] = [one, other].map(|id| backticked(&self.exprs.text(id)));
            return self.fail(
                Diagnostic::new(Code::Cut, "a `P` has only one cut at a quantile")
                    .label(span.clone(), format!("this has {one} and {other}"))
                    .help("for the events between two quantiles, write a band, as in `in_quantiles(x, 0.25, 0.75)`"),
            );
        }
        if mean.arity > 1 {
            return self.fail(ranked_window("a rate cut at a quantile", mean.arity, span));
        }
        let placeholder = *cuts.first()?;
        let (pool, cut) = self.cuts.meanings[&placeholder].clone();
        let outcomes = [mean.value, self.exprs.add(Expr::Not(mean.value))];
        let [hits, misses] = outcomes.map(|outcome| {
            [Exprs::TRUE, Exprs::FALSE].map(|is_inside| {
                let parts = [mean.condition, outcome]
                    .map(|id| self.exprs.substitute(id, placeholder, is_inside));
                self.exprs.add(Expr::And(parts.into()))
            })
        });
        let ranked = RankedTerm {
            statistic: Ranked::Rate {
                pool,
                cut,
                hits,
                misses,
            },
            label: format!("P({})", self.conditional_text(mean.value, written)),
        };
        let range = Range::new(0.0, 1.0, false);
        Some(self.terms.add_ranked(ranked, range, span.clone()))
    }

    /// The placeholders that the roots are computed from.
    pub(super) fn cuts_in(&mut self, roots: &[ExprId]) -> Vec<ExprId> {
        if self.cuts.meanings.is_empty() {
            return Vec::new();
        }
        let mut nodes = self.exprs.reachable(roots);
        self.budget.spend(nodes.len() / 4);
        nodes.retain(|&id| matches!(self.exprs[id], Expr::Cut(..)));
        nodes
    }

    /// Checks that an expression which stands in `place` holds no cut.
    pub fn check_uncut(&mut self, window: &EventExpr, place: &str, span: &Span) -> Option<()> {
        match self.cuts_in(&[window.id]).is_empty() {
            true => Some(()),
            false => self.fail(misplaced_cut(place, span)),
        }
    }

    fn placeholder(&mut self, pool: Sample, cut: Cut, text: String) -> ExprId {
        let Cuts {
            placeholders,
            meanings,
        } = &mut self.cuts;
        *placeholders
            .entry((pool, cut))
            .or_insert_with_key(|meaning| {
                let id = self.exprs.add(Expr::Cut(meanings.len(), Arc::from(text)));
                meanings.insert(id, meaning.clone());
                id
            })
    }
}

pub(super) fn misplaced_cut(place: &str, span: &Span) -> Diagnostic {
    Diagnostic::new(Code::Cut, format!("a cut at a quantile cannot stand in {place}"))
        .label(span.clone(), "")
        .note("which side of the cut an event lies on is known only when all events are in")
        .help("use it in a `P` with no weight, as in `P(score > median(score) | group)`, or compare with a fixed threshold")
}
