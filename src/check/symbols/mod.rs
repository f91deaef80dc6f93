//! Every definition and use of a name, for editors. A spec with mistakes has them too.

mod collect;
mod facts;
mod observations;
mod salvage;

use std::sync::Arc;

pub use facts::Facts;
pub use observations::Observations;

use super::eval::Builtin;
use super::library::Function;
use crate::spec::Span;

#[derive(Default)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    /// Variants of two fields that an expression matches by their name.
    pub ties: Vec<[SymbolId; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub usize);

/// Something that a spec gives a name to.
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Of the name.
    pub span: Span,
    /// Of the whole item, field, variant or binder.
    pub declaration: Span,
    /// The follow-up of a field, the field of a variant, or the item of a parameter or an index.
    pub owner: Option<SymbolId>,
    /// Where a parameter or a binder can be used. Other names can be used anywhere.
    pub scope: Option<Span>,
    pub doc: Option<String>,
    /// `None` if it has a mistake, or nothing was evaluated.
    pub facts: Option<Facts>,
    /// Whether its declaration has a syntax error, so that its kind is a guess.
    pub is_broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    FollowUp,
    Field,
    Derived,
    Variant,
    Let,
    Function,
    Atom,
    Measure,
    Requirement,
    Parameter,
    Index,
    Binder,
}

/// A name where it is defined or used.
pub struct Mention {
    pub span: Span,
    pub is_definition: bool,
    pub target: Target,
}

#[derive(Clone)]
pub enum Target {
    /// Sorted. An unknown name has none. A name has several if it stands for each, as a key after
    /// `by` does, or if nothing decides between them.
    Own(Arc<[SymbolId]>),
    Builtin(&'static Builtin),
    Library(Function<'static>),
}

impl Symbols {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (SymbolId, &Symbol)> {
        (self.symbols.iter().enumerate()).map(|(at, symbol)| (SymbolId(at), symbol))
    }

    /// The name that `offset` is in or at the end of.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let after = self.mentions.partition_point(|it| it.span.start <= offset);
        self.mentions[..after]
            .last()
            .filter(|it| offset <= it.span.end)
    }

    /// The name that is exactly `span`.
    pub fn mention_of(&self, span: &Span) -> Option<&Mention> {
        self.mention_at(span.start).filter(|it| it.span == *span)
    }

    /// The first symbol that the name at `offset` stands for.
    pub fn symbol_at(&self, offset: usize) -> Option<SymbolId> {
        self.mention_at(offset)?.symbols().first().copied()
    }

    /// The fields, variants, parameters or indices of a symbol.
    pub fn members(&self, owner: SymbolId) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.iter().filter(move |(_, it)| it.owner == Some(owner))
    }
}

impl Mention {
    pub fn symbols(&self) -> &[SymbolId] {
        match &self.target {
            Target::Own(symbols) => symbols,
            Target::Builtin(_) | Target::Library(_) => &[],
        }
    }
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }
}
