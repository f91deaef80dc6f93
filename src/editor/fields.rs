//! What a field's declaration says, read from its tokens so that a broken one tells too.

use super::Document;
use crate::check::{Symbol, SymbolId, SymbolKind};
use crate::syntax::{Lexeme, Token};

impl Document {
    pub(super) fn is_key(&self, field: &Symbol) -> bool {
        self.type_word(field) == Some("key")
    }

    pub(super) fn has_variants(&self, id: SymbolId) -> bool {
        let symbol = &self.symbols[id];
        symbol.kind == SymbolKind::Derived || self.type_word(symbol) == Some("{")
    }

    /// The word after a field's `:`, and after its `optional`.
    pub(super) fn type_word(&self, field: &Symbol) -> Option<&str> {
        let mut words = self.type_of(field).iter();
        let word = words.find(|it| it.token != Token::Optional)?;
        Some(self.source(&word.span))
    }

    pub(super) fn is_optional(&self, field: &Symbol) -> bool {
        self.type_of(field)
            .first()
            .is_some_and(|it| it.token == Token::Optional)
    }

    /// The tokens from a field's type on. Other symbols have none.
    fn type_of(&self, field: &Symbol) -> &[Lexeme] {
        let start = self.tokens.before(field.span.start).len() + 2;
        let rest = self.tokens.lexemes.get(start..);
        rest.filter(|_| field.kind == SymbolKind::Field)
            .unwrap_or_default()
    }
}
