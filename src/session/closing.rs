//! Closes the cases that the clock has passed, once the logs have been read.

use crate::calendar;
use crate::events::Batch;
use crate::interpret::Clocks;

use super::counting::check_after;
use super::embedded::CLOSED_ROWS;
use super::feed::Feed;
use super::{AsOf, Complete, Error, Session};

impl Session<'_> {
    /// How far the logs will be complete once they have been read to their ends. Ask before reading
    /// them, since rows can be written meanwhile.
    pub(super) fn completeness(&self) -> Complete {
        match self.outputs.as_of {
            AsOf::Latest => Complete::Latest,
            AsOf::Now => Complete::Through(calendar::now()),
            AsOf::Time(time) => Complete::Through(time),
        }
    }

    /// `None` unless the spec has keys.
    pub(super) fn clocks(&self, complete: Complete) -> Option<Clocks> {
        Some(
            self.audit
                .casework
                .as_ref()?
                .clocks(complete, self.job.lateness),
        )
    }

    /// Says that the unnamed events have been read up to their clock.
    pub(super) fn pass_events(&mut self, clocks: Option<Clocks>) {
        if let (Some(cases), Some(clocks)) = (&mut self.audit.casework, clocks) {
            cases.pass_events(clocks.events);
        }
    }

    pub(super) fn close_cases(
        &mut self,
        clocks: Option<Clocks>,
        complete: Complete,
    ) -> Result<(), Error> {
        let (Some(cases), Some(clocks)) = (&mut self.audit.casework, clocks) else {
            return Ok(());
        };
        let mut batch = cases.advance(&clocks, complete);
        // After an error, cases have left the stage without being counted.
        self.can_save = false;
        while self.close_some(&mut batch)? {
            self.note_news();
            self.count_closed(&batch)?;
        }
        self.can_save = true;
        self.tell_of_late_rows();
        Ok(())
    }

    /// A batch ends with the case in which something is due, so a report has the same cases closed
    /// however they were read.
    fn close_some(&mut self, batch: &mut Batch) -> Result<bool, Error> {
        let due = match self.audit.closed() {
            None => self.events_until_due(),
            Some(closed) => (self.job.follow).then(|| {
                self.next_closed_check
                    .saturating_sub(closed.monitor.events())
            }),
        };
        let rows = due.map_or(CLOSED_ROWS, |due| due.clamp(1, CLOSED_ROWS as u64) as usize);
        let on_tie = self.job.options.on_bad_row;
        let cases = self.audit.casework.as_mut();
        Ok(cases.map_or(Ok(false), |cases| cases.close_some(batch, rows, on_tie))?)
    }

    fn count_closed(&mut self, batch: &Batch) -> Result<(), Error> {
        let Some(closed) = self.audit.closed_mut() else {
            return self.count_at_once(batch);
        };
        let had_changed = closed.drift.has_found_change();
        closed.count_at_once(batch)?;
        let cases = closed.monitor.events();
        if !self.job.follow {
            return Ok(());
        }
        if let Some(closed) = self.audit.closed().filter(|_| !had_changed)
            && let Some(warning) = self.audit.drift_warning_of(closed)
        {
            self.outputs.console.warn(&warning);
        }
        if cases >= self.next_closed_check {
            self.next_closed_check = check_after(cases);
            let mut report = self.outputs.report(&mut self.audit);
            self.outputs.publish(&mut report, &self.audit)?;
        }
        Ok(())
    }

    /// A run that follows may print no report for a long time, so it tells of the first late row at once.
    fn tell_of_late_rows(&mut self) {
        if self.job.follow
            && !self.has_late_rows
            && let Some(warning) = self.audit.casework.as_ref().and_then(|it| it.late_rows())
        {
            self.has_late_rows = true;
            self.outputs.console.warn(&warning);
        }
    }
}

/// The clock of one feed.
pub(super) fn clock_of(clocks: &mut Clocks, feed: Feed) -> &mut i64 {
    match feed {
        Feed::Events => &mut clocks.events,
        Feed::FollowUps(kind) => &mut clocks.follow_ups[kind],
    }
}
