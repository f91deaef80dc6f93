//! Checks that the assumption and `where` allow each mean that is monitored.

use std::collections::{HashMap, HashSet};

use super::eval::Checker;
use super::names::keyword_span;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Assumption, Claim, Item, Mean, Settings, Solver, Span, TermId};
use crate::text::{backticked, counted_ungrouped, listed};

impl Checker<'_> {
    pub fn check_coverage(
        &mut self,
        settings: Option<Settings>,
        measures: &[Item<TermId>],
        requirements: &[Item<Claim>],
    ) {
        let mut roots: Vec<_> = measures
            .iter()
            .flat_map(|item| &item.entries)
            .copied()
            .collect();
        requirements
            .iter()
            .flat_map(|item| &item.entries)
            .for_each(|claim| compared_terms(claim, &mut roots));
        let means = self.terms.means_in(&roots);
        let means: Vec<_> = means
            .into_iter()
            .map(|id| (self.terms[id], self.terms.mean_span(id)))
            .collect();
        let assumption = settings.map(|settings| settings.assumption);
        match means.iter().find(|(mean, _)| mean.arity > 1) {
            Some((mean, span)) if self.filter.is_some() => {
                self.report_filtered_window(mean.arity, span)
            }
            _ if assumption == Some(Assumption::Markov) => self.check_steps(&means),
            _ if assumption == Some(Assumption::Nothing) => self.note_early_values(&means),
            _ => {}
        }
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
            .label(keyword_span(filter, "where"), "")
            .label(span.clone(), format!("this reads {arity} events"))
            .help("move the condition into the means, or filter the log first"),
        );
    }

    fn note_early_values(&mut self, means: &[(Mean, Span)]) {
        let mut noted = HashSet::new();
        for (mean, span) in means {
            let value = self.exprs.value_given(mean.value, mean.condition);
            if self.exprs.reads_before_last(value, mean.arity) && noted.insert(span) {
                let message =
                    "under `nothing`, this interval allows for luck in a window's last event alone";
                self.report(
                    Diagnostic::new(Code::KnownEarly, message)
                        .label(span.clone(), format!("its value reads before the last of {} events", mean.arity))
                        .help("move what comes earlier into the condition, as in `P(u -> v)`, or make another assumption"),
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
            if mean.arity != 2 || !*fixes_state.entry(mean.condition).or_insert_with(solve) {
                self.report(self.not_one_step(mean, span));
            }
        }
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
        if mean.arity == 2 && self.names.declared.len() > 1 {
            let fields = listed(
                self.names
                    .declared
                    .iter()
                    .map(|field| backticked(&field.name.text)),
                "and",
            );
            diagnostic = diagnostic.note(format!(
                "the state is the whole event, so what comes before `->` must fix {fields}"
            ));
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

fn compared_terms(claim: &Claim, terms: &mut Vec<TermId>) {
    match claim {
        Claim::Compare(left, _, right) => terms.extend([left, right]),
        Claim::Not(inner) | Claim::Lately(inner) => compared_terms(inner, terms),
        Claim::All(parts) | Claim::Any(parts) => {
            parts.iter().for_each(|part| compared_terms(part, terms))
        }
    }
}
