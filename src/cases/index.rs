//! Finds the rows that have a key.

use alloc::vec::Vec;

use super::Key;

/// How many rows are looked up together, so that their waits for memory overlap.
pub const LOOKUPS_AT_ONCE: usize = 64;

/// A hash table from each key to its newest row, and a link from each row to the one before.
///
/// Anyone can compute a key's hash. So places in the table come from a secret too, and no choice of
/// keys crowds one part of it.
#[derive(Clone, Debug)]
pub struct KeyIndex {
    secret: [u64; 2],
    /// 0 where empty. Otherwise a key's tag in the high half, and one more than its row in the low.
    places: Vec<u64>,
    keys: usize,
    /// For each row, one more than the row before it with the same key, or else 0.
    links: Vec<u32>,
}

impl KeyIndex {
    pub fn new(secret: u64) -> Self {
        Self {
            secret: Key::from(secret).0,
            places: Vec::new(),
            keys: 0,
            links: Vec::new(),
        }
    }

    pub fn forget(&mut self) {
        (self.places, self.keys, self.links) = (Vec::new(), 0, Vec::new());
    }

    /// Takes in those of the first `rows` rows that are new.
    #[inline]
    pub fn extend_to(&mut self, rows: usize, key_of: impl Fn(usize) -> Key) {
        let most_keys = self.keys + rows - self.links.len();
        if most_keys > self.places.len() / 3 * 2 {
            self.resize(2 * most_keys + 8);
        }
        self.links.reserve(rows - self.links.len());
        for start in (self.links.len()..rows).step_by(LOOKUPS_AT_ONCE) {
            let some = start..rows.min(start + LOOKUPS_AT_ONCE);
            let homes = some.clone().map(|row| self.at_home(key_of(row)));
            core::hint::black_box(homes.fold(0, |all, home| all ^ home));
            for row in some {
                let (place, tag) = self.find(key_of(row), &key_of);
                let before = core::mem::replace(&mut self.places[place], tag | (row as u64 + 1));
                self.keys += usize::from(before == 0);
                self.links.push(before as u32);
            }
        }
    }

    #[inline]
    pub fn newest(&self, key: Key, key_of: impl Fn(usize) -> Key) -> Option<usize> {
        if self.places.is_empty() {
            return None;
        }
        (self.places[self.find(key, &key_of).0] as u32 as usize).checked_sub(1)
    }

    /// The row before this one that has the same key.
    #[inline]
    pub fn before(&self, row: usize) -> Option<usize> {
        (self.links[row] as usize).checked_sub(1)
    }

    /// What the table holds at the first place where a key could be.
    #[inline]
    pub fn at_home(&self, key: Key) -> u64 {
        let home = self.home(self.tag(key));
        self.places.get(home).copied().unwrap_or(0)
    }

    /// The row that is most likely the key's newest, found without reading any row. Or else 0.
    #[inline]
    pub fn likely_row(&self, key: Key) -> usize {
        self.newest(key, |_| key).unwrap_or(0)
    }

    /// The key's place, or else the empty one that it would get; and its tag.
    #[inline]
    fn find(&self, key: Key, key_of: &impl Fn(usize) -> Key) -> (usize, u64) {
        let tag = self.tag(key);
        let mut place = self.home(tag);
        loop {
            let found = self.places[place];
            if found == 0 || ((found ^ tag) >> 32 == 0 && key_of(found as u32 as usize - 1) == key)
            {
                return (place, tag);
            }
            place = self.next_place(place);
        }
    }

    #[inline]
    fn tag(&self, Key([low, high]): Key) -> u64 {
        let product = u128::from(low ^ self.secret[0]) * u128::from(high ^ self.secret[1]);
        (product as u64 ^ (product >> 64) as u64) << 32
    }

    #[inline]
    fn home(&self, tag: u64) -> usize {
        (((tag >> 32) * self.places.len() as u64) >> 32) as usize
    }

    #[inline]
    fn next_place(&self, place: usize) -> usize {
        if place + 1 == self.places.len() {
            0
        } else {
            place + 1
        }
    }

    fn resize(&mut self, size: usize) {
        let old = core::mem::take(&mut self.places);
        self.places.resize(size, 0);
        for held in old.into_iter().filter(|&held| held != 0) {
            let mut place = self.home(held);
            while self.places[place] != 0 {
                place = self.next_place(place);
            }
            self.places[place] = held;
        }
    }
}
