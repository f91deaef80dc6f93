//! Finds the rotated files beside a log, without listing a folder again for each of its logs.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use super::identity::Identity;
use super::rotation::{NameOrder, Scheme, is_packed, name_of, names_before_rotation};

/// The endings of packed files that cannot be read.
const SEALED: [&str; 5] = ["lz4", "lz", "lzma", "lzo", "Z"];
/// Two changes to a folder may get the same time if they are this close.
const CLOCK_TICK: Duration = Duration::from_millis(20);
/// The same on a file system that keeps only seconds.
const COARSE_CLOCK_TICK: Duration = Duration::from_secs(2);

/// A file that rotation made of a log.
#[derive(Clone, Debug)]
pub struct Rotated {
    pub path: PathBuf,
    pub identity: Identity,
    pub scheme: Scheme,
    pub order: NameOrder,
}

/// The folders that have been listed.
#[derive(Debug, Default)]
pub struct Folders(RefCell<HashMap<PathBuf, Listing>>);

#[derive(Debug)]
struct Listing {
    /// The folder's modification time, and when it was first seen to have that time.
    modified: (Option<SystemTime>, Instant),
    /// Whether any change after the listing is sure to give the folder another time.
    is_settled: bool,
    /// The names of files, by the name that each may have had before rotation.
    rotated: HashMap<String, Vec<OsString>>,
}

impl Folders {
    /// The rotated files beside a log that can be read, the oldest first.
    pub fn rotations_of(&self, log: &Path) -> Vec<Rotated> {
        let mut paths = self.beside(log, true);
        paths.retain(|path| !is_sealed(path));
        let orders = NameOrder::of_all(&paths, log);
        let rotated = |(path, order): (PathBuf, NameOrder)| {
            Some(Rotated {
                identity: Identity::of(&path)?,
                scheme: Scheme::of(&path, log)?,
                path,
                order,
            })
        };
        let mut found: Vec<_> = paths.into_iter().zip(orders).filter_map(rotated).collect();
        found.sort_by(|a, b| {
            (a.identity.modified, &a.order, &a.path).cmp(&(b.identity.modified, &b.order, &b.path))
        });
        found
    }

    /// The rotated files beside a log that are packed in a way that cannot be read.
    pub fn sealed_rotations_of(&self, log: &Path) -> Vec<Identity> {
        let is_rotated = |path: &PathBuf| {
            Scheme::of(&path.with_extension(""), log).is_some_and(|scheme| scheme.is_telling())
        };
        let paths = self.beside(log, true).into_iter();
        let sealed = paths.filter(|path| is_sealed(path) && is_rotated(path));
        sealed.filter_map(|path| Identity::of(&path)).collect()
    }

    /// How many rotated files were modified at this time, of those in the folder's latest listing.
    pub fn count_modified_at(&self, log: &Path, time: u64) -> usize {
        let paths = self.beside(log, false);
        let readable = paths.iter().filter(|path| !is_sealed(path));
        let files = readable.filter_map(|path| Identity::of(path));
        files.filter(|file| file.modified == time).count()
    }

    fn beside(&self, log: &Path, must_be_current: bool) -> Vec<PathBuf> {
        let folder = log
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let mut listings = self.0.borrow_mut();
        let listing = listings
            .entry(folder.to_owned())
            .and_modify(|listing| {
                if must_be_current {
                    listing.refresh(folder);
                }
            })
            .or_insert_with(|| Listing::of(folder));
        let names = listing.rotated.get(&name_of(log)).into_iter().flatten();
        let mut paths: Vec<_> = names.map(|name| log.with_file_name(name)).collect();
        // While a file is being compressed, both it and its `.gz` exist.
        let all: HashSet<_> = paths.iter().cloned().collect();
        paths.retain(|path| {
            !((is_packed(path) || is_sealed(path)) && all.contains(&path.with_extension("")))
        });
        paths
    }
}

impl Listing {
    fn of(folder: &Path) -> Self {
        Self {
            modified: (modified(folder), Instant::now()),
            is_settled: false,
            rotated: list(folder),
        }
    }

    fn refresh(&mut self, folder: &Path) {
        let (time, first_seen) = self.modified;
        if time != modified(folder) {
            *self = Self::of(folder);
        } else if !self.is_settled {
            self.is_settled = time.is_some_and(|time| first_seen.elapsed() > clock_tick(time));
            self.rotated = list(folder);
        }
    }
}

fn list(folder: &Path) -> HashMap<String, Vec<OsString>> {
    let mut rotated: HashMap<_, Vec<_>> = HashMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let mut name = PathBuf::from(entry.file_name());
        if is_sealed(&name) {
            name.set_extension("");
        }
        for log in names_before_rotation(&name) {
            rotated.entry(log).or_default().push(entry.file_name());
        }
    }
    rotated
}

fn is_sealed(path: &Path) -> bool {
    path.extension()
        .is_some_and(|end| SEALED.iter().any(|sealed| end == *sealed))
}

fn modified(folder: &Path) -> Option<SystemTime> {
    fs::metadata(folder).and_then(|found| found.modified()).ok()
}

fn clock_tick(time: SystemTime) -> Duration {
    match time.duration_since(UNIX_EPOCH) {
        Ok(since) if since.subsec_nanos() > 0 => CLOCK_TICK,
        _ => COARSE_CLOCK_TICK,
    }
}
