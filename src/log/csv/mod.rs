//! CSV and its relatives.

mod detect;
mod fast_path;
mod guess;
mod layout;
mod sample;
mod scan;
mod split;
mod stray_quotes;

use std::ops::Range;

pub use detect::{Detected, detect};

use fast_path::CsvFastPath;
use layout::CsvLayout;
use split::{RowSpans, Split, split, unquote};
use stray_quotes::StrayQuotes;

use super::error::Problem;
use super::fault::Fault;
use super::input::typed_cell;
use super::rows::{Row, Rows};
use super::text::{FastRows, ParsedRow, RowOutcome, Take};
use super::value::{RawValue, Written, decode, is_missing, is_total, trim};
use super::{Delimiter, Quote};
use crate::events::Batch;

/// Finds the rows of a table whose layout is known.
#[derive(Clone, Debug)]
pub struct Csv {
    layout: CsvLayout,
    /// `None` if the user has said what quotes mean.
    stray_quotes: Option<StrayQuotes>,
    fast_path: Option<CsvFastPath>,
    cells: RowSpans,
    scratch: Vec<u8>,
}

struct CsvRow<'a> {
    bytes: &'a [u8],
    csv: &'a mut Csv,
    /// How many leading cells are surely whole, and in their own columns.
    intact: usize,
}

impl Csv {
    fn new(layout: CsvLayout, stray_quotes: Option<StrayQuotes>) -> Self {
        Self {
            layout,
            stray_quotes,
            fast_path: None,
            cells: RowSpans::default(),
            scratch: Vec::new(),
        }
    }

    pub fn names(&self) -> &[String] {
        &self.layout.names
    }

    pub fn delimiter(&self) -> Delimiter {
        self.layout.delimiter
    }

    /// Takes the table to be written from a workbook.
    pub fn set_typed(&mut self) {
        self.layout.is_typed = true;
    }

    /// Adds leading rows by the fast path.
    pub fn read_fast(
        &mut self,
        padded: &[u8],
        rows: &mut Rows,
        batch: &mut Batch,
        room: usize,
    ) -> FastRows {
        let (layout, stray_quotes) = (&self.layout, self.stray_quotes.as_mut());
        let fast_path = self
            .fast_path
            .get_or_insert_with(|| CsvFastPath::new(&rows.decoders, layout));
        fast_path.read(padded, layout, stray_quotes, rows, batch, room)
    }

    /// Reads the first row by the full rules. `None` if it is not all there.
    pub fn parse_row(
        &mut self,
        bytes: &[u8],
        complete: bool,
        take: &mut Take,
    ) -> Option<ParsedRow> {
        let (delimiter, quote) = (self.layout.delimiter, self.layout.quote);
        let (len, outcome) = match split(bytes, complete, delimiter, quote, &mut self.cells) {
            Split::Incomplete => return None,
            Split::Unclosed(len) => (len, RowOutcome::Bad(Fault::UnclosedQuote)),
            Split::Row(len) => match self.hidden_rows(&bytes[..len]) {
                Some(lines) => (len, RowOutcome::Fatal(Problem::QuotesHideRows(lines))),
                None => (len, self.row(bytes, usize::MAX).hand_to(take)),
            },
        };
        Some(ParsedRow {
            span: 0..len,
            outcome,
        })
    }

    /// The row that [`Self::parse_row`] has just found bad, given as `bytes`.
    pub fn bad_row<'a>(&'a mut self, bytes: &'a [u8], fault: &Fault) -> impl Row + use<'a> {
        // A cell is whole if a delimiter or a closing quote ends it.
        let is_whole = |span: &&Range<usize>| match bytes.get(span.end) {
            Some(b'\r' | b'\n') | None => {
                let cell = bytes.get((*span).clone()).unwrap_or_default();
                self.layout.quote != Quote::None && matches!(cell, [b'"', .., b'"'])
            }
            Some(_) => true,
        };
        let whole = self.cells.spans.iter().take_while(is_whole).count();
        let intact = match *fault {
            // A cell too many, or one left out between spaces, may have moved all but the first.
            Fault::Width { found, expected }
                if found > expected || self.layout.delimiter == Delimiter::Spaces =>
            {
                whole.min(1)
            }
            Fault::Width { .. } | Fault::UnclosedQuote => whole,
            _ => usize::MAX,
        };
        self.row(bytes, intact)
    }

    fn row<'a>(&'a mut self, bytes: &'a [u8], intact: usize) -> CsvRow<'a> {
        CsvRow {
            bytes,
            csv: self,
            intact,
        }
    }

    fn hidden_rows(&mut self, row: &[u8]) -> Option<usize> {
        self.stray_quotes.as_mut()?.hidden_rows(row)
    }
}

