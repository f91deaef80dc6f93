//! A column row by row, for drafts that must see which rows belong together.

use crate::cases::Key;
use crate::log::{Flaw, RawValue, key_of};

/// All columns together keep this many cells, so that a wide log takes no more memory.
const MAX_CELLS: usize = 4_000_000;

#[derive(Debug)]
pub struct Trace {
    /// The first rows' cells, each as a key if it can be one.
    pub keys: Vec<Option<Key>>,
    /// The same cells as times, up to the last that is one.
    times: Vec<Option<i64>>,
    /// How many rows in all have no key here.
    pub keyless: u64,
    /// The first cell that is neither a key nor missing.
    pub refused: Option<(String, Flaw)>,
    max_rows: usize,
}

impl Trace {
    /// For one of so many columns.
    pub fn new(columns: usize) -> Self {
        Self {
            keys: Vec::new(),
            times: Vec::new(),
            keyless: 0,
            refused: None,
            max_rows: MAX_CELLS / columns.max(1),
        }
    }

    pub fn see(&mut self, cell: RawValue, time: Option<i64>) {
        let key = key_of(cell);
        self.keyless += u64::from(key.is_err());
        if let Some(flaw) = key.err().filter(|&flaw| flaw != Flaw::Missing) {
            self.refused
                .get_or_insert_with(|| (cell.text().into_owned(), flaw));
        }
        if self.keys.len() < self.max_rows {
            if time.is_some() {
                self.times.resize(self.keys.len(), None);
                self.times.push(time);
            }
            // A draft also compares truth values and fractions, although they are no keys.
            self.keys.push(match key {
                Err(Flaw::NotKey) => Some(Key::from(&*cell.text())),
                key => key.ok(),
            });
        }
    }

    pub fn time(&self, row: usize) -> Option<i64> {
        *self.times.get(row)?
    }
}
