//! How far each log has been read, and how a later run recognises it.
//!
//! A log is recognised by its content, since names change with rotation. But short or repetitive
//! logs can begin alike by chance, so these must also be the same file or have a related name.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use crate::log::{self, Position, Reader, Resume};

use super::identity::{Identity, absolute};
use super::index::{Index, Key};
use super::record::{LogRecord, Prefix};
use super::rotation::names_before_rotation;

/// How many logs are remembered after another has taken their name, and how many prefixes of one
/// log.
const MOST_REPLACED: usize = 1000;
/// Of the records that share a log's head checksum, only this many of the closest are tried. If
/// there are more, their rows are so repetitive that they match by chance.
const MOST_ALIKE: usize = 3;

/// The logs that have been read. It is saved as a list, the latest last.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "Vec<LogRecord>")]
pub struct Ledger {
    /// A record gets a higher number each time that its log is opened.
    records: BTreeMap<usize, LogRecord>,
    next_number: usize,
    index: Index,
    checkpoint: Checkpoint,
}

/// An earlier ledger, kept as its differences, since a copy for each of many logs would be slow.
#[derive(Clone, Debug, Default)]
struct Checkpoint {
    /// Records from this number on came later.
    next_number: usize,
    /// The records that have since changed or gone, as they were.
    originals: BTreeMap<usize, LogRecord>,
}

/// What the ledger knows of a log that has just been opened.
#[derive(Debug)]
pub enum Lookup {
    /// The reader now stands where this record left off.
    Known(usize),
    /// It is a known prefix of this record's log, and the reader stands where that ended.
    Prefix(usize),
    /// It begins like this record's log, but is shorter or differs further on.
    Changed {
        record: usize,
        is_certain: bool,
    },
    /// It begins like this record's log, in so few or such plain rows that it may be chance.
    Alike(usize),
    New,
}

impl Ledger {
    /// Moves a new reader to where its log was left. `reopen` gives another at the log's start.
    pub fn look_up(
        &self,
        identity: &Identity,
        reader: &mut Reader,
        reopen: impl Fn() -> Result<Reader, log::Error>,
    ) -> Result<Lookup, log::Error> {
        let mut lookup = Lookup::New;
        for i in self.candidates(identity, reader)? {
            let record = &self[i];
            // A record with only a header matches any log, so it must not override a match of rows.
            if !record.position.has_rows() && !matches!(lookup, Lookup::New) {
                break;
            }
            let resume = reader.resume(&record.position)?;
            if resume == Resume::Same {
                if record.is_related_to(identity) || reader.is_distinctive() {
                    return Ok(Lookup::Known(i));
                }
                *reader = reopen()?;
            } else if record.find_prefix(identity, resume, reader, &reopen)? {
                return Ok(Lookup::Prefix(i));
            }
            let found = match resume {
                _ if !record.position.has_rows() => continue,
                Resume::Changed { is_certain } if is_certain || record.position.lines > 1 => {
                    Lookup::Changed {
                        record: i,
                        is_certain,
                    }
                }
                Resume::Same | Resume::Alike if record.position.lines > 1 => Lookup::Alike(i),
                _ => continue,
            };
            if matches!(
                (&lookup, &found),
                (Lookup::New, _) | (Lookup::Alike(_), Lookup::Changed { .. })
            ) {
                lookup = found;
            }
        }
        Ok(lookup)
    }

