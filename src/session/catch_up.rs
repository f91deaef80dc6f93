//! Reads the rows that rotation has moved away from a log's name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::folders::Rotated;
use super::identity::Identity;
use super::ledger::Lookup;
use super::record::LogRecord;
use super::rotation::still_holds;
use super::{Audit, Error, Session};

/// The rotated files that may have rows which an audit has not counted.
#[derive(Default)]
pub(super) struct Backlog {
    /// Those to read, the oldest first.
    pub files: Vec<Rotated>,
    /// An unread file that is left out as older, though neither its time nor its name shows that.
    doubtful: Option<PathBuf>,
}

impl Session<'_> {
    /// If the log that was last read at `path` now has another name, reads the rest of it, and
    /// then whatever was rotated after it.
    pub(super) fn catch_up_on_rotations(&mut self, path: &Path) -> Result<(), Error> {
        if !self.may_have_rotated(&self.audit, path) {
            return Ok(());
        }
        let ledger = self.ledger();
        let rowless = ledger.at(path).map(|record| &ledger[record]);
        if let Some(record) = rowless.filter(|record| !record.position.has_rows()) {
            self.warn_of_sealed_rotations(path, record.identity.modified);
        }
        // Another rotation during this loop renames the files, so they are then listed again.
        'list: while !self.is_stopping() {
            let listed = self.rotated_files(path);
            let backlog = self.backlog(&self.audit, path);
            if let Some(file) = &backlog.doubtful {
                self.warn_of_unclear_order(path, file);
            }
            for (i, rotated) in backlog.files.iter().enumerate() {
                let is_listed = Identity::of(&rotated.path)
                    .is_some_and(|now| listed.contains(&(now.file, rotated.path.clone())));
                if self.is_stopping() || !is_listed {
                    continue 'list;
                } else if i == 0 {
                    self.warn_of_sealed_rotations(path, rotated.identity.modified);
                } else {
                    self.outputs
                        .console
                        .note(&format!("catching up on {}", rotated.path.display()));
                }
                self.read_to_end(&rotated.path, path)?;
            }
            if self.rotated_files(path).is_subset(&listed) {
                break;
            }
        }
        Ok(())
    }

    /// False if no log was read at `path`, or if that very file is still there with its rows.
    pub(super) fn may_have_rotated(&self, audit: &Audit, path: &Path) -> bool {
        self.ledger_of(audit).last_from(path).is_some_and(|record| {
            let last = &self.ledger_of(audit)[record];
            !(last.position.has_rows()
                && Identity::of(path).is_some_and(|now| last.is_file(&now))
                && self.record_of(audit, path) == Some(record))
        })
    }

    pub(super) fn backlog(&self, audit: &Audit, path: &Path) -> Backlog {
        let Some(record) = self.ledger_of(audit).last_from(path) else {
            return Backlog::default();
        };
        let last = &self.ledger_of(audit)[record];
        let is_in_place = Identity::of(path).is_some_and(|now| last.is_file(&now));
        let is_continued = |path: &Path| self.record_of(audit, path) == Some(record);
        let mut rotated = self.folders.rotations_of(path);
        let moved = rotated
            .iter()
            .position(|old| !is_in_place && last.is_file(&old.identity) && is_continued(&old.path));
        let has_rows = last.position.has_rows();
        // If only a header was read, any CSV file seems to continue it, so that proves nothing.
        if moved.is_none() && (rotated.is_empty() || (has_rows && is_continued(path))) {
            return Backlog::default();
        }
        // Short logs can begin alike, so the first copy made since the log was opened is preferred.
        let older = count_older(&rotated, last);
        let copied = || {
            let mut places = (older..rotated.len()).chain((0..older).rev());
            places.find(|&i| has_rows && is_continued(&rotated[i].path))
        };
        match moved.or_else(copied) {
            Some(first) => self.backlog_from(audit, record, rotated, first),
            None => Backlog {
                files: self.rotated_since(audit, record, path, rotated.split_off(older)),
                doubtful: None,
            },
        }
    }

    /// `rotated[first]`, which continues a record, and the files that were rotated after it.
    fn backlog_from(
        &self,
        audit: &Audit,
        record: usize,
        mut rotated: Vec<Rotated>,
        first: usize,
    ) -> Backlog {
        let mut files = rotated.split_off(first);
        let first = files[0].clone();
        files.retain(|old| old.scheme == first.scheme);
        // Copying or touching files gives them times that say nothing of their order.
        let opened = self.ledger_of(audit)[record].identity.modified;
        let may_be_later = |old: &Rotated| {
            let time = old.identity.modified;
            let is_named_earlier =
                old.order.is_certain && first.order.is_certain && old.order < first.order;
            old.scheme == first.scheme
                && (time == first.identity.modified || (opened > 0 && time > opened))
                && !is_named_earlier
                && self.is_unread(audit, record, old)
        };
        let (later, doubtful): (Vec<_>, Vec<_>) = rotated
            .into_iter()
            .filter(may_be_later)
            .partition(|old| old.order.is_certain && first.order.is_certain);
        if !later.is_empty() {
            files.extend(later);
            files[1..].sort_by(|a, b| a.order.cmp(&b.order));
        }
        Backlog {
            files,
            doubtful: doubtful.into_iter().next().map(|old| old.path),
        }
    }

    /// The backlog when no file is known to continue a record: the unread files among those `newer`
    /// than its log.
    fn rotated_since(
        &self,
        audit: &Audit,
        record: usize,
        path: &Path,
        mut newer: Vec<Rotated>,
    ) -> Vec<Rotated> {
        let last = &self.ledger_of(audit)[record];
        if self.ledger_of(audit).at(path) != Some(record) {
            return Vec::new();
        }
        newer.retain(|old| old.scheme.is_telling());
        // With copy-and-truncate rotation, the first copy can be shorter than what was read, since
        // rows arrived between the two operations. It then has no new rows.
        let is_truncated = Identity::of(path).is_some_and(|now| last.is_file(&now));
        let is_shorter = |old: &Rotated| {
            !super::rotation::is_packed(&old.path)
                && old
                    .path
                    .metadata()
                    .is_ok_and(|found| found.len() < last.position.offset)
        };
        if is_truncated && newer.first().is_some_and(is_shorter) {
            newer.remove(0);
        }
        newer.pop_if(|copy| still_holds(path, &copy.path));
        newer.retain(|old| self.is_unread(audit, record, old));
        newer
    }

    /// Whether a file has none of the rows of a record, nor of any other.
    fn is_unread(&self, audit: &Audit, record: usize, file: &Rotated) -> bool {
        let ledger = self.ledger_of(audit);
        match self.look_up(audit, &file.path) {
            Some(Lookup::Known(other)) => {
                !ledger[other].position.has_rows() && !ledger[other].is_file(&file.identity)
            }
            Some(
                Lookup::Prefix(_)
                | Lookup::Changed {
                    is_certain: true, ..
                },
            ) => false,
            Some(Lookup::Changed { record: other, .. } | Lookup::Alike(other)) => other != record,
            Some(Lookup::New) | None => true,
        }
    }

    /// Which file has which of a log's rotated names.
    fn rotated_files(&self, log: &Path) -> HashSet<((u64, u64), PathBuf)> {
        let rotated = self.folders.rotations_of(log).into_iter();
        rotated.map(|old| (old.identity.file, old.path)).collect()
    }
}

/// How many of the rotated files, oldest first, were there before a record's log was opened.
pub(super) fn count_older(rotated: &[Rotated], record: &LogRecord) -> usize {
    let opened = record.identity.modified;
    if opened == 0 {
        return rotated.len();
    }
    let earlier = rotated.partition_point(|old| old.identity.modified < opened);
    let tied = rotated[earlier..].partition_point(|old| old.identity.modified == opened);
    earlier + record.identity.tied.map_or(tied, |then| then.min(tied))
}
