//! Where a table's columns are.

use crate::log::value::{decode, trim};
use crate::log::{Delimiter, Quote};

#[derive(Clone, Debug)]
pub struct CsvLayout {
    pub delimiter: Delimiter,
    pub quote: Quote,
    /// Whether it was written from a workbook, so that a cell without quotes is not text.
    pub is_typed: bool,
    pub names: Vec<String>,
    /// How many cells most rows have. It is not the number of names if only the rows, or only the
    /// header, end in a delimiter.
    pub width: usize,
    /// Cells from this one on must be empty.
    pub filled: usize,
    /// For each field, the columns that hold it.
    pub copies: Vec<Vec<usize>>,
    /// Whether a row of empty cells is an event, and not a spreadsheet's empty row.
    pub takes_empty_rows: bool,
    /// Whether an empty line is one too, which is how a table of one column has a missing value.
    pub takes_empty_lines: bool,
    pub reads_first_column: bool,
    /// Whether a row of totals, labelled in a first column that no field reads, could pass for an event.
    pub may_hide_totals: bool,
    /// For each column, whether its name is also one of its values, as `approved` may be.
    pub is_own_value: Vec<bool>,
}

/// A quick test of a cell, which every name of a column passes and few other cells do.
#[derive(Clone, Debug)]
pub struct NameFilter {
    /// For each first byte, in either case, a bit for each length.
    lengths: Box<[u64; 256]>,
}

impl NameFilter {
    pub fn new(names: &[String]) -> Self {
        let mut lengths = Box::new([0; _]);
        for name in names.iter().map(|name| trim(name).as_bytes()) {
            let first = name.first().copied().unwrap_or_default();
            for first in [first.to_ascii_lowercase(), first.to_ascii_uppercase()] {
                lengths[usize::from(first)] |= 1 << (name.len() % 64);
            }
        }
        Self { lengths }
    }

    #[inline]
    pub fn may_be_name(&self, cell: &[u8]) -> bool {
        match *cell {
            [first @ b'!'..=b'~', .., b'!'..=b'~'] | [first @ b'!'..=b'~'] if cell.is_ascii() => {
                self.lengths[usize::from(first)] >> (cell.len() % 64) & 1 == 1
            }
            _ => true,
        }
    }
}

impl CsvLayout {
    /// Whether a field's cell shows that its row is data, and cannot be a header or a blank line.
    pub fn is_data(&self, field: usize, text: &[u8]) -> bool {
        let text = decode(text);
        let text = trim(&text);
        let is_blank_line = self.width == 1 && text.is_empty();
        !is_blank_line && !self.shows_header(field, text)
    }

    /// Whether trimmed text in a field's cell marks its row as a header.
    pub fn shows_header(&self, field: usize, text: &str) -> bool {
        !self.is_own_value[self.copies[field][0]]
            && (0..self.names.len()).any(|at| self.is_name_of(at, text))
    }

    /// Whether the fields' own cells can tell a header from a row.
    pub fn fields_show_header(&self) -> bool {
        self.copies.iter().any(|at| !self.is_own_value[at[0]])
    }

    /// Whether every column's name is also one of its values, so that a line equal to the header is
    /// data.
    pub fn header_is_row(&self) -> bool {
        self.is_own_value.iter().all(|&is_value| is_value)
    }

    /// Whether trimmed text is a column's name.
    pub fn is_name_of(&self, column: usize, text: &str) -> bool {
        !text.is_empty() && trim(&self.names[column]).eq_ignore_ascii_case(text)
    }
}
