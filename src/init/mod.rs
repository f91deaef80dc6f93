//! Drafting a spec from what a log holds.

mod clock;
mod condition;
mod doubts;
mod field;
mod literal;
mod measures;
mod names;
mod roles;
mod signs;
mod stats;
mod times;
mod tone;
mod totals;
mod write;

use std::fmt;

pub use stats::LogStats;

use crate::log::Survey;
use crate::text::{quoted, quoted_list};

/// The columns that the user has named. A decision or a truth may be `COLUMN=VALUE`.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub decision: Option<String>,
    pub groups: Vec<String>,
    pub truth: Option<String>,
    pub count: Option<String>,
    /// The command that runs the spec, for its first comment.
    pub command: String,
    /// Whether that command has `--on-bad-row skip`. The draft adds it where it is needed.
    pub skips_bad_rows: bool,
}

/// A spec, and the guesses in it that the user must look at.
#[derive(Clone, Debug)]
pub struct Draft {
    pub text: String,
    pub warnings: Vec<String>,
}

/// Why no spec can be drafted.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    NoRows,
    NoFields {
        columns: Vec<String>,
    },
    NoColumn {
        column: String,
        columns: Vec<String>,
    },
    Unusable {
        column: String,
        reason: String,
    },
    NoValue {
        column: String,
        value: String,
        values: Vec<String>,
    },
    NamedTwice {
        column: String,
    },
}

/// Drafts a spec that checks with no warning and reads the rows that were surveyed.
pub fn draft(survey: &Survey<LogStats>, request: &Request) -> Result<Draft, Error> {
    if survey.rows == 0 {
        return Err(Error::NoRows);
    }
    let roles = roles::Roles::new(survey, request)?;
    let mut names = names::Names::default();
    let columns = field::columns(&survey.surveyor.columns, &roles, &mut names)?;
    if columns.iter().all(|column| column.field.is_err()) {
        return Err(Error::NoFields {
            columns: roles::all_columns(survey),
        });
    }
    let clock = clock::Clock::choose(survey, &columns, &roles, &mut names);
    let measures = measures::Measures::new(&columns, &roles, &mut names)?;
    let mut doubts = doubts::totals(&survey.surveyor);
    doubts.extend(clock.iter().flat_map(|clock| clock.doubts.clone()));
    for (at, column) in columns.iter().enumerate() {
        let mut own = Vec::from_iter(doubts::decimal_mark(column));
        if measures.used.contains(&at) {
            own.extend(doubts::values(column, measures.groups.contains(&at)));
        }
        let name = quoted(&column.stats.column);
        doubts.extend(own.iter().map(|doubt| format!("column {name}: {doubt}")));
    }
    Ok(Draft {
        text: write::spec(
            survey,
            request,
            &columns,
            clock.as_ref(),
            &measures,
            &doubts,
        ),
        warnings: [doubts, measures.warnings].concat(),
    })
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoRows => write!(out, "the log has no rows to draft a spec from"),
            Self::NoFields { columns } if columns.is_empty() => {
                write!(out, "the log has no columns")
            }
            Self::NoFields { columns } => {
                write!(
                    out,
                    "no column holds truth values, numbers or categories: the log has {}",
                    quoted_list(columns)
                )
            }
            Self::NoColumn { column, columns } => {
                write!(
                    out,
                    "no column {}: the log has {}",
                    quoted(column),
                    quoted_list(columns)
                )
            }
            Self::Unusable { column, reason } => {
                write!(out, "column {} cannot be used: {reason}", quoted(column))
            }
            Self::NoValue {
                column,
                value,
                values,
            } => {
                write!(
                    out,
                    "column {} has no value {}: it has {}",
                    quoted(column),
                    quoted(value),
                    quoted_list(values)
                )
            }
            Self::NamedTwice { column } => {
                write!(out, "column {} is named for two roles", quoted(column))
            }
        }
    }
}
