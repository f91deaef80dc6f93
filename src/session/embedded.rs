//! Methods for a caller that holds an [`Audit`] without a session, as the Python package does.

use crate::events::Batch;
use crate::interpret::{Clocks, MonitorError};
use crate::log::{OnBadRow, Skipped};

use super::counting::row_after;
use super::{Audit, ClosingError, Complete};

/// About how many rows of closed cases are counted at a time.
pub(super) const CLOSED_ROWS: usize = 4096;

impl Audit {
    /// Takes a batch of unnamed events that comes from no log. With keys, an error may leave some
    /// of its rows taken.
    pub fn count(&mut self, batch: &Batch) -> Result<(), MonitorError> {
        // Undoing a log's half-written last row would now lose these events too, so it stays
        // counted.
        self.undo = None;
        let Some(cases) = &mut self.casework else {
            return self.count_at_once(batch);
        };
        cases.add_events(batch, &mut self.monitor)?;
        if cases.is_of_sequences() {
            return Ok(());
        }
        self.count_at_once(batch)
    }

    /// Takes a batch of the kind at this position among the program's follow-ups.
    pub fn count_follow_ups(&mut self, kind: usize, batch: &Batch) -> Result<(), MonitorError> {
        self.undo = None;
        (self.casework.as_mut()).map_or(Ok(()), |cases| cases.add_follow_ups(kind, batch))
    }

    /// Says how far the unnamed events are complete, so that earlier follow-ups need not be held.
    /// `lateness` is in microseconds.
    pub fn pass_events(&mut self, complete: Complete, lateness: i64) {
        if let Some(cases) = &mut self.casework {
            cases.pass_events(cases.clocks(complete, lateness).events);
        }
    }

    /// Closes and counts the cases that are past their deadlines, or all if the spec has no `within`.
    /// After an error the audit is of no use.
    pub fn close_cases(
        &mut self,
        complete: Complete,
        lateness: i64,
        on_tie: OnBadRow,
    ) -> Result<(), ClosingError> {
        let clocks = self
            .casework
            .as_ref()
            .map(|cases| cases.clocks(complete, lateness));
        clocks.map_or(Ok(()), |clocks| {
            self.close_cases_by(&clocks, complete, on_tie)
        })
    }

    /// The same with given clocks, for a piece whose own rows do not tell how late `complete` is.
    pub fn close_cases_by(
        &mut self,
        clocks: &Clocks,
        complete: Complete,
        on_tie: OnBadRow,
    ) -> Result<(), ClosingError> {
        let Some(cases) = &mut self.casework else {
            return Ok(());
        };
        let mut batch = cases.advance(clocks, complete);
        while let Some(cases) = &mut self.casework
            && cases.close_some(&mut batch, CLOSED_ROWS, on_tie)?
        {
            self.undo = None;
            match &mut cases.closed {
                Some(closed) => closed.count_at_once(&batch)?,
                None => self.count_at_once(&batch)?,
            }
        }
        Ok(())
    }

    pub fn set_max_open_cases(&mut self, limit: u64) {
        if let Some(cases) = &mut self.casework {
            cases.set_max_open(limit);
        }
    }

    /// The latest time of any row, or that the cases' clock has been moved to. No report can be as
    /// of an earlier one.
    pub fn latest_time(&self) -> Option<i64> {
        let of_cases = self.casework.as_ref().and_then(|cases| cases.latest_time());
        self.monitor.clock().max(of_cases)
    }

    /// Whether the clock of the cases has ever been moved.
    pub fn has_case_clock(&self) -> bool {
        self.casework
            .as_ref()
            .is_some_and(|cases| cases.has_moved())
    }

    /// Whether any event or follow-up has been taken, counted yet or not.
    pub fn has_rows(&self) -> bool {
        self.monitor.events() > 0 || self.casework.as_ref().is_some_and(|cases| cases.has_rows())
    }

    /// Counts a batch, pausing wherever the history or a test of the assumption is due.
    pub(super) fn count_at_once(&mut self, batch: &Batch) -> Result<(), MonitorError> {
        let mut start = 0;
        let tests_drift =
            self.monitor.program().schema.clock().is_some() && batch.counts.is_empty();
        while let Some(end) = row_after(batch, start, self.events_until_due(tests_drift)) {
            self.monitor.observe_part(batch, start..end)?;
            let counts = self.monitor.settled_counts();
            self.history.record(self.monitor.program(), &counts);
            if tests_drift {
                self.drift.look(&self.monitor);
            }
            start = end;
        }
        self.monitor.observe_part(batch, start..usize::MAX)
    }

    /// Notes why the gaps of counted batches were skipped.
    pub fn add_skipped(&mut self, skipped: &Skipped) {
        self.skipped.add(skipped);
    }

    /// The same for one kind of follow-up.
    pub fn add_skipped_follow_ups(&mut self, kind: usize, skipped: &Skipped) {
        if let Some(cases) = &mut self.casework {
            cases.kinds[kind].skipped.add(skipped);
        }
    }

    /// Makes the state smaller, at the cost of the plots over time and the splits of the drift test.
    pub fn forget_history(&mut self) {
        self.history = Default::default();
        self.drift.forget_splits();
        self.closed_mut().map(Self::forget_history);
    }

    fn events_until_due(&self, tests_drift: bool) -> u64 {
        let events = self.monitor.events();
        let history = self.history.next_due().saturating_sub(events).max(1);
        let look = self
            .drift
            .events_until_due(&self.monitor)
            .filter(|_| tests_drift);
        look.map_or(history, |look| look.min(history))
    }
}
