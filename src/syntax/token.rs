//! The words and signs of the language.

use logos::Logos;
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::spec::Span;

/// The keywords that start an item.
pub const ITEM_KEYWORDS: [&str; 10] = [
    "event",
    "assume",
    "confidence",
    "method",
    "let",
    "atom",
    "derive",
    "where",
    "measure",
    "require",
];

/// A token and its place.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    pub starts_line: bool,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}]+")]
#[rustfmt::skip]
pub enum Token {
    #[token("event")] Event,
    #[token("assume")] Assume,
    #[token("confidence")] Confidence,
    #[token("method")] Method,
    #[token("let")] Let,
    #[token("atom")] Atom,
    #[token("derive")] Derive,
    #[token("where")] Where,
    #[token("measure")] Measure,
    #[token("require")] Require,
    #[token("and")] And,
    #[token("or")] Or,
    #[token("not")] Not,
    #[token("then")] Then,
    #[token("in")] In,
    #[token("true")] True,
    #[token("false")] False,
    #[token("by")] By,
    #[token("import")] Reserved,

    // Special in a field's type, and names elsewhere.
    #[token("optional")] Optional,
    #[token("from")] From,

    // The lexer extends a word over the letters of other scripts, whose tables would bloat this automaton.
    #[regex("[A-Za-z_][A-Za-z0-9_]*", priority = 1)] Name,
    #[regex(r"([0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")] Number,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)] Text,
    #[regex(r"//[^\r\n]*", allow_greedy = true)] Comment,

    #[token("_")] Underscore,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token(":")] Colon,
    #[token("=")] Assign,
    #[token("|")] Bar,
    #[token("->")] Arrow,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] AtMost,
    #[token(">")] Greater,
    #[token(">=")] AtLeast,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("^")] Caret,
    #[token("@")] At,
    #[token("%")] Percent,

    /// What other languages write, which `lookalike` explains.
    #[regex(r"&&|\|\||=>|=<|<>|===|!==|\*\*|/\*|:=|-->")] Foreign,
    /// A name such as `days`, where `units` finds it after an amount.
    Unit,
    /// The name `within`, where `units` finds it before the fields of an event.
    Within,
    /// Something that has been reported already.
    Invalid,
}

/// Whether `word` cannot be a name.
pub fn is_keyword(word: &str) -> bool {
    Token::spelled(word).is_some_and(Token::is_keyword)
}

/// Whether all of `word` is one name.
pub fn is_name(word: &str) -> bool {
    let is_word =
        word.starts_with(|c| c == '_' || is_xid_start(c)) && word.chars().all(is_xid_continue);
    is_word && word != "_" && !is_keyword(word)
}

impl Token {
    /// The token that is all of `text`.
    pub fn spelled(text: &str) -> Option<Self> {
        let mut lexer = Self::lexer(text);
        lexer
            .next()?
            .ok()
            .filter(|_| lexer.span() == (0..text.len()))
    }

    pub fn starts_item(self) -> bool {
        use Token::*;
        matches!(self, Event | Assume | Confidence | Method | Where) || self.starts_definition()
    }

    /// Whether a name follows, which the item defines.
    pub fn starts_definition(self) -> bool {
        use Token::*;
        matches!(self, Let | Atom | Derive | Measure | Require)
    }

    pub fn is_keyword(self) -> bool {
        use Token::*;
        self.starts_item()
            || matches!(
                self,
                And | Or | Not | Then | In | True | False | By | Reserved
            )
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::Optional | Self::From)
    }

    pub fn is_opening(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket | Self::OpenBrace)
    }

    pub fn is_closing(self) -> bool {
        matches!(
            self,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace
        )
    }

    /// Whether an item can end with it.
    pub fn can_end_item(self) -> bool {
        use Token::*;
        self.is_name()
            || self.is_closing()
            || matches!(self, Number | Text | True | False | Percent | Invalid)
    }

    pub fn can_start_expression(self) -> bool {
        use Token::*;
        self.is_name()
            || self.is_opening()
            || matches!(self, Number | Text | True | False | Not | Minus | Invalid)
    }
}
