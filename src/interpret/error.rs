//! Why a monitor refuses a batch, a state or another monitor.

use std::fmt;

use crate::runtime::StateError;
use crate::text::first_few;

/// How many means a message names.
const NAMED: usize = 5;

/// An error leaves the monitor as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MonitorError {
    State(StateError),
    /// The spec needs these means, and the state never counted them.
    NeverCounted(Vec<String>),
    /// Rows with counts, for a spec in which the order of events matters.
    CountedRows,
    /// The monitors to merge count different things.
    DifferentSpecs,
}

impl From<StateError> for MonitorError {
    fn from(error: StateError) -> Self {
        Self::State(error)
    }
}

impl fmt::Display for MonitorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::State(error) => error.fmt(f),
            Self::NeverCounted(means) => {
                let named = first_few(means, NAMED, |mean| format!("`{mean}`"));
                write!(f, "the state never counted {named}")
            }
            Self::CountedRows => f.write_str(
                "a row can stand for several events only if every window is one event long",
            ),
            Self::DifferentSpecs => f.write_str("the monitors count different things"),
        }
    }
}

impl std::error::Error for MonitorError {}
