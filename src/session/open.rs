//! Opens a log at the first row that the state has not counted.

use std::path::{Path, PathBuf};

use crate::log::{self, Options, Reader, Resume, Skipped};

use super::feed::Feed;
use super::identity::Identity;
use super::ledger::Lookup;
use super::record::LogRecord;
use super::{Audit, Error, Session};

/// What the session knows of the log that it is reading.
pub(super) struct Bookmark {
    /// `None` for a pipe, and where no ledger is kept.
    pub identity: Option<Identity>,
    /// The path at which it was written, before any rotation.
    pub origin: PathBuf,
    /// Whether it is the ledger's latest log.
    pub is_recorded: bool,
    /// The rows skipped before it was opened.
    pub skipped_before: Skipped,
    /// How many reasons to skip its rows the user has been told.
    pub reasons_told: usize,
    /// The same for guesses about how to read it.
    pub guesses_told: usize,
}

impl Session<'_> {
    /// Opens a log after its counted rows. `is_expected` says that `--follow` just saw the file
    /// change.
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
            is_recorded: false,
            skipped_before: self.audit.intake(self.feed).1.clone(),
            reasons_told: 0,
            guesses_told: 0,
        };
        let Some(identity) = &bookmark.identity else {
            return Ok((
                Reader::open(path, self.schema(), &self.options_for(self.feed))?,
                bookmark,
            ));
        };
        self.check_kind(path, identity)?;
        let open = || self.open_growing(self.feed, path, origin);
        let mut reader = open()?;
        let lookup = self.ledger().look_up(identity, &mut reader, open)?;
        self.check_count(path, &lookup)?;
        match lookup {
            Lookup::Known(record) => {
                self.resume(path, record, identity, &reader);
                bookmark.is_recorded = true;
            }
            Lookup::Prefix(record) => {
                self.check_prefix(path, record, &mut reader)?;
                bookmark.identity = None;
            }
            _ => self.check_new(path, origin, identity, &lookup, &reader, is_expected)?,
        }
        Ok((reader, bookmark))
    }

    /// The record of an audit's ledger that a file continues.
    pub(super) fn record_of(&self, audit: &Audit, path: &Path) -> Option<usize> {
        match self.look_up(audit, path)? {
            Lookup::Known(record) => Some(record),
            _ => None,
        }
    }

    /// What an audit's ledger knows of a file, if that can be read.
    pub(super) fn look_up(&self, audit: &Audit, path: &Path) -> Option<Lookup> {
        self.look_up_as(self.feed, audit, path)
    }

    pub(super) fn look_up_as(&self, feed: Feed, audit: &Audit, path: &Path) -> Option<Lookup> {
        let identity = Identity::of(path)?;
        let open = || self.open_growing(feed, path, path);
        let ledger = audit.intake(feed).0;
        ledger.look_up(&identity, &mut open().ok()?, open).ok()
    }

    /// Version 0.1.0 saved only the checksum of an excerpt of a Parquet log. If the file is
    /// unchanged, this adds the checksums of whole rows, so that another log with the same excerpt
    /// is not mistaken for it.
    pub(super) fn complete_parquet_positions(&mut self) {
        let completed = |(number, record): (usize, &LogRecord)| {
            let (then, path) = (&record.identity, Path::new(&record.identity.path));
            Identity::of(path)
                .filter(|now| record.is_file(now) && now.modified == then.modified)?;
            let mut reader = self.open_growing(self.feed, path, path).ok()?;
            let is_same = reader.resume(&record.position).ok()? == Resume::Same;
            Some((number, reader.position().filter(|_| is_same)?))
        };
        let records = self.ledger().iter();
        let partial = records.filter(|(_, record)| record.position.lacks_whole_rows());
        for (record, position) in partial.filter_map(completed).collect::<Vec<_>>() {
            self.ledger_mut().set_position(record, position);
        }
    }

    /// Makes a known log the ledger's latest.
    fn resume(&mut self, path: &Path, record: usize, identity: &Identity, reader: &Reader) {
        self.withdraw_truncation(record);
        let known = &self.ledger()[record];
        if !known.is_at(&identity.path) && known.position.has_rows() {
            let earlier = &known.identity.path;
            self.outputs.console.note(&format!(
                "{} was read as {earlier}, so only its new rows are counted",
                path.display()
            ));
            if *earlier != identity.path
                && self.record_of(&self.audit, Path::new(earlier)) == Some(record)
            {
                self.ledger_mut().keep_prefix(record);
            }
        }
        let (position, count) = (
            reader.position().unwrap_or_default(),
            self.job.count_column(),
        );
        self.ledger_mut()
            .resume(record, identity.clone(), position, &count);
    }

    /// The logs of one feed share their columns, so each must keep to the units of those before.
    fn options_for(&self, feed: Feed) -> Options {
        let ledger = self.audit.intake(feed).0;
        let saved = || Some(&ledger[ledger.latest()?].position.units);
        Options {
            earlier_units: self
                .units
                .get(&feed)
                .or_else(saved)
                .cloned()
                .unwrap_or_default(),
            ..self.job.options.clone()
        }
    }

    /// A writer that does not notice a rotation writes no new header, so the last one is passed on.
    fn open_growing(&self, feed: Feed, path: &Path, origin: &Path) -> Result<Reader, log::Error> {
        let ledger = self.audit.intake(feed).0;
        let header = ledger
            .last_from(origin)
            .map(|record| ledger[record].header());
        let options = Options {
            earlier_header: header.unwrap_or_default().to_vec(),
            ..self.options_for(feed)
        };
        Reader::open_growing(path, feed.schema(self.audit.monitor.program()), &options)
    }
}
