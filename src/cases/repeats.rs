//! Counts the cases whose key has opened an earlier one.

use alloc::collections::BTreeSet;

use super::Key;

/// How many keys are remembered after their cases have closed.
pub const REMEMBERED_KEYS: usize = 4096;

/// The count can be too low only if there are more keys than it remembers, and some cases closed
/// before others arrived.
#[derive(Clone, Debug, Default)]
pub struct Repeats {
    pub count: u64,
    /// The first words of the lowest keys, which are a random sample of all.
    pub remembered: BTreeSet<u64>,
    /// If the sample is full, no word above this one gets in.
    highest: Option<u64>,
}

impl Repeats {
    /// Takes in a case's key. `is_open` says that another open case has it.
    #[inline]
    pub fn note_key(&mut self, key: Key, is_open: bool) {
        self.count += u64::from(self.remember(key.0[0]) || is_open);
    }

    pub fn join_repeats(&mut self, other: &Self) {
        let shared = other.remembered.iter().filter(|&&word| self.remember(word));
        self.count += shared.count() as u64 + other.count;
    }

    /// Whether the word was remembered already.
    #[inline]
    pub fn remember(&mut self, word: u64) -> bool {
        if self.highest.is_some_and(|highest| word > highest) {
            return false;
        }
        let is_new = self.remembered.insert(word);
        if self.remembered.len() > REMEMBERED_KEYS {
            self.highest = self.remembered.pop_last();
        }
        !is_new
    }
}
