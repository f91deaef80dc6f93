//! Why a row is bad.

use std::fmt;
use std::sync::Arc;

use super::DateOrder;
use super::error::Supplied;
use super::value::{Written, both_readings};
use crate::spec::{Field, FieldType};
use crate::text::{quoted, quoted_list};

pub const ONE_OBJECT_A_ROW: &str =
    "write the log with one object a row, as pandas' `to_json(orient=\"records\")` does";

/// The reason under which rows after `--as-of` are counted.
pub const AFTER_AS_OF: &str = "after --as-of";

/// What is wrong with one row. Unlike other errors, it can be skipped.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// A cell that its field cannot take, as the log wrote it.
    Value {
        field: Arc<Field>,
        text: String,
        flaw: Flaw,
    },
    /// A JSON object with no key for a field that is not optional.
    Absent {
        field: Arc<Field>,
        keys: Vec<String>,
        /// Whether the object looks like a wrapper round a table.
        holds_rows: bool,
    },
    /// A row with too few cells or too many.
    Width {
        found: usize,
        expected: usize,
    },
    UnclosedQuote,
    /// A row with this label, in a column that no field reads, and otherwise only numbers.
    Total(String),
    /// JSON that does not parse, with the byte of the row at which it fails.
    Json {
        expected: &'static str,
        byte: usize,
    },
}

/// What is wrong with one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Missing,
    NotTruth,
    NotNumber,
    NotWhole,
    Infinite,
    /// With the number that it was read as.
    OutOfRange(f64),
    /// In the column of counts, anything but a whole number from 0 up.
    NotCount,
    /// Such as `1,234`.
    AmbiguousNumber,
    /// A decimal comma in a log of decimal points, or the reverse.
    OtherMark,
    UnknownVariant,
    /// It matches several variants, and none exactly.
    AmbiguousVariant,
    /// It looks like a variant in the wrong encoding, so `_` does not take it.
    Garbled,
    /// It is a variant inside stray quotes or before a full stop, or holds zero bytes, so `_` does not take it.
    Mangled,
    /// It is a label such as `Grand Total`, which no variant lists.
    Total,
    /// A list or an object.
    Nested,
    CopiesDiffer,
    /// A truth value or a fraction, for a key.
    NotKey,
    /// Such as `1.23457E+15`, or a float too large to tell whole numbers apart.
    RoundedKey,
    /// A timestamp, for a field of another type.
    IsTime,
    NotTime,
    /// Such as 30 February.
    NoSuchTime,
    ShortYear,
    /// A zone's name and no offset. `CST` is in China, Cuba and Chicago.
    ZoneName,
    /// A number whose length does not tell its unit.
    UnknownUnit,
    /// Such as `1.77E+12`, which a spreadsheet has made of a Unix time.
    RoundedTime,
    TimeOutOfRange,
    /// Such as `03/04/2026`, while the order of day and month is unknown.
    AmbiguousDate,
    /// A date that does not fit this order, which another date in the log has shown.
    MixedOrders(DateOrder),
    /// A date that does not fit this order, which the user has given.
    OtherOrder(DateOrder),
    AfterAsOf,
    /// More than a day ahead of the machine's clock.
    Future,
}

impl Fault {
    /// What is wrong with a cell, if one is at fault.
    pub(super) fn flaw(&self) -> Option<Flaw> {
        match self {
            Self::Value { flaw, .. } => Some(*flaw),
            _ => None,
        }
    }

    /// The column at fault, if it is one column.
    pub(super) fn column(&self) -> Option<&str> {
        match self {
            Self::Value { field, .. } | Self::Absent { field, .. } => Some(&field.column),
            _ => None,
        }
    }

