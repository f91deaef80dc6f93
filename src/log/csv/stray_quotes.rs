//! Noticing two stray quotes that hide the rows between them.
//!
//! A writer that quotes nothing may start one cell with a quote and end a later one with another.
//! That reads as a valid cell of several lines, so only the look of those lines gives it away.

use crate::log::Delimiter;
use crate::log::value::{Decoder, Written, decode, trim, truth};

#[derive(Clone, Debug)]
pub struct StrayQuotes {
    delimiter: u8,
    width: usize,
    /// Each field, with its column.
    fields: Vec<(usize, Decoder)>,
}

impl StrayQuotes {
    /// `None` for a table in which any line would look like a row.
    pub fn new(delimiter: Delimiter, width: usize, fields: Vec<(usize, Decoder)>) -> Option<Self> {
        match delimiter {
            Delimiter::Byte(delimiter) if width > 1 => Some(Self {
                delimiter,
                width,
                fields,
            }),
            _ => None,
        }
    }

    /// How many lines a row has, if it has several and each looks like a row.
    pub fn hidden_rows(&mut self, row: &[u8]) -> Option<usize> {
        let delimiter = self.delimiter;
        if memchr::memchr_iter(delimiter, row).count() < 2 * (self.width - 1) {
            return None;
        }
        let lines = row
            .split(|byte| matches!(byte, b'\n' | b'\r'))
            .filter(|line| !line.is_empty());
        let is_whole = |line: &[u8]| memchr::memchr_iter(delimiter, line).count() + 1 == self.width;
        if !lines.clone().all(is_whole) {
            return None;
        }
        // Prose has commas too, so the lines count as rows only if some column has a valid value in
        // each.
        let mut has_values = vec![true; self.width];
        for line in lines.clone() {
            for (at, cell) in line.split(|&byte| byte == delimiter).enumerate() {
                has_values[at] = has_values[at] && self.is_value(at, trim(&decode(cell)));
            }
        }
        has_values.contains(&true).then(|| lines.count())
    }

    fn is_value(&mut self, column: usize, text: &str) -> bool {
        let mut fields = self.fields.iter_mut().filter(|(at, _)| *at == column);
        // Prose has no tabs, so tab-separated lines count as rows whatever their text.
        let is_text = !text.is_empty() && !text.contains('"');
        (self.delimiter == b'\t' && is_text)
            || truth(text).is_some()
            || Written::of(text).is_number()
            || fields.any(|(_, decoder)| decoder.spells(text))
    }
}
