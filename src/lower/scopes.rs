//! The registers that each scope needs over its own stretch.

use super::{Program, QuantityId, RegisterId};
use crate::plan::{Scope, ScopeId};

/// A [`Scope`], and the registers that its quantities read.
#[derive(Debug)]
pub struct Watch {
    pub scope: Scope,
    /// Sorted.
    pub registers: Vec<RegisterId>,
}

impl Program {
    /// The scopes that a quantity's means are over, sorted. `None` is the whole stream.
    pub fn scopes_of(&self, id: QuantityId) -> Vec<Option<ScopeId>> {
        let mut scopes = Vec::from_iter(self.means_of(id).into_iter().map(|(scope, _)| scope));
        scopes.dedup();
        scopes
    }

    pub fn has_lately(&self) -> bool {
        self.watches
            .iter()
            .any(|watch| matches!(watch.scope, Scope::Lately { .. }))
    }
}

impl std::ops::Index<ScopeId> for Program {
    type Output = Watch;

    fn index(&self, id: ScopeId) -> &Watch {
        &self.watches[id.0]
    }
}

pub(super) fn watches(program: &Program, scopes: &[Scope]) -> Vec<Watch> {
    let watch = |scope: &Scope| Watch {
        scope: scope.clone(),
        registers: Vec::new(),
    };
    let mut watches = Vec::from_iter(scopes.iter().map(watch));
    for quantity in &program.quantities {
        if let Some(scope) = quantity.scope {
            watches[scope.0].registers.extend(quantity.own_registers());
        }
    }
    for watch in &mut watches {
        watch.registers.sort();
        watch.registers.dedup();
    }
    watches
}
