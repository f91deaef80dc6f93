//! Why a log cannot be read.

use std::{fmt, io};

use super::input::{Limit, MAX_RATIO, MIN_LIMIT};
use super::{Fault, Flaw, MAX_ROW};
use crate::text::{printable, quoted, quoted_list};

/// A problem and its place. It displays with its way out, on a second line.
#[derive(Debug)]
pub struct Error {
    pub(super) log: String,
    pub(super) place: Place,
    pub(super) problem: Box<Problem>,
}

/// How the user supplied the rows, which decides what advice they can follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Supplied {
    /// As a file or a pipe, which command-line flags can describe.
    Log,
    /// As a data frame, which has been parsed already.
    Frame,
}

/// Where in a log. Lines and rows count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Whole,
    Line(u64),
    #[cfg(feature = "parquet")]
    Row(u64),
    /// In a workbook's sheet. Columns count from 0.
    Cell {
        row: u64,
        column: Option<usize>,
    },
}

#[derive(Debug)]
pub enum Problem {
    Io(io::Error),
    Empty,
    /// Empty, once its first lines are passed over.
    AllSkipped,
    /// A cause and its way out, for a folder, an archive or a workbook that has no one log to read.
    Unusable {
        cause: String,
        help: &'static str,
    },
    /// An archive or a workbook that unpacks to more than the limit.
    TooLarge,
    /// A kind of file that is not read, and what to do with it.
    Foreign {
        kind: &'static str,
        help: &'static str,
    },
    /// A file of this format that is cut off or damaged.
    Damaged {
        format: &'static str,
        cause: String,
    },
    MissingColumns {
        missing: Vec<String>,
        present: Vec<String>,
    },
    /// JSON that starts after this many other lines.
    JsonBelow(u64),
    /// A second header, whose columns stand in other places.
    HeaderChanged,
    /// Quotes that join this many lines into one row, though each line looks like a row.
    QuotesHideRows(usize),
    /// An option for text, given for another format.
    UnusedOption {
        option: &'static str,
        format: &'static str,
    },
    #[cfg(not(feature = "parquet"))]
    NoParquet,
    #[cfg(feature = "parquet")]
    ColumnType {
        column: String,
        ty: String,
    },
    TooManyColumns(usize),
    /// JSON that does not parse, where there is no telling where the next row starts.
    Json {
        expected: &'static str,
        is_cut_off: bool,
    },
    RowTooLong,
    /// The last row was counted with no line end, and then grew.
    RowGrew,
    BadRow {
        fault: Fault,
        can_skip: bool,
    },
}

impl Error {
    pub(super) fn new(log: &str, place: Place, problem: Problem) -> Self {
        Self {
            log: log.to_owned(),
            place,
            problem: Box::new(problem),
        }
    }

    /// Whether one row of an Arrow batch is at fault, and skipping bad rows would pass it.
    #[cfg(feature = "parquet")]
    pub fn can_be_skipped(&self) -> bool {
        matches!(self.place, Place::Row(_)) && !self.problem.flaw().is_some_and(Flaw::is_about_log)
    }

    /// The message for a user who passed a data frame.
    pub fn frame_message(&self) -> String {
        fmt::from_fn(|out| self.write(out, Supplied::Frame)).to_string()
    }

    fn write(&self, out: &mut fmt::Formatter, supplied: Supplied) -> fmt::Result {
        let place = self.place.in_log(&self.log);
        let names_column =
            matches!(&*self.problem, Problem::BadRow { fault, .. } if fault.column().is_some());
        let joint = match (place.is_empty(), names_column) {
            (true, _) => "",
            (false, true) => ", ",
            (false, false) => ": ",
        };
        write!(out, "{place}{joint}")?;
        self.problem.write(out, supplied)?;
        self.problem
            .help(supplied)
            .map_or(Ok(()), |help| write!(out, "\n  help: {help}"))
    }
}

impl Place {
    /// The start of a message, such as `loans.csv, line 12`.
    pub fn in_log(self, log: &str) -> String {
        let place = match self {
            Self::Whole => String::new(),
            Self::Line(line) => format!("line {line}"),
            #[cfg(feature = "parquet")]
            Self::Row(row) => format!("row {row}"),
            Self::Cell { row, column: None } => format!("row {row}"),
            Self::Cell {
                row,
                column: Some(column),
            } => format!("cell {}{row}", column_letters(column)),
        };
        let comma = if log.is_empty() || place.is_empty() {
            ""
        } else {
            ", "
        };
        format!("{}{comma}{place}", printable(log))
    }
}

impl Problem {
    pub fn damaged(format: &'static str, cause: impl fmt::Display) -> Self {
        Self::Damaged {
            format,
            cause: cause.to_string(),
        }
    }

    /// What is wrong with a cell, if one is at fault.
    pub fn flaw(&self) -> Option<Flaw> {
        match self {
            Self::BadRow { fault, .. } => fault.flaw(),
            _ => None,
        }
    }

    /// The same problem, for a caller that has no command line to change.
    #[cfg(feature = "parquet")]
    pub fn without_options(self) -> Self {
        match self {
            Self::BadRow { fault, .. } => Self::BadRow {
                fault,
                can_skip: false,
            },
            other => other,
        }
    }

