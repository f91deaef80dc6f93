//! Plans the guards of a `min` or `max`, which estimates decide.
//!
//! Every candidate keeps its share of δ, whether or not it passes. So the bound holds for whichever
//! ones the data choose, and a guard spends no δ itself.

use std::collections::HashMap;

use super::quantity::Draft;
use super::{Bound, Planner, ProblemKind, QuantityId};
use crate::normal::{Form, FormId};
use crate::spec::{Term, TermId, whole};

impl Planner {
    /// Gives each guard in a term its quantity, and returns the bound of each guard's leaf.
    pub(super) fn guards_in(
        &mut self,
        term: TermId,
    ) -> Result<HashMap<FormId, Bound>, ProblemKind> {
        let mut bounds = HashMap::new();
        let shared = self.shared_extreme(term);
        for id in self.terms.outside_recents(term, |id| Some(id) == shared) {
            if let Term::Guard(test, ref label) = self.terms[id] {
                let label = label.to_string();
                let leaf = self.normal.literal(&self.terms, id, None)?;
                let quantity = self.guard(leaf, test, label)?;
                bounds.insert(leaf, Bound::Guard(quantity));
                self.guards
                    .extend(self.scope.is_none().then_some((id, quantity)));
            }
        }
        Ok(bounds)
    }

    fn guard(
        &mut self,
        leaf: FormId,
        test: TermId,
        label: String,
    ) -> Result<QuantityId, ProblemKind> {
        if let Some(&known) = self.leaf_quantities.get(&(leaf, self.scope)) {
            return Ok(known);
        }
        let estimate = self.normal.literal(&self.terms, test, None)?;
        let mut draft = Draft {
            estimate,
            outer: self.normal.forms.add(Form::constant(whole(0))),
            bounds: HashMap::new(),
            tracks_repeats: false,
            reason: "a guard is decided by the estimates, and needs no interval",
        };
        self.bound_recents(test, &mut draft, self.settings.delta)?;
        draft.bounds.extend(self.guards_in(test)?);
        let id = self.assemble(draft, leaf, |_| 0.0)?;
        self.quantities[id.0].guarded = Some(label);
        self.leaf_quantities.insert((leaf, self.scope), id);
        Ok(id)
    }
}