    /// The kind of fault in a few words, without anything that differs from row to row.
    pub(super) fn reason(&self) -> &'static str {
        match self {
            Self::Value { flaw, .. } => flaw.reason(),
            Self::Absent { .. } => Flaw::Missing.reason(),
            Self::Width { found, expected } if found < expected => "row cut short",
            Self::Width { .. } => "too many cells",
            Self::UnclosedQuote => "unclosed quote",
            Self::Total(_) => Flaw::Total.reason(),
            Self::Json { .. } => "invalid JSON",
        }
    }

    /// The way out, other than skipping the row.
    pub(super) fn help(&self, supplied: Supplied) -> Option<String> {
        let help = match self {
            Self::Value { field, flaw, text } => return flaw.help(field, text, supplied),
            Self::Absent {
                holds_rows: true, ..
            } => {
                return Some(format!(
                    "if the object holds many rows, {ONE_OBJECT_A_ROW}; otherwise name the right key with `from`"
                ));
            }
            Self::Absent { field, .. } => {
                let optional = Flaw::Missing.help(field, "", supplied);
                let or_optional = optional.map_or_else(String::new, |help| format!(", or {help}"));
                return Some(format!("name the right key with `from`{or_optional}"));
            }
            Self::Width { found, expected } if found < expected => {
                "for lines above a table, pass --skip-lines"
            }
            Self::Width { .. } => {
                "put quotes round a cell that holds the delimiter, or pass --delimiter or --columns"
            }
            Self::UnclosedQuote => {
                "close the quote, and write a quote inside a cell twice; if this table quotes nothing, pass --quote none"
            }
            Self::Total(_) => {
                "delete the row; if it is a case like the others, add a field that lists this text as a variant's spelling"
            }
            Self::Json { .. } => return None,
        };
        Some(help.to_owned())
    }
}

impl Flaw {
    /// Whether it puts other rows in doubt too, so that skipping this one mends nothing.
    pub(super) fn is_about_log(self) -> bool {
        matches!(
            self,
            Self::AmbiguousDate | Self::MixedOrders(_) | Self::IsTime
        )
    }

