//! Refuses a log whose rows would be counted twice, and warns for good of one whose rows may be.

use std::path::Path;

use crate::events::Batch;
use crate::log::{Reader, Status};

use super::identity::{Identity, absolute};
use super::ledger::Lookup;
use super::rotation::is_rotation_of;
use super::{Error, Session};

impl Session<'_> {
    /// A known log must go on with the weights that it began with.
    pub(super) fn check_count(&self, path: &Path, lookup: &Lookup) -> Result<(), Error> {
        let (Lookup::Known(entry) | Lookup::Part(entry)) = *lookup else {
            return Ok(());
        };
        let entry = &self.audit.ledger[entry];
        match &entry.count {
            Some(column) if column != self.job.count_column() && entry.position.has_rows() => {
                Err(Error::OtherCount {
                    path: path.to_owned(),
                    column: column.clone(),
                })
            }
            _ => Ok(()),
        }
    }

    /// A file that its log has outgrown must end where it did, since later rows may be in both.
    pub(super) fn check_part(
        &self,
        path: &Path,
        entry: usize,
        reader: &mut Reader,
    ) -> Result<(), Error> {
        let longer = &self.audit.ledger[entry].identity.path;
        let is_followed = self.job.follow && self.job.logs.last().is_some_and(|last| last == path);
        reader.stop_growing();
        let mut batch = Batch::new(&self.audit.monitor.program().schema);
        if is_followed || reader.read(&mut batch, 1)? != Status::End {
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

    /// Judges a log that is about to be counted from its start. `is_expected` says that the file was
    /// just seen to change, and following then goes on whatever it holds.
    pub(super) fn check_new(
        &mut self,
        path: &Path,
        origin: &Path,
        identity: &Identity,
        lookup: &Lookup,
        reader: &Reader,
        is_expected: bool,
    ) -> Result<(), Error> {
        let (ledger, name) = (&self.audit.ledger, path.display());
        // Rotation hands a name such as `log.csv.1` from one file to the next.
        let is_own_name = |entry: usize| !is_rotation_of(path, Path::new(&ledger[entry].origin));
        let is_here = |entry: usize| {
            (ledger[entry].is_at(&identity.path) && is_own_name(entry))
                || ledger[entry].is_file(identity)
        };
        let alike = |entry: usize| {
            format!(
                "{name} begins as {} did, and any rows that they share are counted twice",
                ledger[entry].identity.path
            )
        };
        let before = ledger
            .at(path)
            .filter(|&entry| ledger[entry].position.has_rows() && is_own_name(entry));
        let was_rotated = |entry: usize| {
            let entry = &ledger[entry];
            entry.origin == absolute(origin)
                && (entry.renamed || entry.identity.path != entry.origin)
        };
        let is_edited = before.map_or(Ok(false), |entry| {
            reader.has_ending_of(&ledger[entry].position)
        })?;
        let warning = match *lookup {
            _ if is_edited && !is_expected => return Err(Error::Edited(path.to_owned())),
            Lookup::Changed { entry, .. } | Lookup::Alike(entry)
                if !is_expected && is_here(entry) =>
            {
                return Err(Error::Edited(path.to_owned()));
            }
            Lookup::Changed {
                entry,
                is_certain: true,
            } if !is_expected => {
                let other = ledger[entry].identity.path.clone();
                return Err(Error::Overlap {
                    path: path.to_owned(),
                    other,
                });
            }
            Lookup::Changed {
                entry,
                is_certain: true,
            } => alike(entry),
            _ if is_edited => format!(
                "{name} was written anew with rows that had been read, and those are counted twice"
            ),
            // An empty file may yet turn out to be anything.
            _ if reader.progress().1 == Some(0) => return Ok(()),
            _ if before.is_some() && !is_expected => format!(
                "{name} is not the log that was read under that name, so it was counted in full: any rows that they share are counted twice, and any last rows of the earlier log are missed"
            ),
            // Rotation accounts for a new log, whatever it begins with.
            Lookup::Changed { entry, .. } | Lookup::Alike(entry) if !was_rotated(entry) => {
                alike(entry)
            }
            _ => return Ok(()),
        };
        self.outputs.console.warn(&warning);
        self.audit.keep_warning(warning);
        Ok(())
    }
}
