//! Follows a growing log through rotation and truncation.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use crate::log::{ReadStatus, Reader};

use super::folders::Rotated;
use super::identity::{Identity, is_linked};
use super::ledger::Lookup;
use super::open::Bookmark;
use super::rotation::still_holds;
use super::{AsOf, Error, Session};

/// How long to sleep when there is nothing to read.
const POLL: Duration = Duration::from_millis(50);
/// How long a log that is being written anew may pause before it is taken as it is.
const REWRITE_PAUSE: Duration = Duration::from_secs(5);

/// Why a followed file has to be opened again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Replaced,
    Truncated,
    /// It was written to or copied before any row of it was read, so it must be recognised again.
    Begun,
}

impl Session<'_> {
    /// Reads whichever file has this name, until a signal arrives. A pipe is read until it is closed.
    pub(super) fn follow(&mut self, path: &Path) -> Result<(), Error> {
        let mut change = None;
        loop {
            self.wait_for(path)?;
            if change.is_some() {
                self.wait_for_rewrite(path)?;
            }
            let rotated = self.folders.rotations_of(path);
            self.catch_up_on_rotations(path)?;
            if self.has_lost_content(path, change) {
                self.check_truncation(path);
            }
            if self.is_stopping() {
                return Ok(());
            }
            if change == Some(Change::Truncated) {
                self.audit.ledger.retire(path);
            }
            let (mut reader, mut bookmark) = self.open(path, path, change.is_some())?;
            change = self.tail(path, &mut reader, &mut bookmark, &rotated)?;
            let what = match change {
                Some(Change::Replaced) => "replaced",
                Some(Change::Truncated) => "truncated",
                Some(Change::Begun) => continue,
                None => return Ok(()),
            };
            self.outputs
                .console
                .note(&format!("{} was {what}", path.display()));
        }
    }

    /// Waits until a signal arrives. Meanwhile windows that end now keep moving.
    pub fn wait_for_signal(&mut self) -> Result<(), Error> {
        while !self.is_stopping() {
            if self.outputs.as_of == AsOf::Now {
                self.outputs.refresh(&mut self.audit, true)?;
            }
            thread::sleep(POLL);
        }
        Ok(())
    }

    /// Reads a growing file until it must be opened again. `rotated` are the files that were beside
    /// it before it was opened.
    fn tail(
        &mut self,
        path: &Path,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
        rotated: &[Rotated],
    ) -> Result<Option<Change>, Error> {
        let file = bookmark
            .identity
            .as_ref()
            .and_then(|_| File::open(path).ok());
        let (size, mut has_waited) = (reader.progress().1, false);
        loop {
            let has_no_rows = reader
                .position()
                .is_some_and(|position| !position.has_rows());
            if !has_no_rows {
                self.confirm_truncation();
            } else if let Some(opened) = &bookmark.identity {
                self.warn_of_sealed_rotations(path, opened.modified);
            }
            let has_begun =
                || (has_waited && reader.progress().1 != size) || self.has_new_copy(path, rotated);
            if has_no_rows && reader.is_at(path) && has_begun() {
                return Ok(Some(Change::Begun));
            }
            // A writer may go on with the old file until it has started on the new one.
            let is_replaced =
                !reader.is_at(path) && fs::metadata(path).is_ok_and(|new| new.len() > 0);
            match self.read_available(reader, bookmark)? {
                ReadStatus::Waiting if is_replaced => {
                    self.read_unfinished_row(reader, bookmark)?;
                    // If the old file has no name left, it was overwritten and not renamed.
                    if file.as_ref().is_some_and(is_linked) {
                        self.audit.ledger.note_renamed(path);
                    }
                    return Ok(Some(Change::Replaced));
                }
                ReadStatus::Waiting => {
                    has_waited = true;
                    self.idle()?;
                }
                ReadStatus::Truncated => return Ok(Some(Change::Truncated)),
                ReadStatus::More | ReadStatus::End => {
                    if bookmark.identity.is_some() && !self.is_stopping() {
                        let name = path.display();
                        self.outputs.console.warn(&format!("{name} is in a format that cannot be appended to, so there is nothing to follow"));
                    }
                    return Ok(None);
                }
            }
        }
    }

    /// Whether a rotated file has appeared that has something which the log has not.
    fn has_new_copy(&self, log: &Path, known: &[Rotated]) -> bool {
        let known: HashSet<_> = known.iter().map(|old| old.identity.file).collect();
        let copies = self.folders.rotations_of(log);
        let mut new = copies
            .iter()
            .filter(|copy| !known.contains(&copy.identity.file));
        new.any(|copy| !still_holds(log, &copy.path))
    }

    /// Whether what was read at `path` has gone, with no chance to read it to its end.
    fn has_lost_content(&self, path: &Path, change: Option<Change>) -> bool {
        let ledger = &self.audit.ledger;
        let (Some(record), Some(now)) = (ledger.at(path), Identity::of(path)) else {
            return false;
        };
        let (last, size) = (&ledger[record], path.metadata().map_or(0, |now| now.len()));
        let has_shrunk = size < last.position.offset;
        match change {
            Some(Change::Truncated) => true,
            Some(Change::Replaced) => false,
            Some(Change::Begun) => has_shrunk && last.is_file(&now),
            // At the start of a run, a log that is not empty is judged as it is opened.
            None => has_shrunk && size == 0 && !last.renamed,
        }
    }

    fn wait_for(&mut self, path: &Path) -> Result<(), Error> {
        let is_absent = || path != Path::new("-") && matches!(path.try_exists(), Ok(false));
        if is_absent() {
            self.outputs
                .console
                .note(&format!("waiting for {} to appear", path.display()));
        }
        while is_absent() && !self.is_stopping() {
            self.idle()?;
        }
        Ok(())
    }

    /// Waits while a known log is being rewritten and is still shorter than what was read of it.
    fn wait_for_rewrite(&mut self, path: &Path) -> Result<(), Error> {
        let (mut size, mut grown) = (0, Instant::now());
        while grown.elapsed() < REWRITE_PAUSE && !self.is_stopping() {
            let now = fs::metadata(path).map_or(0, |found| found.len());
            match self.look_up(&self.audit, path) {
                Some(Lookup::Changed {
                    record,
                    is_certain: true,
                }) if now < self.audit.ledger[record].position.offset => {}
                _ => break,
            }
            if now != size {
                (size, grown) = (now, Instant::now());
            }
            self.idle()?;
        }
        Ok(())
    }

    fn idle(&mut self) -> Result<(), Error> {
        self.do_chores(true)?;
        thread::sleep(POLL);
        Ok(())
    }
}
