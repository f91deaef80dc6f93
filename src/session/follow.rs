//! Follows a growing log through rotation and truncation.

use std::collections::HashSet;
use std::fs::{self, File};
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::events::Batch;
use crate::log::{ReadStatus, Reader};

use super::folders::Rotated;
use super::identity::{Identity, is_linked};
use super::ledger::Lookup;
use super::open::Bookmark;
use super::rotation::still_holds;
use super::{Error, Session};

/// With keys, the longest that a pipe is read before the other logs get their turn.
const PIPE_TURN: Duration = Duration::from_millis(200);
/// How long a pipe must have given no row to be at its present end.
const PIPE_PAUSE: Duration = Duration::from_secs(1);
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

/// How far a log has been read when its turn ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Polled {
    /// To its present end.
    AtEnd,
    /// It is a pipe that has given rows just now.
    Flowing,
    /// It is not there yet, or is being written anew.
    Unavailable,
    /// It will not grow any more, or a signal has arrived.
    Ended,
}

/// The reading of whichever file has one name.
pub(super) struct Follower<'a> {
    path: &'a Path,
    /// Why the file before this one was given up.
    change: Option<Change>,
    phase: Phase,
}

enum Phase {
    /// Waiting for a file to have the name.
    Looking {
        has_told: bool,
    },
    /// Waiting while a known log is written anew. It has had this size since then.
    Rewriting {
        size: u64,
        since: Instant,
    },
    Reading(Box<Tail>),
    Ended,
}

/// An open log.
struct Tail {
    reader: Reader,
    bookmark: Bookmark,
    /// The files that were beside it before it was opened.
    rotated: Vec<Rotated>,
    file: Option<File>,
    /// When it was opened; `None` for a pipe.
    size: Option<u64>,
    has_waited: bool,
    /// When a pipe last gave rows.
    last_rows: Option<Instant>,
}

impl<'a> Follower<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self {
            path,
            change: None,
            phase: Phase::Looking { has_told: false },
        }
    }
}

