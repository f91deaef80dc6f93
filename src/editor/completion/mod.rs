//! What can be written at the cursor, likeliest first.

mod calls;
mod expression;
mod operands;
mod place;
mod prefix;

use std::borrow::Cow;
use std::collections::HashSet;

use unicode_ident::is_xid_continue;

use self::{place::Place, prefix::Prefix};
use super::Document;
use super::words::{self, Word};
use crate::calendar::Zone;
use crate::check::{Symbol, SymbolKind};
use crate::spec::Span;
use crate::syntax::{Token, UNITS, Unit};
use crate::text::masked;

#[derive(Clone)]
pub struct Completion {
    /// What the list shows.
    pub label: Cow<'static, str>,
    /// What to insert in an editor with no snippets. The typed letters are matched against it.
    pub word: Cow<'static, str>,
    pub snippet: Option<Cow<'static, str>>,
    pub kind: CompletionKind,
    /// Plain text, in which backticks set off code.
    pub meaning: Cow<'static, str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Word,
    /// A builtin, or a function of the library.
    Provided,
    Symbol(SymbolKind),
}

impl Completion {
    fn plain(word: impl Into<Cow<'static, str>>, kind: CompletionKind) -> Self {
        let word = word.into();
        Self {
            label: word.clone(),
            word,
            snippet: None,
            kind,
            meaning: Cow::Borrowed(""),
        }
    }
}

impl From<&Word> for Completion {
    fn from(word: &Word) -> Self {
        Self {
            snippet: Some(word.snippet.into()),
            meaning: word.meaning.into(),
            ..Self::plain(word.text, CompletionKind::Word)
        }
    }
}

impl Document {
    /// The typed start of a word, which a completion replaces, and the completions.
    pub fn completions(&self, offset: usize) -> (Span, Vec<Completion>) {
        let before = &self.text[..offset];
        let start = before.trim_end_matches(is_xid_continue).len();
        if let Some(opening) = self.quote_before(offset) {
            return (opening + 1..offset, self.inside_quotes(opening));
        }
        let last_comment = self.tokens.comments_within(&(0..offset)).last();
        if last_comment.is_some_and(|it| offset <= it.end)
            || before[start..].starts_with(|c: char| c.is_ascii_digit())
        {
            return (start..offset, Vec::new());
        }
        let prefix = Prefix::new(self, start);
        let last = prefix.lexemes.last();
        let starts_line =
            last.is_none_or(|it| self.text[it.span.end.min(start)..start].contains(['\r', '\n']));
        let mut all = match starts_line && prefix.is_complete() {
            true => self.items(start),
            false => Vec::new(),
        };
        all.extend(self.at_place(&prefix, start..offset));
        (start..offset, all)
    }

    fn at_place(&self, prefix: &Prefix, typed: Span) -> Vec<Completion> {
        let words = |words: &[Word]| Vec::from_iter(words.iter().map(Completion::from));
        let plain = |word| Completion::plain(word, CompletionKind::Word);
        match prefix.place(self.text[..typed.start].ends_with('.')) {
            Place::Words(choices) => words(&choices),
            Place::NewName(forms) if typed.is_empty() => words(forms),
            Place::NewName(_) => Vec::new(),
            Place::Level => ["95%", "99%", "90%"].map(plain).into(),
            Place::Key => self.named(|it| it.owner.is_none() && self.is_key(it)),
            Place::Unit { takes_events } => {
                let units = UNITS
                    .iter()
                    .filter(|(_, unit)| takes_events || *unit != Unit::Events);
                units.map(|&(word, _)| plain(word)).collect()
            }
            Place::Member(kind) => self.named(|it| {
                let is_member = it.owner.is_some() && (kind.is_none() || it.owner == kind);
                it.kind == SymbolKind::Field && is_member && !self.is_key(it)
            }),
            Place::Operand(operand) => self.operands(&operand, prefix, &typed),
        }
    }

    /// The keywords that can start an item, apart from the one at `start`.
    fn items(&self, start: usize) -> Vec<Completion> {
        let others = self
            .tokens
            .lexemes
            .iter()
            .filter(|it| it.span.start != start);
        let present = Vec::from_iter(
            others
                .map(|it| it.token)
                .filter(|it| it.starts_item() && !it.starts_definition()),
        );
        let is_open =
            |word: &&Word| Token::spelled(word.text).is_none_or(|token| !present.contains(&token));
        let follow_up = present.contains(&Token::Event).then_some(&words::FOLLOW_UP);
        words::ITEMS
            .iter()
            .filter(is_open)
            .chain(follow_up)
            .map(Completion::from)
            .collect()
    }

    /// Where the quoted text starts that `offset` is inside, if it is in one.
    fn quote_before(&self, offset: usize) -> Option<usize> {
        let last = self.tokens.before(offset).last()?;
        let text = self.source(&last.span).strip_prefix('"')?;
        let is_inside = offset < last.span.end || (offset == last.span.end && !text.ends_with('"'));
        is_inside.then_some(last.span.start)
    }

    /// The time zones, after `time in`.
    fn inside_quotes(&self, opening: usize) -> Vec<Completion> {
        let is_zone = matches!(self.tokens.before(opening), [.., ty, word]
            if self.source(&ty.span) == "time" && word.token == Token::In);
        let zones = is_zone.then(Zone::all_names).into_iter().flatten();
        zones
            .map(|zone| Completion::plain(zone, CompletionKind::Word))
            .collect()
    }

    /// One completion for each name that such symbols have.
    fn named(&self, is_offered: impl Fn(&Symbol) -> bool) -> Vec<Completion> {
        let mut seen = HashSet::new();
        let symbols = self.symbols.iter().map(|(_, symbol)| symbol);
        let offered = symbols.filter(|it| is_offered(it) && seen.insert(&it.name));
        offered.map(|symbol| self.of_symbol(symbol)).collect()
    }

    fn of_symbol(&self, symbol: &Symbol) -> Completion {
        let doc = symbol.doc.iter().map(|doc| format!(" {}", masked(doc)));
        Completion {
            meaning: (self.nature(symbol) + &String::from_iter(doc)).into(),
            ..Completion::plain(symbol.name.clone(), CompletionKind::Symbol(symbol.kind))
        }
    }
}
