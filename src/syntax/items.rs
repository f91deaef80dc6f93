//! Cuts the tokens into items and parses each on its own, which is how parsing recovers.

use super::builder::{Builder, MAX_NESTING, too_deep};
use super::expected::syntax_error;
use super::grammar::ItemParser;
use super::token::{ITEM_KEYWORDS, Lexeme, Token};
use super::tree::{Event, Item, ItemKind, Tree};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};

pub fn parse<'a>(text: &'a str, lexemes: &[Lexeme], diagnostics: &mut Diagnostics) -> Tree<'a> {
    let mut parser = Parser {
        builder: Builder::new(text),
        diagnostics,
    };
    for item in lexemes.chunk_by(|_, next| !next.token.starts_item()) {
        if parser.diagnostics.is_full() {
            break;
        }
        let kind = match parser.attempt(item) {
            Ok(kind) => parser.accept(kind, item),
            Err(_) if let Some(first) = first_field(item) => parser.fields_one_by_one(item, first),
            Err(error) => parser.give_up(error, item),
        };
        let span = item[0].span.start..item[item.len() - 1].span.end;
        parser.builder.tree.items.push(Item {
            kind,
            span,
            keyword: item[0].span.clone(),
        });
    }
    parser.builder.tree
}

struct Parser<'a, 'd> {
    builder: Builder<'a>,
    diagnostics: &'d mut Diagnostics,
}

/// Why an item did not parse. `None` if the lexer has said so already.
type Error = Option<Box<Diagnostic>>;

impl Parser<'_, '_> {
    fn attempt(&mut self, item: &[Lexeme]) -> Result<ItemKind, Error> {
        self.builder.problems.clear();
        self.builder.is_too_deep = false;
        if let Some(bracket) = hopelessly_deep(item) {
            return Err(Some(Box::new(too_deep(bracket.span.clone()))));
        }
        let tokens = item
            .iter()
            .map(|lexeme| (lexeme.span.start, lexeme.token, lexeme.span.end));
        let parsed = ItemParser::new().parse(&mut self.builder, tokens);
        parsed.map_err(|error| syntax_error(self.builder.tree.text, item, error).map(Box::new))
    }

    fn accept(&mut self, kind: ItemKind, item: &[Lexeme]) -> ItemKind {
        for problem in self.builder.problems.drain(..) {
            self.diagnostics.push(problem);
        }
        if self.builder.is_too_deep {
            self.give_up(None, item)
        } else {
            kind
        }
    }

    fn give_up(&mut self, error: Error, item: &[Lexeme]) -> ItemKind {
        if let Some(error) = error {
            self.diagnostics.push(*error);
        }
        for lexeme in item.iter().filter(|lexeme| lexeme.token.is_name()) {
            let name = self.builder.name(lexeme.span.clone());
            self.builder.tree.unread_names.insert(name.text);
        }
        if matches!(item, [first, name, next, ..]
            if first.token == Token::Event && name.token.is_name() && next.token == Token::By)
        {
            return ItemKind::BrokenFollowUp;
        }
        let is_first = |keyword: &&str| Token::spelled(keyword) == Some(item[0].token);
        ItemKind::Broken(ITEM_KEYWORDS.into_iter().find(is_first))
    }

    /// Parses each field of a broken `event` as a block of its own. No type has a `:` in it, so each
    /// `name:` starts a field.
    fn fields_one_by_one(&mut self, item: &[Lexeme], first: usize) -> ItemKind {
        let is_start = |&at: &usize| {
            item[at].token.is_name()
                && item[at + 1].token == Token::Colon
                && (item[at].starts_line || item[at - 1].token == Token::Comma)
        };
        let starts: Vec<_> = std::iter::once(first)
            .chain((first + 1..item.len() - 1).filter(is_start))
            .collect();
        let mut event = (first == 2).then(Event::default);
        for (position, &start) in starts.iter().enumerate() {
            let next = starts.get(position + 1).copied();
            let mut block = [&item[..first], &item[start..next.unwrap_or(item.len())]].concat();
            let last = block[block.len() - 1].clone();
            if next.is_some() {
                let span = last.span.end..last.span.end;
                block.push(Lexeme {
                    token: Token::CloseBrace,
                    span,
                    starts_line: false,
                });
            }
            let kind = match self.attempt(&block) {
                Ok(kind) => self.accept(kind, &block),
                Err(error) => self.give_up(error, &block),
            };
            if let ItemKind::Event(parsed) = kind {
                match &mut event {
                    Some(event) => event.fields.extend(parsed.fields),
                    None => event = Some(parsed),
                }
                if next.is_some() && last.token != Token::Comma {
                    self.diagnostics.push(missing_comma(last.span.end));
                }
            }
        }
        event.map_or_else(|| self.give_up(None, item), ItemKind::Event)
    }
}

/// The first bracket that is nested past the limit, found early to save parsing the rest. An item's
/// own bracket, such as that of `event`, does not count as a level.
fn hopelessly_deep(item: &[Lexeme]) -> Option<&Lexeme> {
    let mut depth = 0_usize;
    item.iter().find(|lexeme| {
        depth += usize::from(lexeme.token.is_opening());
        depth = depth.saturating_sub(lexeme.token.is_closing().into());
        depth > MAX_NESTING + 1
    })
}

/// Where the fields start, if the item is an `event` that has any.
fn first_field(item: &[Lexeme]) -> Option<usize> {
    let is_end_of_heading = |it: &Lexeme| matches!(it.token, Token::OpenBrace | Token::Colon);
    let end = item.iter().position(is_end_of_heading)?;
    let is_block = item[0].token == Token::Event && item[end].token == Token::OpenBrace;
    (is_block && end + 1 < item.len()).then_some(end + 1)
}

fn missing_comma(at: usize) -> Diagnostic {
    Diagnostic::new(Code::Syntax, "expected `,` between two fields")
        .label(at..at, "")
        .help("add `,`")
        .fix(at..at, ",")
}
