//! Refuses a log whose rows would be counted twice. If they only might be, adds a warning that
//! stays in the state.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::events::Batch;
use crate::log::{Partition, ReadStatus, Reader};

use super::feed::Feed;
use super::identity::{Identity, absolute};
use super::ledger::Lookup;
use super::rotation::is_rotation_of;
use super::{Error, Session};

impl Session<'_> {
    /// A known log must be read with the same `--count` column as before.
    pub(super) fn check_count(&self, path: &Path, lookup: &Lookup) -> Result<(), Error> {
        let (Lookup::Known(record) | Lookup::Prefix(record)) = *lookup else {
            return Ok(());
        };
        let record = &self.ledger()[record];
        match &record.count {
            Some(column) if *column != self.job.count_column() && record.position.has_rows() => {
                Err(Error::OtherCount {
                    path: path.to_owned(),
                    column: column.clone(),
                })
            }
            _ => Ok(()),
        }
    }

    /// A state must not read one file as two kinds of event.
    pub(super) fn check_kind(&self, path: &Path, identity: &Identity) -> Result<(), Error> {
        let program = self.audit.monitor.program();
        let has_read = |&feed: &Feed| {
            let ledger = self.audit.intake(feed).0;
            let is_known = || match self.look_up_as(feed, &self.audit, path) {
                Some(Lookup::Known(record)) => ledger[record].position.has_rows(),
                _ => false,
            };
            feed != self.feed && self.state.is_some() && ledger.has_file(identity) && is_known()
        };
        match Feed::all(program).into_iter().find(has_read) {
            Some(feed) => Err(Error::OtherKind {
                path: path.to_owned(),
                kind: feed.name(program).map(str::to_owned),
            }),
            None => Ok(()),
        }
    }

    /// Refuses a prefix that has grown, since its new rows may also be in the longer log.
    pub(super) fn check_prefix(
        &self,
        path: &Path,
        record: usize,
        reader: &mut Reader,
    ) -> Result<(), Error> {
        let longer = &self.ledger()[record].identity.path;
        let is_followed = self.job.follow
            && self
                .feed
                .logs(self.job)
                .last()
                .is_some_and(|last| last == path);
        reader.stop_growing();
        let mut batch = Batch::new(self.schema());
        if is_followed || reader.read(&mut batch, 1)? != ReadStatus::End {
            return Err(Error::Overlap {
                path: path.to_owned(),
                other: longer.clone(),
            });
        }
        self.outputs.console.note(&format!(
            "{} is the start of {longer}, so its rows are counted already",
            path.display()
        ));
        Ok(())
    }

    /// Checks whether a log that is about to be counted from its start repeats counted rows.
    /// `is_expected` says that `--follow` just saw the file change, which turns errors into
    /// warnings.
    pub(super) fn check_new(
        &mut self,
        path: &Path,
        origin: &Path,
        identity: &Identity,
        lookup: &Lookup,
        reader: &Reader,
        is_expected: bool,
    ) -> Result<(), Error> {
        let (ledger, name) = (self.ledger(), path.display());
        // Rotation hands a name such as `log.csv.1` from one file to the next.
        let is_own_name = |record: usize| !is_rotation_of(path, Path::new(&ledger[record].origin));
        let is_here = |record: usize| {
            (ledger[record].is_at(&identity.path) && is_own_name(record))
                || ledger[record].is_file(identity)
        };
        let alike = |record: usize| {
            format!(
                "{name} begins as {} did, and any rows that they share are counted twice",
                ledger[record].identity.path
            )
        };
        let before = ledger
            .at(path)
            .filter(|&record| ledger[record].position.has_rows() && is_own_name(record));
        let was_rotated = |record: usize| {
            let record = &ledger[record];
            record.origin == absolute(origin)
                && (record.renamed || record.identity.path != record.origin)
        };
        let is_edited = before.map_or(Ok(false), |record| {
            reader.has_ending_of(&ledger[record].position)
        })?;
        let warning = match *lookup {
            _ if is_edited && !is_expected => return Err(Error::Edited(path.to_owned())),
            Lookup::Changed { record, .. } | Lookup::Alike(record)
                if !is_expected && is_here(record) =>
            {
                return Err(Error::Edited(path.to_owned()));
            }
            Lookup::Changed {
                record,
                is_certain: true,
            } if !is_expected => {
                let other = ledger[record].identity.path.clone();
                return Err(Error::Overlap {
                    path: path.to_owned(),
                    other,
                });
            }
            Lookup::Changed {
                record,
                is_certain: true,
            } => alike(record),
            _ if is_edited => format!(
                "{name} was written anew with rows that had been read, and those are counted twice"
            ),
            // An empty file may yet turn out to be anything.
            _ if reader.progress().1 == Some(0) => return Ok(()),
            _ if before.is_some() && !is_expected => format!(
                "{name} is not the log that was read under that name, so it was counted in full: any rows that they share are counted twice, and any last rows of the earlier log are missed"
            ),
            _ if let Some(folder) = self.thinned_folder_of(identity) => format!(
                "{} has lost parts that were counted and gained others, so any rows that were moved to those are counted twice",
                folder.display()
            ),
            // Small parts of different partitions are often alike.
            Lookup::Changed { record, .. } | Lookup::Alike(record)
                if Partition::of(Path::new(&ledger[record].identity.path))
                    != Partition::of(Path::new(&identity.path)) =>
            {
                return Ok(());
            }
            // After a rotation a new log is expected, even one that begins like the old.
            Lookup::Changed { record, .. } | Lookup::Alike(record) if !was_rotated(record) => {
                alike(record)
            }
            _ => return Ok(()),
        };
        if self.thinned_folder_of(identity).is_none() || !self.audit.warnings.contains(&warning) {
            self.outputs.console.warn(&warning);
            self.audit.keep_warning(warning);
        }
        Ok(())
    }

    /// A job that compacts or overwrites a folder puts the same rows in parts with new names.
    pub(super) fn find_thinned_folders(&self) -> HashSet<PathBuf> {
        let given = Vec::from_iter(
            self.job
                .folders
                .iter()
                .flat_map(|folder| folder.canonicalize()),
        );
        let feeds = Feed::all(self.audit.monitor.program()).into_iter();
        let records = feeds.flat_map(|feed| self.audit.intake(feed).0.iter());
        let paths = records
            .filter(|(_, record)| !record.replaced)
            .map(|(_, record)| Path::new(&record.identity.path));
        let lost = paths
            .filter(|path| given.iter().any(|folder| path.starts_with(folder)) && !path.exists());
        lost.filter_map(|path| Some(path.parent()?.to_owned()))
            .collect()
    }

    fn thinned_folder_of(&self, log: &Identity) -> Option<&PathBuf> {
        self.thinned_folders.get(Path::new(&log.path).parent()?)
    }
}
