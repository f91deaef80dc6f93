//! With keys and a state: the last row of each feed, if it has no line end and so may yet grow.
//!
//! Such rows are put off until all others have been read. The cases that they cannot concern close
//! first, and the audit as it is then becomes the state's undo. Then the rows are counted, and the
//! clock moves the rest of the way. So the next run can read them again, and they are not late.

use std::mem;
use std::path::Path;

use crate::events::Batch;
use crate::interpret::Clocks;
use crate::log::{ReadStatus, Reader};

use super::closing::clock_of;
use super::feed::Feed;
use super::open::Bookmark;
use super::stored_rows::StoredRows;
use super::{Audit, Complete, Error, Session};

/// What follows the last line end of a feed's last log. It is read, but neither counted nor in the ledger.
pub(super) struct LastRow {
    feed: Feed,
    reader: Reader,
    bookmark: Bookmark,
    batches: Vec<Batch>,
    stored: StoredRows,
}

impl Session<'_> {
    /// Counts the whole rows of a log, and gives the rest.
    pub(super) fn read_whole_rows(&mut self, path: &Path) -> Result<Option<LastRow>, Error> {
        let Some((mut reader, mut bookmark)) = self.read_to_last_line_end(path, path)? else {
            return Ok(None);
        };
        if !bookmark.is_recorded {
            return self
                .read_unfinished_row(&mut reader, &mut bookmark)
                .map(|()| None);
        }
        let (mut batches, mut batch) = (Vec::new(), Batch::new(self.schema()));
        reader.stop_growing();
        let mut status = reader.read(&mut batch, 1);
        while matches!(status, Ok(ReadStatus::More)) {
            batches.push(batch.clone());
            status = reader.read(&mut batch, 1);
        }
        match status {
            Err(cause) => self.warn_of_half_written_row(&cause),
            Ok(_) if batches.is_empty() => return Ok(None),
            Ok(_) => {}
        }
        let name = self.feed.name(self.audit.monitor.program());
        let mut stored = StoredRows::new(name, self.schema(), &batches, reader.progress().1);
        // A row whose time cannot be read yet is taken to come no earlier than those before it.
        let latest = (self.audit.casework.as_ref()).map(|cases| cases.clocks(Complete::Latest, 0));
        let latest = latest.map(|mut clocks| *clock_of(&mut clocks, self.feed));
        stored.earliest = stored.earliest.or(latest);
        Ok(Some(LastRow {
            feed: self.feed,
            reader,
            bookmark,
            batches,
            stored,
        }))
    }

    /// The clocks, held back so that no case closes which these rows, or one that they open, could concern.
    pub(super) fn clocks_before(&self, rows: &[LastRow], complete: Complete) -> Option<Clocks> {
        let mut clocks = self.clocks(complete)?;
        let kinds = self.audit.monitor.program().follow_ups();
        for (feed, time) in rows
            .iter()
            .filter_map(|row| Some((row.feed, row.stored.earliest?)))
        {
            let clock = clock_of(&mut clocks, feed);
            *clock = time.min(*clock);
            if feed == Feed::Events {
                for (clock, kind) in clocks.follow_ups.iter_mut().zip(kinds) {
                    *clock = time.saturating_add(kind.within.unwrap_or(0)).min(*clock);
                }
            }
        }
        Some(clocks)
    }

    /// Counts the last rows and closes cases, in a way that the next run can take back.
    pub(super) fn close_with_last_rows(
        &mut self,
        rows: Vec<LastRow>,
        complete: Complete,
    ) -> Result<(), Error> {
        self.close_cases(self.clocks_before(&rows, complete), complete)?;
        if rows.is_empty() {
            return Ok(());
        }
        self.note_news();
        self.audit
            .swap_last_rows(rows.iter().map(|row| row.stored.clone()).collect());
        let undo = self.audit.save();
        self.audit.swap_last_rows(Vec::new());
        for mut row in rows.into_iter().filter(|row| !row.batches.is_empty()) {
            (self.feed, self.can_save) = (row.feed, false);
            row.batches.iter().try_for_each(|batch| self.count(batch))?;
            self.mark(&row.reader, &mut row.bookmark);
        }
        self.close_cases(self.clocks(complete), complete)?;
        self.audit.undo = Some(undo);
        Ok(())
    }

    /// Readies the audit from before the last rows, and says whether to go back to it. That is so
    /// if any of them is to be read again. The others are counted for good.
    pub(super) fn keep_settled_rows(&mut self, earlier: &mut Audit) -> bool {
        let program = &self.audit.monitor.program().clone();
        let (rows, mut settled) = (earlier.swap_last_rows(Vec::new()), Vec::new());
        for row in &rows {
            let is_own = |feed: &Feed| feed.name(program) == row.kind.as_deref();
            let Some(feed) = Feed::all(program).into_iter().find(is_own) else {
                return false;
            };
            self.feed = feed;
            let log = self.log_of_unfinished_row(earlier);
            if log.is_none_or(|log| self.is_final(row, &log)) {
                settled.push((feed, row));
            }
        }
        settled.len() < rows.len()
            && (settled.into_iter())
                .all(|(feed, row)| self.count_again(earlier, feed, row).is_some())
    }

    /// Whether a row has stayed as it was, though `--as-of` says that its log is complete past it.
    /// Otherwise an export that never ends its last line would hold the undo's cases open for ever.
    fn is_final(&self, row: &StoredRows, log: &Path) -> bool {
        let Complete::Through(time) = self.completeness() else {
            return false;
        };
        let is_passed = row
            .earliest
            .is_some_and(|own| own <= time.saturating_sub(self.job.lateness));
        is_passed
            && row.log_size == log.metadata().ok().map(|found| found.len())
            && self.record_of(&self.audit, log).is_some()
    }

    /// `None` if the spec has changed so that it cannot take the row.
    fn count_again(&self, earlier: &mut Audit, feed: Feed, row: &StoredRows) -> Option<()> {
        let batch = row.batch(feed.schema(self.audit.monitor.program()))?;
        match feed {
            Feed::Events => earlier.count(&batch).ok()?,
            Feed::FollowUps(kind) => earlier.count_follow_ups(kind, &batch).ok()?,
        }
        let (own, later) = (earlier.intake_mut(feed), self.audit.intake(feed));
        (*own.0, *own.1) = (later.0.clone(), later.1.clone());
        Some(())
    }
}

impl Audit {
    fn swap_last_rows(&mut self, rows: Vec<StoredRows>) -> Vec<StoredRows> {
        let cases = self.casework.as_mut();
        cases.map_or_else(Vec::new, |cases| mem::replace(&mut cases.last_rows, rows))
    }
}
