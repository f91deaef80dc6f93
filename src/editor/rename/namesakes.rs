//! Which symbols must keep the same name.

use std::collections::{HashMap, HashSet};

use crate::check::{Mention, Symbol, SymbolId, SymbolKind};
use crate::driver::Depth;
use crate::editor::Document;
use crate::text::backticked;

impl Document {
    pub(super) fn renamed_together(
        &self,
        chosen: &[SymbolId],
        name: &str,
    ) -> Result<HashSet<SymbolId>, String> {
        // Only a spec that was evaluated whole shows which variants it matches by name.
        let cause = match self.depth {
            Depth::Names => "is slow to check",
            _ if self.has_errors() => "has errors",
            _ => return Ok(self.namesakes(chosen)),
        };
        let symbol = &self.symbols[chosen[0]];
        if let Some(name) = self.doubtful_name(symbol, name) {
            let name = backticked(name);
            return Err(format!(
                "the spec {cause}, so it is not known which {name} each use would mean"
            ));
        }
        let variants = Vec::from_iter(self.called(&symbol.name, is_variant));
        let takes_all = is_variant(symbol) && self.belong_together(&variants);
        Ok(self.namesakes(if takes_all { &variants } else { chosen }))
    }

    /// The old name or the new, if only evaluation could tell what it means after `field ==`.
    fn doubtful_name<'a>(&self, symbol: &'a Symbol, new: &'a str) -> Option<&'a str> {
        let exists = |name, is_of_kind| self.called(name, is_of_kind).next().is_some();
        let old = symbol.name.as_str();
        if !is_variant(symbol) && !is_field(symbol) {
            None
        } else if exists(old, is_variant) && exists(old, is_field) {
            Some(old)
        } else {
            (exists(new, is_variant) || (is_variant(symbol) && exists(new, is_field)))
                .then_some(new)
        }
    }

    fn called(
        &self,
        name: &str,
        is_of_kind: fn(&Symbol) -> bool,
    ) -> impl Iterator<Item = SymbolId> {
        let symbols = self.symbols.iter();
        symbols.filter_map(move |(id, it)| (it.name == name && is_of_kind(it)).then_some(id))
    }

    /// These symbols and all that must keep the same name: the keys that join events, and the
    /// variants or members that one use stands for or that are matched by name.
    fn namesakes(&self, start: &[SymbolId]) -> HashSet<SymbolId> {
        let mut seen = HashSet::new();
        let uses = self.symbols.mentions.iter().map(Mention::symbols);
        let uses = uses.filter(|group| {
            group.len() > 1
                && seen.insert(std::ptr::from_ref(*group))
                && self.belong_together(group)
        });
        let mut neighbours: HashMap<SymbolId, Vec<SymbolId>> = HashMap::new();
        for group in uses.chain(self.symbols.ties.iter().map(|tie| &tie[..])) {
            for pair in group.windows(2) {
                neighbours.entry(pair[0]).or_default().push(pair[1]);
                neighbours.entry(pair[1]).or_default().push(pair[0]);
            }
        }
        let (mut found, mut pending) = (HashSet::new(), start.to_vec());
        while let Some(id) = pending.pop() {
            found.insert(id);
            pending.extend(neighbours.remove(&id).unwrap_or_default());
        }
        found
    }

    /// Whether symbols of one name may all have it. If not, it is defined twice.
    pub(super) fn belong_together(&self, symbols: &[SymbolId]) -> bool {
        let mut owners = HashSet::new();
        symbols
            .iter()
            .all(|&id| owners.insert(self.symbols[id].owner))
    }
}

fn is_variant(symbol: &Symbol) -> bool {
    symbol.kind == SymbolKind::Variant
}

/// A follow-up's field does not count, since its name never stands alone.
fn is_field(symbol: &Symbol) -> bool {
    symbol.owner.is_none() && matches!(symbol.kind, SymbolKind::Field | SymbolKind::Derived)
}
