//! Reads one log from where the state left it.

use std::path::Path;

use crate::events::Batch;
use crate::log::{ReadStatus, Reader};

use super::open::Bookmark;
use super::{Error, Session};

/// The rows read at a time.
const BATCH_ROWS: u64 = 4096;

impl Session<'_> {
    /// Counts the rows of a log that have not been counted yet. It was written at `origin`.
    pub(super) fn read_to_end(&mut self, path: &Path, origin: &Path) -> Result<(), Error> {
        match self.read_to_last_line_end(path, origin)? {
            Some((mut reader, mut bookmark)) => {
                self.read_unfinished_row(&mut reader, &mut bookmark)
            }
            None => Ok(()),
        }
    }

    /// The same, but for a last row that may yet grow. Gives the means to read that, if there can be one.
    pub(super) fn read_to_last_line_end(
        &mut self,
        path: &Path,
        origin: &Path,
    ) -> Result<Option<(Reader, Bookmark)>, Error> {
        let (mut reader, mut bookmark) = self.open(path, origin, false)?;
        match self.read_available(&mut reader, &mut bookmark)? {
            ReadStatus::Waiting => Ok(Some((reader, bookmark))),
            ReadStatus::Truncated => Err(Error::Edited(path.to_owned())),
            ReadStatus::More | ReadStatus::End => Ok(None),
        }
    }

    /// Reads until a file has no more whole rows, a pipe is closed or a signal arrives.
    pub(super) fn read_available(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
    ) -> Result<ReadStatus, Error> {
        let mut batch = Batch::new(self.schema());
        self.read_in_parallel(reader, bookmark)?;
        let mut status = ReadStatus::More;
        while !self.is_stopping()
            && (status == ReadStatus::More
                || (status == ReadStatus::Waiting && bookmark.identity.is_none()))
        {
            self.do_chores(status == ReadStatus::Waiting)?;
            status = self.read_batch(reader, bookmark, &mut batch)?;
        }
        Ok(if self.is_stopping() {
            ReadStatus::End
        } else {
            status
        })
    }

    /// Records how far the reader has come. All its rows so far must have been counted.
    pub(super) fn mark(&mut self, reader: &Reader, bookmark: &mut Bookmark) {
        if let Some(identity) = &bookmark.identity
            && let Some(position) = reader.position()
        {
            if bookmark.is_recorded {
                self.ledger_mut().advance(position);
            } else if position.offset > 0 || self.is_first_and_empty(reader, bookmark) {
                let count = self.job.count_column();
                self.ledger_mut()
                    .begin(identity.clone(), &bookmark.origin, position, &count);
                bookmark.is_recorded = true;
            }
        }
        self.note_skipped(reader, bookmark);
        self.units.insert(self.feed, reader.units());
        self.can_save = true;
        let (before, all) = self.bytes;
        self.outputs
            .console
            .progress(before + reader.progress().0, all);
    }

    /// Counts one batch, and records the position after it.
    pub(super) fn read_batch(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
        batch: &mut Batch,
    ) -> Result<ReadStatus, Error> {
        let rows = self
            .events_until_due()
            .filter(|_| self.counts_at_once())
            .map_or(BATCH_ROWS, |events| events.min(BATCH_ROWS));
        let status = reader.read(batch, rows as usize)?;
        self.note_skipped(reader, bookmark);
        self.can_save = false;
        self.count(batch)?;
        self.mark(reader, bookmark);
        Ok(status)
    }

    /// Whether an empty log needs a record. The next run finds rotated files through the record of
    /// their origin, so an empty log gets one if no earlier log was read from that path.
    fn is_first_and_empty(&self, reader: &Reader, bookmark: &Bookmark) -> bool {
        reader.progress().1 == Some(0) && self.ledger().last_from(&bookmark.origin).is_none()
    }

    fn note_skipped(&mut self, reader: &Reader, bookmark: &mut Bookmark) {
        for guess in &reader.guesses()[bookmark.guesses_told..] {
            self.outputs.console.warn(guess);
        }
        bookmark.guesses_told = reader.guesses().len();
        let (skipped, (_, noted)) = (reader.skipped(), self.audit.intake_mut(self.feed));
        if skipped.total() + bookmark.skipped_before.total() == noted.total() {
            return;
        }
        let untold = skipped.reasons[bookmark.reasons_told..].iter();
        for skip in untold.filter(|skip| !skip.is_after_as_of()) {
            self.outputs.console.warn(&format!(
                "skipping this row and any like it: {}",
                skip.first
            ));
        }
        bookmark.reasons_told = skipped.reasons.len();
        noted.clone_from(&bookmark.skipped_before);
        noted.add(skipped);
    }
}
