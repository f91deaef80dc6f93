//! The words, such as `NA` or `None`, that were taken for missing values.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

/// A row in which a column's value is missing, and the word that the log has there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingWord {
    pub row: usize,
    pub column: String,
    pub word: String,
}

/// The words of each column. They are sorted, so the order in which they came does not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct MissingWords(BTreeMap<String, BTreeSet<String>>);

impl MissingWords {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, column: &str) -> Vec<String> {
        self.0.get(column).into_iter().flatten().cloned().collect()
    }

    pub fn insert(&mut self, column: &str, word: &str) {
        let words = self.0.entry(column.to_owned()).or_default();
        words.insert(word.to_owned());
    }

    pub fn add(&mut self, other: &Self) {
        for (column, words) in &other.0 {
            words.iter().for_each(|word| self.insert(column, word));
        }
    }
}
