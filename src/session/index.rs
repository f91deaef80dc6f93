//! Finds a ledger's records by name, file or first rows, without a scan of the whole ledger.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use crate::log::{Extents, HeadChecksum, LineChecksum};

use super::record::LogRecord;
use super::rotation::name_of;

/// What records are looked up by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// The path at which it was last read, unless another log has been read there since.
    At(String),
    Replaced,
    Origin(String),
    File((u64, u64)),
    /// The path of one of its prefixes.
    Prefix(String),
    Head(HeadChecksum),
    /// Its head checksum, with the file name from its path or its origin.
    NamedHead(String, HeadChecksum),
    Lines(LineChecksum),
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// The rank and number of each record that has a key.
    records: HashMap<Key, BTreeSet<(u64, usize)>>,
    pub extents: Extents,
}

impl Index {
    pub fn insert(&mut self, number: usize, record: &LogRecord) {
        self.extents.add(&record.position);
        for (key, rank) in ranked_keys(record) {
            self.records.entry(key).or_default().insert((rank, number));
        }
    }

    pub fn remove(&mut self, number: usize, record: &LogRecord) {
        for (key, rank) in ranked_keys(record) {
            if let Some(records) = self.records.get_mut(&key) {
                records.remove(&(rank, number));
                if records.is_empty() {
                    self.records.remove(&key);
                }
            }
        }
    }

    /// The numbers of the records with a key: the latest first, or for a line checksum the one with
    /// the longest head first.
    pub fn get<'a>(&'a self, key: &Key) -> impl DoubleEndedIterator<Item = usize> + use<'a> {
        let records = self.records.get(key).into_iter().flatten();
        records.rev().map(|&(_, number)| number)
    }

    pub fn count(&self, key: &Key) -> usize {
        self.records.get(key).map_or(0, BTreeSet::len)
    }
}

fn ranked_keys(record: &LogRecord) -> impl Iterator<Item = (Key, u64)> {
    let (path, head) = (&record.identity.path, record.position.head());
    let named = |path: &str| Key::NamedHead(name_of(Path::new(path)), head);
    let place = if record.replaced {
        Key::Replaced
    } else {
        Key::At(path.clone())
    };
    let keys = [
        place,
        Key::Origin(record.origin.clone()),
        Key::File(record.identity.file),
        Key::Head(head),
        named(path),
        named(&record.origin),
    ];
    let prefixes = record
        .prefixes
        .iter()
        .map(|prefix| Key::Prefix(prefix.path.clone()));
    let line_checksums = record.position.line_checksums().map(Key::Lines);
    let unranked = keys.into_iter().chain(prefixes).map(|key| (key, 0));
    unranked.chain(line_checksums.map(move |key| (key, head.extent())))
}
