//! Warnings, kept in the state, that rotation has made some rows impossible to read.

use std::path::Path;

use super::Session;
use super::catch_up::count_older;
use super::ledger::Lookup;

/// The warning for a truncated log, which is withdrawn if the log's rows turn up again.
pub(super) struct Truncation {
    record: usize,
    warning: String,
}

impl Session<'_> {
    /// Warns if the log at `path`, which was just truncated, left no copy that can be read.
    pub(super) fn check_truncation(&mut self, path: &Path) {
        let Some(record) = self.ledger().at(path) else {
            return;
        };
        let warning = format!(
            "{} was truncated or moved, and no copy of it that can be read was found beside it, so any rows written just before that are missed",
            path.display()
        );
        // The warning is not shown yet, since an export that is being rewritten also starts empty.
        if !self.has_copy(path, record) && self.keep_new_warning(&warning) {
            self.truncations
                .insert(self.feed, Truncation { record, warning });
        }
    }

    /// Tells the user of a truncation, now that other rows have taken the place of the old.
    pub(super) fn confirm_truncation(&mut self) {
        if let Some(truncation) = self.truncations.remove(&self.feed) {
            self.outputs.console.warn(&truncation.warning);
        }
    }

    /// Withdraws the warning of a truncation, if a file goes on from where that log was left.
    pub(super) fn withdraw_truncation(&mut self, continued: usize) {
        let is_continued = self
            .truncations
            .get(&self.feed)
            .is_some_and(|cut| cut.record == continued);
        if is_continued && let Some(truncation) = self.truncations.remove(&self.feed) {
            let warnings = &mut self.audit.warnings;
            warnings.retain(|warning| *warning != truncation.warning);
            self.note_changed_warnings();
        }
    }

    /// Warns of rotated files that cannot be unpacked, and were modified after this time.
    pub(super) fn warn_of_sealed_rotations(&mut self, path: &Path, since: u64) {
        let sealed = self.folders.sealed_rotations_of(path);
        let Some(file) = sealed.iter().find(|old| since > 0 && old.modified > since) else {
            return;
        };
        let ending = Path::new(&file.path).extension().unwrap_or_default();
        self.warn_once(&format!(
            "{} was rotated into a .{} file, which cannot be read, so any rows that only it has are missed",
            path.display(),
            ending.display()
        ));
    }

    pub(super) fn warn_of_unclear_order(&mut self, path: &Path, left_out: &Path) {
        self.warn_once(&format!(
            "neither times nor names show the order in which {} was rotated, so {} and any like it were taken to be older, and their rows are missed unless they are given as logs",
            path.display(),
            left_out.display()
        ));
    }

    /// Whether a rotated file is a copy of a record's log, even one that lacks its last rows.
    fn has_copy(&self, path: &Path, record: usize) -> bool {
        let (last, rotated) = (&self.ledger()[record], self.folders.rotations_of(path));
        let mut newer = rotated[count_older(&rotated, last)..].iter();
        if !last.position.has_rows() {
            return newer.any(|copy| copy.scheme.is_telling());
        }
        newer.any(|copy| match self.look_up(&self.audit, &copy.path) {
            Some(
                Lookup::Known(other) | Lookup::Alike(other) | Lookup::Changed { record: other, .. },
            ) => other == record,
            _ => false,
        })
    }

    fn warn_once(&mut self, warning: &str) {
        if self.keep_new_warning(warning) {
            self.outputs.console.warn(warning);
        }
    }

    /// Adds a lasting warning, and says whether it is new.
    fn keep_new_warning(&mut self, warning: &str) -> bool {
        let is_new = !self.audit.warnings.iter().any(|kept| kept == warning);
        if is_new {
            self.audit.keep_warning(warning.to_owned());
            self.note_changed_warnings();
        }
        is_new
    }

    fn note_changed_warnings(&mut self) {
        self.save_pace.note_news();
        self.outputs.note_news();
    }
}