    fn write(&self, out: &mut fmt::Formatter, supplied: Supplied) -> fmt::Result {
        match self {
            Self::Io(cause) => write!(out, "cannot read it: {cause}"),
            Self::Empty => write!(out, "the log is empty"),
            Self::AllSkipped => write!(
                out,
                "the log has nothing after the lines that --skip-lines passes over"
            ),
            Self::Unusable { cause, .. } => out.write_str(cause),
            Self::TooLarge => write!(
                out,
                "it unpacks past the limit, which unless given is {} MiB or {MAX_RATIO} times its size, whichever is more",
                MIN_LIMIT >> 20
            ),
            Self::Foreign { kind, .. } => write!(out, "this is {kind}, which is not read as a log"),
            Self::Damaged { format, cause } => {
                write!(
                    out,
                    "the {format} file is cut off or damaged: {}",
                    printable(cause)
                )
            }
            Self::MissingColumns { missing, present } => {
                let columns = if missing.len() == 1 {
                    "column"
                } else {
                    "columns"
                };
                let holder = match supplied {
                    Supplied::Log => "log",
                    Supplied::Frame => "frame",
                };
                write!(
                    out,
                    "no {columns} {}: the {holder} has {}",
                    quoted_list(missing),
                    quoted_list(present)
                )
            }
            Self::JsonBelow(lines) => write!(
                out,
                "the lines above line {} are not JSON, and that one is",
                lines + 1
            ),
            Self::HeaderChanged => write!(out, "a second header puts the columns in other places"),
            Self::QuotesHideRows(lines) => write!(
                out,
                "a quote here joins {lines} lines into one row, but each of them looks like a row"
            ),
            Self::UnusedOption { option, format } => {
                write!(out, "{option} does not apply to {format}")
            }
            #[cfg(not(feature = "parquet"))]
            Self::NoParquet => write!(
                out,
                "this is Parquet or Arrow, and fairc was built without its `parquet` feature"
            ),
            #[cfg(feature = "parquet")]
            Self::ColumnType { column, ty } => {
                write!(
                    out,
                    "column {} has the type {}, which no field can hold",
                    quoted(column),
                    printable(ty)
                )
            }
            Self::RowTooLong => write!(
                out,
                "the row is longer than the limit of {} MiB",
                MAX_ROW >> 20
            ),
            Self::TooManyColumns(limit) => {
                write!(out, "the header is past the limit of {limit} columns")
            }
            Self::Json {
                expected,
                is_cut_off: true,
            } => write!(out, "the JSON is cut off: expected {expected}"),
            Self::Json { expected, .. } => write!(out, "invalid JSON: expected {expected}"),
            Self::RowGrew => write!(
                out,
                "this row was half written when an earlier run counted it"
            ),
            Self::BadRow { fault, .. } => write!(out, "{fault}"),
        }
    }

    fn help(&self, supplied: Supplied) -> Option<String> {
        let help = match self {
            Self::Foreign { help, .. } | Self::Unusable { help, .. } => help,
            Self::MissingColumns { missing, present } => {
                return Some(column_help(missing, present, supplied));
            }
            Self::TooLarge => "if it really is so large, raise the limit, as in --max-unpacked 20G",
            Self::JsonBelow(lines) => return Some(format!("pass --skip-lines {lines}")),
            Self::HeaderChanged => {
                "give each table a file of its own, or pass over the first with --skip-lines"
            }
            Self::QuotesHideRows(_) => {
                "if each line is a row, pass --quote none; if the lines belong in one cell, pass --quote double"
            }
            Self::RowTooLong => {
                "look for an unclosed quote or bracket on this line; for a table that quotes nothing, pass --quote none"
            }
            Self::RowGrew => "end every row with a line end, and start again from a new state",
            Self::BadRow { fault, can_skip } => {
                let skip =
                    can_skip.then(|| "to leave such rows out, pass --on-bad-row skip".to_owned());
                let ways: Vec<_> = fault.help(supplied).into_iter().chain(skip).collect();
                return (!ways.is_empty()).then(|| ways.join("\n  help: "));
            }
            _ => return None,
        };
        Some(help.to_owned())
    }
}

/// A for the first column, and AA for the 27th.
fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        before => format!("{}{last}", column_letters(before - 1)),
    }
}

fn column_help(missing: &[String], present: &[String], supplied: Supplied) -> String {
    let wanted = missing
        .first()
        .map(|name| name.to_lowercase())
        .unwrap_or_default();
    let likeness =
        |name: &String| strsim::normalized_damerau_levenshtein(&wanted, &name.to_lowercase());
    let scored = present
        .iter()
        .filter(|name| name.len() < 200)
        .map(|name| (likeness(name), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, name)) if likeness >= 0.6 => {
            format!(
                "to read the column {0}, write `from {0}` after the field's type",
                quoted(name)
            )
        }
        _ if supplied == Supplied::Frame => "name a field's column with `from`".to_owned(),
        _ => "name a field's column with `from`; for a table with no header, pass --columns"
            .to_owned(),
    }
}

impl From<io::Error> for Problem {
    fn from(cause: io::Error) -> Self {
        if Limit::was_passed(&cause) {
            Self::TooLarge
        } else {
            Self::Io(cause)
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.write(out, Supplied::Log)
    }
}

impl std::error::Error for Error {}
