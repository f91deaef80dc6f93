//! The names that rotation gives to a log.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

/// A stamp with this many digits is a date.
const DATE_DIGITS: usize = 6;
/// What a stamp begins with.
const SEPARATORS: [char; 3] = ['.', '-', '_'];
/// The endings of packed files that can be read.
const PACKED: [&str; 5] = [".gz", ".xz", ".zst", ".bz2", ".zip"];

/// How a rotated name is made. One log's rotated files all have the same scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// `log.csv.1`, `log.csv-20260301`, `log.csv.gz`
    Appended,
    /// `log-2026-03-01.csv`, `log.1.csv`, with the signs around the numbers.
    Inserted { signs: String, is_date: bool },
}

impl Scheme {
    /// `None` unless `other` is named like a rotated or packed `log`.
    pub fn of(other: &Path, log: &Path) -> Option<Self> {
        Self::with_stamp(other, log).map(|(scheme, _)| scheme)
    }

    /// The scheme, and what rotation added to the name.
    fn with_stamp(other: &Path, log: &Path) -> Option<(Self, String)> {
        let (name, own) = (name_of(other), name_of(log));
        let unpacked = without_packing(&name);
        if name == own {
            return None;
        } else if let Some(stamp) = unpacked.strip_prefix(&own)
            && (stamp.is_empty() || is_stamp(stamp))
        {
            return Some((Self::Appended, stamp.to_owned()));
        }
        let stem = log.file_stem().unwrap_or_default().to_string_lossy();
        let stamp = unpacked
            .strip_prefix(&*stem)?
            .strip_suffix(&own[stem.len()..])?;
        let signs = stamp.replace(|c: char| c.is_ascii_digit(), "");
        let is_date = stamp.len() - signs.len() >= DATE_DIGITS;
        is_stamp(stamp).then(|| (Self::Inserted { signs, is_date }, stamp.to_owned()))
    }

    /// Whether the name alone shows a rotation. `log-2.csv` may as well be another writer's log.
    pub fn is_telling(&self) -> bool {
        match self {
            Self::Appended => true,
            Self::Inserted { signs, is_date } => *is_date || signs == ".",
        }
    }
}

/// Where its name puts a rotated file among the others. The oldest is the least.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NameOrder {
    numbers: Vec<i128>,
    /// Whether such names have only one order: logrotate's numbers, and dates that begin with the year.
    pub is_certain: bool,
}

impl NameOrder {
    /// Dates rise, and so do numbers that are padded with zeros. Other numbers fall: `.10` is older than `.9`.
    pub fn of_all(rotated: &[PathBuf], log: &Path) -> Vec<Self> {
        let stamps = rotated.iter().map(|path| Scheme::with_stamp(path, log));
        let stamps: Vec<_> = stamps
            .map(|found| found.unwrap_or((Scheme::Appended, String::new())))
            .collect();
        let is_date = |stamp: &str| numbers_in(stamp).map(str::len).sum::<usize>() >= DATE_DIGITS;
        let is_padded = |number: &str| number.len() > 1 && number.starts_with('0');
        let has_padding = stamps
            .iter()
            .any(|(_, stamp)| !is_date(stamp) && numbers_in(stamp).any(is_padded));
        let order = |(scheme, stamp): &(Scheme, String)| {
            let sign = if is_date(stamp) || has_padding { 1 } else { -1 };
            let numbers = numbers_in(stamp).map(|number| number.parse().unwrap_or(i128::MAX));
            Self {
                numbers: numbers.map(|number| sign * number).collect(),
                is_certain: if is_date(stamp) {
                    numbers_in(stamp).next().is_some_and(begins_with_year)
                } else {
                    *scheme == Scheme::Appended && !has_padding
                },
            }
        };
        stamps.iter().map(order).collect()
    }
}

fn numbers_in(stamp: &str) -> impl Iterator<Item = &str> {
    let numbers = stamp.split(|c: char| !c.is_ascii_digit());
    numbers.filter(|number| !number.is_empty())
}

/// True too of the seconds since 1970, which have ten digits and begin with a 1.
fn begins_with_year(number: &str) -> bool {
    (number.len() >= 4 && number.starts_with("20"))
        || (number.len() >= 10 && number.starts_with('1'))
}

/// Whether a file is named as packed in a way that can be read.
pub fn is_packed(path: &Path) -> bool {
    let name = name_of(path);
    without_packing(&name) != name
}

fn without_packing(name: &str) -> &str {
    PACKED
        .iter()
        .find_map(|end| name.strip_suffix(end))
        .unwrap_or(name)
}

pub fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// The name of every log that this file may be a rotation of.
pub fn names_before_rotation(file: &Path) -> Vec<String> {
    let name = name_of(file);
    let unpacked = without_packing(&name);
    let extension = unpacked.rfind('.').unwrap_or(0);
    let mut names = Vec::new();
    if unpacked != name {
        names.push(unpacked.to_owned());
    }
    for (at, _) in unpacked.match_indices(SEPARATORS) {
        if is_stamp(&unpacked[at..]) {
            names.push(unpacked[..at].to_owned());
        }
        if unpacked.get(at..extension).is_some_and(is_stamp) {
            names.push([&unpacked[..at], &unpacked[extension..]].concat());
        }
    }
    names.sort();
    names.dedup();
    names
}

pub fn is_rotation_of(other: &Path, log: &Path) -> bool {
    Scheme::of(other, log).is_some()
}

fn is_stamp(stamp: &str) -> bool {
    stamp.starts_with(SEPARATORS)
        && stamp.contains(|c: char| c.is_ascii_digit())
        && stamp
            .chars()
            .all(|c| c.is_ascii_digit() || ".-_:TZ".contains(c))
}

/// Whether a log still has all that a copy of it has, as it does until it is truncated.
pub fn still_holds(log: &Path, copy: &Path) -> bool {
    let bytes =
        |path| File::open(path).map(|file| BufReader::new(file).bytes().map_while(Result::ok));
    let (Ok(mut log), Ok(mut copy)) = (bytes(log), bytes(copy)) else {
        return false;
    };
    copy.all(|byte| log.next() == Some(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotated_names_have_a_number_or_a_date() {
        let is_rotated = |name: &&str| is_rotation_of(Path::new(name), Path::new("log.csv"));
        let rotated = [
            "log.csv.1",
            "log.csv.2.gz",
            "log.csv.gz",
            "log.csv-20260301",
            "log-2026-03-01T10.csv",
            "log.1.csv.gz",
        ];
        let others = [
            "log.csv",
            "log2.csv",
            "log.csv.state",
            "log.csv.lock",
            "log.html",
            "log-old.csv",
            "other.csv.1",
        ];
        assert!(rotated.iter().all(is_rotated));
        assert!(!others.iter().any(is_rotated));
        let leads_back =
            |name: &&str| names_before_rotation(Path::new(name)).contains(&"log.csv".to_owned());
        assert!(rotated.iter().all(leads_back));
        assert!(!others.iter().any(leads_back));
    }
}
