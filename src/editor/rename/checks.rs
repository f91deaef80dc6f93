//! Compares a spec with its renamed self.

use std::collections::HashSet;

use crate::check::{Mention, Target};
use crate::diagnostic::{Code, Diagnostic};
use crate::editor::Document;
use crate::text::backticked;

/// The errors that a new name can cause by itself.
const CLASHES: [Code; 4] = [
    Code::DefinedTwice,
    Code::RustNameClash,
    Code::AmbiguousVariant,
    Code::SharedSpelling,
];

impl Document {
    /// Refuses a name that brings an error, or makes any name stand for something else.
    pub(super) fn check_unchanged(&self, renamed: &Self, name: &str) -> Result<(), String> {
        let name = backticked(name);
        let was_sound = !self.has_errors();
        let count = |document: &Self, code| {
            document
                .diagnostics
                .iter()
                .filter(|it| it.code == code)
                .count()
        };
        let is_new = |error: &&Diagnostic| {
            let is_clash = error.code.is_some_and(|code| CLASHES.contains(&code));
            error.is_error()
                && (was_sound || (is_clash && count(renamed, error.code) > count(self, error.code)))
        };
        if let Some(error) = renamed.diagnostics.iter().rfind(is_new) {
            return Err(format!("with the name {name}, {}", error.message));
        }
        let (old, new) = (&self.symbols, &renamed.symbols);
        let mut seen = HashSet::new();
        let mut is_kept = |(old, new): (&Mention, &Mention)| match (&old.target, &new.target) {
            (Target::Own(old), _) if old.is_empty() => true,
            (Target::Own(old), Target::Own(new)) => {
                let is_subset =
                    || !new.is_empty() && new.iter().all(|id| old.binary_search(id).is_ok());
                !seen.insert((old.as_ptr(), new.as_ptr())) || is_subset()
            }
            (old, new) => !matches!(old, Target::Own(_)) && !matches!(new, Target::Own(_)),
        };
        if old.mentions.len() != new.mentions.len()
            || !old.mentions.iter().zip(&new.mentions).all(&mut is_kept)
        {
            return Err(format!(
                "{name} would hide another name, or be hidden by it"
            ));
        }
        if was_sound && old.ties != new.ties {
            return Err(format!(
                "another field has a variant {name}, which this one would then match"
            ));
        }
        Ok(())
    }
}
