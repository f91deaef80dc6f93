//! What a monitor knows of time.

use std::ops::Range;

use super::{Counts, Monitor, MonitorError};
use crate::calendar::Period;

impl Monitor {
    /// The latest time seen or advanced to.
    pub fn clock(&self) -> Option<i64> {
        None
    }

    /// Moves the end of every window of time on to `time`. A time before [`Self::clock`] is an error.
    pub fn advance(&mut self, _time: i64) -> Result<(), MonitorError> {
        Ok(())
    }

    /// Counts each calendar period apart too. It is an error if the spec cannot be cut into periods, or if
    /// events have been counted without these periods. States and [`Self::fresh`] keep the choice.
    pub fn count_periods(&mut self, _period: Period) -> Result<(), MonitorError> {
        Ok(())
    }

    pub fn period(&self) -> Option<Period> {
        None
    }

    /// The times and the counts of each period that has events, in order. The counts have no stretches.
    pub fn periods(&self) -> Vec<(Range<i64>, Counts)> {
        Vec::new()
    }

    /// How many events came more than a day behind the clock.
    pub fn late_events(&self) -> u64 {
        0
    }
}
