//! How far each log has been read, and how a log is known again.
//!
//! A log is known by its content, since names change with rotation. But short or monotonous logs
//! can begin alike by chance, so these must also be the same file or have a related name.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use crate::log::{self, Position, Reader, Resume};

use super::entry::{Entry, Part};
use super::identity::{Identity, absolute};
use super::index::{Index, Key};
use super::rotation::names_before_rotation;

/// How many logs are remembered after another has taken their name, and how many parts of one.
const MOST_REPLACED: usize = 1000;
/// Of the entries whose head a log has, only this many of the closest are tried. If there are more,
/// their rows are so plain that they match by chance.
const MOST_ALIKE: usize = 3;

/// The logs that have been read. It is saved as a list, the latest last.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "Vec<Entry>")]
pub struct Ledger {
    /// An entry gets a higher number each time that its log is opened.
    entries: BTreeMap<usize, Entry>,
    next_number: usize,
    index: Index,
    checkpoint: Checkpoint,
}

/// An earlier ledger, kept as its differences, since a copy for each of many logs would be slow.
#[derive(Clone, Debug, Default)]
struct Checkpoint {
    /// Entries from this number on came later.
    next_number: usize,
    /// The entries that have since changed or gone, as they were.
    originals: BTreeMap<usize, Entry>,
}

/// What the ledger knows of a log that has just been opened.
#[derive(Debug)]
pub enum Lookup {
    /// The reader now stands where this entry left off.
    Known(usize),
    /// It is a shorter file that this entry's log has outgrown, and the reader stands where it ended.
    Part(usize),
    /// It begins like this entry's log, but is shorter or differs further on.
    Changed {
        entry: usize,
        is_certain: bool,
    },
    /// It begins like this entry's log, in so few or such plain rows that it may be chance.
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
            let entry = &self[i];
            // A bare header fits any log, so it must not hide a likeness.
            if !entry.position.has_rows() && !matches!(lookup, Lookup::New) {
                break;
            }
            let resume = reader.resume(&entry.position)?;
            if resume == Resume::Same {
                if entry.is_related_to(identity) || reader.is_distinctive() {
                    return Ok(Lookup::Known(i));
                }
                *reader = reopen()?;
            } else if entry.find_part(identity, resume, reader, &reopen)? {
                return Ok(Lookup::Part(i));
            }
            let found = match resume {
                _ if !entry.position.has_rows() => continue,
                Resume::Changed { is_certain } if is_certain || entry.position.lines > 1 => {
                    Lookup::Changed {
                        entry: i,
                        is_certain,
                    }
                }
                Resume::Same | Resume::Alike if entry.position.lines > 1 => Lookup::Alike(i),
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

    /// The entries that a log may continue or resemble, the likeliest first.
    fn candidates(
        &self,
        identity: &Identity,
        reader: &mut Reader,
    ) -> Result<Vec<usize>, log::Error> {
        let beginning = reader.beginning(&self.index.extents)?;
        let with = |key: Key| {
            let entries = self.index.get(&key);
            entries.filter(|&i| !self[i].is_succeeded_by(identity))
        };
        let heads = || beginning.heads.iter().copied();
        let mut found: Vec<_> = with(Key::File(identity.file))
            .filter(|&i| self[i].is_file(identity))
            .chain(with(Key::At(identity.path.clone())))
            .chain(with(Key::Part(identity.path.clone())))
            .collect();
        for name in names_before_rotation(Path::new(&identity.path)) {
            let named = heads().flat_map(|head| with(Key::NamedHead(name.clone(), head)));
            let related = named.filter(|&i| self[i].is_related_to(identity));
            found.extend(related.take(MOST_ALIKE));
        }
        let by_head = heads().flat_map(|head| with(Key::Head(head)));
        let by_opening = beginning.openings.iter().copied().map(Key::Opening);
        found.extend(by_head.take(MOST_ALIKE));
        // No entry shows more of a likeness than the one that shares the most lines.
        found.extend(by_opening.flat_map(with).next());
        found.sort_by_key(|&i| {
            let entry = &self[i];
            Reverse((
                entry.position.has_rows(),
                entry.is_file(identity),
                entry.is_at(&identity.path),
                entry.position.offset,
                i,
            ))
        });
        found.dedup();
        Ok(found)
    }

    /// Each entry with its number, the latest last.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().map(|(&number, entry)| (number, entry))
    }

    /// The entry of the log that was last read at a path.
    pub fn at(&self, path: &Path) -> Option<usize> {
        self.index.get(&Key::At(absolute(path))).next()
    }

    /// The latest entry of a log that was written at a path, wherever it is now.
    pub fn last_from(&self, path: &Path) -> Option<usize> {
        self.latest()?;
        let path = absolute(path);
        let at = self.index.get(&Key::At(path.clone())).next();
        at.or_else(|| self.index.get(&Key::Origin(path)).next())
    }

    /// The entry of the log that was read last.
    pub fn latest(&self) -> Option<usize> {
        self.entries.keys().next_back().copied()
    }

