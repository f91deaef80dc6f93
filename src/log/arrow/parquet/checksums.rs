//! Checksums that recognise a Parquet log by its rows, since adding rows rewrites the whole file.
//!
//! Saved states hold these checksums. They cover the values as stored, so that a change in how
//! fairc decodes values does not alter them.

use std::cell::OnceCell;
use std::ops::Range;

use flate2::Crc;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{AsBytes, DataType};
use parquet::errors::Result;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::file::File;
use crate::log::Position;
use crate::log::guard::guarded;
use crate::log::input::Store;
use crate::log::position::checksum;

const ROWS: u64 = Position::PARQUET_ROWS;
/// An excerpt has this many columns of a row, and bytes of a value.
const COLUMNS: usize = 16;
const VALUE_BYTES: usize = 64;

/// Two checksums of the same rows.
#[derive(Clone, Copy)]
pub struct RowChecksums {
    /// Of their excerpt, which is all that version 0.1.0 saves and compares.
    pub excerpt: u32,
    /// Of every column, with its nulls and its values in full.
    pub whole: u32,
}

/// The checksums of one file, cached because every batch asks for them.
#[derive(Default)]
pub struct FileChecksums {
    first_rows: OnceCell<SampledRows>,
    head: OnceCell<RowChecksums>,
    tail: OnceCell<RowChecksums>,
}

impl FileChecksums {
    /// The checksums of the first rows, as far as `end`.
    pub fn head(&self, file: &File, end: u64) -> RowChecksums {
        let compute = || self.first_rows(file).sums(end);
        if end < ROWS {
            compute()
        } else {
            *self.head.get_or_init(compute)
        }
    }

    /// The checksums of the last rows before `end`.
    pub fn tail(&self, file: &File, end: u64) -> RowChecksums {
        let compute = || SampledRows::of(file, end.saturating_sub(ROWS)..end).sums(ROWS);
        if end <= ROWS {
            self.head(file, end)
        } else if end == file.rows() {
            *self.tail.get_or_init(compute)
        } else {
            compute()
        }
    }

    pub fn first_rows(&self, file: &File) -> &SampledRows {
        self.first_rows
            .get_or_init(|| SampledRows::of(file, 0..ROWS))
    }
}

/// Some consecutive rows, as the checksums see them.
pub struct SampledRows {
    /// For each of the first columns, each row's part of the excerpt.
    excerpts: Vec<Vec<Vec<u8>>>,
    /// The whole checksum of the first 0, 1, 2, … rows.
    running_sums: Vec<u32>,
}

impl SampledRows {
    /// Errors are ignored here, since damage matters only in the columns that the spec reads.
    fn of(file: &File, rows: Range<u64>) -> Self {
        let len = rows.end.min(file.rows()).saturating_sub(rows.start) as usize;
        let (mut excerpts, mut whole_rows) = (Vec::new(), vec![Vec::new(); len]);
        if let Ok(reader) = guarded("Parquet", || SerializedFileReader::new(file.store.clone())) {
            let schema = reader.metadata().file_metadata().schema_descr();
            for (at, description) in schema.columns().iter().enumerate() {
                let mut column = LeafColumn {
                    max_definition: description.max_def_level(),
                    excerpt: vec![Vec::new(); len],
                    whole_rows: &mut whole_rows,
                };
                let _ = guarded("Parquet", || column.read(&reader, &file.edges, at, &rows));
                if at < COLUMNS {
                    excerpts.push(column.excerpt);
                }
            }
        }
        let (mut crc, mut running_sums) = (Crc::new(), vec![0]);
        for row in &whole_rows {
            crc.update(row);
            running_sums.push(crc.sum());
        }
        Self {
            excerpts,
            running_sums,
        }
    }

    /// The start of each value in the first columns of the first rows, column by column.
    pub fn excerpt(&self, rows: u64) -> Vec<u8> {
        let rows = rows.min(ROWS) as usize;
        let cells = self
            .excerpts
            .iter()
            .flat_map(|column| column.iter().take(rows));
        cells.flatten().copied().collect()
    }

    pub fn whole_sum(&self, rows: u64) -> u32 {
        self.running_sums[rows.min(self.running_sums.len() as u64 - 1) as usize]
    }

    fn sums(&self, rows: u64) -> RowChecksums {
        RowChecksums {
            excerpt: checksum(&self.excerpt(rows)),
            whole: self.whole_sum(rows),
        }
    }
}

/// One leaf column on its way into a sample.
struct LeafColumn<'a> {
    /// The definition level of a value that is not null.
    max_definition: i16,
    excerpt: Vec<Vec<u8>>,
    whole_rows: &'a mut [Vec<u8>],
}

impl LeafColumn<'_> {
    fn read(
        &mut self,
        reader: &SerializedFileReader<Store>,
        edges: &[u64],
        column: usize,
        rows: &Range<u64>,
    ) -> Result<()> {
        for (group, edges) in edges.windows(2).enumerate() {
            let (start, end) = (rows.start.max(edges[0]), rows.end.min(edges[1]));
            if start >= end {
                continue;
            }
            let first = (start - rows.start) as usize;
            let rows = (start - edges[0]) as usize..(end - edges[0]) as usize;
            match reader.get_row_group(group)?.get_column_reader(column)? {
                ColumnReader::BoolColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::Int32ColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::Int64ColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::Int96ColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::FloatColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::DoubleColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::ByteArrayColumnReader(chunk) => self.add(chunk, rows, first),
                ColumnReader::FixedLenByteArrayColumnReader(chunk) => self.add(chunk, rows, first),
            }?;
        }
        Ok(())
    }

    /// Adds some rows of a row group, of which the first is the sample's row number `first`.
    fn add<T: DataType>(
        &mut self,
        mut chunk: ColumnReaderImpl<T>,
        rows: Range<usize>,
        first: usize,
    ) -> Result<()> {
        let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        chunk.skip_records(rows.start)?;
        let (_, _, items) = chunk.read_records(
            rows.len(),
            Some(&mut definitions),
            Some(&mut repetitions),
            &mut values,
        )?;
        let (mut values, mut row) = (values.iter(), first);
        // A column that has no nulls, or no lists, stores no levels of that kind.
        for item in 0..items {
            let repetition = repetitions.get(item).copied().unwrap_or(0);
            // Counted from the leaf, so that declaring a column nullable changes nothing.
            let null_depth = definitions
                .get(item)
                .map_or(0, |level| self.max_definition - level);
            row += usize::from(item > 0 && repetition == 0);
            let whole = &mut self.whole_rows[row];
            whole.extend([repetition as u8, null_depth as u8]);
            if null_depth == 0
                && let Some(value) = values.next().map(AsBytes::as_bytes)
            {
                let (start, rest) = value.split_at(value.len().min(VALUE_BYTES));
                self.excerpt[row].extend(start);
                whole.extend((value.len() as u32).to_le_bytes());
                whole.extend(start);
                if !rest.is_empty() {
                    whole.extend(checksum(rest).to_le_bytes());
                }
            }
        }
        Ok(())
    }
}
