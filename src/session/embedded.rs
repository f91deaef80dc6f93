//! Methods for a caller that holds an [`Audit`] without a session, as the Python package does.

use crate::events::Batch;
use crate::interpret::MonitorError;
use crate::log::Skipped;
use crate::report::History;

use super::Audit;
use super::counting::row_after;

impl Audit {
    /// Counts a batch that comes from no log, pausing wherever the history is due.
    pub fn count(&mut self, batch: &Batch) -> Result<(), MonitorError> {
        // Undoing a log's half-written last row would now lose these events too, so it stays
        // counted.
        self.undo = None;
        let mut start = 0;
        while let Some(end) = row_after(batch, start, self.events_until_history()) {
            self.monitor.observe_part(batch, start..end)?;
            let counts = self.monitor.settled_counts();
            self.history.record(self.monitor.program(), &counts);
            start = end;
        }
        self.monitor.observe_part(batch, start..usize::MAX)
    }

    /// Notes why the gaps of counted batches were skipped.
    pub fn add_skipped(&mut self, skipped: &Skipped) {
        self.skipped.add(skipped);
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// Makes the state smaller, at the cost of the plots over time.
    pub fn forget_history(&mut self) {
        self.history = History::default();
    }

    fn events_until_history(&self) -> u64 {
        let events = self.monitor.events();
        self.history.next_due().saturating_sub(events).max(1)
    }
}
