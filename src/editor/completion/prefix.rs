//! The tokens of the cursor's item, up to the word that is being typed.

use crate::check::{SymbolId, SymbolKind, Target};
use crate::editor::Document;
use crate::syntax::{Lexeme, Token};

pub struct Prefix<'a> {
    pub document: &'a Document,
    /// They start with the item's keyword. Before the first item there are none.
    pub lexemes: &'a [Lexeme],
    /// The positions of the brackets that are open, outermost first.
    pub brackets: Vec<usize>,
}

impl<'a> Prefix<'a> {
    pub fn new(document: &'a Document, offset: usize) -> Self {
        let (lexemes, mut brackets) = (document.tokens.item_before(offset), Vec::new());
        for (at, lexeme) in lexemes.iter().enumerate() {
            if lexeme.token.is_opening() {
                brackets.push(at);
            } else if lexeme.token.is_closing() {
                brackets.pop();
            }
        }
        Self {
            document,
            lexemes,
            brackets,
        }
    }

    /// Whether the item could end here, so that another can start.
    pub fn is_complete(&self) -> bool {
        self.brackets.is_empty() && (self.lexemes.is_empty() || self.is_after_operand())
    }

    /// Which of the innermost bracket's parts the cursor is in.
    pub fn position_in_list(&self) -> usize {
        self.beside_cursor()
            .filter(|&token| token == Token::Comma)
            .count()
    }

    /// The tokens in the innermost bracket or else in the item, without those in inner brackets.
    pub fn beside_cursor(&self) -> impl Iterator<Item = Token> {
        let (start, mut depth) = (self.brackets.last().map_or(0, |at| at + 1), 0);
        let tokens = self.lexemes[start..].iter().map(|lexeme| lexeme.token);
        tokens.filter(move |token| {
            depth += isize::from(token.is_opening()) - isize::from(token.is_closing());
            depth <= 0
        })
    }

    /// Whether the token so many places before the last starts a list or a part of one.
    pub fn starts_part(&self, back: usize) -> bool {
        self.last(back)
            .is_some_and(|it| it.is_opening() || it == Token::Comma)
    }

    /// The symbol of the name at a position, or for a binder the field or follow-up that it runs over.
    pub fn source_of_values(&self, at: usize) -> Option<SymbolId> {
        self.domain_of(self.symbol(at)?)
    }

    pub fn domain_of(&self, id: SymbolId) -> Option<SymbolId> {
        let Document {
            symbols, tokens, ..
        } = self.document;
        if !matches!(symbols[id].kind, SymbolKind::Index | SymbolKind::Binder) {
            return Some(id);
        }
        let domain = match tokens
            .lexemes
            .get(tokens.before(symbols[id].span.end).len() + 1..)?
        {
            [_, dot, field, ..] if dot.token == Token::Dot => field,
            [brace, first, ..] if brace.token == Token::OpenBrace => {
                return symbols[symbols.symbol_at(first.span.start)?].owner;
            }
            rest => rest.first()?,
        };
        symbols.symbol_at(domain.span.start)
    }

    pub fn symbol(&self, at: usize) -> Option<SymbolId> {
        let name = Some(&self.lexemes[at]).filter(|it| it.token.is_name())?;
        self.document.symbols.symbol_at(name.span.start)
    }

    /// What is called with the bracket at this position.
    pub fn callee(&self, bracket: usize) -> Option<&'a Target> {
        let name = &self.lexemes[bracket - 1];
        let is_call = self.lexemes[bracket].token == Token::OpenParen && name.token.is_name();
        let mention = self.document.symbols.mention_at(name.span.start);
        mention.filter(|_| is_call).map(|mention| &mention.target)
    }

    pub fn innermost_callee(&self) -> Option<&'a Target> {
        self.callee(*self.brackets.last()?)
    }

    pub fn is_after_operand(&self) -> bool {
        (self.last(0))
            .is_some_and(|it| it.can_end_item() || matches!(it, Token::Unit | Token::Underscore))
    }

    pub fn innermost(&self) -> Option<Token> {
        self.brackets.last().map(|&at| self.lexemes[at].token)
    }

    /// The token so many places before the last.
    pub fn last(&self, back: usize) -> Option<Token> {
        self.lexemes.iter().nth_back(back).map(|it| it.token)
    }
}
