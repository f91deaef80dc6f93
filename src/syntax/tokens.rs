//! All that a spec's text holds apart from white space.

use super::token::Lexeme;
use crate::spec::Span;

/// Both lists are in the order of the text.
#[derive(Debug, Default)]
pub struct Tokens {
    pub lexemes: Vec<Lexeme>,
    /// Each from its slashes to the end of its line.
    pub comments: Vec<Span>,
}

impl Tokens {
    /// The lexemes that start before `offset`.
    pub fn before(&self, offset: usize) -> &[Lexeme] {
        &self.lexemes[..self.lexemes.partition_point(|it| it.span.start < offset)]
    }

    /// Those of them from the last keyword that starts an item. Without one, none.
    pub fn item_before(&self, offset: usize) -> &[Lexeme] {
        let before = self.before(offset);
        let start = before.iter().rposition(|it| it.token.starts_item());
        &before[start.unwrap_or(before.len())..]
    }

    /// The lexemes that start inside `span`.
    pub fn within(&self, span: &Span) -> &[Lexeme] {
        &self.before(span.end)[self.before(span.start).len()..]
    }

    /// The comments that start inside `span`.
    pub fn comments_within(&self, span: &Span) -> &[Span] {
        let [first, end] = [span.start, span.end]
            .map(|offset| self.comments.partition_point(|it| it.start < offset));
        &self.comments[first..end]
    }

    /// The comments between the lexeme at `offset` and the one before it.
    pub fn comments_before(&self, offset: usize) -> &[Span] {
        let start = self.before(offset).last().map_or(0, |it| it.span.end);
        self.comments_within(&(start.min(offset)..offset))
    }
}
