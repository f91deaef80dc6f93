//! `median`, `quantile` and `auc`.

use num_traits::{One, Signed};

use super::Checker;
use super::means::Inside;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{
    Expr, ExprId, Exprs, Number, Range, Ranked, RankedTerm, Sample, Span, number_text, whole,
};
use crate::syntax::NodeId;

impl<'a> Checker<'a> {
    /// `median(x | c)`, or with two arguments `quantile(q, x | c)`.
    pub(super) fn quantile(&mut self, arguments: &[NodeId], span: &Span) -> Option<Value<'a>> {
        let (word, level) = match *arguments {
            [level, _] => ("quantile", self.level_of_quantile(level)),
            _ => ("median", Some(whole(1) / whole(2))),
        };
        let (value, written, place) = self.about_events(|checker| {
            let inside = checker.plain_inside(word, *arguments.last()?)?;
            let value = checker.quantity(&inside.value);
            let (written, place) = checker.written_condition(&inside, span)?;
            Some((value?, written, place))
        })?;
        let level = level?;
        let counted = self.ranked_events(word, std::slice::from_ref(&value), &written, span)?;
        self.watch_data(&counted, "the quantile", [span, &place]);

        let inside = self.conditional_text(value.id, written.id);
        let label = match word {
            "median" => format!("median({inside})"),
            _ => format!("quantile({}, {inside})", number_text(&level)),
        };
        let sample = Sample {
            value: value.id,
            condition: counted.id,
        };
        let Range { low, high, .. } = self.exprs.range(value.id);
        let statistic = Ranked::Quantile(sample, level);
        Some(Value::Term(self.terms.add_ranked(
            RankedTerm { statistic, label },
            Range::new(low, high, false),
            span.clone(),
        )))
    }

    /// `auc(score, truth | c)`.
    pub(super) fn auc(&mut self, score: NodeId, rest: NodeId, span: &Span) -> Option<Value<'a>> {
        if self.frame.tree[score].kind.is_qualified() {
            return self.fail(
                Diagnostic::new(Code::MisplacedCondition, "the score of `auc` stands alone")
                    .label(self.span_of(score), "")
                    .help("a condition follows the truth, as in `auc(score, truth | condition)`"),
            );
        }
        let (read, written, place) = self.about_events(|checker| {
            let score = checker.evaluate(score);
            let inside = checker.plain_inside("auc", rest)?;
            if checker.is_truth(&score.value) && checker.is_number(&inside.value.value) {
                return checker.fail(
                    Diagnostic::new(Code::Type, "expected a number, found a truth value")
                        .label(score.span, "")
                        .help("the score comes first, as in `auc(score, truth)`"),
                );
            }
            let score = checker.quantity(&score);
            let truth = checker.condition(&inside.value);
            let (written, place) = checker.written_condition(&inside, span)?;
            Some(([score?, truth?], written, place))
        })?;
        let counted = self.ranked_events("auc", &read, &written, span)?;
        self.watch_data(&counted, "`auc`", [span, &place]);

        let [score, truth] = read.map(|part| part.id);
        let classes = [truth, self.exprs.add(Expr::Not(truth))];
        let [positives, negatives] = classes.map(|class| Sample {
            value: score,
            condition: self.exprs.add(Expr::And(vec![counted.id, class])),
        });
        let label = format!(
            "auc({}, {})",
            self.exprs.text(score),
            self.conditional_text(truth, written.id)
        );
        let statistic = Ranked::Auc {
            positives,
            negatives,
        };
        Some(Value::Term(self.terms.add_ranked(
            RankedTerm { statistic, label },
            Range::new(0.0, 1.0, false),
            span.clone(),
        )))
    }

    /// The whole condition of the events that `word` ranks.
    pub(super) fn ranked_events(
        &mut self,
        word: &str,
        values: &[EventExpr],
        written: &EventExpr,
        span: &Span,
    ) -> Option<EventExpr> {
        for part in values.iter().chain([written]) {
            self.check_uncut(part, &format!("`{word}`"), span)?;
        }
        let counted = self.whole_condition(values, written, span)?;
        if counted.arity > 1 {
            return self.fail(ranked_window(&format!("`{word}`"), counted.arity, span));
        }
        Some(counted)
    }

    /// `x | c`, or `x` alone.
    pub(super) fn conditional_text(&self, value: ExprId, condition: ExprId) -> String {
        match condition {
            Exprs::TRUE => self.exprs.text(value),
            _ => format!(
                "{} | {}",
                self.exprs.text(value),
                self.exprs.text(condition)
            ),
        }
    }

    fn level_of_quantile(&mut self, id: NodeId) -> Option<Number> {
        let operand = self.evaluate(id);
        if matches!(operand.value, Value::Field(_) | Value::Event(_)) {
            return self.fail(
                Diagnostic::new(Code::Level, "a quantile's level must be a constant")
                    .label(operand.span, "this depends on the events")
                    .help("the level comes first, as in `quantile(0.9, x)`"),
            );
        }
        let level = self.constant(&operand, "a quantile's level")?;
        if level.is_positive() && level < Number::one() {
            return Some(level);
        }
        let diagnostic =
            Diagnostic::new(Code::Level, "a quantile's level lies above 0 and below 1")
                .label(operand.span, format!("this is {}", number_text(&level)));
        self.fail(match level > Number::one() {
            true => diagnostic.help("write a percentile as a share, such as 0.9 for the 90th"),
            false => diagnostic
                .note("no sample rules out a value beyond the lowest or highest that it has")
                .help("choose a level near the end, such as 0.01 or 0.99"),
        })
    }

    /// What stands in the last argument of `word`, which takes neither `->` nor `by`.
    fn plain_inside(&mut self, word: &str, argument: NodeId) -> Option<Inside<'a>> {
        let inside = self.inside(argument)?;
        let (sign, help) = match inside {
            Inside {
                is_sequence: true, ..
            } => (
                "->",
                "it ranks single events, so write its condition after `|`",
            ),
            Inside {
                weight: Some(_), ..
            } => ("by", "remove the weight; only `P` and `E` take one"),
            _ => return Some(inside),
        };
        self.fail(
            Diagnostic::new(
                Code::MisplacedCondition,
                format!("`{word}` takes no `{sign}`"),
            )
            .label(self.span_of(argument), "")
            .help(help),
        )
    }

    /// What follows `|`, and its place, which is `span` if there is none.
    fn written_condition(&mut self, inside: &Inside<'a>, span: &Span) -> Option<(EventExpr, Span)> {
        Some(match &inside.condition {
            Some(operand @ Operand { span, .. }) => (self.condition(operand)?, span.clone()),
            None => (EventExpr::constant(true), span.clone()),
        })
    }
}

pub(super) fn ranked_window(subject: &str, arity: usize, span: &Span) -> Diagnostic {
    Diagnostic::new(Code::Ranked, format!("{subject} is about single events"))
        .label(span.clone(), format!("this reads {arity} events"))
        .note("windows overlap, so they are not the independent draws that its bound needs")
        .help("remove `@`, `then` and `->`, or compare with a fixed threshold in a `P`")
}

pub(super) fn ranked_in_events(span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::NestedMean,
        "this measure cannot be part of an expression about events",
    )
    .label(span.clone(), "this is about the whole stream")
    .help("a number can only be compared with its own quantile, as in `P(score > median(score))`")
}
