//! Opens a log at the first row that the state has not counted.

use std::path::{Path, PathBuf};

use crate::log::{self, Options, Reader, Resume, Skipped};

use super::entry::Entry;
use super::identity::Identity;
use super::ledger::Lookup;
use super::{Audit, Error, Session};

/// What the session knows of the log that it is reading.
pub(super) struct Bookmark {
    /// `None` for a pipe, and where no ledger is kept.
    pub identity: Option<Identity>,
    /// The path at which it was written, before any rotation.
    pub origin: PathBuf,
    /// Whether it is the ledger's latest log.
    pub is_entered: bool,
    /// The rows skipped before it was opened.
    pub skipped_before: Skipped,
    /// How many reasons to skip its rows the user has been told.
    pub reasons_told: usize,
}

impl Session<'_> {
    /// `is_expected` says that the file was just seen to change.
    pub(super) fn open(
        &mut self,
        path: &Path,
        origin: &Path,
        is_expected: bool,
    ) -> Result<(Reader, Bookmark), Error> {
        let keeps_ledger = self.state.is_some() || self.job.follow;
        let identity = Identity::of(path).filter(|_| keeps_ledger);
        let mut bookmark = Bookmark {
            identity: identity.map(|identity| Identity {
                tied: (path == origin)
                    .then(|| self.folders.count_modified_at(path, identity.modified)),
                ..identity
            }),
            origin: origin.to_owned(),
            is_entered: false,
            skipped_before: self.audit.skipped.clone(),
            reasons_told: 0,
        };
        let Some(identity) = &bookmark.identity else {
            let schema = &self.audit.monitor.program().schema;
            return Ok((Reader::open(path, schema, &self.job.options)?, bookmark));
        };
        let open = || self.open_growing(path, origin);
        let mut reader = open()?;
        let lookup = self.audit.ledger.look_up(identity, &mut reader, open)?;
        self.check_count(path, &lookup)?;
        match lookup {
            Lookup::Known(entry) => {
                self.resume(path, entry, identity, &reader);
                bookmark.is_entered = true;
            }
            Lookup::Part(entry) => {
                self.check_part(path, entry, &mut reader)?;
                bookmark.identity = None;
            }
            _ => self.check_new(path, origin, identity, &lookup, &reader, is_expected)?,
        }
        Ok((reader, bookmark))
    }

    /// The entry of an audit's ledger that a file continues.
    pub(super) fn entry_of(&self, audit: &Audit, path: &Path) -> Option<usize> {
        match self.look_up(audit, path)? {
            Lookup::Known(entry) => Some(entry),
            _ => None,
        }
    }

    /// What an audit's ledger knows of a file, if that can be read.
    pub(super) fn look_up(&self, audit: &Audit, path: &Path) -> Option<Lookup> {
        let identity = Identity::of(path)?;
        let open = || self.open_growing(path, path);
        audit
            .ledger
            .look_up(&identity, &mut open().ok()?, open)
            .ok()
    }

    /// Where a state knows a Parquet log only by an excerpt, and the file is as it was, takes the
    /// rest from the file. Another log with the same excerpt then cannot pass for it.
    pub(super) fn complete_parquet_positions(&mut self) {
        let completed = |(number, entry): (usize, &Entry)| {
            let (then, path) = (&entry.identity, Path::new(&entry.identity.path));
            Identity::of(path).filter(|now| entry.is_file(now) && now.modified == then.modified)?;
            let mut reader = self.open_growing(path, path).ok()?;
            let is_same = reader.resume(&entry.position).ok()? == Resume::Same;
            Some((number, reader.position().filter(|_| is_same)?))
        };
        let entries = self.audit.ledger.iter();
        let partial = entries.filter(|(_, entry)| entry.position.lacks_whole_rows());
        for (entry, position) in partial.filter_map(completed).collect::<Vec<_>>() {
            self.audit.ledger.set_position(entry, position);
        }
    }

    /// Makes a known log the ledger's latest.
    fn resume(&mut self, path: &Path, entry: usize, identity: &Identity, reader: &Reader) {
        self.withdraw_truncation(entry);
        let known = &self.audit.ledger[entry];
        if !known.is_at(&identity.path) && known.position.has_rows() {
            let earlier = &known.identity.path;
            self.outputs.console.note(&format!(
                "{} was read as {earlier}, so only its new rows are counted",
                path.display()
            ));
            if *earlier != identity.path
                && self.entry_of(&self.audit, Path::new(earlier)) == Some(entry)
            {
                self.audit.ledger.keep_part(entry);
            }
        }
        let position = reader.position().unwrap_or_default();
        self.audit
            .ledger
            .resume(entry, identity.clone(), position, self.job.count_column());
    }

    /// A writer that does not notice a rotation writes no new header, so the last one is passed on.
    fn open_growing(&self, path: &Path, origin: &Path) -> Result<Reader, log::Error> {
        let ledger = &self.audit.ledger;
        let header = ledger.last_from(origin).map(|entry| ledger[entry].header());
        let options = Options {
            earlier_header: header.unwrap_or_default().to_vec(),
            ..self.job.options.clone()
        };
        Reader::open_growing(path, &self.audit.monitor.program().schema, &options)
    }
}
