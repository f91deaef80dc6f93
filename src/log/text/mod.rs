//! Reading a log of text row by row, whatever its grammar.

mod lines;
mod open;

use std::ops::Range;

pub use lines::{count_lines, line_end, whole_lines};
#[cfg(feature = "parquet")]
pub use open::refuse_table_options;

use super::csv::Csv;
use super::error::{Place, Problem};
use super::input::{Fill, Input};
use super::json::Json;
use super::rows::{self, Row, Rows};
use super::{Fault, MAX_ROW, ReadStatus, find_column};
use crate::events::Batch;

/// A place in a log of text.
pub struct Text {
    pub input: Input,
    /// How many lines have been consumed.
    pub lines: u64,
    /// The most bytes that a row can have.
    pub max_row: usize,
}

#[derive(Clone, Debug)]
pub enum Grammar {
    Csv(Csv),
    Json(Json),
}

/// Takes a row's cells, or says why the row is bad.
pub type Take<'a> = dyn FnMut(&mut dyn Row) -> Result<(), Fault> + 'a;

/// One row, read by the full rules.
pub struct ParsedRow {
    /// The row's bytes. Any before them are only separators, such as the comma between JSON
    /// objects.
    pub span: Range<usize>,
    pub outcome: RowOutcome,
}

pub enum RowOutcome {
    /// It was taken, or it is no row at all, such as a blank line.
    Fine,
    Bad(Fault),
    Fatal(Problem),
}

/// Rows that a fast path has added to a batch.
pub struct FastRows {
    pub len: usize,
    pub lines: u64,
    /// Whether the next row needs the full rules.
    pub is_stuck: bool,
}

impl FastRows {
    pub const NONE: Self = Self {
        len: 0,
        lines: 0,
        is_stuck: true,
    };
}

impl Text {
    pub fn new(input: Input) -> Self {
        Self {
            input,
            lines: 0,
            max_row: MAX_ROW,
        }
    }

    /// Fills a batch. More input is read only while the batch is empty, so that rows are not held
    /// back. An error does not move the reader: if the batch has rows they are returned first, and
    /// the next call meets the error again.
    pub fn read(
        &mut self,
        grammar: &mut Grammar,
        rows: &mut Rows,
        batch: &mut Batch,
        max_rows: usize,
    ) -> Result<ReadStatus, (Place, Problem)> {
        while !rows::is_full(batch, max_rows) {
            let (padded, room) = (self.input.buffer.padded(), max_rows - batch.rows);
            let fast = rows.read_fast(batch, |rows, batch| {
                grammar.read_fast(padded, rows, batch, room)
            });
            let fast = fast.unwrap_or(FastRows::NONE);
            self.consume(fast.len, fast.lines);
            if !fast.is_stuck || rows::is_full(batch, max_rows) {
                continue;
            }
            let Some(parsed) = self.parse_row(grammar, &mut |row| rows.push(row, batch)) else {
                if !rows::is_empty(batch) {
                    break;
                }
                match self.refill()? {
                    ReadStatus::More => continue,
                    status => return Ok(status),
                }
            };
            let remains = match &parsed.outcome {
                RowOutcome::Bad(fault) if rows.leaves_keyed_gaps() => {
                    let bytes = &self.input.buffer.rest()[..parsed.span.end];
                    grammar.visit_bad_row(bytes, fault, |row| rows.remains(row, batch))
                }
                _ => None,
            };
            match self.settle(parsed, grammar, |fault, place| {
                rows.refuse(fault, remains, place, batch)
            }) {
                Ok(()) => {}
                Err(error) if rows::is_empty(batch) => return Err(error),
                Err(_) => break,
            }
        }
        Ok(ReadStatus::More)
    }

