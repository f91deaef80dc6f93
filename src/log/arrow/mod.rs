//! Arrow batches, from Parquet and Arrow files and from data frames.

mod fast_path;
mod ipc;
mod keys;
mod leaves;
mod parquet;
mod raw_values;
mod times;

use arrow_array::RecordBatch;

pub use self::parquet::Parquet;
pub use ipc::as_parquet;

use fast_path::ArrowFastPath;
use raw_values::Leaf;

use super::columns;
use super::error::{Error, Place, Problem};
use super::rows::{Row, Rows};
use super::value::Clue;
use super::{Options, RawValue, Skipped};
use crate::events::Batch;
use crate::spec::Schema;

/// Reads Arrow batches that follow one another, by the rules for logs.
pub struct Frames {
    rows: Rows,
    frame: FrameCursor,
    skipped: Skipped,
}

/// A place in an Arrow batch.
#[derive(Default)]
struct FrameCursor {
    /// For each field, the columns that hold it.
    copies: Vec<Vec<Leaf>>,
    fast_path: Vec<ArrowFastPath>,
    len: usize,
    next: usize,
    /// The rows that have been passed, those of earlier batches included.
    passed: u64,
    scratch: Vec<u8>,
}

/// The fewest and the most rows that the fast path tries at once.
const REACH: (usize, usize) = (16, 4096);

impl Frames {
    pub fn new(schema: &Schema, options: &Options) -> Self {
        Self {
            rows: Rows::new(schema, options),
            frame: FrameCursor::default(),
            skipped: Skipped::default(),
        }
    }

    /// Clears `batch` and fills it with every row of `frame`. Errors count rows from the first frame's.
    pub fn read(&mut self, frame: &RecordBatch, batch: &mut Batch) -> Result<(), Error> {
        let loaded = self.frame.load(frame, &self.rows.columns());
        loaded.map_err(|problem| Error::new("", Place::Whole, problem))?;
        let read = self.rows.fill(batch, |rows, batch| {
            self.frame.read(rows, batch, |_| usize::MAX)
        });
        self.rows.faults.describe("", &mut self.skipped);
        read.map_err(|(place, problem)| Error::new("", place, problem.without_options()))
    }

    /// Looks in a frame that is still to be read for a date that tells the day from the month.
    /// False if the next frame is worth a look too.
    pub fn settle_date_order(&mut self, frame: &RecordBatch) -> bool {
        let (mut cursor, columns) = (FrameCursor::default(), self.rows.columns());
        let Some((field, times)) = self.rows.clock() else {
            return true;
        };
        cursor.load(frame, &columns).is_err()
            || (0..cursor.len).any(|row| {
                cursor.next = row;
                times.look_at(cursor.cell(field, 0)) != Clue::None
            })
    }

    pub fn skipped(&self) -> &Skipped {
        &self.skipped
    }
}

impl FrameCursor {
    fn load(&mut self, frame: &RecordBatch, columns: &[String]) -> Result<(), Problem> {
        let found = leaves::find(frame.schema_ref().fields(), columns)?;
        let leaves = |copies: &Vec<_>| copies.iter().map(|found| Leaf::new(frame, found)).collect();
        self.copies = found.iter().map(leaves).collect::<Result<_, _>>()?;
        (self.len, self.next) = (frame.num_rows(), 0);
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.next == self.len
    }

    fn pass(&mut self, rows: usize) {
        self.next += rows;
        self.passed += rows as u64;
    }

    /// Adds rows while the batch has `room`. An error leaves the place before the bad row.
    fn read(
        &mut self,
        rows: &mut Rows,
        batch: &mut Batch,
        room: impl Fn(&Batch) -> usize,
    ) -> Result<(), (Place, Problem)> {
        let mut reach = REACH.1;
        while !self.is_done() && room(batch) > 0 {
            let offered = reach.min(room(batch)).min(self.len - self.next);
            let good = rows.read_fast(batch, |rows, batch| self.read_fast(rows, batch, offered));
            let good = good.unwrap_or(0);
            reach = (2 * good).clamp(REACH.0, REACH.1);
            if good < offered {
                if let Err(fault) = rows.push(self, batch) {
                    let place = Place::Row(self.passed + 1);
                    let remains = rows.remains(self, batch);
                    rows.refuse(fault, remains, place, batch)
                        .map_err(|problem| (place, problem))?;
                }
                self.pass(1);
            }
        }
        Ok(())
    }

    /// Adds leading good rows column by column, and returns how many.
    fn read_fast(&mut self, rows: &mut Rows, batch: &mut Batch, mut good: usize) -> usize {
        if self.fast_path.is_empty() {
            self.fast_path = rows.decoders.iter().map(ArrowFastPath::new).collect();
        }
        for (field, column) in batch.columns.iter_mut().enumerate() {
            good = match &self.copies[field][..] {
                [leaf] => self.fast_path[field].extend(
                    column,
                    leaf,
                    self.next..self.next + good,
                    &mut rows.decoders[field],
                    rows.mark,
                ),
                _ => 0,
            };
        }
        columns::keep(batch, good);
        self.pass(good);
        good
    }
}

impl Row for FrameCursor {
    fn copies(&self, field: usize) -> usize {
        self.copies[field].len()
    }

    fn cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        self.copies[field][copy].cell(self.next, &mut self.scratch)
    }

    fn key_cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        self.copies[field][copy].key_cell(self.next, &mut self.scratch)
    }
}
