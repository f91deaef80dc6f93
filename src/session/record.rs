//! The ledger's record of one log.

use std::cmp::Reverse;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::log::{self, Position, Reader, Resume};

use super::identity::Identity;
use super::rotation::{is_packed, is_rotation_of};

/// In a merge, two files of the same name that share this many first lines count as one log.
const MIN_SHARED_LINES: u64 = 8;
/// The same for files of different names.
const MIN_SHARED_LINES_ELSEWHERE: u64 = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogRecord {
    #[serde(flatten)]
    pub identity: Identity,
    /// Whether another log has since been read at this path.
    pub replaced: bool,
    /// The path at which it was written, before any rotation.
    pub origin: String,
    /// Whether it was renamed away from `origin`, so that any other file there is a newer log.
    pub renamed: bool,
    pub position: Position,
    /// What followed `--count`, with any `--of-which`. It is empty if there was none, and `None` where unknown.
    #[serde(default)]
    pub count: Option<String>,
    #[serde(default, rename = "parts")]
    pub prefixes: Vec<Prefix>,
}

/// A file that holds only the start of the log, such as an earlier export of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prefix {
    pub path: String,
    pub position: Position,
}

impl LogRecord {
    pub fn header(&self) -> &[String] {
        &self.position.header
    }

    pub fn is_at(&self, path: &str) -> bool {
        !self.replaced && self.identity.path == path
    }

    /// Whether this is the very file, and not that file emptied and filled again.
    pub fn is_file(&self, identity: &Identity) -> bool {
        self.identity.file == identity.file
            && !(self.replaced && self.identity.path == identity.path)
    }

    /// Whether a file is this log's own, or has its name or a rotated form of its name.
    pub fn is_related_to(&self, identity: &Identity) -> bool {
        let is_rotated = |log: &str| is_rotation_of(Path::new(&identity.path), Path::new(log));
        // Compressing a rotated file keeps its modification time, at least to the second.
        let second = |identity: &Identity| identity.modified / 1_000_000_000;
        let was_packed = is_packed(Path::new(&identity.path))
            && is_rotated(&self.origin)
            && second(identity) == second(&self.identity)
            && !self.is_still_there();
        self.is_file(identity)
            || self.is_at(&identity.path)
            || is_rotated(&self.identity.path)
            || was_packed
    }

    /// Whether the file that was read still has its path.
    fn is_still_there(&self) -> bool {
        Identity::of(Path::new(&self.identity.path)).is_some_and(|now| self.is_file(&now))
    }

    pub fn is_succeeded_by(&self, identity: &Identity) -> bool {
        self.renamed && self.origin == identity.path && !self.is_file(identity)
    }

    /// Whether a record of another state has read some of the same rows.
    pub fn overlaps(&self, other: &Self) -> bool {
        let is_same_file =
            self.identity.file == other.identity.file && self.identity.file != (0, 0);
        if !is_same_file && self.position.partition != other.position.partition {
            return false;
        }
        let is_same_name = self.origin == other.origin || self.identity.path == other.identity.path;
        let needed = match (is_same_file, is_same_name) {
            (true, _) => 1,
            (false, true) => MIN_SHARED_LINES,
            (false, false) => MIN_SHARED_LINES_ELSEWHERE,
        };
        self.position.shared_lines(&other.position) >= needed
            || ((is_same_name
                || is_same_file
                || self.position.lines.min(other.position.lines) > needed)
                && self.position.begins_like(&other.position))
    }

    /// If the reader's file is one of this log's prefixes, moves the reader to where that ended and
    /// returns true. `whole` is how the file compares with the whole log.
    pub fn find_prefix(
        &self,
        identity: &Identity,
        whole: Resume,
        reader: &mut Reader,
        reopen: impl Fn() -> Result<Reader, log::Error>,
    ) -> Result<bool, log::Error> {
        let is_named = |prefix: &Prefix| prefix.path == identity.path;
        let mut prefixes: Vec<_> = self
            .prefixes
            .iter()
            .filter(|prefix| is_named(prefix) || whole != Resume::Other)
            .collect();
        prefixes.sort_by_key(|prefix| Reverse((is_named(prefix), prefix.position.offset)));
        for prefix in prefixes {
            if reader.resume(&prefix.position)? == Resume::Same {
                if is_named(prefix) || reader.is_distinctive() {
                    return Ok(true);
                }
                *reader = reopen()?;
            }
        }
        Ok(false)
    }
}