    /// The records that a log may continue or resemble, the likeliest first.
    fn candidates(
        &self,
        identity: &Identity,
        reader: &mut Reader,
    ) -> Result<Vec<usize>, log::Error> {
        let beginning = reader.beginning(&self.index.extents)?;
        // Parts of different partitions hold different events, even if their bytes are the same.
        let partition = &reader.partition()?;
        let may_be_same = move |record: &LogRecord| {
            !record.is_succeeded_by(identity)
                && (record.position.partition == *partition
                    || record.is_file(identity)
                    || record.is_at(&identity.path))
        };
        let with = |key: Key| self.index.get(&key).filter(move |&i| may_be_same(&self[i]));
        let heads = || beginning.heads.iter().copied();
        let mut found: Vec<_> = with(Key::File(identity.file))
            .filter(|&i| self[i].is_file(identity))
            .chain(with(Key::At(identity.path.clone())))
            .chain(with(Key::Prefix(identity.path.clone())))
            .collect();
        for name in names_before_rotation(Path::new(&identity.path)) {
            let named = heads().flat_map(|head| with(Key::NamedHead(name.clone(), head)));
            let related = named.filter(|&i| self[i].is_related_to(identity));
            found.extend(related.take(MOST_ALIKE));
        }
        let by_head = heads().flat_map(|head| with(Key::Head(head)));
        let by_lines = beginning.line_checksums.iter().copied().map(Key::Lines);
        found.extend(by_head.take(MOST_ALIKE));
        // Of the records that share first lines, only the one that shares the most is worth trying.
        found.extend(by_lines.flat_map(with).next());
        found.sort_by_key(|&i| {
            let record = &self[i];
            Reverse((
                record.position.has_rows(),
                record.is_file(identity),
                record.is_at(&identity.path),
                record.position.offset,
                i,
            ))
        });
        found.dedup();
        Ok(found)
    }