    /// Enters a new log, which was written at `origin`, as the latest.
    pub fn begin(&mut self, identity: Identity, origin: &Path, position: Position, count: &str) {
        let origin = absolute(origin);
        let renamed = false;
        self.push(Entry {
            identity,
            replaced: false,
            origin,
            renamed,
            position,
            count: Some(count.to_owned()),
            parts: Vec::new(),
        });
    }

    /// Makes a known log the latest, as it is now.
    pub fn resume(&mut self, entry: usize, identity: Identity, position: Position, count: &str) {
        let mut earlier = self.take(entry);
        earlier.parts.retain(|part| part.path != identity.path);
        let has_moved = earlier.is_file(&identity) && earlier.identity.path != identity.path;
        self.push(Entry {
            identity,
            replaced: false,
            origin: earlier.origin,
            renamed: earlier.renamed || has_moved,
            position,
            count: Some(count.to_owned()),
            parts: earlier.parts,
        });
    }

    /// Remembers where an entry's file ends, before the log goes on in another.
    pub fn keep_part(&mut self, entry: usize) {
        self.edit(entry, |entry| {
            entry.parts.push(Part {
                path: entry.identity.path.clone(),
                position: entry.position.clone(),
            });
            if entry.parts.len() > MOST_REPLACED {
                entry.parts.remove(0);
            }
        });
    }

    /// Notes how far the latest log has been read.
    pub fn advance(&mut self, position: Position) {
        let Some((&number, latest)) = self.entries.iter_mut().next_back() else {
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

    pub fn set_position(&mut self, entry: usize, position: Position) {
        self.edit(entry, |entry| entry.position = position);
    }

    /// Notes that the log which was read at a path is no longer there.
    pub fn retire(&mut self, path: &Path) {
        if let Some(entry) = self.at(path) {
            self.edit(entry, |entry| entry.replaced = true);
        }
    }

    /// Notes that the log which was read at a path lives on under another name.
    pub fn note_renamed(&mut self, path: &Path) {
        if let Some(entry) = self.at(path) {
            self.edit(entry, |entry| {
                (entry.origin, entry.renamed) = (absolute(path), true);
            });
        }
    }

    /// Remembers the ledger as it was when its latest log had been read to `position`.
    pub fn set_checkpoint(&mut self, position: Position) {
        let latest = self.latest().map(|number| {
            let entry = self[number].clone();
            (number, Entry { position, ..entry })
        });
        self.checkpoint = Checkpoint {
            next_number: self.next_number,
            originals: latest.into_iter().collect(),
        };
    }

    pub fn at_checkpoint(&self) -> Self {
        let earlier = self.entries.range(..self.checkpoint.next_number);
        let mut entries: BTreeMap<_, _> = earlier.collect();
        entries.extend(&self.checkpoint.originals);
        Self::from(entries.into_values().cloned().collect::<Vec<_>>())
    }

    pub fn append(&mut self, later: Self) {
        for entry in later.entries.into_values() {
            self.add(entry);
        }
    }

    /// The path of a log that both ledgers have read.
    pub fn shared_with<'a>(&self, other: &'a Self) -> Option<&'a str> {
        let is_shared = |theirs: &&Entry| self.entries.values().any(|own| own.overlaps(theirs));
        other
            .entries
            .values()
            .find(is_shared)
            .map(|entry| entry.identity.path.as_str())
    }

    /// Adds an entry in place of any other at its path.
    fn push(&mut self, latest: Entry) {
        let here = Key::At(latest.identity.path.clone());
        for entry in self.index.get(&here).collect::<Vec<_>>() {
            self.edit(entry, |entry| entry.replaced = true);
        }
        self.add(latest);
        if self.index.count(&Key::Replaced) > MOST_REPLACED {
            let oldest = self.index.get(&Key::Replaced).next_back();
            oldest.map(|oldest| self.take(oldest));
        }
    }

    fn add(&mut self, entry: Entry) {
        self.put(self.next_number, entry);
        self.next_number += 1;
    }

    fn edit(&mut self, number: usize, change: impl FnOnce(&mut Entry)) {
        let mut entry = self.take(number);
        change(&mut entry);
        self.put(number, entry);
    }

    fn put(&mut self, number: usize, entry: Entry) {
        self.index.insert(number, &entry);
        self.entries.insert(number, entry);
    }

    fn take(&mut self, number: usize) -> Entry {
        let entry = self.entries.remove(&number);
        let entry = entry.expect("an entry's number comes from this ledger");
        self.index.remove(number, &entry);
        self.checkpoint.keep(number, &entry);
        entry
    }
}

impl Checkpoint {
    /// Takes note of an entry that is about to change.
    fn keep(&mut self, number: usize, entry: &Entry) {
        if number < self.next_number {
            let original = self.originals.entry(number);
            original.or_insert_with(|| entry.clone());
        }
    }
}

impl From<Vec<Entry>> for Ledger {
    fn from(entries: Vec<Entry>) -> Self {
        let mut ledger = Self::default();
        for entry in entries {
            ledger.add(entry);
        }
        ledger
    }
}

impl Serialize for Ledger {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.entries.values())
    }
}

impl std::ops::Index<usize> for Ledger {
    type Output = Entry;

    fn index(&self, entry: usize) -> &Entry {
        &self.entries[&entry]
    }
}
