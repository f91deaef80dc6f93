//! Reads one log from where the state left it.

use std::path::Path;

use crate::events::Batch;
use crate::log::{Reader, Status};

use super::opening::Bookmark;
use super::{Error, Session};

/// The rows read at a time.
const BATCH_ROWS: u64 = 4096;

impl Session<'_> {
    /// Counts the rows of a log that have not been counted yet. It was written at `origin`.
    pub(super) fn read_to_end(&mut self, path: &Path, origin: &Path) -> Result<(), Error> {
        let (mut reader, mut bookmark) = self.open(path, origin, false)?;
        match self.read_available(&mut reader, &mut bookmark)? {
            Status::Waiting => self.read_unfinished_row(&mut reader, &mut bookmark),
            Status::Truncated => Err(Error::Edited(path.to_owned())),
            Status::More | Status::End => Ok(()),
        }
    }

    /// Reads until a file has no more whole rows, a pipe is closed or a signal arrives.
    pub(super) fn read_available(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
    ) -> Result<Status, Error> {
        let mut batch = Batch::new(&self.audit.monitor.program().schema);
        self.read_in_parallel(reader, bookmark)?;
        let mut status = Status::More;
        while !self.is_stopping()
            && (status == Status::More
                || (status == Status::Waiting && bookmark.identity.is_none()))
        {
            self.do_chores(status == Status::Waiting)?;
            status = self.read_batch(reader, bookmark, &mut batch)?;
        }
        Ok(if self.is_stopping() {
            Status::End
        } else {
            status
        })
    }

    /// Puts on record how far the reader has come. All its rows so far must have been counted.
    pub(super) fn mark(&mut self, reader: &Reader, bookmark: &mut Bookmark) {
        if let Some(identity) = &bookmark.identity
            && let Some(position) = reader.position()
        {
            if bookmark.is_entered {
                self.audit.ledger.advance(position);
            } else if position.offset > 0 || self.is_first_and_empty(reader, bookmark) {
                self.audit.ledger.begin(
                    identity.clone(),
                    &bookmark.origin,
                    position,
                    self.job.count_column(),
                );
                bookmark.is_entered = true;
            }
        }
        self.note_skipped(reader, bookmark);
        self.can_save = true;
        let (before, all) = self.bytes;
        self.outputs
            .console
            .progress(before + reader.progress().0, all);
    }

    /// Counts one batch, and puts the place after it on record.
    pub(super) fn read_batch(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
        batch: &mut Batch,
    ) -> Result<Status, Error> {
        let rows = self
            .events_until_due()
            .map_or(BATCH_ROWS, |events| events.min(BATCH_ROWS));
        let status = reader.read(batch, rows as usize)?;
        self.note_skipped(reader, bookmark);
        self.can_save = false;
        self.count(batch)?;
        self.mark(reader, bookmark);
        Ok(status)
    }

    /// An empty log is entered only if no earlier one leads to the files that rotation makes of it.
    fn is_first_and_empty(&self, reader: &Reader, bookmark: &Bookmark) -> bool {
        reader.progress().1 == Some(0) && self.audit.ledger.last_from(&bookmark.origin).is_none()
    }

    fn note_skipped(&mut self, reader: &Reader, bookmark: &mut Bookmark) {
        let skipped = reader.skipped();
        if skipped.total() + bookmark.skipped_before.total() == self.audit.skipped.total() {
            return;
        }
        for skip in &skipped.reasons[bookmark.reasons_told..] {
            self.outputs.console.warn(&format!(
                "skipping this row and any like it: {}",
                skip.first
            ));
        }
        bookmark.reasons_told = skipped.reasons.len();
        self.audit.skipped.clone_from(&bookmark.skipped_before);
        self.audit.skipped.add(skipped);
    }
}
