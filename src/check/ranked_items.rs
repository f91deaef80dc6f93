//! Checks that the assumption and the method allow each ranked statistic that is monitored.

use super::eval::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Assumption, Claim, Item, Method, Overrides, Ranked, Settings, Term, TermId};

impl Checker<'_> {
    /// Reports the first statistic that the settings refuse, and removes the items that have any.
    pub fn check_ranked(
        &mut self,
        settings: Option<Settings>,
        overrides: &Overrides,
        measures: &mut Vec<Item<TermId>>,
        requirements: &mut Vec<Item<Claim>>,
    ) -> Option<()> {
        let settings = settings?;
        let is_ranked = |term: &TermId| self.terms.contents(*term).has_ranked;
        let claims = requirements.iter().flat_map(|item| &item.entries);
        let roots = (measures.iter().flat_map(|item| item.entries.clone()))
            .chain(claims.flat_map(Claim::compared_terms));
        let terms = self
            .terms
            .reachable(&Vec::from_iter(roots.filter(is_ranked)));
        let (subject, span) = terms.into_iter().find_map(|id| match &self.terms[id] {
            Term::Ranked(ranked) => Some((noun(&ranked.statistic), self.terms.span(id)?)),
            _ => None,
        })?;
        let problem = match (settings.assumption, settings.method) {
            (Assumption::Independent, Method::Tight) => return None,
            (Assumption::Independent, _) => self
                .needs_tight(subject, span, overrides.method.is_some())
                .note("the other methods bound only means"),
            (assumption, _) => Diagnostic::new(Code::Ranked, format!("{subject} needs `assume independent`"))
                .label(span, "")
                .label(self.names.single("assume")?.span.clone(), "the assumption")
                .note(match assumption {
                    Assumption::Nothing => "a stream that may drift has no one distribution to rank events in",
                    _ => "its bound is for independent draws, and the events of a chain depend on each other",
                })
                .help("write `assume independent` if that is true of the events, or compare with a fixed threshold, as in `P(score > 0.5)`"),
        };
        measures.retain(|item| !item.entries.iter().any(is_ranked));
        requirements.retain(|item| {
            let mut terms = item.entries.iter().flat_map(Claim::compared_terms);
            !terms.any(|term| is_ranked(&term))
        });
        self.fail(problem)
    }
}

fn noun(statistic: &Ranked) -> &'static str {
    match statistic {
        Ranked::Quantile(..) => "a quantile",
        Ranked::Rate { .. } => "a rate cut at a quantile",
        Ranked::Auc { .. } => "`auc`",
    }
}
