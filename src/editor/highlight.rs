//! How to colour each token, for editors that have no grammar of the language.

use super::Document;
use crate::check::{SymbolKind, Target};
use crate::spec::Span;
use crate::syntax::{Lexeme, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Comment,
    Keyword,
    Type,
    Number,
    Text,
    /// A builtin, or a function of the library.
    Provided,
    Symbol(SymbolKind),
}

impl Document {
    /// In the order of the text. None spans a line end.
    pub fn highlights(&self) -> Vec<(Span, Highlight)> {
        let mut is_in_event = false;
        let tokens = self.tokens.lexemes.iter().filter_map(|lexeme| {
            if lexeme.token.starts_item() {
                is_in_event = lexeme.token == Token::Event;
            }
            Some((lexeme.span.clone(), self.highlight(lexeme, is_in_event)?))
        });
        let comments = self.tokens.comments.iter();
        let mut all =
            Vec::from_iter(tokens.chain(comments.map(|it| (it.clone(), Highlight::Comment))));
        all.retain(|(span, _)| !self.source(span).contains(['\r', '\n']));
        all.sort_by_key(|(span, _)| span.start);
        all
    }

    fn highlight(
        &self,
        Lexeme { token, span, .. }: &Lexeme,
        is_in_event: bool,
    ) -> Option<Highlight> {
        if let Some(mention) = self.symbols.mention_of(span) {
            return Some(match &mention.target {
                Target::Own(symbols) => Highlight::Symbol(self.symbols[*symbols.first()?].kind),
                Target::Builtin(_) | Target::Library(_) => Highlight::Provided,
            });
        }
        Some(match token {
            Token::Number => Highlight::Number,
            Token::Text => Highlight::Text,
            Token::Name if is_in_event => Highlight::Type,
            Token::Unit | Token::Within => Highlight::Keyword,
            _ if token.is_keyword() || token.is_name() => Highlight::Keyword,
            _ => return None,
        })
    }
}
