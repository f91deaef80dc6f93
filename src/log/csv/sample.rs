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
    pub quote: Quote,
    /// How many rows have an unclosed quote.
    unclosed: usize,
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
        let (mut cells, mut unclosed) = (RowSpans::default(), 0);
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
                Split::Unclosed(len) => {
                    unclosed += 1;
                    start += len;
                }
                Split::Incomplete => break,
            }
        }
        Self {
            delimiter,
            quote,
            unclosed,
            rows,
        }
    }

    /// The same, with backslashes as escapes if the quotes make more sense so.
    pub fn with_likeliest_quote(bytes: &'a [u8], delimiter: Delimiter) -> Self {
        let doubled = Self::new(bytes, delimiter, Quote::Double);
        if memchr::memmem::find(bytes, b"\\\"").is_none() {
            return doubled;
        }
        let escaped = Self::new(bytes, delimiter, Quote::Backslash);
        let is_regular = doubled.unclosed == 0
            && usual_width(&doubled.rows).is_some_and(|(_, share)| share == 1.0);
        let hides_rows = is_regular && escaped.rows.len() < doubled.rows.len();
        // The sample may end inside the last row's quotes.
        if !hides_rows && escaped.unclosed <= 1 && escaped.broken_rows() < doubled.broken_rows() {
            escaped
        } else {
            doubled
        }
    }

    fn broken_rows(&self) -> usize {
        self.unclosed
            + self
                .rows
                .iter()
                .filter(|row| row.has_broken_quotes())
                .count()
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

    pub fn is_quoted(&self, at: usize) -> bool {
        let span = self.cells.spans.get(at);
        span.is_some_and(|span| self.bytes[span.clone()].trim_ascii().starts_with(b"\""))
    }

    /// Whether a cell starts with a quote that does not enclose it.
    fn has_broken_quotes(&self) -> bool {
        let is_kept = |cell: &[u8]| unquote(cell, self.quote, &mut Vec::new()).len() == cell.len();
        (0..self.width())
            .any(|at| self.is_quoted(at) && is_kept(&self.bytes[self.cells.spans[at].clone()]))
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
