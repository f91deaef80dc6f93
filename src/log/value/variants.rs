//! Which variant a text means.

use std::collections::HashMap;
use std::fmt::Write;

use super::Written;
use super::words::{fold_into, folded, is_missing, trim, truth_words};
use crate::log::fault::Flaw;
use crate::spec::Variant;

/// A field's spellings, from the strictest match to the loosest.
#[derive(Debug, Default)]
pub struct Spellings {
    exact: Matches,
    loose: Matches,
    numeric: Matches,
    /// The ASCII remains of the other spellings, which recognise them when read in the wrong
    /// encoding.
    skeletons: Vec<String>,
    catch_all: Option<u32>,
}

/// The variant for each key, or `None` where variants share it.
#[derive(Debug, Default)]
struct Matches(HashMap<String, Option<u32>>);

impl Spellings {
    pub fn new(variants: &[Variant]) -> Self {
        let mut all = Self::default();
        for (variant, position) in variants.iter().zip(0..) {
            if variant.catch_all {
                all.catch_all = Some(position);
                continue;
            }
            for spelling in &variant.spellings {
                all.exact.insert(spelling.clone(), position);
                all.loose.insert(folded(spelling), position);
                let mut number = String::new();
                if numeric_key(trim(spelling), &mut number) {
                    all.numeric.insert(number, position);
                }
                if !spelling.is_ascii() {
                    all.skeletons.push(skeleton(spelling).collect());
                }
            }
        }
        all
    }

    /// The variant that `text` means, or `None` if it is missing. `is_guess` says that the text was
    /// not UTF-8, and `key` is scratch space.
    pub fn find(&self, text: &str, is_guess: bool, key: &mut String) -> Result<Option<u32>, Flaw> {
        if let Some(found) = self.named(text, key) {
            return found.map(Some);
        }
        let text = trim(text);
        if is_missing(text) {
            return Ok(None);
        }
        if self.is_garbled(text, is_guess, key) {
            return Err(Flaw::Garbled);
        }
        let catch_all = self.catch_all.ok_or(Flaw::UnknownVariant)?;
        let bare = text
            .trim_start_matches('=')
            .trim_matches(['"', '\'', '“', '”', '‘', '’'])
            .trim_end_matches(['.', ',', ';']);
        if text.contains('\0')
            || (bare != text && !bare.is_empty() && self.named(bare, key).is_some())
        {
            return Err(Flaw::Mangled);
        }
        Ok(Some(catch_all))
    }

    /// The variant for a typed null, which a text file would write as nothing.
    pub fn of_null(&self) -> Option<u32> {
        self.exact.get("").or_else(|| self.exact.get("null"))?.ok()
    }

    /// The variant for a typed truth value, in any of its spellings.
    pub fn of_truth(&self, truth: bool) -> Result<u32, Flaw> {
        let named = truth_words(truth)[..3]
            .iter()
            .find_map(|word| self.loose.get(word));
        named.unwrap_or(self.catch_all.ok_or(Flaw::UnknownVariant))
    }

    pub fn named(&self, text: &str, key: &mut String) -> Option<Result<u32, Flaw>> {
        let trimmed = trim(text);
        let strict = self.exact.get(text).or_else(|| self.exact.get(trimmed));
        strict
            .or_else(|| {
                fold_into(trimmed, key);
                self.loose.get(key)
            })
            .or_else(|| {
                let is_number = !self.numeric.0.is_empty() && numeric_key(trimmed, key);
                is_number.then(|| self.numeric.get(key))?
            })
    }

    fn is_garbled(&self, text: &str, is_guess: bool, key: &mut String) -> bool {
        if self.skeletons.is_empty() || text.is_ascii() {
            return false;
        }
        if is_guess || text.contains(char::REPLACEMENT_CHARACTER) {
            return self
                .skeletons
                .iter()
                .any(|known| known.chars().eq(skeleton(text)));
        }
        // UTF-8 that was once taken for Windows-1252 and saved again.
        let (bytes, ..) = encoding_rs::WINDOWS_1252.encode(text);
        std::str::from_utf8(&bytes).is_ok_and(|meant| self.named(meant, key).is_some())
    }
}

impl Matches {
    fn insert(&mut self, key: String, position: u32) {
        let known = self.0.entry(key).or_insert(Some(position));
        *known = known.filter(|&known| known == position);
    }

    fn get(&self, key: &str) -> Option<Result<u32, Flaw>> {
        Some(self.0.get(key)?.ok_or(Flaw::AmbiguousVariant))
    }
}

fn skeleton(text: &str) -> impl Iterator<Item = char> {
    trim(text)
        .chars()
        .filter(char::is_ascii)
        .map(|char| char.to_ascii_lowercase())
}

/// Writes the one form that `1`, `01` and `1.0` share, if the text is a number.
fn numeric_key(text: &str, key: &mut String) -> bool {
    key.clear();
    let whole = text
        .split_once('.')
        .filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'));
    // Long codes differ in digits that a float does not hold.
    if let Ok(whole) = whole.map_or(text, |(whole, _)| whole).parse::<i128>() {
        return write!(key, "{whole}").is_ok();
    }
    let number = Written::of(text)
        .evident()
        .filter(|number| number.abs() < 1e15);
    number.is_some_and(|number| write!(key, "{}", number + 0.0).is_ok())
}
