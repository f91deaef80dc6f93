//! Why a monitor refuses a batch, a state or another monitor.

use std::fmt;

use super::periods::MOST_PERIODS;
use crate::calendar::{Period, rfc3339};
use crate::runtime::StateError;
use crate::text::{first_few, grouped};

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
    /// A monitor cannot be moved back in time.
    BeforeClock {
        time: i64,
        clock: i64,
    },
    OutsideTimes,
    /// Why the spec cannot be cut into periods.
    NoPeriods(&'static str),
    /// The periods that a state has, and why the spec cannot go on with them.
    PeriodsLost(Period, &'static str),
    /// The periods that events were counted in, and those that are wanted.
    OtherPeriods(Option<Period>, Option<Period>),
    TooManyPeriods(Period),
    /// The limit that they pass.
    TooManyOpenCases(u64),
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
                "a row can stand for several events only if every window is one event long, and nothing says `lately` or `recent`",
            ),
            Self::DifferentSpecs => f.write_str("the monitors count different things"),
            Self::BeforeClock { time, clock } => write!(f, "{} is before {}, which the monitor has already reached", rfc3339(*time), rfc3339(*clock)),
            Self::OutsideTimes => f.write_str("a time must be from 1900 to 2200"),
            Self::NoPeriods(reason) => write!(f, "the events cannot be cut into periods: {reason}"),
            Self::PeriodsLost(period, reason) => write!(f, "the state counts each {}, and cannot go on doing so: {reason}", period.name()),
            Self::OtherPeriods(had, wanted) => {
                let [had, wanted] = [had, wanted].map(|period| period.map_or("with no periods".to_owned(), |period| format!("per {}", period.name())));
                write!(f, "events were counted {had}, so they cannot be counted {wanted}: a state's period cannot change")
            }
            Self::TooManyOpenCases(limit) => write!(f, "the open cases pass the limit of {}", grouped(*limit)),
            Self::TooManyPeriods(period) => {
                write!(f, "there are more than {} periods", grouped(MOST_PERIODS as u64))?;
                let longer = Period::ALL.get(*period as usize + 1);
                longer.map_or(Ok(()), |longer| write!(f, "; use a longer one, such as `{}`", longer.name()))
            }
        }
    }
}

impl std::error::Error for MonitorError {}
