//! Checks that the assumption and `where` allow each mean that is monitored.

use std::collections::{HashMap, HashSet};

use super::eval::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Assumption, Claim, Item, Mean, Settings, Solver, Span, Term, TermId};
use crate::text::{backticked, counted_ungrouped, listed};

/// Means, each with the place where the spec first writes it.
type PlacedMeans = Vec<(Mean, Span)>;

impl Checker<'_> {
    pub fn check_coverage(
        &mut self,
        settings: Option<Settings>,
        measures: &[Item<TermId>],
        requirements: &[Item<Claim>],
    ) {
        let (whole, latest) = self.means_by_scope(measures, requirements);
        let assumption = settings.map(|settings| settings.assumption);
        let long = whole.iter().chain(&latest).find(|(mean, _)| mean.arity > 1);
        match long {
            Some((mean, span)) if self.filter.is_some() => {
                return self.report_filtered_window(mean.arity, span);
            }
            _ if assumption == Some(Assumption::Nothing) => {
                return self.note_early_values(&[whole, latest].concat(), true);
            }
            _ if assumption == Some(Assumption::Markov) => self.check_steps(&whole),
            _ => {}
        }
        self.note_early_values(&latest, false);
    }

    /// The means over the whole stream, and those inside `recent` or `lately`. A mean can be both.
    fn means_by_scope(
        &self,
        measures: &[Item<TermId>],
        requirements: &[Item<Claim>],
    ) -> (PlacedMeans, PlacedMeans) {
        let mut whole = Vec::from_iter(measures.iter().flat_map(|item| &item.entries).copied());
        let mut latest = Vec::new();
        for claim in requirements.iter().flat_map(|item| &item.entries) {
            match claim {
                Claim::Lately(_) => latest.extend(claim.compared_terms()),
                _ => whole.extend(claim.compared_terms()),
            }
        }
        let is_recent = |id: TermId| matches!(self.terms[id], Term::Recent(..));
        latest.extend(
            self.terms
                .reachable(&whole)
                .into_iter()
                .filter(|&id| is_recent(id)),
        );
        let means = |terms: Vec<TermId>| {
            let placed = |id: TermId| match self.terms[id] {
                Term::Mean(mean) => Some((self.terms[mean], self.terms.mean_span(mean))),
                _ => None,
            };
            terms.into_iter().filter_map(placed).collect()
        };
        (
            means(self.terms.reachable_until(&whole, is_recent)),
            means(self.terms.reachable(&latest)),
        )
    }

    fn report_filtered_window(&mut self, arity: usize, span: &Span) {
        let Some(filter) = self.names.single("where") else {
            return;
        };
        self.report(
            Diagnostic::new(
                Code::FilteredWindow,
                "`where` is for specs whose means each read one event",
            )
            .label(filter.keyword.clone(), "")
            .label(span.clone(), format!("this reads {arity} events"))
            .help("move the condition into the means, or filter the log first"),
        );
    }

    fn note_early_values(&mut self, means: &[(Mean, Span)], assumes_nothing: bool) {
        let (scope, other_way) = match assumes_nothing {
            true => ("under `nothing`", "make another assumption"),
            false => ("inside `recent` or `lately`", "measure the whole stream"),
        };
        let mut noted = HashSet::new();
        for (mean, span) in means {
            let value = self.exprs.value_given(mean.value, mean.condition);
            if self.exprs.reads_before_last(value, mean.arity) && noted.insert(span) {
                let message = format!(
                    "{scope}, this interval allows for luck in a window's last event alone"
                );
                self.report(
                    Diagnostic::new(Code::KnownEarly, message)
                        .label(span.clone(), format!("its value reads before the last of {} events", mean.arity))
                        .help(format!("move what comes earlier into the condition, as in `P(u -> v)`, or {other_way}")),
                );
            }
        }
    }

    fn check_steps(&mut self, means: &[(Mean, Span)]) {
        let mut fixes_state = HashMap::new();
        for (mean, span) in means {
            if !self.diagnostics.has_room_at(span) {
                continue;
            }
            let solve = || Solver::new(&self.exprs).fixes_first_event(mean.condition);
            if self.reads_clock(mean) {
                self.report(timed_step(span));
            } else if mean.arity != 2 || !*fixes_state.entry(mean.condition).or_insert_with(solve) {
                self.report(self.not_one_step(mean, span));
            }
        }
    }

    fn reads_clock(&self, mean: &Mean) -> bool {
        self.exprs.schema().clock().is_some_and(|(clock, _)| {
            let reads = self.exprs.reads(&[mean.value, mean.condition]);
            reads.iter().any(|read| read.field == clock)
        })
    }

    fn not_one_step(&self, mean: &Mean, span: &Span) -> Diagnostic {
        let label = match mean.arity {
            2 => "this does not start from exactly one state".to_owned(),
            arity => format!(
                "this reads {}, and a step is 2",
                counted_ungrouped(arity, "event")
            ),
        };
        let mut diagnostic = Diagnostic::new(
            Code::NotOneStep,
            "under `markov`, a mean is about one step out of one state",
        )
        .label(span.clone(), label);
        if let Some(assume) = self.names.single("assume") {
            diagnostic = diagnostic.label(assume.span.clone(), "the assumption");
        }
        let schema = self.exprs.schema();
        let state = Vec::from_iter(schema.state_fields().map(|id| backticked(&schema[id].name)));
        if mean.arity == 2 && state.len() > 1 {
            let fields = listed(state, "and");
            diagnostic = diagnostic.note(format!(
                "the state is the whole event, so what comes before `->` must fix {fields}"
            ));
        }
        if self.first_lookback.is_some() {
            diagnostic = diagnostic.note(
                "the spec uses this mean outside `recent` and `lately`, which would allow it",
            );
        }
        let diagnostic = diagnostic
            .note("`assume mixing τ`, `assume independent` and `assume nothing` allow this mean");
        match self.arrow_forms.get(span) {
            Some(form) if mean.arity == 1 => diagnostic
                .help(format!("did you mean {}?", backticked(form)))
                .fix(span.clone(), form),
            _ => diagnostic.help("write it like `P(state -> next)`, or change the assumption"),
        }
    }
}

fn timed_step(span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::NotOneStep,
        "under `markov`, a mean is about one step out of one state",
    )
    .label(
        span.clone(),
        "this reads the time, which is no part of a state",
    )
    .help("use `recent` or `fairc run --per`, or change the assumption")
}
