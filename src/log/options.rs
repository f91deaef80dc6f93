//! What a user can say about a log.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{MissingCodes, Units, folded};
use crate::spec::{FieldType, Schema};
use crate::text::quoted;

/// How to read a log. Whatever is `None` is told from the content.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub format: Option<Format>,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub delimiter: Option<Delimiter>,
    pub quote: Option<Quote>,
    pub decimal_mark: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub time_unit: Option<TimeUnit>,
    /// The names of a table that has no header.
    pub columns: Option<Vec<String>>,
    /// The header of the log that this one continues, for a table that turns out to have none.
    pub earlier_header: Vec<String>,
    /// What the numbers of the logs before this one are in.
    pub earlier_units: Units,
    /// Further ways to write a missing value, each as `CODE` or `COLUMN=CODE`.
    pub missing: Vec<String>,
    /// The columns that are known to be needed, by which a sheet or a drawn table is found.
    pub wanted: Vec<String>,
    pub sheet: Sheet,
    /// The most bytes that an archive or a workbook may unpack to.
    pub max_unpacked: Option<u64>,
    pub skip_lines: u64,
    pub on_bad_row: OnBadRow,
    /// The column that says how many events a row stands for.
    pub count: Option<String>,
    /// The column that says for how many of those events the truth value that reads it is true.
    pub of_which: Option<String>,
    /// Rows with a later time are left out as gaps, and counted as skipped whatever `on_bad_row` says.
    pub as_of: Option<i64>,
    /// Whether a row after `as_of` is an error instead.
    pub refuse_after_as_of: bool,
    /// Whether a time more than a day ahead of the machine's clock makes its row bad.
    pub refuse_future: bool,
}

impl Options {
    /// An option that names a column which it cannot apply to in these events, and why.
    pub fn misfit(&self, events: &[&Schema]) -> Option<(&'static str, String)> {
        let fields = || events.iter().flat_map(|schema| &schema.fields);
        let columns = Vec::from_iter(fields().map(|field| field.column.as_str()));
        if let Some(column) = MissingCodes::stray_column(&self.missing, &columns) {
            return Some((
                "missing",
                format!("names the column {}, which no field reads", quoted(column)),
            ));
        }
        let column = self.of_which.as_ref()?;
        let is_same = |other: &String| folded(other) == folded(column);
        let why = if self.count.as_ref().is_none_or(is_same) {
            "needs another column that counts all of a row's events".to_owned()
        } else if !fields().any(|field| is_same(&field.column) && field.ty == FieldType::Bool) {
            format!(
                "needs a `bool` field that reads the column {}",
                quoted(column)
            )
        } else {
            return None;
        };
        Some(("of-which", why))
    }
}

/// How a workbook's sheet is chosen.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: Option<String>,
    /// Whether the largest of several sheets with the wanted columns is taken. Otherwise they are an error.
    pub may_guess: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A table of text, with any delimiter
    Csv,
    /// One JSON object a line
    Jsonl,
    /// A JSON array of objects
    Json,
    /// Apache Parquet
    Parquet,
}

/// What stands between the cells of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

/// What a double quote at the start of a table's cell means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quote {
    /// Double quotes enclose a cell, which may hold delimiters and line ends
    #[default]
    Double,
    /// The same, and a backslash escapes a quote or a backslash inside them
    Backslash,
    /// Quotes are text like any other
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// How to read a date such as 03/04/2026.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    Dmy,
    Mdy,
}

/// What a number in a `time` field counts, since 1970 began in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnBadRow {
    /// Stop with an error that names the row
    #[default]
    Stop,
    /// Go on, and report how many rows were skipped and why
    Skip,
}

impl Delimiter {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const TAB: Self = Self::Byte(b'\t');
    pub const BAR: Self = Self::Byte(b'|');
}

impl std::fmt::Display for Delimiter {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Self::TAB => write!(out, "tab"),
            Self::Spaces => write!(out, "spaces"),
            Self::Byte(byte) => write!(out, "{}", char::from(byte)),
        }
    }
}

impl FromStr for Delimiter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.as_bytes() {
            b"comma" => Ok(Self::COMMA),
            b"semicolon" => Ok(Self::SEMICOLON),
            b"tab" | b"\\t" => Ok(Self::TAB),
            b"bar" | b"pipe" => Ok(Self::BAR),
            b"spaces" | b"space" | b" " => Ok(Self::Spaces),
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => {
                Ok(Self::Byte(byte))
            }
            _ => Err("give one ASCII symbol, or comma, semicolon, tab, bar or spaces"),
        }
    }
}
