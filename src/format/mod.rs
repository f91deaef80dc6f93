//! The formatter. It changes only white space and the commas that end lists.

mod cursor;
mod expressions;
mod items;

use pretty::Arena;

use self::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::driver::{self, on_large_stack};
use crate::syntax::{MAX_SPEC_BYTES, Token, Tree};

/// The columns that a line should fit in.
pub const WIDTH: usize = 100;

/// The spec in its one style, with `\n` for line ends, or else why it must be left as it is.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    on_large_stack(|| {
        let tree = parsed(text)?;
        let formatted = laid_out(&tree);
        let problem = match parsed(&formatted) {
            Ok(again) if says_the_same(&tree, &again) => return Ok(formatted),
            _ if formatted.len() > MAX_SPEC_BYTES => {
                "the formatted spec would pass the limit of 4 MiB"
            }
            _ => "formatting would change what this spec says, which is a fault in fairc",
        };
        Err(vec![Diagnostic::error(problem)])
    })
}

fn parsed(text: &str) -> Result<Tree<'_>, Vec<Diagnostic>> {
    let mut diagnostics = Diagnostics::default();
    let tree = driver::parse(text, &mut diagnostics).filter(|_| !diagnostics.has_errors());
    tree.ok_or_else(|| diagnostics.into_sorted())
}

fn laid_out(tree: &Tree) -> String {
    let arena = Arena::new();
    let text = Cursor::new(&arena, tree).spec().pretty(WIDTH).to_string();
    let lines = text.trim().lines();
    lines.flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn says_the_same(one: &Tree, other: &Tree) -> bool {
    tokens(one).eq(tokens(other)) && comments(one).eq(comments(other))
}

/// All but the commas that end lists.
fn tokens<'a>(tree: &'a Tree) -> impl Iterator<Item = (Token, &'a str)> {
    let lexemes = &tree.tokens.lexemes;
    let is_last_comma = |at: usize| {
        lexemes[at].token == Token::Comma
            && lexemes.get(at + 1).is_some_and(|it| ends_list(it.token))
    };
    let kept = (0..lexemes.len()).filter(move |&at| !is_last_comma(at));
    kept.map(|at| (lexemes[at].token, &tree.text[lexemes[at].span.clone()]))
}

fn comments<'a>(tree: &'a Tree) -> impl Iterator<Item = &'a str> {
    let spans = tree.tokens.comments.iter();
    spans.map(|span| tree.text[span.clone()].trim_end())
}

fn ends_list(token: Token) -> bool {
    token.is_closing() || token == Token::Colon
}