    fn reason(self) -> &'static str {
        match self {
            Self::Missing => "missing value",
            Self::NotTruth => "not a truth value",
            Self::NotNumber => "not a number",
            Self::NotWhole => "not a whole number",
            Self::NotCount => "not a count of events",
            Self::Infinite => "infinite value",
            Self::OutOfRange(_) => "value out of range",
            Self::AmbiguousNumber | Self::OtherMark => "ambiguous number",
            Self::UnknownVariant => "unknown value",
            Self::AmbiguousVariant => "ambiguous value",
            Self::Garbled | Self::Mangled => "damaged text",
            Self::Total => "row of totals",
            Self::Nested => "not a single value",
            Self::CopiesDiffer => "copies that differ",
            Self::NotKey => "not a key",
            Self::RoundedKey => "rounded key",
            Self::IsTime => "unexpected time",
            Self::NotTime | Self::NoSuchTime | Self::OtherOrder(_) => "not a time",
            Self::ShortYear
            | Self::ZoneName
            | Self::UnknownUnit
            | Self::RoundedTime
            | Self::AmbiguousDate
            | Self::MixedOrders(_) => "ambiguous time",
            Self::TimeOutOfRange => "time out of range",
            Self::AfterAsOf => AFTER_AS_OF,
            Self::Future => "time in the future",
        }
    }

    fn describe(self, field: &Field, text: &str) -> String {
        let value = quoted(text);
        let (name, range) = (&field.name, field.ty.range());
        match self {
            Self::Missing if text.is_empty() => "the value is missing".to_owned(),
            Self::Missing => format!("the value is missing ({value})"),
            Self::NotTruth | Self::NotNumber | Self::NotWhole | Self::NotCount | Self::Nested => {
                format!("{value} is {}", self.reason())
            }
            Self::Infinite => format!("{value} is infinite"),
            Self::OutOfRange(number) => {
                let reading = if text.parse() == Ok(number) {
                    String::new()
                } else {
                    format!(", read as {number},")
                };
                format!(
                    "{value}{reading} is out of the range [{}, {}]",
                    range.low, range.high
                )
            }
            Self::AmbiguousNumber => {
                format!("{value} is ambiguous: its mark can be a decimal mark or a thousands mark")
            }
            Self::OtherMark => format!("{value} does not have the decimal mark of this log"),
            Self::UnknownVariant => {
                let spellings = field
                    .variants()
                    .iter()
                    .flat_map(|variant| &variant.spellings);
                format!(
                    "{value} is unknown: `{name}` takes {}",
                    quoted_list(spellings)
                )
            }
            Self::AmbiguousVariant => format!("{value} matches more than one variant of `{name}`"),
            Self::Garbled => {
                format!("{value} looks like a variant of `{name}` in another encoding")
            }
            Self::Mangled => {
                format!("{value} has stray quotes, a stray mark at its end, or zero bytes")
            }
            Self::Total => marks_totals(text),
            Self::CopiesDiffer => format!("the column is doubled, and its copies differ: {value}"),
            Self::NotKey => format!("{value} is not a key, which is text or a whole number"),
            Self::RoundedKey => {
                format!("{value} is in floating point, which may have lost digits of the key")
            }
            Self::IsTime => format!("{value} is a time, which `{name}` cannot hold"),
            Self::NotTime => format!("{value} is not a time"),
            Self::NoSuchTime => format!("{value} is not a time: there is no such day or hour"),
            Self::ShortYear => format!("{value} is ambiguous: its year has only two digits"),
            Self::ZoneName => format!("{value} ends in a word, where only an offset can stand"),
            Self::UnknownUnit => format!("{value} is a number whose unit of time is unknown"),
            Self::RoundedTime => {
                format!("{value} seems to be a time that a spreadsheet has rounded")
            }
            Self::TimeOutOfRange => format!("{value} is not a time from 1900 to 2200"),
            Self::AmbiguousDate => {
                let readings = both_readings(text).unwrap_or_else(|| "read in two ways".to_owned());
                format!("{value} is ambiguous: it can be {readings}")
            }
            Self::MixedOrders(order) => {
                let first = order.first();
                format!("{value} cannot have the {first} first, as an earlier date must")
            }
            Self::OtherOrder(order) => {
                format!("{value} is not a date with the {} first", order.first())
            }
            Self::AfterAsOf => format!("{value} is after --as-of"),
            Self::Future => format!("{value} is more than a day ahead of this machine's clock"),
        }
    }

    fn help(self, field: &Field, text: &str, supplied: Supplied) -> Option<String> {
        let help = match self {
            Self::Missing if matches!(field.ty, FieldType::Time(_) | FieldType::Key) => {
                return None;
            }
            Self::Total if matches!(field.ty, FieldType::Time(_)) => "delete the row",
            Self::Missing => {
                let name = &field.name;
                return Some(format!(
                    "if it may be missing, write `optional` before the type of `{name}`"
                ));
            }
            Self::NotTruth => {
                "use true/false, yes/no, t/f, y/n or 1/0, or declare variants, such as `{ Granted = \"ok\", Refused = _ }`"
            }
            Self::NotWhole | Self::NotCount
                if Written::of(text).may_be_thousands() && !text.starts_with('-') =>
            {
                let fractions = if self == Self::NotWhole {
                    "; for fractions, declare the field `real`"
                } else {
                    ""
                };
                return Some(format!(
                    "if the point marks thousands, pass --decimal-mark comma{fractions}"
                ));
            }
            Self::NotWhole if matches!(field.ty, FieldType::Int { .. }) => {
                "for fractions, declare the field `real`"
            }
            Self::OutOfRange(_) => "if the value is right, widen the range in the spec",
            Self::AmbiguousNumber | Self::OtherMark if supplied == Supplied::Frame => {
                "convert the column to numbers"
            }
            Self::AmbiguousNumber | Self::OtherMark => {
                "pass --decimal-mark point or --decimal-mark comma"
            }
            Self::UnknownVariant => {
                "add it as a variant or a spelling, or add `Other = _` for all other values"
            }
            Self::AmbiguousVariant | Self::Mangled => {
                "list this exact text as a variant's spelling"
            }
            Self::Total => {
                "delete the row; if it is a case like the others, list this text as a variant's spelling"
            }
            Self::Garbled if supplied == Supplied::Frame => {
                "read the file again in its own encoding"
            }
            Self::Garbled => "save the log as UTF-8, or name its encoding with --encoding",
            Self::Nested if is_whole_column(text) => {
                return Some(format!("if this is a whole column, {ONE_OBJECT_A_ROW}"));
            }
            Self::Nested => {
                "reach inside an object with a dotted name, such as `from \"user.sex\"`"
            }
            Self::NotCount => "the column that --count names holds whole numbers from 0 up",
            Self::CopiesDiffer => "rename one of the copies in the log",
            Self::RoundedKey if supplied == Supplied::Frame => {
                "load the column again, as text or as integers"
            }
            Self::RoundedKey => {
                "export the column again, as text or as integers with all their digits"
            }
            Self::IsTime if field.ty == FieldType::Key => {
                "name a column of identifiers with `from`"
            }
            Self::IsTime => "declare the field `time`",
            Self::NotTime => "write it as 2026-03-14, 2026-03-14 14:05 or 2026-03-14T14:05:00Z",
            Self::ShortYear => "write years with four digits",
            Self::ZoneName => {
                "write an offset such as -06:00, or nothing and name the zone in the spec, as in `time in \"America/Chicago\"`"
            }
            Self::UnknownUnit if supplied == Supplied::Frame => {
                "if it counts from 1970, pass time_unit=\"s\", \"ms\", \"us\" or \"ns\"; otherwise convert it to a date"
            }
            Self::UnknownUnit if is_spreadsheet_day(text) => {
                "if it is a spreadsheet's number for a day, format the column as dates and save it again; if it counts from 1970, pass --time-unit"
            }
            Self::UnknownUnit => {
                "if it counts from 1970, pass --time-unit s, ms, us or ns; otherwise write it as a date, such as 2026-03-14 14:05"
            }
            Self::RoundedTime => "export the column again, with all its digits",
            Self::AmbiguousDate | Self::MixedOrders(_) if supplied == Supplied::Frame => {
                "pass date_order=\"dmy\" if the day comes first, or date_order=\"mdy\""
            }
            Self::AmbiguousDate | Self::MixedOrders(_) => {
                "pass --date-order dmy if the day comes first, or --date-order mdy"
            }
            Self::AfterAsOf => {
                "a state cannot come back for a row that it has passed over: give a later --as-of, or leave out --state"
            }
            Self::Future => "check the time, its zone and the clock",
            Self::NotNumber
            | Self::NotWhole
            | Self::Infinite
            | Self::NotKey
            | Self::NoSuchTime
            | Self::TimeOutOfRange
            | Self::OtherOrder(_) => return None,
        };
        Some(help.to_owned())
    }
}

