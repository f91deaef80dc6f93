//! Text as it is compared.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::MAX_TEXT;
use crate::runtime::MISSING_WORDS;

const TRUE: [&str; 5] = ["true", "1", "yes", "t", "y"];
const FALSE: [&str; 5] = ["false", "0", "no", "f", "n"];

/// UTF-8 if it is valid, and Windows-1252 otherwise. Huge text is cut short, and ends in `…`.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if bytes.len() > MAX_TEXT {
        return format!("{}…", String::from_utf8_lossy(&bytes[..MAX_TEXT])).into();
    }
    decode_whole(bytes)
}

/// As [`decode`], however long the text is.
pub fn decode_whole(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
        }
    }
}

/// Without outer spaces, invisible ones included.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|char: char| char.is_whitespace() || is_invisible(char))
}

/// The same for two texts that differ only in case, outer spaces and Unicode normal form.
pub fn folded(text: &str) -> String {
    let mut folded = String::new();
    fold_into(text, &mut folded);
    folded
}

pub fn fold_into(text: &str, folded: &mut String) {
    folded.clear();
    let text = trim(text);
    if text.is_ascii() {
        folded.push_str(text);
        folded.make_ascii_lowercase();
    } else {
        folded.extend(folded_chars(text));
    }
}

/// Whether text gives `folded`. It stops at the first difference, which is what most cells have.
pub fn folds_to(text: &str, folded: &str) -> bool {
    let text = trim(text);
    if text.is_ascii() {
        text.bytes()
            .map(|byte| byte.to_ascii_lowercase())
            .eq(folded.bytes())
    } else {
        folded_chars(text).eq(folded.chars())
    }
}

/// By way of upper case, so that ß meets SS and ς meets σ.
fn folded_chars(text: &str) -> impl Iterator<Item = char> {
    let chars = text.nfkd().filter(|&char| !is_invisible(char));
    chars
        .flat_map(char::to_uppercase)
        .flat_map(char::to_lowercase)
        .nfkd()
}

/// Whether trimmed text is a way to write that a value is missing.
pub fn is_missing(text: &str) -> bool {
    MISSING_WORDS
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
}

/// The truth value that trimmed text spells.
pub fn truth(text: &str) -> Option<bool> {
    [true, false].into_iter().find(|&truth| {
        truth_words(truth)
            .iter()
            .any(|word| word.eq_ignore_ascii_case(text))
    })
}

pub fn truth_words(truth: bool) -> &'static [&'static str] {
    if truth { &TRUE } else { &FALSE }
}

/// Zero-width spaces, direction marks, byte-order marks and the end-of-file mark of DOS.
fn is_invisible(char: char) -> bool {
    matches!(
        char,
        '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{1a}'
    )
}
