//! A sheet as a table of text. Text is quoted and other values are not, so each keeps its type.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use super::CellPlace;
use crate::log::error::{Place, Problem};
use crate::log::input::{Limit, Store};
use crate::log::text::count_lines;
use crate::log::value::{RawValue, Unit};

/// Both are far beyond any spreadsheet's.
const MAX_ROWS: u32 = 1 << 24;
const MAX_COLUMNS: u32 = 1 << 16;

#[derive(Clone, Debug)]
pub enum Cell<'a> {
    Text(Cow<'a, str>),
    /// As it is shown, so a percentage has been multiplied by 100.
    Number(f64, Unit),
    Truth(bool),
    /// Such as `#DIV/0!`.
    Error(Cow<'a, str>),
}

/// Leads from the table's lines and columns back to the sheet.
#[derive(Debug)]
pub struct SheetMap {
    pub name: String,
    /// Whether another sheet might have been meant.
    pub is_guess: bool,
    pub doubt: Option<&'static str>,
    /// The empty columns before the table's first.
    pub(super) margin: u32,
    /// The lines that go on with a cell of the line before, in order.
    pub(super) further_lines: Vec<u64>,
}

/// A table that is being written. Its width is known only at the end, so its rows are padded then.
pub struct Table<'a> {
    ragged: BufWriter<File>,
    limit: &'a Limit,
    /// The bytes and the cells of each row.
    rows: Vec<(u32, u32)>,
    len: u64,
    margin: u32,
    further_lines: Vec<u64>,
}

impl Cell<'_> {
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Error(text) => text.as_ref().into(),
            // With an exponent it cannot pass for a key that has all its digits.
            Self::Number(number, unit) if number.abs() >= 1e15 => {
                format!("{number:e}{}", unit.sign())
                    .replacen('e', "E+", 1)
                    .into()
            }
            Self::Number(number, unit) => format!("{}{}", number + 0.0, unit.sign()).into(),
            Self::Truth(truth) => truth.to_string().into(),
        }
    }

    fn written(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => format!("\"{}\"", text.replace('"', "\"\"")).into(),
            Self::Error(text) => {
                let is_safe =
                    |char: &char| char.is_ascii_alphanumeric() || "/!?_-:".contains(*char);
                format!("#{}", String::from_iter(text.chars().filter(is_safe))).into()
            }
            _ => self.text(),
        }
    }
}

/// The value of a cell that the table has without quotes.
pub fn typed_cell(cell: &[u8]) -> RawValue<'_> {
    match cell {
        // `#N/A` is how a sheet says that a value is missing.
        b"" | b"#N/A" => RawValue::Text(cell),
        b"true" => RawValue::Truth(true),
        b"false" => RawValue::Truth(false),
        [b'#', ..] => RawValue::Error(cell),
        _ => RawValue::Numeral(cell),
    }
}

impl SheetMap {
    /// The place in the sheet of a line of the table, and perhaps of one of its columns.
    pub fn place(&self, line: u64, column: Option<usize>) -> Place {
        Place::Cell {
            row: line
                - self
                    .further_lines
                    .partition_point(|&further| further <= line) as u64,
            column: column.map(|column| column + self.margin as usize),
        }
    }
}

impl<'a> Table<'a> {
    pub fn new(limit: &'a Limit) -> io::Result<Self> {
        Ok(Self {
            ragged: BufWriter::new(tempfile::tempfile()?),
            limit,
            rows: Vec::new(),
            len: 0,
            margin: u32::MAX,
            further_lines: Vec::new(),
        })
    }

    pub fn add(&mut self, (row, column): CellPlace, cell: &Cell) -> Result<(), Problem> {
        let damaged = |cause| Err(Problem::damaged("workbook", cause));
        if row >= MAX_ROWS || column >= MAX_COLUMNS {
            return damaged("a cell lies outside the sheet");
        } else if (row as usize + 1) < self.rows.len() {
            return damaged("its rows are out of order");
        }
        self.rows.resize(row as usize + 1, (0, 0));
        let (bytes, cells) = &mut self.rows[row as usize];
        if column < *cells {
            return damaged("its cells are out of order");
        }
        let (text, commas) = (cell.written(), column - cells.saturating_sub(1));
        let len = u64::from(commas) + text.len() as u64;
        self.len += len;
        self.limit.check(self.len)?;
        *bytes = u32::try_from(u64::from(*bytes) + len).map_err(|_| Problem::RowTooLong)?;
        *cells = column + 1;
        write_commas(&mut self.ragged, commas)?;
        self.ragged.write_all(text.as_bytes())?;
        self.margin = self.margin.min(column);
        for _ in 0..count_lines(text.as_bytes()) {
            self.further_lines
                .push(u64::from(row) + self.further_lines.len() as u64 + 2);
        }
        Ok(())
    }

    pub fn finish(self, name: String) -> Result<(Store, SheetMap), Problem> {
        let Self {
            rows,
            margin,
            further_lines,
            ..
        } = self;
        let width = rows.iter().map(|&(_, cells)| cells).max().unwrap_or(0);
        self.limit
            .check(self.len + rows.len() as u64 * u64::from(width))?;
        let mut ragged = self
            .ragged
            .into_inner()
            .map_err(|cause| cause.into_error())?;
        ragged.rewind()?;
        let (mut ragged, file) = (BufReader::new(ragged), tempfile::tempfile()?);
        let (mut padded, mut row) = (BufWriter::new(&file), Vec::new());
        for (bytes, cells) in rows {
            if cells > 0 {
                row.resize(bytes as usize, 0);
                ragged.read_exact(&mut row)?;
                padded.write_all(&row[margin as usize..])?;
                write_commas(&mut padded, width - cells)?;
            }
            padded.write_all(b"\n")?;
        }
        padded.flush()?;
        drop(padded);
        Ok((
            Store::of_file(file),
            SheetMap {
                name,
                is_guess: false,
                doubt: None,
                margin,
                further_lines,
            },
        ))
    }
}

fn write_commas(out: &mut impl Write, count: u32) -> io::Result<()> {
    (0..count).try_for_each(|_| out.write_all(b","))
}