impl Session<'_> {
    /// Reads what there is for now. Without keys, a pipe is read until it is closed.
    pub(super) fn poll(&mut self, follower: &mut Follower<'_>) -> Result<Polled, Error> {
        let path = follower.path;
        loop {
            follower.phase = match &mut follower.phase {
                Phase::Looking { has_told } => {
                    if self.is_awaited(path, has_told) {
                        return Ok(Polled::Unavailable);
                    }
                    Phase::Rewriting {
                        size: 0,
                        since: Instant::now(),
                    }
                }
                Phase::Rewriting { size, since } => {
                    if follower.change.is_some() && self.is_being_rewritten(path, size, since) {
                        return Ok(Polled::Unavailable);
                    }
                    self.open_tail(path, follower.change)?
                        .map_or(Phase::Ended, Phase::Reading)
                }
                Phase::Reading(tail) => match self.read_tail(path, tail)? {
                    Continue(Polled::Ended) => Phase::Ended,
                    Continue(polled) => return Ok(polled),
                    Break(change) => {
                        self.tell_of(change, path);
                        follower.change = Some(change);
                        Phase::Looking { has_told: false }
                    }
                },
                Phase::Ended => return Ok(Polled::Ended),
            };
        }
    }

    /// Catches up on what was rotated away, and opens the file. `None` if a signal has arrived.
    fn open_tail(
        &mut self,
        path: &Path,
        change: Option<Change>,
    ) -> Result<Option<Box<Tail>>, Error> {
        let rotated = self.folders.rotations_of(path);
        self.catch_up_on_rotations(path)?;
        if self.has_lost_content(path, change) {
            self.check_truncation(path);
        }
        if self.is_stopping() {
            return Ok(None);
        }
        if change == Some(Change::Truncated) {
            self.ledger_mut().retire(path);
        }
        let (reader, bookmark) = self.open(path, path, change.is_some())?;
        Ok(Some(Box::new(Tail {
            file: bookmark
                .identity
                .as_ref()
                .and_then(|_| File::open(path).ok()),
            size: reader.progress().1,
            reader,
            bookmark,
            rotated,
            has_waited: false,
            last_rows: None,
        })))
    }

    /// Reads an open log as far as it goes, and breaks if it must be opened again.
    fn read_tail(
        &mut self,
        path: &Path,
        tail: &mut Tail,
    ) -> Result<ControlFlow<Change, Polled>, Error> {
        if tail.size.is_none() && self.audit.casework.is_some() {
            return self.read_pipe(tail).map(Continue);
        }
        let Tail {
            reader, bookmark, ..
        } = tail;
        let has_no_rows = reader
            .position()
            .is_some_and(|position| !position.has_rows());
        if !has_no_rows {
            self.confirm_truncation();
        } else if let Some(opened) = &bookmark.identity {
            self.warn_of_sealed_rotations(path, opened.modified);
        }
        let has_begun = || {
            (tail.has_waited && reader.progress().1 != tail.size)
                || self.has_new_copy(path, &tail.rotated)
        };
        if has_no_rows && reader.is_at(path) && has_begun() {
            return Ok(Break(Change::Begun));
        }
        // A writer may go on with the old file until it has started on the new one.
        let is_replaced = !reader.is_at(path) && fs::metadata(path).is_ok_and(|new| new.len() > 0);
        Ok(match self.read_available(reader, bookmark)? {
            ReadStatus::Waiting if is_replaced => {
                self.read_unfinished_row(reader, bookmark)?;
                // If the old file has no name left, it was overwritten and not renamed.
                if tail.file.as_ref().is_some_and(is_linked) {
                    self.ledger_mut().note_renamed(path);
                }
                Break(Change::Replaced)
            }
            ReadStatus::Waiting => {
                tail.has_waited = true;
                Continue(Polled::AtEnd)
            }
            ReadStatus::Truncated => Break(Change::Truncated),
            ReadStatus::More | ReadStatus::End => {
                if bookmark.identity.is_some() && !self.is_stopping() {
                    let name = path.display();
                    self.outputs.console.warn(&format!("{name} is in a format that cannot be appended to, so there is nothing to follow"));
                }
                Continue(Polled::Ended)
            }
        })
    }

    /// Reads a pipe until it is quiet or its turn is over, so that other logs are read and cases close.
    fn read_pipe(&mut self, tail: &mut Tail) -> Result<Polled, Error> {
        let (started, mut batch) = (Instant::now(), Batch::new(self.schema()));
        while started.elapsed() < PIPE_TURN && !self.is_stopping() {
            match self.read_batch(&mut tail.reader, &mut tail.bookmark, &mut batch)? {
                ReadStatus::More => tail.last_rows = Some(Instant::now()),
                ReadStatus::Waiting => break,
                ReadStatus::End | ReadStatus::Truncated => return Ok(Polled::Ended),
            }
        }
        Ok(match tail.last_rows {
            Some(then) if then.elapsed() < PIPE_PAUSE => Polled::Flowing,
            None if tail.reader.progress().0 == 0 => Polled::Unavailable,
            _ => Polled::AtEnd,
        })
    }

    fn tell_of(&self, change: Change, path: &Path) {
        let what = match change {
            Change::Replaced => "replaced",
            Change::Truncated => "truncated",
            Change::Begun => return,
        };
        self.outputs
            .console
            .note(&format!("{} was {what}", path.display()));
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
        let ledger = self.ledger();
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

    /// Whether to wait for a file to appear, which the user is told once.
    fn is_awaited(&self, path: &Path, has_told: &mut bool) -> bool {
        let is_absent = path != Path::new("-") && matches!(path.try_exists(), Ok(false));
        if is_absent && !std::mem::replace(has_told, true) {
            self.outputs
                .console
                .note(&format!("waiting for {} to appear", path.display()));
        }
        is_absent && !self.is_stopping()
    }

    /// Whether a known log is being rewritten, and is still shorter than what was read of it.
    fn is_being_rewritten(&self, path: &Path, size: &mut u64, since: &mut Instant) -> bool {
        if since.elapsed() >= REWRITE_PAUSE || self.is_stopping() {
            return false;
        }
        let now = fs::metadata(path).map_or(0, |found| found.len());
        if now != *size {
            (*size, *since) = (now, Instant::now());
        }
        matches!(
            self.look_up(&self.audit, path),
            Some(Lookup::Changed { record, is_certain: true }) if now < self.ledger()[record].position.offset
        )
    }
}
