//! Moves the clock of the cases, and closes those that it has passed.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::cases::Tie;
use crate::events::Batch;
use crate::interpret::{Clocks, MonitorError};
use crate::log::OnBadRow;
use crate::lower::Program;
use crate::runtime::{TIMES, known_time};
use crate::text::grouped;

use super::Casework;

/// Up to when the logs are complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Complete {
    /// No row with this time or an earlier one is still to come.
    Through(i64),
    /// The logs of each kind are complete up to their own latest time, but may get more rows with it.
    Latest,
    Finished,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClosingError {
    Counting(MonitorError),
    /// The latest follow-ups of a case tie and disagree.
    Tie {
        kind: String,
        /// In the kind's zone, if it has a time field.
        time: Option<String>,
        /// One of them, counted from 1 among all rows of the kind.
        row: u64,
    },
}

/// How far the clock has been moved.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Reached {
    /// The latest time through which some logs were taken to be complete.
    complete_through: Option<i64>,
    /// The cases that opened up to this time have closed.
    closed_through: Option<i64>,
    /// Whether the last move went by [`Complete::Latest`].
    pub is_at_latest: bool,
}

/// Whether a spec's cases close by a clock.
pub fn has_deadlines(program: &Program) -> bool {
    (program.cases.as_ref()).is_some_and(|cases| cases.declared.has_deadlines())
}

impl Reached {
    pub fn join(&mut self, other: &Self) {
        self.complete_through = self.complete_through.max(other.complete_through);
        self.closed_through = self.closed_through.max(other.closed_through);
        self.is_at_latest |= other.is_at_latest;
    }
}

impl Casework {
    /// The clocks for rows that may come `lateness` microseconds late. Without deadlines, the logs
    /// are taken to be finished whatever `complete` says.
    pub fn clocks(&self, complete: Complete, lateness: i64) -> Clocks {
        let at = |time| Clocks::at(&self.program, time);
        let clocks = match complete {
            Complete::Through(time) if has_deadlines(&self.program) => at(time.saturating_add(1)),
            Complete::Latest if has_deadlines(&self.program) => self.stage.latest(),
            _ => at(i64::MAX),
        };
        clocks.allowing(lateness)
    }

    /// Says that no unnamed event from before a time is still to come.
    pub fn pass_events(&mut self, time: i64) {
        self.stage.pass_events(time);
    }

    /// Makes cases due, and gives a batch for [`Self::close_some`], which must then close them all.
    pub fn advance(&mut self, clocks: &Clocks, complete: Complete) -> Batch {
        let just_before = |time: i64| Some(time.saturating_sub(1)).filter(|it| TIMES.contains(it));
        let all = clocks.follow_ups.iter().chain([&clocks.events]);
        self.clock.join(&Reached {
            complete_through: all.filter_map(|&clock| just_before(clock)).max(),
            closed_through: just_before(self.stage.horizon(clocks)),
            is_at_latest: false,
        });
        self.clock.is_at_latest = complete == Complete::Latest && has_deadlines(&self.program);
        self.stage.advance(clocks);
        self.stage.batch()
    }

    /// Fills the batch with the next cases that are due, and says whether there were any.
    pub fn close_some(
        &mut self,
        batch: &mut Batch,
        about_rows: usize,
        on_tie: OnBadRow,
    ) -> Result<bool, ClosingError> {
        let has_closed = self.stage.close_some(batch, about_rows);
        match self.stage.take_tie() {
            Some(tie) if on_tie == OnBadRow::Stop => Err(self.describe(tie)),
            _ => Ok(has_closed),
        }
    }

    pub fn has_moved(&self) -> bool {
        self.clock.complete_through.is_some() || self.stage.progress().closed > 0
    }

    /// Where the windows of time over closed cases end, in a report as of `time`.
    pub fn end_of_windows(&self, time: i64) -> Option<i64> {
        if has_deadlines(&self.program) {
            self.clock.closed_through
        } else {
            Some(time)
        }
    }

    /// The latest time of any row, or that the clock has been moved to.
    pub fn latest_time(&self) -> Option<i64> {
        self.program.schema.clock()?;
        (self.latest_row().max(self.clock.complete_through)).max(self.last_deadline())
    }

    /// The latest time of a row of any kind, if the unnamed event has a time.
    pub(super) fn latest_row(&self) -> Option<i64> {
        let Clocks { events, follow_ups } = self.stage.latest();
        let kinds = self.program.follow_ups().iter().zip(follow_ups);
        let timed = kinds.filter_map(|(kind, time)| kind.schema.clock().map(|_| time));
        timed.chain([events]).filter_map(known_time).max()
    }

    /// That of the closed cases. A generated monitor's state has no other record of its clock.
    pub(super) fn last_deadline(&self) -> Option<i64> {
        let reach =
            known_time(self.stage.progress().reach).filter(|_| has_deadlines(&self.program))?;
        let longest_wait = -self.stage.horizon(&Clocks::at(&self.program, 0));
        Some(reach.saturating_add(longest_wait)).filter(|time| TIMES.contains(time))
    }

    fn describe(&self, Tie { kind, time, row }: Tie) -> ClosingError {
        let kind = &self.program.follow_ups()[kind];
        let zone = kind.schema.clock().map(|(_, zone)| zone);
        ClosingError::Tie {
            kind: kind.name.clone(),
            time: zone.map(|zone| zone.local(time).strftime("%F %T%.f").to_string()),
            row,
        }
    }
}

impl From<MonitorError> for ClosingError {
    fn from(cause: MonitorError) -> Self {
        Self::Counting(cause)
    }
}

impl fmt::Display for ClosingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Counting(cause) => cause.fmt(f),
            Self::Tie { kind, time, row } => {
                let why = time.as_ref().map_or_else(
                    || "no time tells which is the latest".to_owned(),
                    |time| format!("both are its latest, at {time}"),
                );
                write!(
                    f,
                    "row {} of the `{kind}` follow-ups disagrees with another of the same case, and {why}",
                    grouped(*row)
                )
            }
        }
    }
}

impl std::error::Error for ClosingError {}
