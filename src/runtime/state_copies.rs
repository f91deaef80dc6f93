//! The sections of a state that hold several copies of some registers.
//!
//! Each has a name, some words, and then a column of tallies for each register.

use super::{StateBytes, StateError, StateKey, StateReader, StateWriter, Tally};

/// The bytes of one tally.
const COPY_LEN: usize = 40;

/// Some of a monitor's registers, numbered from 0.
#[derive(Clone, Copy, Debug)]
pub struct Columns<'a> {
    /// Those of all registers.
    pub keys: &'a [StateKey],
    /// The position of each column among them.
    pub ids: &'a [usize],
}

/// The bytes of a section with this many words, copies and registers.
pub const fn copies_len(words: usize, rows: usize, columns: usize) -> usize {
    12 + 16 + 8 * words + columns * (16 + COPY_LEN * rows)
}

impl Columns<'_> {
    /// Adds a section. `tally` is asked for each by row and column.
    pub fn write_copies(
        self,
        writer: &mut StateWriter<'_>,
        (tag, name): ([u8; 4], u128),
        words: &[u64],
        rows: usize,
        tally: impl Fn(usize, usize) -> Tally,
    ) {
        writer.section(&tag, copies_len(words.len(), rows, self.ids.len()) - 12);
        writer.bytes(&name.to_le_bytes());
        writer.words(words);
        for (column, &id) in self.ids.iter().enumerate() {
            writer.bytes(&self.keys[id].fingerprint.to_le_bytes());
            for Tally {
                count,
                sum,
                squares,
            } in (0..rows).map(|row| tally(row, column))
            {
                writer.words(&[count]);
                writer.bytes(&sum.to_le_bytes());
                writer.bytes(&squares.to_le_bytes());
            }
        }
    }

    /// Gives a section's words, and hands `take` each tally with its row and column.
    /// It is `None`, and hands over nothing, unless the state has the section and every column.
    pub fn read_copies<const WORDS: usize>(
        self,
        reader: &StateReader<'_>,
        (tag, name): ([u8; 4], u128),
        rows: usize,
        mut take: impl FnMut(usize, usize, Tally),
    ) -> Result<Option<[u64; WORDS]>, StateError> {
        let Some(mut content) = reader.named_section(tag, name) else {
            return Ok(None);
        };
        let words = content.words()?;
        let find = |id: usize| {
            let fingerprint = self.keys[id].fingerprint.to_le_bytes();
            let mut columns = content.0.chunks(16 + COPY_LEN * rows);
            columns.find_map(|column| column.strip_prefix(&fingerprint))
        };
        if self.ids.iter().any(|&id| find(id).is_none()) {
            return Ok(None);
        }
        for (column, &id) in self.ids.iter().enumerate() {
            let mut copies = StateBytes(find(id).unwrap_or_default());
            for row in 0..rows {
                take(
                    row,
                    column,
                    copies.tally(self.keys[id].scale, reader.header.events)?,
                );
            }
        }
        Ok(Some(words))
    }
}
