//! A table of held rows, which are found by key and leave in order of time.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Key;
use super::index::{KeyIndex, LOOKUPS_AT_ONCE};
use super::layout::{Layout, Slot};

/// The most rows in a table, removed ones included. The index numbers them in 32 bits.
pub const MAX_HELD_ROWS: usize = (1 << 31) - 16;

/// A row's time and number. Its order is that of the times, and then that of arrival.
pub type Turn = (i64, u32);

/// Rows are numbered as they arrive. One that is removed keeps its place until [`Self::tidy`].
#[derive(Clone, Debug)]
pub struct Rows {
    pub layout: Layout,
    words: Vec<u64>,
    /// With those that are removed.
    pub count: usize,
    pub live: usize,
    is_removed: Slot,
    /// One for each key of a row.
    indexes: Vec<KeyIndex>,
    /// The rows before `queued` that have not been due yet.
    queue: BinaryHeap<Reverse<Turn>>,
    queued: usize,
}

impl Rows {
    pub fn new(mut layout: Layout, secret: u64) -> Self {
        Self {
            is_removed: layout.add_number(0, 0, 1),
            indexes: (0..layout.keys).map(|_| KeyIndex::new(secret)).collect(),
            layout,
            words: Vec::new(),
            count: 0,
            live: 0,
            queue: BinaryHeap::new(),
            queued: 0,
        }
    }

    /// Adds a row with zeros in its slots. `key` is asked for each of its keys.
    #[inline]
    pub fn add_row(&mut self, time: i64, key: impl Fn(usize) -> Key) -> &mut [u64] {
        let start = self.words.len();
        self.words.push(time as u64);
        for which in 0..self.layout.keys {
            self.words.extend_from_slice(&key(which).0);
        }
        while self.words.len() < start + self.layout.width {
            self.words.push(0);
        }
        (self.count, self.live) = (self.count + 1, self.live + 1);
        &mut self.words[start..]
    }

    /// Adds the rows of a table that has the same layout.
    pub fn add_rows_of(&mut self, other: &Self) {
        for row in other.live_rows() {
            self.words.extend_from_slice(other.row(row));
        }
        (self.count, self.live) = (self.count + other.live, self.live + other.live);
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.layout.width..][..self.layout.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.layout.width..][..self.layout.width]
    }

    #[inline]
    pub fn time_of(&self, row: usize) -> i64 {
        self.words[row * self.layout.width] as i64
    }

    #[inline]
    pub fn key_of(&self, row: usize, which: usize) -> Key {
        key_in(&self.words, row * self.layout.width, which)
    }

    #[inline]
    pub fn is_live(&self, row: usize) -> bool {
        !self.is_removed.is_set(self.row(row))
    }

    pub fn live_rows(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.count).filter(|&row| self.is_live(row))
    }

    #[inline]
    pub fn remove_row(&mut self, row: usize) {
        self.is_removed.store(self.row_mut(row), 1);
        self.live -= 1;
    }

    /// Lets the rows that have been added be found by key.
    pub fn update_indexes(&mut self) {
        let (words, width) = (&self.words[..], self.layout.width);
        for (which, index) in self.indexes.iter_mut().enumerate() {
            index.extend_to(self.count, |row| key_in(words, row * width, which));
        }
    }

    /// The rows that have a key, the newest first, removed ones included.
    #[inline]
    pub fn with_key(&self, which: usize, key: Key) -> impl Iterator<Item = usize> + '_ {
        let index = &self.indexes[which];
        let newest = index.newest(key, |row| self.key_of(row, which));
        core::iter::successors(newest, |&row| index.before(row))
    }

    /// The row before this one that has the same key.
    #[inline]
    pub fn before_with_key(&self, which: usize, row: usize) -> Option<usize> {
        self.indexes[which].before(row)
    }

    /// Brings what [`Self::with_key`] will read for a few keys into the processor's cache.
    #[inline]
    pub fn warm(&self, which: usize, keys: impl Iterator<Item = Key> + Clone) {
        let (index, keys) = (&self.indexes[which], keys.take(LOOKUPS_AT_ONCE));
        if self.count == 0 {
            return;
        }
        core::hint::black_box(keys.clone().fold(0, |all, key| all ^ index.at_home(key)));
        let mut rows = [0; LOOKUPS_AT_ONCE];
        for (row, key) in rows.iter_mut().zip(keys) {
            *row = index.likely_row(key);
        }
        // A row can lie across two of the cache's lines.
        let read = |row| {
            let words = self.row(row);
            (words[0] ^ words[words.len() - 1]) as usize ^ index.before(row).unwrap_or(0)
        };
        core::hint::black_box(rows.into_iter().fold(0, |all, row| all ^ read(row)));
    }

    /// Appends the rows from before a time that have not been due yet, in no order.
    pub fn take_due(&mut self, before: i64, due: &mut Vec<Turn>) {
        while let Some(&Reverse(turn)) = self.queue.peek().filter(|first| first.0.0 < before) {
            due.push(turn);
            self.queue.pop();
        }
        for row in self.queued..self.count {
            match (self.time_of(row), row as u32) {
                turn if turn.0 < before => due.push(turn),
                turn => self.queue.push(Reverse(turn)),
            }
        }
        self.queued = self.count;
    }

    /// Frees the places of removed rows if there are many, which numbers the others anew.
    pub fn tidy(&mut self) {
        if self.count - self.live <= self.live / 4 {
            return;
        }
        let (width, mut end) = (self.layout.width, 0);
        for row in 0..self.count {
            if end < self.live * width && self.is_live(row) {
                self.words.copy_within(row * width..(row + 1) * width, end);
                end += width;
            }
        }
        self.words.truncate(end);
        self.words.shrink_to((2 * end).max(1 << 16));
        self.indexes.iter_mut().for_each(KeyIndex::forget);
        (self.count, self.queue, self.queued) = (self.live, BinaryHeap::new(), 0);
    }
}

#[inline]
fn key_in(words: &[u64], start: usize, which: usize) -> Key {
    let key = &words[start + 1 + 2 * which..][..2];
    Key([key[0], key[1]])
}
