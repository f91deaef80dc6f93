//! The logs that folders and patterns stand for.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::error::{Error, Place, Problem};
use crate::text::printable;

/// What Spark and Hadoop leave beside the parts. A shell's `FOLDER/*` names these too.
const MARKERS: [&str; 6] = [
    "_SUCCESS",
    "_metadata",
    "_common_metadata",
    "_temporary",
    "_started_",
    "_committed_",
];
/// The folders in which a table's format records which of its parts still count.
const CATALOGUES: [(&str, &str); 2] = [("_delta_log", "Delta Lake"), (".hoodie", "Hudi")];

/// Finds logs, in an order that does not depend on the file system.
pub struct Parts<'a> {
    /// The command's other files, which are no logs even inside a folder.
    others: &'a [&'a Path],
    /// Each folder that has been entered, by its real path.
    entered: HashMap<PathBuf, PathBuf>,
    logs: Vec<PathBuf>,
}

impl<'a> Parts<'a> {
    /// The logs that `paths` name, in order. Files and pipes stand for themselves.
    pub fn of(paths: &[PathBuf], others: &'a [&'a Path]) -> Result<Vec<PathBuf>, Error> {
        let mut parts = Self {
            others,
            entered: HashMap::new(),
            logs: Vec::new(),
        };
        for path in paths {
            let before = parts.logs.len();
            parts.entered.clear();
            if paths.len() > 1 && is_marker(path) {
                continue;
            } else if path.is_dir() {
                parts.add_folder(path)?;
            } else if is_pattern(path) {
                parts.add_matches(Path::new(""), &Vec::from_iter(path))?;
            } else {
                parts.logs.push(path.clone());
            }
            // One of several partitions may well be empty.
            if parts.logs.len() == before && (paths.len() == 1 || !path.is_dir()) {
                return Err(no_logs(path));
            }
        }
        match paths.first() {
            Some(path) if parts.logs.is_empty() => Err(no_logs(path)),
            _ => Ok(parts.logs),
        }
    }

    /// Adds what matches the `rest` of a pattern that the shell has left, below a path that matches
    /// its start. The library's own search would follow a link that loops without end.
    fn add_matches(&mut self, path: &Path, rest: &[&OsStr]) -> Result<(), Error> {
        let folder = if path.as_os_str().is_empty() {
            Path::new(".")
        } else {
            path
        };
        match *rest {
            [] if path.exists() => self.add_found(path),
            [name, ref rest @ ..] if !has_wildcard(name) => {
                self.add_matches(&path.join(name), rest)
            }
            [name] if name == "**" => self.add_found(folder),
            [name, last] if name == "**" && last == "*" => self.add_found(folder),
            [name, ref after @ ..] if folder.is_dir() => {
                let is_deep = name == "**";
                if is_deep {
                    self.enter(folder)?;
                    self.add_matches(path, after)?;
                }
                let pattern = glob::Pattern::new(&name.to_string_lossy()).ok();
                for entry in list(folder)? {
                    refuse_catalogue(&entry)?;
                    let is_match = pattern
                        .as_ref()
                        .is_some_and(|it| it.matches(&name_of(&entry)));
                    // A folder that was read as a match has no further ones.
                    let is_done = is_deep
                        && entry.is_dir()
                        && entry
                            .canonicalize()
                            .is_ok_and(|real| self.entered.get(&real) == Some(&entry));
                    if is_match && !is_hidden(&entry) && !is_done {
                        let inner = path.join(entry.file_name().unwrap_or_default());
                        self.add_matches(&inner, if is_deep { rest } else { after })?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn add_folder(&mut self, folder: &Path) -> Result<(), Error> {
        refuse_catalogue(folder)?;
        self.enter(folder)?;
        list(folder)?
            .iter()
            .try_for_each(|path| self.add_found(path))
    }

    /// Refuses a folder that has been entered before.
    fn enter(&mut self, folder: &Path) -> Result<(), Error> {
        let real = folder
            .canonicalize()
            .map_err(|cause| error(folder, cause.into()))?;
        match self.entered.insert(real, folder.to_owned()) {
            None => Ok(()),
            Some(first) => Err(error(
                folder,
                Problem::Unusable {
                    cause: format!(
                        "a link leads back to {}, whose logs would be read again",
                        printable(&first.to_string_lossy())
                    ),
                    help: "remove the link, or name the logs themselves",
                },
            )),
        }
    }

    /// Adds what a listing found, unless it is hidden, empty or one of the command's other files.
    fn add_found(&mut self, path: &Path) -> Result<(), Error> {
        refuse_catalogue(path)?;
        if is_hidden(path)
            || self
                .others
                .iter()
                .any(|other| is_or_accompanies(path, other))
        {
            return Ok(());
        }
        let found = path.metadata().map_err(|cause| error(path, cause.into()))?;
        if found.is_dir() {
            self.add_folder(path)?;
        } else if found.len() > 0 {
            self.logs.push(path.to_owned());
        }
        Ok(())
    }
}

/// Whether a path stands for logs that must be looked for.
pub fn is_folder_or_pattern(path: &Path) -> bool {
    path.is_dir() || is_pattern(path)
}

fn is_pattern(path: &Path) -> bool {
    has_wildcard(path.as_os_str()) && path.symlink_metadata().is_err()
}

fn has_wildcard(text: &OsStr) -> bool {
    text.to_string_lossy().contains(['*', '?', '['])
}

/// Such a table keeps the parts that it has replaced, so their rows would be counted too.
fn refuse_catalogue(path: &Path) -> Result<(), Error> {
    let name = name_of(path);
    let listed = CATALOGUES
        .iter()
        .find(|(folder, _)| *folder == name)
        .map(|(_, format)| *format);
    match listed.or(name.ends_with(".metadata.json").then_some("Iceberg")) {
        Some(format) => Err(error(
            path,
            Problem::Unusable {
                cause: format!(
                    "this belongs to a table of {format}, whose folders also hold rows that were deleted"
                ),
                help: "export the table as Parquet, or audit it in Spark",
            },
        )),
        None => Ok(()),
    }
}

fn list(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let paths = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    paths
        .map(in_natural_order)
        .map_err(|cause| error(folder, cause.into()))
}

/// `~$` starts the name of the lock on a workbook that is open.
fn is_hidden(path: &Path) -> bool {
    let name = name_of(path);
    name.starts_with('.')
        || name.starts_with("~$")
        || (name.starts_with('_') && !name.contains('='))
}

fn is_marker(path: &Path) -> bool {
    let name = name_of(path);
    let is_named =
        |marker: &&str| name == **marker || (marker.ends_with('_') && name.starts_with(marker));
    MARKERS.iter().any(is_named) || (name.starts_with('.') && name.ends_with(".crc"))
}

/// Whether a path is another file, or is beside it and named after it, as a state's lock is.
fn is_or_accompanies(path: &Path, other: &Path) -> bool {
    let folder = |path: &Path| {
        std::path::absolute(path)
            .ok()?
            .parent()?
            .canonicalize()
            .ok()
    };
    let (name, other_name) = (name_of(path), name_of(other));
    let added = name.strip_prefix(&*other_name);
    added.is_some_and(|added| added.is_empty() || added.ends_with("lock"))
        && folder(path) == folder(other)
}

/// Sorts runs of digits by value, so that `month=2` comes before `month=10`.
fn in_natural_order(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let padded = |name: &OsStr| {
        let runs = name
            .as_encoded_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let mut key = Vec::new();
        for run in runs {
            let padding = if run[0].is_ascii_digit() {
                20_usize.saturating_sub(run.len())
            } else {
                0
            };
            key.extend(std::iter::repeat_n(b'0', padding).chain(run.iter().copied()));
        }
        (key, name.to_owned())
    };
    paths.sort_by_cached_key(|path| path.file_name().map(padded));
    paths
}

fn name_of(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

fn no_logs(path: &Path) -> Error {
    error(
        path,
        Problem::Unusable {
            cause: "no log is found there".to_owned(),
            help: "empty files, and names that start with . or _, are passed over unless they are named themselves",
        },
    )
}

fn error(path: &Path, problem: Problem) -> Error {
    Error::new(&path.to_string_lossy(), Place::Whole, problem)
}
