//! What kind of thing can stand at the cursor. It goes by the tokens before it, since an item that
//! is being typed seldom parses.

use crate::check::{STATISTICS, SymbolId, SymbolKind, Target, UNROLLING};
use crate::editor::Document;
use crate::syntax::{Lexeme, Token};

pub enum Place {
    /// Where a name is being made up, or nothing can follow.
    Nothing,
    Assumption,
    Level,
    /// After the level of `confidence`, with whether a word has followed it.
    Guarantee {
        has_one: bool,
    },
    Method,
    /// Between `event` and its `{`.
    Heading {
        has_key: bool,
    },
    Key,
    Unit,
    Type {
        is_optional: bool,
    },
    /// After this last word of a field's type.
    AfterType(Lexeme),
    /// After the name of an index or a binder.
    Binding,
    /// After a `.`, with the follow-up if it is known.
    Member(Option<SymbolId>),
    Operand(Operand),
    Operator {
        is_in_mean: bool,
        takes_unit: bool,
    },
}

pub struct Operand {
    /// Whether a field or a variant can stand here, and whether a measure can.
    pub takes_events: bool,
    pub takes_measures: bool,
    /// Whether it starts a requirement.
    pub is_whole_claim: bool,
    /// Whether it starts the condition of a derived variant.
    pub is_whole_case: bool,
    /// The field whose variants are likeliest.
    pub field: Option<SymbolId>,
}

/// The tokens of the cursor's item, up to the word that is being typed.
pub struct Prefix<'a> {
    document: &'a Document,
    pub lexemes: &'a [Lexeme],
    /// The positions of the brackets that are open, outermost first.
    brackets: Vec<usize>,
}

