//! The lock that lets only one process write a state.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use crate::replace::companion;

use super::Error;
use super::identity::is_named;

/// What a lock file holds. A file with anything else in it may be someone else's, and is never removed.
const SIGNATURE: &[u8] = b"fairc locks this file while it writes a state.\n";

/// Locked files beside the state, since saving replaces the state itself. The system unlocks them
/// however the process ends.
#[derive(Debug)]
pub struct Lock {
    _own: LockFile,
    /// `STATE.lock`, which is all that version 0.1.0 locks. It is not enough alone, since another
    /// program may own that name and replace the file, as Cargo does `Cargo.lock`.
    _shared: Option<LockFile>,
}

impl Lock {
    pub fn beside(state: &Path) -> Result<Self, Error> {
        let resolved = fs::canonicalize(state).unwrap_or_else(|_| state.to_owned());
        let own = LockFile::hold(companion(&resolved, "lock"), state)?;
        let shared = match LockFile::hold(resolved.with_added_extension("lock"), state) {
            Err(held @ Error::Locked(_)) => return Err(held),
            other => other.ok(),
        };
        Ok(Self {
            _own: own,
            _shared: shared,
        })
    }
}

#[derive(Debug)]
struct LockFile {
    path: PathBuf,
    file: File,
    /// Whether this process created it.
    is_new: bool,
}

impl LockFile {
    fn hold(path: PathBuf, state: &Path) -> Result<Self, Error> {
        loop {
            let opened = open_or_create(&path).map_err(Error::file("write beside", state))?;
            let Some((file, is_new)) = opened else {
                continue;
            };
            match file.try_lock() {
                // The previous holder removed the file just after this process opened it.
                Ok(()) if !is_named(&file, &path) => {}
                Ok(()) => return Ok(Self { path, file, is_new }),
                Err(TryLockError::WouldBlock) => return Err(Error::Locked(state.to_owned())),
                Err(TryLockError::Error(cause)) => return Err(Error::file("lock", state)(cause)),
            }
        }
    }

    /// Whether fairc made the file that now has this name, and nobody has written to it since.
    fn is_ours(&self) -> bool {
        let mut content = Vec::new();
        let read = File::open(&self.path).and_then(|file| {
            file.take(SIGNATURE.len() as u64 + 1)
                .read_to_end(&mut content)
        });
        read.is_ok() && (content == SIGNATURE || (self.is_new && content.is_empty()))
    }
}

impl Drop for LockFile {
    /// The file is removed only where there are inodes, since the next holder needs them to notice
    /// that.
    fn drop(&mut self) {
        if cfg!(unix) && is_named(&self.file, &self.path) && self.is_ours() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// The file, and whether it is new. `None` if it was removed meanwhile.
fn open_or_create(path: &Path) -> io::Result<Option<(File, bool)>> {
    match File::create_new(path) {
        Ok(mut file) => {
            // On a full disk it stays empty, and locks just as well.
            let _ = file.write_all(SIGNATURE);
            Ok(Some((file, true)))
        }
        Err(cause) if cause.kind() == ErrorKind::AlreadyExists => match open_existing(path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            other => other.map(|file| Some((file, false))),
        },
        Err(cause) => Err(cause),
    }
}

fn open_existing(path: &Path) -> io::Result<File> {
    if !fs::symlink_metadata(path)?.is_file() {
        let name = path.display();
        return Err(io::Error::other(format!("{name} is not a file")));
    }
    // Nothing is written, but NFS locks only a file that is open for writing. Elsewhere, another
    // user's file can be locked without that right.
    let writable = File::options().append(true).open(path);
    writable.or_else(|_| File::open(path))
}
