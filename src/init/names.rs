//! Names for a log's columns and values that a spec can hold.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use super::signs;
use crate::spec::rust_names::{camel_case, snake_case};
use crate::syntax::is_keyword;

const MAX_CHARS: usize = 48;
/// The functions that a draft calls. A field or definition of the same name would hide one.
const CALLED: [&str; 7] = [
    "demographic_parity_difference",
    "demographic_parity_ratio",
    "equal_opportunity_difference",
    "equalized_odds_difference",
    "lately",
    "recent",
    "selection_rate",
];

/// One scope's names, which differ in the spec and in generated Rust.
#[derive(Debug, Default)]
pub struct Names {
    written: HashSet<String>,
    in_rust: HashSet<String>,
}

impl Names {
    /// A name for a field or a definition.
    pub fn item(&mut self, text: &str) -> String {
        let name = cased(text, "column", str::to_snake_case);
        let is_reserved = is_keyword(&name) || CALLED.contains(&name.as_str());
        self.unique(
            if is_reserved { name + "_value" } else { name },
            "_",
            &Self::default(),
        )
    }

    /// The same, for a text that is made of names and must keep its end.
    pub fn whole_item(&mut self, text: &str) -> String {
        if text.chars().count() > MAX_CHARS {
            self.sentence(text)
        } else {
            self.item(text)
        }
    }

    /// Keeps a name from being given out.
    pub fn reserve(&mut self, name: &str) {
        self.unique(name.to_owned(), "_", &Self::default());
    }

    /// A name that keeps every word, sign and number of a text, however long it is.
    pub fn sentence(&mut self, text: &str) -> String {
        let words = text.split(' ').map(signs::in_words);
        let name = joined_digits(&Vec::from_iter(words).join(" ")).to_snake_case();
        let name = name.nfc().filter(|&char| is_xid_continue(char));
        self.unique(name.collect(), "_", &Self::default())
    }

    /// A name for a variant of `field`, other than those of the `items`.
    pub fn variant(&mut self, text: &str, field: &str, items: &Self) -> String {
        let text = signs::in_words(text);
        let is_plain = text.starts_with(|char: char| char.is_ascii_uppercase())
            && text.chars().all(|char| char.is_ascii_alphanumeric());
        let name = if is_plain {
            text
        } else {
            cased(&joined_digits(&text), field, str::to_upper_camel_case)
        };
        self.unique(name, "V", items)
    }

    fn unique(&mut self, name: String, joint: &str, others: &Self) -> String {
        let numbered = (2..).map(|number| format!("{name}{joint}{number}"));
        let in_rust = |name: &str| [snake_case(name), camel_case(name)];
        let is_free = |name: &String| {
            !self.written.contains(name)
                && !others.written.contains(name)
                && !in_rust(name).iter().any(|name| self.in_rust.contains(name))
        };
        let free = std::iter::once(name.clone())
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        self.in_rust.extend(in_rust(&free));
        self.written.insert(free.clone());
        free
    }
}

/// The letters and digits of a text in some case, after `prefix` if they cannot start a name.
fn cased(text: &str, prefix: &str, case: fn(&str) -> String) -> String {
    let letters = text
        .nfkc()
        .take(MAX_CHARS)
        .map(|char| if is_xid_continue(char) { char } else { ' ' });
    let letters: String = letters.collect();
    let name = |text: &str| -> String {
        case(text)
            .nfc()
            .filter(|&char| is_xid_continue(char))
            .collect()
    };
    Some(name(&letters))
        .filter(|name| name.starts_with(is_xid_start))
        .unwrap_or_else(|| {
            let digits_meet = prefix.ends_with(char::is_numeric)
                && letters.trim_start().starts_with(char::is_numeric);
            let joint = if digits_meet { " is " } else { " " };
            name(&format!("{prefix}{joint}{letters}"))
        })
}

/// Keeps `25 - 45` and `2.5` from becoming 2545 and 25.
fn joined_digits(text: &str) -> String {
    let pieces: Vec<_> = text.split_inclusive(['-', '–', '.']).collect();
    let mut joined = String::new();
    for (piece, next) in pieces.iter().zip(pieces.iter().skip(1).chain([&""])) {
        let before = piece.trim_end_matches(['-', '–', '.']).trim_end();
        let is_digit = |char: char| char.is_ascii_digit();
        joined += piece;
        if before.ends_with(is_digit) && next.trim_start().starts_with(is_digit) {
            joined += if piece.ends_with('.') {
                " point "
            } else {
                " to "
            };
        }
    }
    joined
}
