//! Parquet logs, read one row group at a time.

mod checksums;
mod file;

use std::ops::Range;

use parquet::arrow::arrow_reader::ParquetRecordBatchReader;

use crate::log::guard::guarded;
use checksums::FileChecksums;
use file::File;

use super::FrameCursor;
use crate::events::Batch;
use crate::log::error::{Place, Problem};
use crate::log::input::Input;
use crate::log::position::{WholeRows, checksum};
use crate::log::rows::{self, Row, Rows};
use crate::log::text::refuse_table_options;
use crate::log::{HeadChecksum, Options, Position, ReadStatus, Resume};

/// A place in a Parquet file.
pub struct Parquet {
    file: File,
    /// The batches of the current row group, and the row at which it ends.
    group: Option<(ParquetRecordBatchReader, u64)>,
    frame: FrameCursor,
    /// The row at which to stop.
    end: u64,
    checksums: FileChecksums,
}

impl Parquet {
    /// Opens the file for the columns that are wanted, or else for all that a field can hold.
    pub fn open(
        input: &mut Input,
        wanted: Option<&mut Rows>,
        options: &Options,
    ) -> Result<Self, Problem> {
        refuse_table_options(options, "Parquet")?;
        if options.skip_lines > 0 {
            return Err(Problem::UnusedOption {
                option: "--skip-lines",
                format: "Parquet",
            });
        }
        let file = File::open(input, wanted)?;
        Ok(Self {
            end: file.rows(),
            file,
            group: None,
            frame: FrameCursor::default(),
            checksums: FileChecksums::default(),
        })
    }

    pub fn columns(&self) -> &[String] {
        &self.file.columns
    }

    /// The columns that no field can hold, each with its type.
    pub fn unreadable_columns(&self) -> Vec<(String, String)> {
        self.file.unreadable_columns()
    }

    /// Fills a batch. As for text, an error comes only with an empty batch, and leaves the place as it is.
    pub fn read(
        &mut self,
        rows: &mut Rows,
        batch: &mut Batch,
        max_rows: usize,
    ) -> Result<ReadStatus, (Place, Problem)> {
        if !self.load().map_err(|problem| (Place::Whole, problem))? {
            return Ok(ReadStatus::End);
        }
        let room = |batch: &Batch| {
            if rows::is_full(batch, max_rows) {
                0
            } else {
                max_rows - batch.rows
            }
        };
        match self.frame.read(rows, batch, room) {
            Err(error) if rows::is_empty(batch) => Err(error),
            _ => Ok(ReadStatus::More),
        }
    }

    /// Shows the next row to `visit`, and says whether there was one.
    pub fn visit(&mut self, visit: impl FnOnce(&mut dyn Row)) -> Result<bool, Problem> {
        let has_row = self.load()?;
        if has_row {
            visit(&mut self.frame);
            self.frame.pass(1);
        }
        Ok(has_row)
    }

    /// The share of the rows that has been read.
    pub fn share_read(&self) -> f64 {
        self.frame.passed as f64 / self.file.rows().max(1) as f64
    }

    /// The tail checksum is taken only at the file's end, since it would cost too much after every
    /// batch.
    pub fn position(&self) -> Position {
        let passed = self.frame.passed;
        let tail_end = if passed == self.file.rows() {
            passed
        } else {
            0
        };
        let head = self.checksums.head(&self.file, passed);
        let tail = self.checksums.tail(&self.file, tail_end);
        Position {
            offset: passed,
            lines: passed,
            start: tail_end,
            head: head.excerpt,
            tail: tail.excerpt,
            whole_rows: Some(WholeRows {
                head: head.whole,
                tail: tail.whole,
            }),
            ..Position::default()
        }
    }

    /// The excerpt of the first rows.
    pub fn first_values(&self, rows: u64) -> Vec<u8> {
        self.checksums.first_rows(&self.file).excerpt(rows)
    }

    /// The head checksum that a position after this many rows would have.
    pub fn head(&self, rows: u64, is_whole: bool) -> HeadChecksum {
        let sum = if is_whole {
            self.checksums.first_rows(&self.file).whole_sum(rows)
        } else {
            checksum(&self.first_values(rows))
        };
        HeadChecksum::Parquet {
            rows,
            is_whole,
            sum,
        }
    }

    pub fn resume(&mut self, position: &Position) -> Resume {
        let whole = position.whole_rows;
        let head = self.checksums.head(&self.file, position.offset);
        if head.excerpt != position.head || whole.is_some_and(|whole| whole.head != head.whole) {
            return Resume::Other;
        }
        let has_tail = || {
            let tail = self.checksums.tail(&self.file, position.start);
            tail.excerpt == position.tail && whole.is_none_or(|whole| whole.tail == tail.whole)
        };
        if position.offset > self.end || !has_tail() {
            return Resume::Changed { is_certain: false };
        }
        self.go_to(position.offset);
        Resume::Same
    }

    pub fn go_to(&mut self, row: u64) {
        self.group = None;
        self.frame = FrameCursor {
            passed: row,
            ..FrameCursor::default()
        };
    }

    /// The rows still to read, as whole row groups of at least `rows` rows together.
    pub fn pieces(&self, rows: u64) -> Vec<Range<u64>> {
        let (mut pieces, mut start) = (Vec::new(), self.frame.passed);
        for &edge in &self.file.edges {
            if edge >= start.saturating_add(rows) || (edge == self.end && edge > start) {
                pieces.push(start..edge);
                start = edge;
            }
        }
        pieces
    }

    /// A way to make readers of pieces, which threads can share.
    pub fn opener(&self) -> impl Fn(Range<u64>) -> Self + Sync + use<> {
        let file = self.file.clone();
        move |rows| {
            let frame = FrameCursor {
                passed: rows.start,
                ..FrameCursor::default()
            };
            Self {
                file: file.clone(),
                group: None,
                frame,
                end: rows.end,
                checksums: FileChecksums::default(),
            }
        }
    }

    /// Another reader of the same columns, at the first row.
    pub fn reopened(&self) -> Self {
        self.opener()(0..self.file.rows())
    }

    /// Makes sure that the frame has a row, unless the file has no more.
    fn load(&mut self) -> Result<bool, Problem> {
        while self.frame.is_done() && self.frame.passed < self.end {
            let passed = self.frame.passed;
            let group = self.group.take().filter(|&(_, end)| passed < end);
            let (mut batches, end) = group.map_or_else(|| self.file.batches_from(passed), Ok)?;
            let frame = guarded("Parquet", || batches.next().transpose())?;
            let frame = frame.filter(|frame| frame.num_rows() as u64 <= end - passed);
            let frame = frame.ok_or_else(|| {
                Problem::damaged(
                    "Parquet",
                    "a row group does not have the rows that it claims",
                )
            })?;
            self.frame.load(&frame, &self.file.columns)?;
            self.group = Some((batches, end));
        }
        Ok(!self.frame.is_done())
    }
}