impl CsvRow<'_> {
    fn hand_to(&mut self, take: &mut Take) -> RowOutcome {
        if self.is_blank() {
            return RowOutcome::Fine;
        }
        if !self.names_every_field() {
            return self.hand_over(take);
        }
        // Files that were joined repeat their header, which is no row.
        if self.is_same_header() && !self.csv.layout.header_is_row() {
            return RowOutcome::Fine;
        }
        let outcome = (!self.has_name_for_value()).then(|| self.hand_over(take));
        match outcome {
            Some(RowOutcome::Fine) => RowOutcome::Fine,
            _ if self.can_be_other_header() => RowOutcome::Fatal(Problem::HeaderChanged),
            _ => outcome.unwrap_or_else(|| self.hand_over(take)),
        }
    }

    fn hand_over(&mut self, take: &mut Take) -> RowOutcome {
        let (found, layout) = (self.csv.cells.count, &self.csv.layout);
        let (expected, filled) = (layout.width, layout.filled);
        if found != expected && found != layout.names.len() {
            return RowOutcome::Bad(Fault::Width { found, expected });
        }
        if !self.is_empty_from(filled) {
            return RowOutcome::Bad(Fault::Width {
                found,
                expected: filled,
            });
        }
        if self.csv.layout.may_hide_totals
            && let Some(total) = self.as_total()
        {
            return RowOutcome::Bad(total);
        }
        match take(self) {
            Ok(()) => RowOutcome::Fine,
            Err(fault) if self.csv.layout.reads_first_column => RowOutcome::Bad(fault),
            // A row of totals often fails on an empty cell or a large number. The error names the
            // real cause.
            Err(fault) => RowOutcome::Bad(self.as_total().unwrap_or(fault)),
        }
    }

    /// The fault for a row of totals: one that starts with a label such as `Total` and has no other
    /// word.
    fn as_total(&mut self) -> Option<Fault> {
        let Csv {
            cells,
            layout,
            scratch,
            ..
        } = &mut *self.csv;
        let first = &self.bytes[cells.spans.first()?.clone()];
        let label = unquote(first, layout.quote, scratch).trim_ascii();
        let total = is_total(label).then(|| Fault::Total(decode(label).into_owned()))?;
        let has_no_word = |_: &CsvLayout, text: &str| {
            is_missing(text)
                || Written::of_amount(text).is_number()
                || !text.contains(char::is_alphabetic)
        };
        let mut others = 1..self.csv.cells.spans.len();
        others.all(|at| self.test(at, has_no_word)).then_some(total)
    }

    fn is_blank(&mut self) -> bool {
        let Csv { cells, layout, .. } = &*self.csv;
        let is_bare = |span: &Range<usize>| !self.bytes[span.clone()].contains(&b'"');
        let is_line = cells.count <= 1 && cells.spans.iter().all(is_bare);
        let is_empty_line = matches!(&cells.spans[..], [span] if span.is_empty());
        let is_event = if is_line {
            layout.takes_empty_lines && is_empty_line
        } else {
            layout.takes_empty_rows && cells.count == layout.width
        };
        !is_event && cells.count == cells.spans.len() && self.is_empty_from(0)
    }

    fn names_every_field(&mut self) -> bool {
        let (fields, cells) = (self.csv.layout.copies.len(), self.csv.cells.spans.len());
        let is_named = |field: usize| {
            let names =
                |layout: &CsvLayout, text: &str| layout.is_name_of(layout.copies[field][0], text);
            (0..cells).any(|at| self.test(at, names))
        };
        fields > 0 && (0..fields).all(is_named)
    }

    fn is_same_header(&mut self) -> bool {
        let cells = self.csv.cells.spans.len();
        let is_same = |layout: &CsvLayout, at: usize, text: &str| {
            trim(layout.names.get(at).map_or("", |name| name)).eq_ignore_ascii_case(text)
        };
        cells >= self.csv.layout.filled
            && (0..cells).all(|at| self.test(at, |layout, text| is_same(layout, at, text)))
    }

    fn has_name_for_value(&mut self) -> bool {
        (0..self.csv.layout.copies.len()).any(|field| {
            let at = self.csv.layout.copies[field][0];
            at < self.csv.cells.spans.len()
                && self.test(at, |layout, text| layout.shows_header(field, text))
        })
    }

    /// Whether there is enough evidence to call the row a header. One cell that equals its column's
    /// name is not, since it can be a value.
    fn can_be_other_header(&mut self) -> bool {
        let is_known =
            |layout: &CsvLayout, text: &str| layout.names.iter().any(|name| trim(name) == text);
        self.csv.layout.fields_show_header()
            && (self.csv.layout.copies.len() > 1
                || (0..self.csv.cells.spans.len()).all(|at| self.test(at, is_known)))
    }

    fn is_empty_from(&mut self, first: usize) -> bool {
        (first..self.csv.cells.spans.len()).all(|at| self.test(at, |_, text| text.is_empty()))
    }

    /// Tests a cell's trimmed text.
    fn test(&mut self, at: usize, test: impl FnOnce(&CsvLayout, &str) -> bool) -> bool {
        let Csv {
            cells,
            layout,
            scratch,
            ..
        } = &mut *self.csv;
        test(
            layout,
            trim(&decode(unquote(
                &self.bytes[cells.spans[at].clone()],
                layout.quote,
                scratch,
            ))),
        )
    }
}

impl Row for CsvRow<'_> {
    fn copies(&self, field: usize) -> usize {
        self.csv.layout.copies[field].len()
    }

    fn is_intact(&self, field: usize) -> bool {
        let columns = &self.csv.layout.copies[field];
        columns.iter().all(|&at| at < self.intact)
    }

    fn cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        let Csv {
            cells,
            layout,
            scratch,
            ..
        } = &mut *self.csv;
        let cell = &self.bytes[cells.spans[layout.copies[field][copy]].clone()];
        if layout.is_typed && !cell.starts_with(b"\"") {
            return typed_cell(cell);
        }
        RawValue::Text(unquote(cell, layout.quote, scratch))
    }
}
