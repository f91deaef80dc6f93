//! What the ledger keeps of one log.

use std::cmp::Reverse;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::log::{self, Position, Reader, Resume};

use super::identity::Identity;
use super::rotation::is_rotation_of;

/// Two files of one name that share this many first lines are taken for one log in a merge.
const TELLING_LINES: u64 = 8;
/// The same for files of different names.
const TELLING_LINES_ELSEWHERE: u64 = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub identity: Identity,
    /// Whether another log has since been read at this path.
    pub replaced: bool,
    /// The path at which it was written, before any rotation.
    pub origin: String,
    /// Whether it was renamed from there, so that any other file there is a successor.
    pub renamed: bool,
    pub position: Position,
    /// The column of `--count`, empty if there was none, and `None` where unknown.
    #[serde(default)]
    pub count: Option<String>,
    #[serde(default)]
    pub parts: Vec<Part>,
}

/// A file that holds the start of a log which went on in another, as an earlier export does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub path: String,
    pub position: Position,
}

impl Entry {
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

    /// Whether a file is this log's, or is named as if it were.
    pub fn is_related_to(&self, identity: &Identity) -> bool {
        let is_rotated = |log: &str| is_rotation_of(Path::new(&identity.path), Path::new(log));
        // Packing a rotated file keeps its time, at least to the second.
        let second = |identity: &Identity| identity.modified / 1_000_000_000;
        let is_packed = identity.path.ends_with(".gz")
            && is_rotated(&self.origin)
            && second(identity) == second(&self.identity)
            && !self.is_still_there();
        self.is_file(identity)
            || self.is_at(&identity.path)
            || is_rotated(&self.identity.path)
            || is_packed
    }

    /// Whether the file that was read still has its path.
    fn is_still_there(&self) -> bool {
        Identity::of(Path::new(&self.identity.path)).is_some_and(|now| self.is_file(&now))
    }

    pub fn is_succeeded_by(&self, identity: &Identity) -> bool {
        self.renamed && self.origin == identity.path && !self.is_file(identity)
    }

    /// Whether an entry of another state has read some of the same rows.
    pub fn overlaps(&self, other: &Self) -> bool {
        let is_same_file =
            self.identity.file == other.identity.file && self.identity.file != (0, 0);
        let is_same_name = self.origin == other.origin || self.identity.path == other.identity.path;
        let needed = match (is_same_file, is_same_name) {
            (true, _) => 1,
            (false, true) => TELLING_LINES,
            (false, false) => TELLING_LINES_ELSEWHERE,
        };
        self.position.shared_lines(&other.position) >= needed
            || ((is_same_name
                || is_same_file
                || self.position.lines.min(other.position.lines) > needed)
                && self.position.begins_like(&other.position))
    }

    /// Moves a new reader to the end of the longest part that its file has, if it has any.
    /// `whole` is how the file relates to the whole log.
    pub fn find_part(
        &self,
        identity: &Identity,
        whole: Resume,
        reader: &mut Reader,
        reopen: impl Fn() -> Result<Reader, log::Error>,
    ) -> Result<bool, log::Error> {
        let is_named = |part: &Part| part.path == identity.path;
        let mut parts: Vec<_> = self
            .parts
            .iter()
            .filter(|part| is_named(part) || whole != Resume::Other)
            .collect();
        parts.sort_by_key(|part| Reverse((is_named(part), part.position.offset)));
        for part in parts {
            if reader.resume(&part.position)? == Resume::Same {
                if is_named(part) || reader.is_distinctive() {
                    return Ok(true);
                }
                *reader = reopen()?;
            }
        }
        Ok(false)
    }
}
