//! A monitor's state on disk.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// `None` if there is no such file yet.
pub fn read(state: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::read(state) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// Replaces the file whole or not at all.
pub fn replace(state: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = state.with_added_extension("draft");
    let mut file = File::create(&draft)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    fs::rename(draft, state)
}
