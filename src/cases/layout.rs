//! Packs a held row into few words: its time, its keys, and then as many bits as each value needs.

use alloc::vec::Vec;

/// The values of one field.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub field: usize,
    /// Its fingerprint, and those of its variants if it has any.
    pub name: u128,
    pub variants: Vec<u128>,
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
}

/// Some bits of one word of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    pub word: usize,
    pub shift: u32,
    pub mask: u64,
}

/// A slot, with what a state needs to know of it.
#[derive(Clone, Debug)]
pub struct NamedSlot {
    pub name: u128,
    pub slot: Slot,
    /// `None` if any bits are valid.
    pub column: Option<Column>,
}

/// The slots of a table's rows. A new row has zeros in all of them.
#[derive(Clone, Debug)]
pub struct Layout {
    pub keys: usize,
    /// The words in a row.
    pub width: usize,
    pub slots: Vec<NamedSlot>,
    /// The bits that are taken in each word after the keys.
    taken: Vec<u32>,
}

impl Column {
    /// A value as a slot holds it. 0 stands for a missing one.
    #[inline]
    pub fn code(&self, value: f64) -> u64 {
        if value.is_nan() {
            0
        } else if self.is_whole {
            (value as i64 - self.low as i64) as u64 + 1
        } else {
            !(value + 0.0).to_bits()
        }
    }

    #[inline]
    pub fn value(&self, code: u64) -> f64 {
        if self.is_whole && code > 0 {
            (self.low as i64).wrapping_add((code - 1) as i64) as f64
        } else {
            f64::from_bits(!code)
        }
    }
}

impl Slot {
    #[inline]
    pub fn read(self, row: &[u64]) -> u64 {
        (row[self.word] >> self.shift) & self.mask
    }

    #[inline]
    pub fn is_set(self, row: &[u64]) -> bool {
        self.read(row) != 0
    }

    /// Stores the number, or else the largest that fits.
    #[inline]
    pub fn store(self, row: &mut [u64], number: u64) {
        let others = row[self.word] & !(self.mask << self.shift);
        row[self.word] = others | (number.min(self.mask) << self.shift);
    }

    #[inline]
    pub fn increase(self, row: &mut [u64], by: u64) {
        self.store(row, self.read(row).saturating_add(by));
    }
}

impl Layout {
    pub fn new(keys: usize) -> Self {
        Self {
            keys,
            width: 1 + 2 * keys,
            slots: Vec::new(),
            taken: Vec::new(),
        }
    }

    /// A slot for a whole number. `part` tells apart the slots that belong to one name.
    pub fn add_number(&mut self, name: u128, part: u8, bits: u32) -> Slot {
        self.add_slot(name ^ u128::from(part), bits, None)
    }

    pub fn add_column(&mut self, column: &Column) -> Slot {
        let bits = match column.is_whole {
            true => u64::BITS - column.code(column.high).leading_zeros(),
            false => u64::BITS,
        };
        self.add_slot(column.name, bits, Some(column.clone()))
    }

    fn add_slot(&mut self, name: u128, bits: u32, column: Option<Column>) -> Slot {
        let has_room = |&taken: &u32| taken + bits <= u64::BITS;
        let position = self.taken.iter().position(has_room).unwrap_or_else(|| {
            self.taken.push(0);
            self.width += 1;
            self.taken.len() - 1
        });
        let slot = Slot {
            word: 1 + 2 * self.keys + position,
            shift: self.taken[position],
            mask: u64::MAX >> (u64::BITS - bits),
        };
        self.taken[position] += bits;
        self.slots.push(NamedSlot { name, slot, column });
        slot
    }
}
