//! Methods for a caller that holds an [`Audit`] without a session, as the Python package does.

use crate::events::Batch;
use crate::interpret::MonitorError;
use crate::log::Skipped;
use crate::report::History;

use super::Audit;
use super::counting::row_after;

impl Audit {
    /// Counts a batch that comes from no log, pausing wherever the history or a test of the
    /// assumption is due.
    pub fn count(&mut self, batch: &Batch) -> Result<(), MonitorError> {
        // Undoing a log's half-written last row would now lose these events too, so it stays
        // counted.
        self.undo = None;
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

    pub fn history(&self) -> &History {
        &self.history
    }

    /// Makes the state smaller, at the cost of the plots over time and the splits of the drift test.
    pub fn forget_history(&mut self) {
        self.history = History::default();
        self.drift.forget_splits();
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
