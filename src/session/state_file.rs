//! A state on disk.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::interpret::Monitor;
use crate::replace::replace_locked_file;
use crate::runtime::STATE_MAGIC;

use super::lock::Lock;
use super::{Audit, Error};

/// A state file that no other process can write while this lives.
#[derive(Debug)]
pub struct StateFile {
    path: PathBuf,
    _lock: Lock,
}

/// Reads a state for the program of `like`. A state is replaced whole, so reading needs no lock.
pub fn read_state(like: &Monitor, path: &Path) -> Result<Audit, Error> {
    let bytes = state_bytes(path).map_err(Error::file("read", path))?;
    Audit::restore(like, &bytes).map_err(|cause| Error::state("use", path, like.program(), cause))
}

impl StateFile {
    pub fn lock(path: &Path) -> Result<Self, Error> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(Error::file("keep a state in", path)(io::Error::other(
                "it is not a file",
            )));
        }
        Ok(Self {
            path: path.to_owned(),
            _lock: Lock::beside(path)?,
        })
    }

    /// The saved state, if there is one.
    pub fn load(&self, like: &Monitor) -> Result<Option<Audit>, Error> {
        match read_state(like, &self.path) {
            Err(Error::File { cause, .. }) if cause.kind() == ErrorKind::NotFound => Ok(None),
            other => other.map(Some),
        }
    }

    pub fn save(&self, audit: &Audit) -> Result<(), Error> {
        let bytes = audit.save();
        replace_locked_file(&self.path, &STATE_MAGIC, |out| out.write_all(&bytes))
            .map_err(Error::file("save the state", &self.path))
    }
}

/// Stops early in a file that is something else, such as a huge log named by mistake.
fn state_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.by_ref()
        .take(STATE_MAGIC.len() as u64)
        .read_to_end(&mut bytes)?;
    if bytes == STATE_MAGIC {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
