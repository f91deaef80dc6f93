//! Checks that the assumption allows the spec's cases, and each item that is computed from closed ones.

use super::eval::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Assumption, Claim, ExprId, IndexField, Item, Settings, Span, TermId};
use crate::text::backticked;

impl Checker<'_> {
    /// Removes the items that it reports, so that each gets one error.
    pub fn check_cases(
        &mut self,
        settings: Option<Settings>,
        measures: &mut Vec<Item<TermId>>,
        requirements: &mut Vec<Item<Claim>>,
    ) {
        let assumption = settings.map(|settings| settings.assumption);
        if self.names.follow_ups.is_empty() {
            self.check_sequences(assumption);
            return;
        }
        measures.retain(|item| self.is_allowed(item, &item.entries, assumption));
        requirements.retain(|item| {
            let terms = Vec::from_iter(item.entries.iter().flat_map(Claim::compared_terms));
            self.is_allowed(item, &terms, assumption)
        });
    }

    fn check_sequences(&mut self, assumption: Option<Assumption>) -> Option<()> {
        let (key, assume) = (
            self.names.event?.key.as_ref()?,
            self.names.single("assume")?,
        );
        let word = match assumption? {
            Assumption::Independent => "independent",
            Assumption::Mixing(_) => "mixing",
            Assumption::Markov | Assumption::Nothing => return None,
        };
        self.fail(
            Diagnostic::new(Code::OverCases, format!("`assume {word}` does not cover sequences by key"))
                .label(assume.span.clone(), "")
                .label(key.span.clone(), "this cuts the log into cases")
                .note("each case starts afresh, so its first events are not distributed like its later ones")
                .help("write `assume markov` for the steps from state to state, or `assume nothing`")
                .fix(assume.span.clone(), "assume nothing"),
        )
    }

    fn is_allowed<T>(
        &mut self,
        item: &Item<T>,
        terms: &[TermId],
        assumption: Option<Assumption>,
    ) -> bool {
        let means = self.terms.means_in(terms);
        let reader = self.terms.reachable(terms).into_iter().find_map(|id| {
            let span = self.terms.span(id)?;
            self.reads_follow_up(&self.terms.expressions_in(&[id]))
                .then_some(span)
        });
        let Some(reader) = reader else {
            return self.check_indices_at_once(item).is_some();
        };
        let long = means.iter().find(|&&mean| self.terms[mean].arity > 1);
        let problem = match (assumption, long) {
            (Some(Assumption::Markov), _) => self.not_a_chain("markov", reader),
            (Some(Assumption::Mixing(_)), _) => self.not_a_chain("mixing", reader),
            (_, Some(&long)) => {
                let message = format!(
                    "{} reads a follow-up, so each of its means is about one case",
                    backticked(&item.name)
                );
                let label = format!("this reads {} events", self.terms[long].arity);
                let diagnostic = Diagnostic::new(Code::OverCases, message)
                    .label(self.terms.mean_span(long), label);
                match self.reads_follow_up(&[self.terms[long].value, self.terms[long].condition]) {
                    true => diagnostic.help(
                        "remove `@`, `then` and `->`; a condition on the same case follows `|`",
                    ),
                    false => diagnostic
                        .label(reader, "this reads a follow-up")
                        .help("give the longer mean an item of its own, which reads no follow-up"),
                }
            }
            _ => return true,
        };
        self.report(problem);
        false
    }

    /// An item that is counted at once has no follow-ups to be indexed by.
    fn check_indices_at_once<T>(&mut self, item: &Item<T>) -> Option<()> {
        let schema = self.exprs.schema();
        let found = item.indices.iter().find_map(|index| match index.field {
            Some(IndexField::Declared(id)) if schema.is_added(id) => {
                Some((&index.binder, &schema[id].name))
            }
            _ => None,
        });
        let Some((binder, field)) = found else {
            return Some(());
        };
        let message = format!(
            "{} is indexed by {}, but reads no follow-up",
            backticked(&item.name),
            backticked(field)
        );
        let test = backticked(&format!("P(… | {field} == {binder})"));
        self.fail(
            Diagnostic::new(Code::Index, message)
                .label(item.span.clone(), "")
                .help(format!("use the index in a mean, as in {test}")),
        )
    }

    fn reads_follow_up(&self, roots: &[ExprId]) -> bool {
        let reads = self.exprs.reads(roots);
        (reads.iter()).any(|read| self.exprs.schema().is_added(read.field))
    }

    fn not_a_chain(&self, word: &str, mean: Span) -> Diagnostic {
        let diagnostic = Diagnostic::new(
            Code::OverCases,
            format!("`assume {word}` does not cover follow-ups"),
        )
        .label(mean, "this reads a follow-up")
        .note("the assumption is about the unnamed events, and says nothing of what follows them")
        .help("write `assume independent` if cases do not affect each other, or `assume nothing`");
        match self.names.single("assume") {
            Some(assume) => diagnostic.label(assume.span.clone(), "the assumption"),
            None => diagnostic,
        }
    }
}