    /// Each record with its number, the latest last.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &LogRecord)> {
        self.records
            .iter()
            .map(|(&number, record)| (number, record))
    }

    /// The record of the log that was last read at a path.
    pub fn at(&self, path: &Path) -> Option<usize> {
        self.index.get(&Key::At(absolute(path))).next()
    }

    /// Whether this very file has been read.
    pub fn has_file(&self, identity: &Identity) -> bool {
        let mut records = self.index.get(&Key::File(identity.file));
        records.any(|record| self[record].is_file(identity))
    }

    /// The latest record of a log that was written at a path, wherever it is now.
    pub fn last_from(&self, path: &Path) -> Option<usize> {
        self.latest()?;
        let path = absolute(path);
        let at = self.index.get(&Key::At(path.clone())).next();
        at.or_else(|| self.index.get(&Key::Origin(path)).next())
    }

    /// The record of the log that was read last.
    pub fn latest(&self) -> Option<usize> {
        self.records.keys().next_back().copied()
    }

    /// Records a new log, which was written at `origin`, as the latest.
    pub fn begin(&mut self, identity: Identity, origin: &Path, position: Position, count: &str) {
        let origin = absolute(origin);
        let renamed = false;
        self.push(LogRecord {
            identity,
            replaced: false,
            origin,
            renamed,
            position,
            count: Some(count.to_owned()),
            prefixes: Vec::new(),
        });
    }

    /// Makes a known log the latest, as it is now.
    pub fn resume(&mut self, record: usize, identity: Identity, position: Position, count: &str) {
        let mut earlier = self.take(record);
        earlier
            .prefixes
            .retain(|prefix| prefix.path != identity.path);
        let has_moved = earlier.is_file(&identity) && earlier.identity.path != identity.path;
        self.push(LogRecord {
            identity,
            replaced: false,
            origin: earlier.origin,
            renamed: earlier.renamed || has_moved,
            position,
            count: Some(count.to_owned()),
            prefixes: earlier.prefixes,
        });
    }

    /// Keeps a record's file as a prefix, before the log continues in another file.
    pub fn keep_prefix(&mut self, record: usize) {
        self.edit(record, |record| {
            record.prefixes.push(Prefix {
                path: record.identity.path.clone(),
                position: record.position.clone(),
            });
            if record.prefixes.len() > MOST_REPLACED {
                record.prefixes.remove(0);
            }
        });
    }

    /// Notes how far the latest log has been read.
    pub fn advance(&mut self, position: Position) {
        let Some((&number, latest)) = self.records.iter_mut().next_back() else {
            return;
        };
        // This runs for every batch, and past the first rows the index stays as it is.
        if latest.position.head() == position.head() {
            self.checkpoint.keep(number, latest);
            latest.position = position;
        } else {
            self.set_position(number, position);
        }
    }

    pub fn set_position(&mut self, record: usize, position: Position) {
        self.edit(record, |record| record.position = position);
    }

    /// Notes that the log which was read at a path is no longer there.
    pub fn retire(&mut self, path: &Path) {
        if let Some(record) = self.at(path) {
            self.edit(record, |record| record.replaced = true);
        }
    }

    /// Notes that the log which was read at a path lives on under another name.
    pub fn note_renamed(&mut self, path: &Path) {
        if let Some(record) = self.at(path) {
            self.edit(record, |record| {
                (record.origin, record.renamed) = (absolute(path), true);
            });
        }
    }

    /// Remembers the ledger as it was when its latest log had been read to `position`.
    pub fn set_checkpoint(&mut self, position: Position) {
        let latest = self.latest().map(|number| {
            let record = self[number].clone();
            (number, LogRecord { position, ..record })
        });
        self.checkpoint = Checkpoint {
            next_number: self.next_number,
            originals: latest.into_iter().collect(),
        };
    }

    pub fn at_checkpoint(&self) -> Self {
        let earlier = self.records.range(..self.checkpoint.next_number);
        let mut records: BTreeMap<_, _> = earlier.collect();
        records.extend(&self.checkpoint.originals);
        Self::from(records.into_values().cloned().collect::<Vec<_>>())
    }

    pub fn append(&mut self, later: Self) {
        for record in later.records.into_values() {
            self.add(record);
        }
    }

    /// The path of a log that both ledgers have read.
    pub fn shared_with<'a>(&self, other: &'a Self) -> Option<&'a str> {
        let is_shared = |theirs: &&LogRecord| self.records.values().any(|own| own.overlaps(theirs));
        other
            .records
            .values()
            .find(is_shared)
            .map(|record| record.identity.path.as_str())
    }

    /// Adds a record in place of any other at its path.
    fn push(&mut self, latest: LogRecord) {
        let here = Key::At(latest.identity.path.clone());
        for record in self.index.get(&here).collect::<Vec<_>>() {
            self.edit(record, |record| record.replaced = true);
        }
        self.add(latest);
        if self.index.count(&Key::Replaced) > MOST_REPLACED {
            let oldest = self.index.get(&Key::Replaced).next_back();
            oldest.map(|oldest| self.take(oldest));
        }
    }

    fn add(&mut self, record: LogRecord) {
        self.put(self.next_number, record);
        self.next_number += 1;
    }

    fn edit(&mut self, number: usize, change: impl FnOnce(&mut LogRecord)) {
        let mut record = self.take(number);
        change(&mut record);
        self.put(number, record);
    }

    fn put(&mut self, number: usize, record: LogRecord) {
        self.index.insert(number, &record);
        self.records.insert(number, record);
    }

    fn take(&mut self, number: usize) -> LogRecord {
        let record = self.records.remove(&number);
        let record = record.expect("a record's number comes from this ledger");
        self.index.remove(number, &record);
        self.checkpoint.keep(number, &record);
        record
    }
}

impl Checkpoint {
    /// Takes note of a record that is about to change.
    fn keep(&mut self, number: usize, record: &LogRecord) {
        if number < self.next_number {
            let original = self.originals.entry(number);
            original.or_insert_with(|| record.clone());
        }
    }
}

impl From<Vec<LogRecord>> for Ledger {
    fn from(records: Vec<LogRecord>) -> Self {
        let mut ledger = Self::default();
        for record in records {
            ledger.add(record);
        }
        ledger
    }
}

impl Serialize for Ledger {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.records.values())
    }
}

impl std::ops::Index<usize> for Ledger {
    type Output = LogRecord;

    fn index(&self, record: usize) -> &LogRecord {
        &self.records[&record]
    }
}
