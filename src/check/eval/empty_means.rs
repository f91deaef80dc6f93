//! The warnings for a mean that never has data, and for a share that is always 0.

use super::Checker;
use super::means::Inside;
use crate::check::lints::Site;
use crate::check::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Exprs, Span, Term, Type};
use crate::text::backticked;

impl<'a> Checker<'a> {
    /// Watches for a mean that never has data, and for a share that is always 0.
    pub(super) fn watch_mean(
        &mut self,
        value: &EventExpr,
        condition: EventExpr,
        inside: &Inside<'a>,
        [span, place]: [&Span; 2],
    ) {
        let has_filter = self.filter.is_some();
        let (never, cause) = self.watch_data(&condition, "the mean", [span, place]);
        self.watch_group(&condition, cause);
        if self.exprs.ty(value.id) != Type::Truth || self.lints.is_cleared(span, Code::AlwaysZero) {
            return;
        }
        let is_zero = !never && !self.lints.can_hold(&self.exprs, &[condition.id, value.id]);
        let can_follow = is_zero
            && !inside.is_sequence
            && !has_filter
            && value.id != Exprs::FALSE
            && self.frame.library_call.is_none();
        let arrow_form = inside
            .condition
            .as_ref()
            .filter(|_| can_follow)
            .map(|condition| {
                format!(
                    "P({} -> {})",
                    self.source(&condition.span),
                    self.source(&inside.value.span)
                )
            });
        self.arrow_forms
            .extend(arrow_form.clone().map(|form| (span.clone(), form)));
        self.lints
            .record((span, Code::AlwaysZero), is_zero, cause, || {
                let diagnostic = Diagnostic::new(Code::AlwaysZero, "this share is always 0");
                match arrow_form {
                    Some(form) => diagnostic
                        .label(span.clone(), "both sides of `|` are about the same event")
                        .help(format!("did you mean {}?", backticked(&form)))
                        .fix(span.clone(), form),
                    None => diagnostic.label(span.clone(), "what it counts can never happen"),
                }
            });
    }

    /// Watches a statistic for never having data. Gives whether that is so, and the site that explains it.
    pub(super) fn watch_data(
        &mut self,
        condition: &EventExpr,
        statistic: &str,
        [span, place]: [&Span; 2],
    ) -> (bool, Option<Site>) {
        let never = !self.lints.is_cleared(span, Code::NeverHolds)
            && !self.lints.can_hold(&self.exprs, &[condition.id]);
        let scope = self.scope();
        let cause = self
            .lints
            .record((span, Code::NeverHolds), never, condition.suspect, || {
                Diagnostic::new(
                    Code::NeverHolds,
                    format!("this condition can never hold{scope}"),
                )
                .label(place.clone(), format!("so {statistic} never has data"))
            });
        (never, cause)
    }

    /// Watches one group's rate in a library metric, which has no estimate unless all have data.
    fn watch_group(&mut self, condition: &EventExpr, cause: Option<Site>) -> Option<()> {
        let call = self.frame.library_call.clone()?;
        // These are the names in the library's `_highest` and `_lowest`.
        let group = self.bound("g")?.value.constant_name()?;
        if self.lints.can_hold(&self.exprs, &[condition.id]) {
            return None;
        }
        let (among, field) = (
            self.bound("among")?.clone(),
            self.bound("field")?.span.clone(),
        );
        let kept = self.filter.as_ref().map_or(Exprs::TRUE, |filter| filter.id);
        let among = self.condition(&among)?.id;
        let (subject, help) = if self.lints.can_hold(&self.exprs, &[among, kept]) {
            let example = format!(
                "derive kept {{ First = {} == …, Last = _ }}",
                self.source(&field)
            );
            (
                format!("the group {}", backticked(&group)),
                format!(
                    "pass a field that has only the groups to compare, such as {}",
                    backticked(&example)
                ),
            )
        } else {
            (
                "one of this metric's rates".to_owned(),
                "it needs events with each value of `truth`; `equal_opportunity_difference` needs only one".to_owned(),
            )
        };
        let message = format!("{subject} can never have data{}", self.scope());
        // Any group that is fine clears the call's own site, so this warning uses a separate site.
        let site = call.start..call.start;
        self.lints
            .record((&site, Code::NeverHolds), true, cause, || {
                Diagnostic::new(Code::NeverHolds, message)
                    .label(call, "so this metric never has an estimate")
                    .help(help)
            });
        Some(())
    }

    /// Watches a `min` or `max` over groups, which has no estimate unless all of them have data.
    pub(super) fn watch_extreme(&mut self, operands: &[Operand<'a>], word: &str, span: &Span) {
        if self.frame.library_call.is_some() || self.lints.is_cleared(span, Code::NeverHolds) {
            return;
        }
        let is_empty = |operand: &&Operand| {
            matches!(operand.value, Value::Term(id) if matches!(self.terms[id], Term::Mean(mean)
                if !self.lints.can_hold(&self.exprs, &[self.terms[mean].condition])))
        };
        let (empty, all) = (operands.iter().filter(is_empty).count(), operands.len());
        let scope = self.scope();
        // If none has data, the mean has its own warning.
        let is_partial = 0 < empty && empty < all;
        self.lints
            .record((span, Code::NeverHolds), is_partial, None, || {
                let message = format!("{empty} of these {all} means can never have data{scope}");
                Diagnostic::new(Code::NeverHolds, message)
                    .label(span.clone(), format!("so this `{word}` never has an estimate"))
                    .help("run over only the groups to compare, which a set such as `{A, B}` can list")
            });
    }

    fn scope(&self) -> &'static str {
        match self.filter {
            Some(_) => " among the events that `where` keeps",
            None => "",
        }
    }
}
