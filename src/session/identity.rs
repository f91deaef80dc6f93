//! What can be told of a log file without reading its rows.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// What tells a file from others, apart from its content.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    /// Absolute.
    pub path: String,
    /// Its inode, and when it was created, since inodes are reused.
    pub file: (u64, u64),
    /// When it was last modified, in nanoseconds since 1970; 0 where unknown.
    #[serde(default)]
    pub modified: u64,
    /// How many of its rotated files had the same modification time when it was opened. Those are
    /// older than it, although their times do not show that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tied: Option<usize>,
}

impl Identity {
    /// `None` for a pipe, which can be read only once.
    pub fn of(path: &Path) -> Option<Self> {
        let found = fs::metadata(path)
            .ok()
            .filter(|found| found.is_file() && path != Path::new("-"))?;
        let nanoseconds = |time: io::Result<SystemTime>| {
            let since = time
                .ok()
                .and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            since.map_or(0, |since| since.as_nanos() as u64)
        };
        Some(Self {
            path: absolute(path),
            file: (inode_and_links(&found).0, nanoseconds(found.created())),
            modified: nanoseconds(found.modified()),
            tied: None,
        })
    }
}

/// Whether an open file still has a name.
pub fn is_linked(file: &File) -> bool {
    file.metadata()
        .is_ok_and(|found| inode_and_links(&found).1 > 0)
}

/// Whether a path names an open file.
pub fn is_named(file: &File, path: &Path) -> bool {
    let inode = |found: io::Result<Metadata>| found.ok().map(|found| inode_and_links(&found).0);
    inode(file.metadata()) == inode(fs::metadata(path))
}

/// Resolves the folder but not the name, which may be a link that rotation points elsewhere.
pub fn absolute(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    resolved()
        .as_ref()
        .unwrap_or(&path)
        .to_string_lossy()
        .into_owned()
}

#[cfg(unix)]
fn inode_and_links(found: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (found.ino(), found.nlink())
}

#[cfg(not(unix))]
fn inode_and_links(_: &Metadata) -> (u64, u64) {
    (0, 0)
}
