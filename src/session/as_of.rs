//! Reports as of another time than that of the latest event.
//!
//! Only a copy of the monitor is moved on. So a state's clock stays at its latest event, and a
//! backlog that is counted later is neither late nor refused.

use std::path::Path;

use crate::calendar;
use crate::interpret::{Counts, Monitor};
use crate::lower::Program;
use crate::runtime::Lookback;

use super::{Audit, Error};

/// Where the windows of time end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AsOf {
    /// At the latest time seen.
    Latest,
    /// At the machine's clock whenever a report is made, or at the latest time seen if that is later.
    Now,
    Time(i64),
}

impl AsOf {
    /// The time that a report made now is as of, if one was asked for.
    pub fn time(self, monitor: &Monitor) -> Option<i64> {
        match self {
            Self::Latest => None,
            Self::Now => Some(calendar::now()).max(monitor.clock()),
            Self::Time(time) => Some(time),
        }
    }

    /// Refuses the audit of the state at `path` if it has a later row, or its cases a later clock.
    pub fn check_state(self, audit: &Audit, path: &Path) -> Result<(), Error> {
        match (
            self,
            audit.latest_time(),
            audit.monitor.program().schema.clock(),
        ) {
            (Self::Time(time), Some(latest), Some((_, zone))) if time < latest => {
                Err(Error::PastAsOf {
                    path: path.to_owned(),
                    latest: zone.local(latest).strftime("%F %T%.f").to_string(),
                })
            }
            _ => Ok(()),
        }
    }
}

/// A monitor's counts with its windows of time moved on to `time`.
pub(super) fn counts_as_of(monitor: &mut Monitor, time: Option<i64>) -> Counts {
    let counts = monitor.settled_counts();
    let Some(time) = time.filter(|_| windows_of_time(monitor.program()).next().is_some()) else {
        return counts;
    };
    let mut moved = monitor.clone();
    moved.advance(time).map_or(counts, |()| moved.counts())
}

pub fn has_windows_of_time(program: &Program) -> bool {
    program.streams().flat_map(windows_of_time).next().is_some()
}

/// For each window of time, the bucket that it ends in as of now. A window moves only when that changes.
pub(super) fn present_buckets(audit: &Audit) -> Vec<i64> {
    let ends = audit.ends_of_windows(Some(calendar::now()));
    let streams = audit.monitor.program().streams().zip(ends);
    let buckets = streams.flat_map(|(program, end)| {
        windows_of_time(program).filter_map(move |lookback| Some(lookback.bucket_of(end?)))
    });
    buckets.collect()
}

fn windows_of_time(program: &Program) -> impl Iterator<Item = Lookback> {
    let lookbacks = program.recents().map(|(_, lookback)| lookback);
    lookbacks.filter(|lookback| lookback.is_of_time())
}
