//! From a spec's bytes to a tree with spans. A mistake costs at most the item or field that it is in.

mod builder;
mod decode;
mod expected;
mod items;
mod keywords;
mod lexer;
mod literal;
mod lookalike;
mod token;
mod tokens;
mod tree;
mod units;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/fair.rs"
);

pub use builder::{MAX_NESTING, too_deep};
pub use decode::{MAX_SPEC_BYTES, decode, encode_like, line_end, size_problem, styled_like};
pub use literal::{MAX_CONSTANT_BITS, constant_problem, parse_number, text_literal, unescape};
pub use token::{Lexeme, Token, is_keyword, is_name};
pub use tokens::Tokens;
pub use tree::*;
pub use units::{UNITS, Unit};

use crate::diagnostic::Diagnostics;

/// Parses as much of `text` as it can, and reports the rest.
pub fn parse<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Tree<'a> {
    let mut tokens = lexer::lex(text, diagnostics);
    keywords::mend(text, &mut tokens.lexemes, diagnostics);
    units::mark(text, &mut tokens.lexemes);
    let tree = items::parse(text, &tokens.lexemes, diagnostics);
    Tree { tokens, ..tree }
}
