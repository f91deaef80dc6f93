//! Takes a tree's tokens in order, and puts each comment back between its own two tokens.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::ends_list;
use crate::spec::Span;
use crate::syntax::{Lexeme, Token, Tree, doc_line};

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

pub const INDENT: isize = 4;

/// What parts two tokens if no comment does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Tight,
    Space,
    /// Nothing, or a new line if its group does not fit.
    TightOrBreak,
    /// A space, or a new line if its group does not fit.
    SpaceOrBreak,
    /// The same before a member of a block, which keeps a blank line before it.
    Member,
    /// Always a new line, and it keeps a blank one.
    Line,
}

pub struct Cursor<'a> {
    pub arena: &'a Arena<'a>,
    pub tree: &'a Tree<'a>,
    /// Those that are still to be written.
    lexemes: &'a [Lexeme],
    comments: &'a [Span],
    previous: Option<Token>,
}

impl<'a> Cursor<'a> {
    pub fn new(arena: &'a Arena<'a>, tree: &'a Tree<'a>) -> Self {
        Self {
            arena,
            tree,
            lexemes: &tree.tokens.lexemes,
            comments: &tree.tokens.comments,
            previous: None,
        }
    }

    pub fn peek(&self) -> Option<Token> {
        self.lexemes.first().map(|lexeme| lexeme.token)
    }

    /// Where the next token starts.
    pub fn offset(&self) -> usize {
        let next = self.lexemes.first();
        next.map_or(self.tree.text.len(), |lexeme| lexeme.span.start)
    }

    /// Whether the next token has a line end before it.
    pub fn is_at_new_line(&self) -> bool {
        self.lexemes.first().is_some_and(|it| it.starts_line)
    }

    pub fn token(&mut self) -> Doc<'a> {
        let Some(lexeme) = self.lexemes.split_off_first() else {
            return self.arena.nil();
        };
        self.previous = Some(lexeme.token);
        self.arena.text(&self.tree.text[lexeme.span.clone()])
    }

    /// A gap, and the token after it.
    pub fn then(&mut self, gap: Gap) -> Doc<'a> {
        self.gap(gap) + self.token()
    }

    /// An operator that starts a line if its group does not fit, and the space after it. The
    /// comments after it go before it, where they stay with the operand that they were beside.
    pub fn operator(&mut self) -> Doc<'a> {
        let operand = self
            .lexemes
            .get(1)
            .map_or(self.offset(), |it| it.span.start);
        self.gap_with_comments_up_to(operand, Gap::SpaceOrBreak) + self.token() + self.arena.space()
    }

    /// What stands before the next token. A comment ends its line, which breaks every group around it.
    pub fn gap(&mut self, gap: Gap) -> Doc<'a> {
        self.gap_with_comments_up_to(self.offset(), gap)
    }

    fn gap_with_comments_up_to(&mut self, end: usize, gap: Gap) -> Doc<'a> {
        let comments = self.comments_up_to(end, gap);
        let is_first = comments.is_none() && self.previous.is_some_and(Token::is_opening);
        let blank = self.blank_line(gap, self.offset(), is_first);
        let arena = self.arena;
        match (comments, gap) {
            // `pretty` indents a line as it does the text that follows, so an empty one must.
            (Some(comments), Gap::Tight | Gap::Space) => {
                (comments + arena.hardline() + self.unmeasured("")).nest(INDENT)
            }
            (Some(comments), _) => comments + blank + arena.hardline(),
            (None, Gap::Tight) => arena.nil(),
            (None, Gap::Space) => arena.space(),
            (None, Gap::TightOrBreak) => arena.line_(),
            (None, Gap::SpaceOrBreak) => arena.line(),
            (None, Gap::Member) => blank.flat_alt(arena.nil()) + arena.line(),
            (None, Gap::Line) => blank + arena.hardline(),
        }
    }

    /// Indents what is inside a bracket, with the last comments there, and adds the closing bracket.
    pub fn close(&mut self, inside: Doc<'a>, gap: Gap) -> Doc<'a> {
        let comments = self.comments_up_to(self.offset(), gap);
        let end = match gap {
            _ if comments.is_some() => self.arena.hardline(),
            Gap::Line => self.arena.hardline(),
            Gap::Member => self.arena.line(),
            _ => self.arena.line_(),
        };
        inside.append(comments).nest(INDENT) + end + self.token()
    }

    /// The parts of a list, with their commas. A last comma is dropped.
    pub fn separated<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        gap: Gap,
        mut write: impl FnMut(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        let mut doc = self.arena.nil();
        for (position, part) in parts.into_iter().enumerate() {
            if position > 0 {
                doc += self.comma() + self.gap(gap);
            }
            doc += write(self, part);
        }
        if matches!(self.lexemes, [comma, next, ..] if comma.token == Token::Comma && ends_list(next.token))
        {
            self.token();
        }
        doc
    }

    /// A comma goes before the comments that it follows, unless a `///` would then document the next part.
    fn comma(&mut self) -> Doc<'a> {
        let mut comments = self.pending_comments(self.offset()).iter();
        match comments.any(|span| doc_line(&self.tree.text[span.clone()]).is_some()) {
            true => self.then(Gap::Tight),
            false => self.token(),
        }
    }

    fn pending_comments(&self, offset: usize) -> &'a [Span] {
        &self.comments[..self.comments.partition_point(|it| it.start < offset)]
    }

    /// The comments before `end`, each with what parts it from the text before.
    fn comments_up_to(&mut self, end: usize, gap: Gap) -> Option<Doc<'a>> {
        let pending = self.pending_comments(end);
        self.comments = &self.comments[pending.len()..];
        let placed = pending.iter().enumerate().map(|(position, span)| {
            let text = self.tree.text[span.clone()].trim_end();
            let is_first = position == 0 && self.previous.is_some_and(Token::is_opening);
            let is_on_next_line = self.is_at_new_line() && self.offset() < span.start;
            let start = match self.line_ends_before(span.start) {
                0 if position == 0 && !is_on_next_line => self.unmeasured(" "),
                _ => self.blank_line(gap, span.start, is_first) + self.arena.hardline(),
            };
            start + self.unmeasured(text)
        });
        (!pending.is_empty()).then(|| self.arena.concat(placed))
    }

    /// One line end, if the spec has blank lines before `offset` and they are kept.
    fn blank_line(&self, gap: Gap, offset: usize, is_first_in_block: bool) -> Doc<'a> {
        let is_kept = matches!(gap, Gap::Member | Gap::Line) && !is_first_in_block;
        match is_kept && self.line_ends_before(offset) > 1 {
            true => self.arena.hardline(),
            false => self.arena.nil(),
        }
    }

    /// How many the white space that ends at `offset` has.
    fn line_ends_before(&self, offset: usize) -> usize {
        let before = &self.tree.text[..offset];
        let end = before
            .trim_end_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
            .len();
        let space = &before[end..];
        space.matches(['\r', '\n']).count() - space.matches("\r\n").count()
    }

    /// Text that takes no room, so that a long comment does not break the code before it.
    fn unmeasured(&self, text: &'a str) -> Doc<'a> {
        let text = self.arena.alloc(pretty::Doc::BorrowedText(text));
        DocBuilder(self.arena, pretty::Doc::RenderLen(0, text).into())
    }
}