impl<'a> Prefix<'a> {
    pub fn new(document: &'a Document, offset: usize) -> Self {
        let before = document.tokens.before(offset);
        let start = before.iter().rposition(|it| it.token.starts_item());
        let (lexemes, mut brackets) = (&before[start.unwrap_or(before.len())..], Vec::new());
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

    pub fn place(&self, is_after_dot: bool) -> Place {
        use Token::*;
        let Some(keyword) = self.lexemes.first() else {
            return Place::Nothing;
        };
        match (keyword.token, self.lexemes.len()) {
            (Assume, 1) => Place::Assumption,
            (Confidence, 1) => Place::Level,
            (Confidence, _) => Place::Guarantee {
                has_one: self.last(0).is_some_and(Token::is_name),
            },
            (Method, 1) => Place::Method,
            (Assume | Method, _) => Place::Nothing,
            (Event, _) => self.in_event(),
            _ if is_after_dot => self.member(),
            (Where, _) => self.in_expression(),
            (keyword, _) => self.in_definition(keyword),
        }
    }

    fn in_event(&self) -> Place {
        use Token::*;
        let has = |token| self.lexemes.iter().any(|it| it.token == token);
        let is_after_name = matches!(self.last(1), Some(OpenBrace | Comma));
        match (self.innermost(), self.last(0)) {
            (None, _) if has(OpenBrace) => Place::Nothing,
            (None, Some(By)) => Place::Key,
            (None, Some(Within | Unit)) => Place::Nothing,
            (None, _) if has(Within) => Place::Unit,
            (None, _) => Place::Heading { has_key: has(By) },
            (Some(OpenParen | OpenBracket), _) => self.in_expression(),
            _ if self.brackets.len() > 1 => Place::Nothing,
            (_, Some(Colon)) => Place::Type { is_optional: false },
            (_, Some(Optional)) if !is_after_name => Place::Type { is_optional: true },
            (_, Some(Name | CloseBrace | CloseBracket | Text))
                if !is_after_name && self.last(1) != Some(From) =>
            {
                Place::AfterType(self.lexemes[self.lexemes.len() - 1].clone())
            }
            _ => Place::Nothing,
        }
    }

    fn in_definition(&self, keyword: Token) -> Place {
        use Token::*;
        let is_first_in_list = |back| {
            self.last(back)
                .is_some_and(|it| it.is_opening() || it == Comma)
        };
        // The bracket right after the defined name lists more names.
        match self.brackets[..] {
            [2] if keyword == Atom => self.in_expression(),
            [2] if is_first_in_list(0) || keyword == Let => Place::Nothing,
            [2] if is_first_in_list(1) && keyword == Derive => Place::Nothing,
            [2] if is_first_in_list(1) => Place::Binding,
            [] if keyword == Derive
                || !self
                    .lexemes
                    .iter()
                    .any(|it| matches!(it.token, Assign | Colon)) =>
            {
                Place::Nothing
            }
            _ => self.in_expression(),
        }
    }

    fn member(&self) -> Place {
        let owner = self.lexemes.iter().rposition(|it| it.token.is_name());
        let owner = owner.and_then(|at| self.source_of_values(at));
        match owner.map(|id| self.document.symbols[id].kind) {
            Some(SymbolKind::FollowUp) => Place::Member(owner),
            Some(SymbolKind::Parameter | SymbolKind::Let) => Place::Member(None),
            _ => Place::Nothing,
        }
    }

    fn in_expression(&self) -> Place {
        use Token::*;
        let keyword = self.lexemes[0].token;
        let callees = || self.brackets.iter().filter_map(|&at| self.callee(at));
        let is_builtin = |target: &Target, names: &[&str]| matches!(target, Target::Builtin(builtin) if names.contains(&builtin.name));
        let is_in_mean =
            callees().any(|it| is_builtin(it, &STATISTICS) || matches!(it, Target::Library(_)));
        let innermost = self.brackets.last().and_then(|&at| self.callee(at));
        if self.is_after_operand() {
            let is_unknown = || self.symbol(self.lexemes.len() - 1).is_none();
            let starts_clause =
                matches!(self.last(1), Some(OpenParen | Comma)) && self.last(0) == Some(Name);
            if starts_clause
                && innermost.is_some_and(|it| is_builtin(it, &UNROLLING))
                && is_unknown()
            {
                return Place::Binding;
            }
            let takes_span = innermost.map_or(keyword == Let, |it| is_builtin(it, &["recent"]));
            return Place::Operator {
                is_in_mean,
                takes_unit: takes_span && self.last(0) == Some(Number),
            };
        }
        let is_about_events = is_in_mean || matches!(keyword, Event | Where | Atom | Derive);
        let takes_anything = |target: &Target| matches!(target, Target::Own(_));
        Place::Operand(Operand {
            takes_events: is_about_events
                || keyword == Let
                || self.last(0) == Some(In)
                || matches!(self.last(0), Some(Equal | NotEqual))
                || matches!(self.innermost(), Some(OpenBrace | OpenBracket))
                || callees().any(takes_anything),
            takes_measures: !is_about_events && self.last(0) != Some(In),
            is_whole_claim: keyword == Require
                && self.brackets.is_empty()
                && self.last(0) == Some(Colon),
            is_whole_case: keyword == Derive && self.last(0) == Some(Assign),
            field: self.expected_field(),
        })
    }

    /// The field before `==`, `!=` or `in {`, or the one that this index of a measure runs over.
    fn expected_field(&self) -> Option<SymbolId> {
        use Token::*;
        let (end, symbols) = (self.lexemes.len(), &self.document.symbols);
        if matches!(self.last(0)?, Equal | NotEqual) {
            return self.source_of_values(end.checked_sub(2)?);
        }
        let opening = *self.brackets.last()?;
        match (self.lexemes[opening - 1].token, self.lexemes[opening].token) {
            (In, OpenBrace) => self.source_of_values(opening.checked_sub(2)?),
            (_, OpenBracket) => {
                let position = self.lexemes[opening..]
                    .iter()
                    .filter(|it| it.token == Comma)
                    .count();
                let (index, _) = symbols.members(self.symbol(opening - 1)?).nth(position)?;
                self.domain_of(index)
            }
            _ => None,
        }
    }

    /// The symbol of the name at a position, or for a binder the field or follow-up that it runs over.
    fn source_of_values(&self, at: usize) -> Option<SymbolId> {
        self.domain_of(self.symbol(at)?)
    }

    fn domain_of(&self, id: SymbolId) -> Option<SymbolId> {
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

    fn symbol(&self, at: usize) -> Option<SymbolId> {
        let name = Some(&self.lexemes[at]).filter(|it| it.token.is_name())?;
        self.document.symbols.symbol_at(name.span.start)
    }

    /// What is called with the bracket at this position.
    fn callee(&self, bracket: usize) -> Option<&'a Target> {
        let name = &self.lexemes[bracket - 1];
        let is_call = self.lexemes[bracket].token == Token::OpenParen && name.token.is_name();
        let mention = self.document.symbols.mention_at(name.span.start);
        mention.filter(|_| is_call).map(|mention| &mention.target)
    }

    fn is_after_operand(&self) -> bool {
        (self.last(0))
            .is_some_and(|it| it.can_end_item() || matches!(it, Token::Unit | Token::Underscore))
    }

    fn innermost(&self) -> Option<Token> {
        self.brackets.last().map(|&at| self.lexemes[at].token)
    }

    /// The token so many places before the last.
    fn last(&self, back: usize) -> Option<Token> {
        self.lexemes.iter().nth_back(back).map(|it| it.token)
    }
}
