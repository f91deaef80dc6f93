//! Why no spec can be drafted.

use std::fmt;

use super::FollowUpLog;
use super::field::Column;
use crate::text::{quoted, quoted_list};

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
    /// No column of groups has the value that a flag names.
    NoGroup {
        flag: &'static str,
        value: String,
        values: Vec<String>,
    },
    NamedTwice {
        column: String,
    },
    NoSharedKey {
        columns: Vec<String>,
    },
    /// No key of this column has two rows.
    NoSequences {
        column: String,
    },
    NoSteps,
    /// The truth is whether this follow-up came, with some other value.
    NotYesOrNo {
        name: String,
    },
    /// An error about a follow-up's log, and not the first one.
    InLog {
        log: String,
        error: Box<Self>,
    },
}

impl Error {
    pub(super) fn unusable(column: &Column, reason: impl Into<String>) -> Self {
        Self::Unusable {
            column: column.stats.column.clone(),
            reason: reason.into(),
        }
    }

    pub(super) fn in_log(self, log: &FollowUpLog) -> Self {
        Self::InLog {
            log: log.path.clone(),
            error: Box::new(self),
        }
    }

    /// The follow-up's log that it is about, if any.
    pub fn log(&self) -> Option<&str> {
        match self {
            Self::InLog { log, .. } => Some(log),
            _ => None,
        }
    }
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
            Self::NoGroup {
                flag,
                value,
                values,
            } => write!(
                out,
                "{flag} {} is no value of a --group column: they have {}",
                quoted(value),
                quoted_list(values)
            ),
            Self::NoSharedKey { columns } => write!(
                out,
                "the logs share no column that looks like an identifier: pass --key with one of {}",
                quoted_list(columns)
            ),
            Self::NoSequences { column } => write!(
                out,
                "no two rows have the same key in column {}, so there are no sequences: leave out --key, or add a later log with --with NAME=FILE",
                quoted(column)
            ),
            Self::NoSteps => write!(
                out,
                "no column changes between the rows of one key, so there are no steps to measure"
            ),
            Self::NotYesOrNo { name } => write!(
                out,
                "`{name}` is a follow-up, which comes or does not: pass --truth {name}=yes or --truth {name}=no"
            ),
            Self::InLog { error, .. } => error.fmt(out),
            Self::NamedTwice { column } => {
                write!(out, "column {} is named for two roles", quoted(column))
            }
        }
    }
}
