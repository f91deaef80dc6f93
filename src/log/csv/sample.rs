//! The first rows of a table, as one delimiter would split them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::split::{RowSpans, Split, split, unquote};
use crate::log::value::{decode, trim};
use crate::log::{Delimiter, Quote};

const MAX_ROWS: usize = 1000;
const MAX_BYTES: usize = 256 << 10;

pub struct Sample<'a> {
    pub delimiter: Delimiter,
    /// Without those that are blank or have an unclosed quote.
    pub rows: Vec<SampleRow<'a>>,
}

pub struct SampleRow<'a> {
    /// Its place in the sample.
    pub span: Range<usize>,
    bytes: &'a [u8],
    cells: RowSpans,
    quote: Quote,
}

impl<'a> Sample<'a> {
    /// Splits whole lines.
    pub fn new(bytes: &'a [u8], delimiter: Delimiter, quote: Quote) -> Self {
        let (mut rows, mut start, mut taken) = (Vec::new(), 0, 0);
        let mut cells = RowSpans::default();
        while start < bytes.len() && rows.len() < MAX_ROWS && (taken < MAX_BYTES || rows.len() < 3)
        {
            let bytes = &bytes[start..];
            match split(bytes, true, delimiter, quote, &mut cells) {
                Split::Row(len) => {
                    let row = SampleRow {
                        span: start..start + len,
                        bytes,
                        cells: cells.clone(),
                        quote,
                    };
                    if (0..row.width()).any(|at| !row.is_empty(at)) {
                        taken += len;
                        rows.push(row);
                    }
                    start += len;
                }
                Split::Unclosed(len) => start += len,
                Split::Incomplete => break,
            }
        }
        Self { delimiter, rows }
    }
}

impl SampleRow<'_> {
    pub fn width(&self) -> usize {
        self.cells.spans.len()
    }

    /// Whether it has more cells than a table can.
    pub fn is_too_wide(&self) -> bool {
        self.cells.count > self.width()
    }

    /// Whether it ends in CR CR LF, as when Windows translates a line end that was already CR LF.
    pub fn has_doubled_end(&self) -> bool {
        self.bytes[self.span.len() - 1..].starts_with(b"\r\r\n")
    }

    /// A cell's text, untrimmed. Empty past the row's end.
    pub fn text(&self, at: usize) -> String {
        let raw = self
            .cells
            .spans
            .get(at)
            .map(|span| &self.bytes[span.clone()]);
        decode(unquote(
            raw.unwrap_or_default(),
            self.quote,
            &mut Vec::new(),
        ))
        .into_owned()
    }

    pub fn texts(&self) -> Vec<String> {
        (0..self.width()).map(|at| self.text(at)).collect()
    }

    pub fn is_empty(&self, at: usize) -> bool {
        trim(&self.text(at)).is_empty()
    }
}

/// The most common number of cells, the larger on a tie, and the share of rows that have it.
pub fn usual_width(rows: &[SampleRow]) -> Option<(usize, f64)> {
    let mut counts = BTreeMap::<usize, usize>::new();
    for row in rows {
        *counts.entry(row.width()).or_default() += 1;
    }
    let (width, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    Some((width, count as f64 / rows.len() as f64))
}