impl DateOrder {
    fn first(self) -> &'static str {
        match self {
            Self::Dmy => "day",
            Self::Mdy => "month",
        }
    }
}

/// Whether it is a count of days since 1900 that falls between 1954 and 2064.
fn is_spreadsheet_day(text: &str) -> bool {
    let days = Written::of(text).evident();
    days.is_some_and(|days| (20_000.0..60_000.0).contains(&days))
}

fn marks_totals(label: &str) -> String {
    format!("{} seems to mark a row of totals", quoted(label))
}

/// Whether JSON is a list, or an object whose keys number rows.
fn is_whole_column(text: &str) -> bool {
    let first_key = text
        .strip_prefix('{')
        .and_then(|rest| rest.trim_start().strip_prefix('"'));
    text.starts_with('[')
        || first_key.is_some_and(|key| key.starts_with(|char: char| char.is_ascii_digit()))
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(column) = self.column() {
            write!(out, "column {}: ", quoted(column))?;
        }
        match self {
            Self::Value { field, text, flaw } => out.write_str(&flaw.describe(field, text)),
            Self::Absent { keys, .. } if keys.is_empty() => {
                write!(out, "the key is missing: the object is empty")
            }
            Self::Absent { keys, .. } => {
                write!(
                    out,
                    "the key is missing: the object has {}",
                    quoted_list(keys)
                )
            }
            Self::Width { found, expected } => {
                let short = if found < expected {
                    "is cut short: it "
                } else {
                    ""
                };
                let cells = if *found == 1 { "cell" } else { "cells" };
                write!(
                    out,
                    "the row {short}has {found} {cells}, where the table has {expected}"
                )
            }
            Self::UnclosedQuote => write!(
                out,
                "a quote opens here and is not closed at the end of a cell"
            ),
            Self::Total(label) => out.write_str(&marks_totals(label)),
            Self::Json { expected, byte } => {
                write!(
                    out,
                    "invalid JSON at byte {} of the row: expected {expected}",
                    byte + 1
                )
            }
        }
    }
}

impl std::error::Error for Fault {}
