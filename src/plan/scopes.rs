//! Plans what is about the latest events alone: `recent` and `lately`.

use super::quantity::{Draft, Planned};
use super::{Bound, Planner, ProblemKind, Scope, ScopeId, Test};
use crate::normal::FormId;
use crate::runtime::Lookback;
use crate::spec::{Assumption, Claim, Guarantee, Settings, Term, TermId};

const BOX_FOR_SPANS: &str = "a `recent` shares its bound with nothing outside it";

impl Planner {
    /// A claim about whichever stretch gives it a verdict.
    pub(super) fn lately(&mut self, claim: &Claim, delta: f64) -> Result<Test, ProblemKind> {
        let scope = ScopeId(self.scopes.len());
        let claim = self.in_scope(scope, |planner| planner.test(claim, delta))?;
        self.scopes.push(Scope::Lately {
            claim: claim.clone(),
            delta,
        });
        Ok(Test::Lately(scope, Box::new(claim)))
    }

    /// `term` is `recent(measure, lookback)`. Other forms take it as one leaf.
    pub(super) fn recent(
        &mut self,
        term: TermId,
        measure: TermId,
        lookback: Lookback,
        delta: f64,
    ) -> Result<Planned, ProblemKind> {
        let scope = Scope::Recent(lookback);
        let position = self
            .scopes
            .iter()
            .position(|known| *known == scope)
            .unwrap_or_else(|| {
                self.scopes.push(scope);
                self.scopes.len() - 1
            });
        let id = self.in_scope(ScopeId(position), |planner| {
            planner.quantity(measure, delta)
        })?;
        let leaf = self.normal.literal(&self.terms, term, None)?;
        self.leaf_quantities.entry((leaf, None)).or_insert(id);
        Ok(Planned {
            id,
            written: leaf,
            estimate: leaf,
        })
    }

    /// Gives each `recent` in a term its own interval, at this δ.
    pub(super) fn bound_recents(
        &mut self,
        term: TermId,
        draft: &mut Draft,
        delta: f64,
    ) -> Result<(), ProblemKind> {
        for (recent, leaf) in self.recents_in(term)? {
            let quantity = self.quantity(recent, delta)?;
            draft.bounds.insert(leaf, Bound::Measure(quantity));
            draft.reason = BOX_FOR_SPANS;
        }
        Ok(())
    }

    fn recents_in(&mut self, term: TermId) -> Result<Vec<(TermId, FormId)>, ProblemKind> {
        let shared = self.shared_extreme(term);
        let mut recents = Vec::new();
        for id in self.terms.outside_recents(term, |id| Some(id) == shared) {
            if matches!(self.terms[id], Term::Recent(..)) {
                recents.push((id, self.normal.literal(&self.terms, id, None)?));
            }
        }
        Ok(recents)
    }

    /// A stretch gets the target and the evidence of `assume nothing`, whatever the spec says.
    fn in_scope<T>(&mut self, scope: ScopeId, plan: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.settings;
        self.scope = Some(scope);
        self.settings = Settings {
            assumption: Assumption::Nothing,
            guarantee: Guarantee::Uniform,
            ..whole
        };
        let planned = plan(self);
        (self.scope, self.settings) = (None, whole);
        planned
    }
}
