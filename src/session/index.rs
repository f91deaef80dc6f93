//! Finds a ledger's entries by name, file or first rows, in a time that does not grow with the ledger.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use crate::log::{Extents, Head, Opening};

use super::entry::Entry;
use super::rotation::name_of;

/// What entries are looked up by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// The path at which it was last read, unless another log has been read there since.
    At(String),
    Replaced,
    Origin(String),
    File((u64, u64)),
    /// The path of one of its parts.
    Part(String),
    Head(Head),
    /// Its head, and the file name in its path or its origin.
    NamedHead(String, Head),
    Opening(Opening),
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// The rank and number of each entry that has a key.
    entries: HashMap<Key, BTreeSet<(u64, usize)>>,
    pub extents: Extents,
}

impl Index {
    pub fn insert(&mut self, number: usize, entry: &Entry) {
        self.extents.add(&entry.position);
        for (key, rank) in ranked_keys(entry) {
            self.entries.entry(key).or_default().insert((rank, number));
        }
    }

    pub fn remove(&mut self, number: usize, entry: &Entry) {
        for (key, rank) in ranked_keys(entry) {
            if let Some(entries) = self.entries.get_mut(&key) {
                entries.remove(&(rank, number));
                if entries.is_empty() {
                    self.entries.remove(&key);
                }
            }
        }
    }

    /// The numbers of the entries with a key: the latest first, or for an opening the longest first.
    pub fn get<'a>(&'a self, key: &Key) -> impl DoubleEndedIterator<Item = usize> + use<'a> {
        let entries = self.entries.get(key).into_iter().flatten();
        entries.rev().map(|&(_, number)| number)
    }

    pub fn count(&self, key: &Key) -> usize {
        self.entries.get(key).map_or(0, BTreeSet::len)
    }
}

fn ranked_keys(entry: &Entry) -> impl Iterator<Item = (Key, u64)> {
    let (path, head) = (&entry.identity.path, entry.position.head());
    let named = |path: &str| Key::NamedHead(name_of(Path::new(path)), head);
    let place = if entry.replaced {
        Key::Replaced
    } else {
        Key::At(path.clone())
    };
    let keys = [
        place,
        Key::Origin(entry.origin.clone()),
        Key::File(entry.identity.file),
        Key::Head(head),
        named(path),
        named(&entry.origin),
    ];
    let parts = entry.parts.iter().map(|part| Key::Part(part.path.clone()));
    let openings = entry.position.openings().map(Key::Opening);
    let unranked = keys.into_iter().chain(parts).map(|key| (key, 0));
    unranked.chain(openings.map(move |key| (key, head.extent())))
}
