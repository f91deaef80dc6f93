//! The way out of each kind of bad row.

use super::error::Supplied;
use super::fault::{Fault, Flaw, NO_RESULT};
use super::value::{Unit, Written};
use crate::spec::{Field, FieldType};
use crate::text::{printable, quoted, shell_word};

pub const ONE_OBJECT_A_ROW: &str =
    "write the log with one object a row, as pandas' `to_json(orient=\"records\")` does";

const TRUTH_WORDS: &str = "use true/false, yes/no, t/f, y/n or 1/0, or declare variants, such as `{ Granted = \"ok\", Refused = _ }`";
/// Longer text is no code for a missing value.
const MAX_CODE: usize = 40;

impl Fault {
    /// The way out, other than skipping the row.
    pub(super) fn help(&self, supplied: Supplied) -> Option<String> {
        let help = match self {
            Self::Value { field, flaw, text } => {
                let ways = [
                    flaw.help(field, text, supplied),
                    flaw.missing_code_help(field, text, supplied),
                ];
                return ways
                    .into_iter()
                    .flatten()
                    .reduce(|first, second| format!("{first}\n  help: {second}"));
            }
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
                "put quotes round a cell that holds the delimiter, or pass --delimiter, --columns or --quote backslash"
            }
            Self::UnclosedQuote => {
                "close the quote, and write a quote inside a cell twice; if this table quotes nothing, pass --quote none; if it writes \\\" for a quote, pass --quote backslash"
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
            Self::OtherUnit(Unit::Money(_)) => "convert the column to one currency",
            Self::OtherUnit(_) => "write % on all of the column's values, or on none",
            Self::PastCount(_) if supplied == Supplied::Frame => {
                "count names the whole, and of_which a part of it"
            }
            Self::PastCount(_) => "--count names the whole, and --of-which a part of it",
            Self::ErrorCell if text == NO_RESULT => {
                "open the workbook in a spreadsheet program, and save it again"
            }
            Self::ErrorCell => "mend the cell's formula",
            Self::NotTruth
                if supplied == Supplied::Log && text.parse().is_ok_and(|count: u64| count > 1) =>
            {
                return Some(format!(
                    "if it counts some of the row's events, pass --count with the column that counts them all, and --of-which {}\n  help: {TRUTH_WORDS}",
                    printable(&shell_word(&field.column))
                ));
            }
            Self::NotTruth => TRUTH_WORDS,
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
                let first = quoted(&format!("{}.0", field.column));
                return Some(format!(
                    "for its first item, write `from {first}`; if this is a whole column, {ONE_OBJECT_A_ROW}"
                ));
            }
            Self::Nested => {
                "reach inside an object with a dotted name, such as `from \"user.sex\"`"
            }
            Self::NotCount => {
                "the column that --count names holds whole numbers from 0 up, as does that of --of-which"
            }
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

    /// How to declare the cell a missing value, if it may well be one.
    fn missing_code_help(self, field: &Field, text: &str, supplied: Supplied) -> Option<String> {
        let is_like_code = match self {
            Self::NotNumber => true,
            Self::ErrorCell => text != NO_RESULT,
            Self::OutOfRange(number) => {
                number == -1.0 || text.trim_start_matches('-').starts_with("99")
            }
            Self::NotTruth | Self::UnknownVariant | Self::NotTime => {
                !text.contains(char::is_alphanumeric)
            }
            _ => false,
        };
        if !is_like_code || text.len() > MAX_CODE || text.contains('=') {
            return None;
        }
        let option = match supplied {
            Supplied::Log => format!("--missing {}", printable(&shell_word(text))),
            Supplied::Frame => format!("missing=[{}]", quoted(text)),
        };
        let optional = if field.optional {
            String::new()
        } else {
            format!(", and write `optional` before the type of `{}`", field.name)
        };
        Some(format!(
            "if it stands for a missing value, pass {option}{optional}"
        ))
    }
}

/// Whether it is a count of days since 1900 that falls between 1954 and 2064.
fn is_spreadsheet_day(text: &str) -> bool {
    let days = Written::of(text).evident();
    days.is_some_and(|days| (20_000.0..60_000.0).contains(&days))
}

/// Whether JSON is a list, or an object whose keys number rows.
fn is_whole_column(text: &str) -> bool {
    let first_key = text
        .strip_prefix('{')
        .and_then(|rest| rest.trim_start().strip_prefix('"'));
    text.starts_with('[')
        || first_key.is_some_and(|key| key.starts_with(|char: char| char.is_ascii_digit()))
}
