//! What can stand at the cursor outside an expression. It goes by the tokens before the cursor,
//! since an item that is being typed seldom parses.

use super::expression::Operand;
use super::prefix::Prefix;
use crate::check::SymbolId;
use crate::editor::words::{self, Word};
use crate::syntax::Token;

pub enum Place {
    /// One of these. There are none where nothing can follow.
    Words(Vec<Word>),
    /// Where a name is made up. These forms are offered until its first letter is typed.
    NewName(&'static [Word]),
    Level,
    Key,
    /// After the number of a span, which may count events or only time.
    Unit {
        takes_events: bool,
    },
    /// After a `.`, with the follow-up if it is known.
    Member(Option<SymbolId>),
    Operand(Operand),
}

impl Place {
    pub const NOTHING: Self = Self::Words(Vec::new());

    pub fn of(lists: &[&[Word]]) -> Self {
        Self::Words(lists.concat())
    }
}

impl Prefix<'_> {
    pub fn place(&self, is_after_dot: bool) -> Place {
        use Token::*;
        let Some(keyword) = self.lexemes.first() else {
            return Place::NOTHING;
        };
        match (keyword.token, self.lexemes.len()) {
            _ if is_after_dot => self.member(),
            (Assume, 1) => Place::of(&[words::ASSUMPTIONS]),
            (Confidence, 1) => Place::Level,
            (Confidence, _) if self.last(0) == Some(Name) => Place::of(&[&[words::JOINTLY]]),
            (Confidence, _) => Place::of(&[words::GUARANTEES, &[words::JOINTLY]]),
            (Method, 1) => Place::of(&[words::METHODS]),
            (Assume | Method, _) => Place::NOTHING,
            (Event, _) => self.in_event(),
            (Where, _) => self.in_expression(),
            (keyword, _) => self.in_definition(keyword),
        }
    }

    fn in_event(&self) -> Place {
        use Token::*;
        let has = |token| self.lexemes.iter().any(|it| it.token == token);
        let words: &[Word] = match (self.innermost(), self.last(0)) {
            (Some(OpenParen | OpenBracket), _) => return self.in_expression(),
            (Some(_), _) if self.brackets.len() == 1 => return self.in_field(),
            (Some(_), Some(Assign | Bar)) => &[words::TEXT, words::EVERY_OTHER],
            (Some(_), _) if self.starts_part(1) => &[words::SPELLING],
            (Some(_), _) => &[],
            (None, Some(Within)) => &[words::DAYS],
            (None, _) if has(OpenBrace) => &[],
            (None, Some(By)) => return Place::Key,
            (None, Some(Event)) => return Place::NewName(&[words::FIELDS, words::BY_KEY]),
            (None, Some(Unit)) => &[words::FIELDS],
            (None, _) if has(Within) => {
                return Place::Unit {
                    takes_events: false,
                };
            }
            (None, _) if has(By) => &[words::WITHIN, words::FIELDS],
            (None, _) => &[words::BY_KEY],
        };
        Place::of(&[words])
    }

    fn in_field(&self) -> Place {
        use Token::*;
        let word = |back| {
            let lexeme = self.lexemes.iter().nth_back(back);
            lexeme.map_or("", |it| self.document.source(&it.span))
        };
        let words: &[Word] = match (self.last(0), word(0)) {
            _ if self.starts_part(0) => return Place::NewName(&[words::FIELD]),
            (Some(Colon), _) => return Place::of(&[words::TYPES, &[words::KEY, words::OPTIONAL]]),
            (Some(Name | Optional | From), _) if self.starts_part(1) => &[],
            (Some(Optional), _) => words::TYPES,
            (Some(In), _) if word(1) != "time" => &[words::BOUNDS],
            (Some(In | From), _) => &[words::TEXT],
            (_, "int" | "real") => &[words::RANGE],
            (_, "time") => &[words::FROM, words::ZONE],
            _ if self.last(1) == Some(From) => &[],
            _ => &[words::FROM],
        };
        Place::of(&[words])
    }

    fn in_definition(&self, keyword: Token) -> Place {
        use Token::*;
        // The bracket right after the defined name lists more names.
        let words: &[Word] = match (keyword, &self.brackets[..]) {
            (Let, [2]) => &[],
            (Derive, [2]) if self.starts_part(0) => return Place::NewName(&[words::CASE]),
            (Derive, [2]) if self.starts_part(1) => &[words::BODY],
            (Measure | Require, [2]) if self.starts_part(0) => {
                return Place::NewName(&[words::INDEX]);
            }
            (Measure | Require, [2]) if self.starts_part(1) => &[words::IN],
            (_, []) if !self.beside_cursor().any(|it| matches!(it, Assign | Colon)) => {
                self.after_name(keyword)
            }
            _ => return self.in_expression(),
        };
        Place::of(&[words])
    }

    /// Before the body of a definition.
    fn after_name(&self, keyword: Token) -> &'static [Word] {
        use Token::*;
        match (keyword, self.lexemes.len()) {
            (_, 1) => &[],
            (Let, 2) => &[words::BODY, words::PARAMETERS],
            (Atom, 2) => &[words::ARITY],
            (Derive, 2) => &[words::CASES],
            (Measure, 2) => &[words::BODY, words::INDICES],
            (Require, 2) => &[words::CLAIM, words::INDICES],
            (Require, _) => &[words::CLAIM],
            (Derive, _) => &[],
            _ => &[words::BODY],
        }
    }
}