    /// Parses the next row without consuming it, if it is all in the buffer.
    pub fn parse_row(&mut self, grammar: &mut Grammar, take: &mut Take) -> Option<ParsedRow> {
        let rest = self.input.buffer.rest();
        let is_over = rest.len() > self.max_row;
        let (bytes, complete) = (
            &rest[..rest.len().min(self.max_row)],
            self.input.buffer.has_ended() && !is_over,
        );
        let before = self.input.buffer.tail();
        let is_mid_line = !matches!(before, [] | [.., b'\r' | b'\n'] | b"\xef\xbb\xbf");
        let parsed = match grammar {
            _ if bytes.is_empty() && (grammar.is_lines() || !complete) => None,
            // The previous row was counted before its line end arrived. That line end belongs to
            // it, and is not an empty line.
            Grammar::Csv(_) if is_mid_line && matches!(bytes[0], b'\r' | b'\n') => {
                line_end(bytes, complete).map(|len| ParsedRow {
                    span: 0..len,
                    outcome: RowOutcome::Fine,
                })
            }
            Grammar::Csv(csv) => csv.parse_row(bytes, complete, take),
            Grammar::Json(json) => json.parse_row(bytes, complete, take),
        };
        parsed.or_else(|| {
            is_over.then_some(ParsedRow {
                span: 0..0,
                outcome: RowOutcome::Fatal(Problem::RowTooLong),
            })
        })
    }

    /// Goes past a row, unless it is bad and `refuse` will not skip it.
    pub fn settle(
        &mut self,
        parsed: ParsedRow,
        grammar: &mut Grammar,
        refuse: impl FnOnce(Fault, Place) -> Result<(), Problem>,
    ) -> Result<(), (Place, Problem)> {
        let ParsedRow { span, outcome } = parsed;
        let column = match (&outcome, &*grammar) {
            (RowOutcome::Bad(fault), Grammar::Csv(csv)) if self.input.sheet().is_some() => fault
                .column()
                .and_then(|name| find_column(name, csv.names()).first().copied()),
            _ => None,
        };
        let settled = match outcome {
            RowOutcome::Fine => Ok(()),
            RowOutcome::Bad(fault) => refuse(fault, self.place_in(span.start, column)),
            RowOutcome::Fatal(problem) => Err(problem),
        };
        settled.map_err(|problem| (self.place_in(span.start, column), problem))?;
        self.consume(span.end, count_lines(&self.input.buffer.rest()[..span.end]));
        grammar.go_inside();
        Ok(())
    }

    /// Reads more of the log, when the buffer has no whole row.
    pub fn refill(&mut self) -> Result<ReadStatus, (Place, Problem)> {
        if self.input.buffer.has_ended() {
            return Ok(ReadStatus::End);
        }
        match self.input.fill() {
            Ok(Fill::Changed) => Ok(ReadStatus::More),
            Ok(Fill::Waiting) => Ok(ReadStatus::Waiting),
            Err(problem) => Err((self.place(0), problem)),
        }
    }

    /// The line of a byte that has not been consumed.
    pub fn place(&self, at: usize) -> Place {
        self.place_in(at, None)
    }

    /// The same, or in a workbook the cell that the line has in a column.
    fn place_in(&self, at: usize, column: Option<usize>) -> Place {
        let line = self.lines + count_lines(&self.input.buffer.rest()[..at]) + 1;
        self.input
            .sheet()
            .map_or(Place::Line(line), |sheet| sheet.place(line, column))
    }

    fn consume(&mut self, len: usize, lines: u64) {
        self.input.buffer.consume(len);
        self.lines += lines;
    }
}

impl Grammar {
    /// Whether every row ends at a line end, so that reading can try to start at any line.
    pub fn is_lines(&self) -> bool {
        match self {
            Self::Csv(_) => true,
            Self::Json(json) => json.is_lines(),
        }
    }

    /// Prepares to read on after some row.
    pub fn go_inside(&mut self) {
        if let Self::Json(json) = self {
            json.go_inside();
        }
    }

    /// Shows the row that was just parsed and found bad. `bytes` are those parsed, up to its end.
    fn visit_bad_row<T>(
        &mut self,
        bytes: &[u8],
        fault: &Fault,
        visit: impl FnOnce(&mut dyn Row) -> T,
    ) -> T {
        match self {
            Self::Csv(csv) => visit(&mut csv.bad_row(bytes, fault)),
            Self::Json(json) => visit(&mut json.bad_row(bytes, fault)),
        }
    }

    fn read_fast(
        &mut self,
        padded: &[u8],
        rows: &mut Rows,
        batch: &mut Batch,
        room: usize,
    ) -> FastRows {
        match self {
            Self::Csv(csv) => csv.read_fast(padded, rows, batch, room),
            Self::Json(json) => json.read_fast(padded, rows, batch, room),
        }
    }
}
