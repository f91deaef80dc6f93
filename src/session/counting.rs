//! Counts batches, pausing at the exact events at which something is due.
//!
//! So reports and the history do not depend on where batches happen to end.

use crate::events::Batch;

use super::feed::Feed;
use super::{Audit, Error, Session};

/// While a followed log is behind, verdicts are checked each time the events grow by one part in this many.
const CHECKS_PER_DOUBLING: u64 = 64;

impl Session<'_> {
    /// How many events can be counted before something is due; `None` if nothing ever is.
    pub(super) fn events_until_due(&self) -> Option<u64> {
        let events = self.audit.monitor.events();
        let report = self.job.every.map(|every| every.get() - events % every);
        let history = self.keeps_history().then(|| self.audit.history.next_due());
        let check = self.job.follow.then_some(self.next_check);
        let distances = history
            .into_iter()
            .chain(check)
            .map(|due| due.saturating_sub(events).max(1));
        let look = self.drift_due_in();
        distances.chain(report).chain(look).min()
    }

    /// Takes a batch of the feed that is being read.
    pub(super) fn count(&mut self, batch: &Batch) -> Result<(), Error> {
        if batch.rows == 0 && batch.gaps.is_empty() {
            return Ok(());
        }
        self.note_news();
        match (&mut self.audit.casework, self.feed) {
            (Some(cases), Feed::Events) => cases.add_events(batch, &mut self.audit.monitor)?,
            (Some(cases), Feed::FollowUps(kind)) => cases.add_follow_ups(kind, batch)?,
            (None, _) => {}
        }
        if self.counts_at_once() {
            self.count_at_once(batch)?;
        }
        Ok(())
    }

    /// Has the monitor count a batch.
    pub(super) fn count_at_once(&mut self, batch: &Batch) -> Result<(), Error> {
        let mut start = 0;
        while let Some(end) = self
            .events_until_due()
            .and_then(|events| row_after(batch, start, events))
        {
            let before = self.audit.monitor.events();
            self.audit.monitor.observe_part(batch, start..end)?;
            self.do_what_is_due(before)?;
            start = end;
        }
        Ok(self.audit.monitor.observe_part(batch, start..usize::MAX)?)
    }

    pub(super) fn note_news(&mut self) {
        (self.audit.undo, self.before_unfinished_row) = (None, None);
        self.save_pace.note_news();
        self.outputs.note_news();
    }

    fn keeps_history(&self) -> bool {
        self.state.is_some() || self.outputs.has_page()
    }

    /// The events until the next test of the assumption, if this run makes any.
    fn drift_due_in(&self) -> Option<u64> {
        let Audit { monitor, drift, .. } = &self.audit;
        let is_over_time =
            self.job.follow || self.state.is_some() || monitor.program().schema.clock().is_some();
        drift
            .events_until_due(monitor)
            .filter(|_| is_over_time && self.job.options.count.is_none())
    }

    fn do_what_is_due(&mut self, events_before: u64) -> Result<(), Error> {
        let events = self.audit.monitor.events();
        if self.keeps_history() && events >= self.audit.history.next_due() {
            let counts = self.audit.monitor.settled_counts();
            self.audit
                .history
                .record(self.audit.monitor.program(), &counts);
        }
        if self.drift_due_in().is_some()
            && self.audit.drift.look(&self.audit.monitor)
            && self.job.follow
            && let Some(warning) = self.audit.drift_warning_of(&self.audit)
        {
            self.outputs.console.warn(&warning);
        }
        let is_printed = self
            .job
            .every
            .is_some_and(|every| events / every > events_before / every);
        if is_printed || (self.job.follow && events >= self.next_check) {
            self.next_check = check_after(events);
            let mut report = self.outputs.report(&mut self.audit);
            self.outputs.publish(&mut report, &self.audit)?;
            if is_printed {
                self.outputs.print(&mut report, &self.audit)?;
            }
        }
        Ok(())
    }
}

/// The count at which verdicts are next checked, after a check at this one.
pub(super) fn check_after(events: u64) -> u64 {
    events.saturating_add(events / CHECKS_PER_DOUBLING + 1)
}

/// The end of the fewest rows from `start` that hold this many events, if the batch has them.
pub(super) fn row_after(batch: &Batch, start: usize, events: u64) -> Option<usize> {
    if batch.counts.is_empty() {
        return (events <= (batch.rows - start) as u64).then(|| start + events as usize);
    }
    let mut left = events;
    let reaches = |&count: &u64| {
        left = left.saturating_sub(count);
        left == 0
    };
    batch.counts[start..]
        .iter()
        .position(reaches)
        .map(|rows| start + rows + 1)
}
