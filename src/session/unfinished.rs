//! A last row with no line end, which is counted but may yet grow.

use std::mem;
use std::path::PathBuf;

use crate::events::Batch;
use crate::log::{self, ReadStatus, Reader};

use super::open::Bookmark;
use super::{Audit, Error, Session};

impl Session<'_> {
    /// Counts what follows a file's last line end, in a way that the next run can take back. With
    /// keys it stays counted: [`Self::read_whole_rows`] is for the logs whose last rows may grow.
    pub(super) fn read_unfinished_row(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
    ) -> Result<(), Error> {
        // Rotation leaves an empty file.
        if reader.progress().1 == Some(0) {
            return Ok(());
        }
        let can_undo = self.state.is_some() && self.audit.casework.is_none();
        let before = (can_undo && bookmark.is_recorded).then(|| self.copy_of_counts());
        let position = reader.position();
        let mut batch = Batch::new(self.schema());
        reader.stop_growing();
        // Saving is put off during this loop, since the state would hold the row with no way to
        // undo it.
        loop {
            match self.read_batch(reader, bookmark, &mut batch) {
                Ok(ReadStatus::More) => continue,
                Err(Error::Log(cause)) if bookmark.is_recorded => {
                    self.warn_of_half_written_row(&cause);
                }
                other => drop(other?),
            }
            break;
        }
        if reader.position() != position {
            if before.is_some() {
                let position = position.unwrap_or_default();
                self.audit.ledger.set_checkpoint(position);
            }
            (self.audit.undo, self.before_unfinished_row) = (None, before);
        }
        Ok(())
    }

    pub(super) fn warn_of_half_written_row(&self, cause: &log::Error) {
        let warning = "the end of a log seems half written, and is not counted yet";
        self.outputs.console.warn(&format!("{warning}: {cause}"));
    }

    /// Stores the audit from before the unfinished row, so that the next run can undo the row. That
    /// copies the whole ledger, so it is done only when the state is saved.
    pub(super) fn write_undo(&mut self) {
        if let Some(mut before) = self.before_unfinished_row.take() {
            before.ledger = self.audit.ledger.at_checkpoint();
            self.audit.undo = Some(before.save());
        }
    }

    /// A copy of the audit without the fields that grow with the number of logs.
    fn copy_of_counts(&mut self) -> Audit {
        let (ledger, undo) = (mem::take(&mut self.audit.ledger), self.audit.undo.take());
        let copy = self.audit.clone();
        (self.audit.ledger, self.audit.undo) = (ledger, undo);
        copy
    }

    /// If the log of the state's unfinished row is to be read again, goes back to before that row.
    pub(super) fn take_back_unfinished_row(&mut self) {
        let restore = |bytes| Audit::restore(&self.audit.monitor, bytes).ok();
        let Some(mut earlier) = self.audit.undo.as_deref().and_then(restore) else {
            return;
        };
        let goes_back = match earlier.casework {
            Some(_) => self.keep_settled_rows(&mut earlier),
            None => self.log_of_unfinished_row(&earlier).is_some(),
        };
        if goes_back {
            earlier.monitor.keep_settings_of(&self.audit.monitor);
            earlier.warnings = mem::take(&mut self.audit.warnings);
            self.audit = earlier;
        }
    }

    /// The file that this run will read, and that goes on from where `earlier` left the feed.
    pub(super) fn log_of_unfinished_row(&self, earlier: &Audit) -> Option<PathBuf> {
        let logs = self.feed.logs(self.job);
        let rotated = logs
            .iter()
            .filter(|log| self.may_have_rotated(earlier, log))
            .flat_map(|log| self.backlog(earlier, log).files)
            .map(|rotated| rotated.path);
        let has_row = |path: &PathBuf| {
            let record = self.record_of(earlier, path);
            record.is_some() && record == self.ledger_of(earlier).latest()
        };
        logs.iter().cloned().chain(rotated).find(has_row)
    }
}
