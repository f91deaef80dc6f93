//! Definitions, references and the outline.

use std::collections::{HashMap, HashSet};

use super::Document;
use crate::check::{Mention, SymbolId, SymbolKind};
use crate::spec::Span;

/// A line of the outline.
pub struct Heading<'a> {
    pub name: &'a str,
    pub kind: SymbolKind,
    /// Of the name.
    pub span: Span,
    pub declaration: Span,
    pub members: Vec<Heading<'a>>,
}

impl Document {
    /// Where the name at `offset` is defined.
    pub fn definitions(&self, offset: usize) -> Vec<Span> {
        let symbols = self.symbols_at(offset).iter();
        symbols.map(|&id| self.symbols[id].span.clone()).collect()
    }

    /// Each definition and use of what the name at `offset` stands for.
    pub fn references(&self, offset: usize) -> Vec<&Mention> {
        let chosen = HashSet::<_>::from_iter(self.symbols_at(offset));
        self.mentions_where(|symbols| symbols.iter().any(|id| chosen.contains(id)))
    }

    pub fn outline(&self) -> Vec<Heading<'_>> {
        let mut members: HashMap<Option<SymbolId>, Vec<Heading>> = HashMap::new();
        // A member comes after its owner, so from the end each is ready when its owner needs it.
        let take = |members: &mut HashMap<_, Vec<_>>, owner| {
            let mut headings: Vec<Heading> = members.remove(&owner).unwrap_or_default();
            headings.sort_by_key(|heading| heading.span.start);
            headings
        };
        for (id, symbol) in self
            .symbols
            .iter()
            .rev()
            .filter(|(_, it)| it.scope.is_none())
        {
            let heading = Heading {
                name: &symbol.name,
                kind: symbol.kind,
                span: symbol.span.clone(),
                declaration: symbol.declaration.clone(),
                members: take(&mut members, Some(id)),
            };
            members.entry(symbol.owner).or_default().push(heading);
        }
        take(&mut members, None)
    }

    pub(super) fn symbols_at(&self, offset: usize) -> &[SymbolId] {
        self.symbols
            .mention_at(offset)
            .map_or(&[], Mention::symbols)
    }

    /// The mentions of a spec's own names whose symbols pass a test.
    pub(super) fn mentions_where(&self, test: impl Fn(&[SymbolId]) -> bool) -> Vec<&Mention> {
        // Many uses can share one long list, which is then tested once.
        let mut verdicts = HashMap::new();
        let is_match = |mention: &&Mention| match mention.symbols() {
            [] => false,
            one @ [_] => test(one),
            several => {
                *(verdicts.entry(std::ptr::from_ref(several))).or_insert_with(|| test(several))
            }
        };
        self.symbols.mentions.iter().filter(is_match).collect()
    }
}
