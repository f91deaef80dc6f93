//! Why a row is bad.

use std::fmt;
use std::sync::Arc;

use super::value::both_readings;
use super::{DateOrder, Unit};
use crate::spec::Field;
use crate::text::{quoted, quoted_list};

/// The error cell that stands for a formula which was saved without its result.
pub const NO_RESULT: &str = "#NO-RESULT";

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
    /// A number that cannot share a column with those before it, which are in this unit.
    OtherUnit(Unit),
    /// In the column of `--of-which`, more than the row's count, which is this.
    PastCount(f64),
    /// A workbook's cell such as `#DIV/0!`.
    ErrorCell,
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
            Self::OtherUnit(_) => "other unit",
            Self::PastCount(_) => "more than the count",
            Self::ErrorCell => "error cell",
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
            Self::OtherUnit(Unit::Money(sign)) => {
                format!("{value} is not in {sign}, as earlier values are")
            }
            Self::OtherUnit(Unit::Percent) => {
                format!("{value} is not a percentage, as earlier values are")
            }
            Self::OtherUnit(_) => format!("{value} is a percentage, and earlier values have no %"),
            Self::PastCount(count) => format!("{value} is more than the row's count, {count}"),
            Self::ErrorCell if text == NO_RESULT => "the formula has no stored result".to_owned(),
            Self::ErrorCell => format!("the cell holds the error {value}"),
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
}

impl DateOrder {
    fn first(self) -> &'static str {
        match self {
            Self::Dmy => "day",
            Self::Mdy => "month",
        }
    }
}

fn marks_totals(label: &str) -> String {
    format!("{} seems to mark a row of totals", quoted(label))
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
