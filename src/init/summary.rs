//! Tables that count a group's people, and those of them for whom something is true.

use crate::log::{RawValue, Row};

/// The events of a row for which the column of `--of-which` has one truth value.
pub struct PartOfRow<'a> {
    pub row: &'a mut dyn Row,
    /// The column of counts, and how many events this part has.
    pub count: (usize, u64),
    pub of_which: (usize, bool),
}

impl Row for PartOfRow<'_> {
    fn copies(&self, field: usize) -> usize {
        self.row.copies(field)
    }

    fn cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        if field == self.count.0 {
            RawValue::Number(self.count.1 as f64)
        } else if field == self.of_which.0 {
            RawValue::Truth(self.of_which.1)
        } else {
            self.row.cell(field, copy)
        }
    }
}
