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
mod tree;
mod units;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/fair.rs"
);

pub use builder::{MAX_NESTING, too_deep};
pub use decode::{MAX_SPEC_BYTES, decode, size_problem};
pub use literal::{MAX_CONSTANT_BITS, constant_problem, parse_number};
pub use token::is_keyword;
pub use tree::*;
pub use units::Unit;

use crate::diagnostic::Diagnostics;

/// Parses as much of `text` as it can, and reports the rest.
pub fn parse<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Tree<'a> {
    let (mut lexemes, docs) = lexer::lex(text, diagnostics);
    keywords::mend(text, &mut lexemes, diagnostics);
    units::mark(text, &mut lexemes);
    let mut tree = items::parse(text, &lexemes, diagnostics);
    tree.docs = docs;
    tree
}
