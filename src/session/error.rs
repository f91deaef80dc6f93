//! Why a session stops.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::interpret::MonitorError;
use crate::log;
use crate::lower::Program;
use crate::runtime::StateError;

use super::ClosingError;

#[derive(Debug)]
pub enum Error {
    Log(log::Error),
    Counting(MonitorError),
    Closing(ClosingError),
    /// A state that cannot be restored or merged.
    State {
        action: &'static str,
        path: PathBuf,
        cause: MonitorError,
        /// Whether the state would do, had it counted the missing values of some optional fields.
        lacks_only_missing_counts: bool,
    },
    File {
        action: &'static str,
        path: PathBuf,
        cause: io::Error,
    },
    /// Another process has this state.
    Locked(PathBuf),
    /// Rows that were counted of this log are no longer as they were.
    Edited(PathBuf),
    /// This log shares its first rows with another that was read, and does not continue it.
    Overlap {
        path: PathBuf,
        other: String,
    },
    /// This log was read with another `--count`: that of this column, or none if it is empty.
    OtherCount {
        path: PathBuf,
        column: String,
    },
    /// The state has read this log as this follow-up, or as unnamed events if there is none.
    OtherKind {
        path: PathBuf,
        kind: Option<String>,
    },
    /// This state has counted an event at `latest`, which is after the time of `--as-of`.
    PastAsOf {
        path: PathBuf,
        latest: String,
    },
    /// Standard output failed.
    Output(io::Error),
}

impl Error {
    pub(super) fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File {
            action,
            path: path.to_owned(),
            cause,
        }
    }

    /// The error for a state that cannot be used with `program`.
    pub fn state(
        action: &'static str,
        path: &Path,
        program: &Program,
        cause: MonitorError,
    ) -> Self {
        let is_missing_count = |label: &String| {
            let mut registers = program.missing.iter().map(|&(_, id)| &program[id]);
            registers.any(|register| register.label == *label)
        };
        let lacks_only_missing_counts = match &cause {
            MonitorError::NeverCounted(labels) => labels.iter().all(is_missing_count),
            _ => false,
        };
        Self::State {
            action,
            path: path.to_owned(),
            cause,
            lacks_only_missing_counts,
        }
    }

    /// Whether whoever read standard output has gone.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    fn help(&self) -> Option<&'static str> {
        Some(match self {
            Self::State {
                lacks_only_missing_counts: true,
                ..
            } => {
                "reports count the missing values of every `optional` field, even one that no measure reads; leave the new field out of the spec, or count the logs again into a new state"
            }
            Self::State {
                cause: MonitorError::NeverCounted(_),
                ..
            } => "use the spec and method that saved it, or count the logs again into a new state",
            Self::State {
                cause: MonitorError::State(StateError::NotMergeable),
                ..
            } => {
                "count the pieces in order into one state with `fairc run --state`, or count them with `--method tight`"
            }
            Self::State {
                cause: MonitorError::State(StateError::Damaged),
                ..
            } => "it is left as it is; restore a copy, or count the logs again into a new state",
            Self::State {
                cause: MonitorError::State(StateError::OneStream),
                ..
            } => "count the pieces in order into one state with `fairc run --state`",
            Self::State {
                cause: MonitorError::State(StateError::OpenCases),
                ..
            } => {
                "one state's rows could belong to the other's cases, so count all the logs into one state with `fairc run --state`"
            }
            Self::State {
                cause: MonitorError::State(StateError::OtherCases | StateError::CasesLackField),
                ..
            } => "use the spec that saved it, or count the logs again into a new state",
            Self::State {
                cause: MonitorError::OtherPeriods(..) | MonitorError::PeriodsLost(..),
                ..
            } => "count the logs again into a new state, with the `--per` that you want",
            Self::Edited(_) => {
                "count the logs again into a new state; if all its rows are new, pipe it to standard input"
            }
            Self::Overlap { .. } => {
                "leave it out if its rows are counted already; pipe its new rows to standard input; or count the logs again into a new state"
            }
            Self::OtherCount { .. } => {
                "read it as before, or count the logs again into a new state"
            }
            Self::OtherKind { .. } => "a state needs each kind of event in a log of its own",
            Self::Counting(MonitorError::TooManyOpenCases(_)) => {
                "raise it with `--max-open-cases N`, if there is memory for them"
            }
            Self::Closing(ClosingError::Tie { .. }) => {
                "give each case one latest follow-up, or read them with `any` or `all`; `--on-bad-row skip` makes that kind missing for such a case"
            }
            Self::PastAsOf { .. } => "give a later time, or read the logs again without the state",
            _ => return None,
        })
    }
}

impl From<log::Error> for Error {
    fn from(cause: log::Error) -> Self {
        Self::Log(cause)
    }
}

impl From<MonitorError> for Error {
    fn from(cause: MonitorError) -> Self {
        Self::Counting(cause)
    }
}

impl From<ClosingError> for Error {
    fn from(cause: ClosingError) -> Self {
        Self::Closing(cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Log(cause) => cause.fmt(f),
            Self::Counting(cause) => cause.fmt(f),
            Self::Closing(cause) => cause.fmt(f),
            Self::OtherKind { path, kind } => {
                let kind = kind.as_ref().map_or("unnamed events".to_owned(), |name| {
                    format!("`{name}` follow-ups")
                });
                write!(f, "the state has read {} as {kind}", path.display())
            }
            Self::State {
                action,
                path,
                cause,
                ..
            } => write!(f, "cannot {action} {}: {cause}", path.display()),
            Self::File {
                action,
                path,
                cause,
            } => write!(f, "cannot {action} {}: {cause}", path.display()),
            Self::Locked(path) => {
                write!(f, "another process is using the state {}", path.display())
            }
            Self::Edited(path) => write!(
                f,
                "{} was read before, but rows that were counted have since changed or gone, so its new rows cannot be told from the old",
                path.display()
            ),
            Self::Overlap { path, other } => write!(
                f,
                "{} begins as {other} did, but is shorter or differs further on, so its new rows cannot be told from those that were counted",
                path.display()
            ),
            Self::OtherCount { path, column } if column.is_empty() => write!(
                f,
                "the state has counted rows of {} without `--count`",
                path.display()
            ),
            Self::OtherCount { path, column } => write!(
                f,
                "the state has counted rows of {} with `--count {column}`",
                path.display()
            ),
            Self::PastAsOf { path, latest } => write!(
                f,
                "--as-of is before the latest time in the state {}, {latest}, and counted events cannot be taken back",
                path.display()
            ),
            Self::Output(cause) => write!(f, "cannot write the output: {cause}"),
        }?;
        self.help()
            .map_or(Ok(()), |help| write!(f, "\n  help: {help}"))
    }
}

impl std::error::Error for Error {}
