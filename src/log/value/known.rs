//! A cache of decoded cells, so that the full rules run once for each spelling.

use std::collections::HashMap;

use super::{Code, Decoder, extend_codes};
use crate::events::{Column, Value};

/// The values of a field of truth values or variants, by the raw bytes of their cells.
#[derive(Clone, Debug)]
pub struct Known {
    /// Short cells, compared as words. Open addressing, and never more than a quarter full.
    slots: Vec<Slot>,
    filled: usize,
    /// Whether every cell in the slots fits one word.
    is_narrow: bool,
    long: HashMap<Box<[u8]>, Code>,
    optional: bool,
    codes: Vec<Code>,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    words: [u64; WORDS],
    len: u32,
    code: Code,
}

/// The most bytes that a cell has and is still compared as words.
pub const SHORT: usize = 8 * WORDS;
const WORDS: usize = 3;
const MAX_LONG: usize = 128;
const FREE: Slot = Slot {
    words: [0; _],
    len: u32::MAX,
    code: Code::NONE,
};

/// For each length, the bytes that a cell so long fills.
const MASKS: [[u8; SHORT]; SHORT + 1] = {
    let mut masks = [[0; SHORT]; SHORT + 1];
    let mut len = 1;
    while len <= SHORT {
        masks[len] = masks[len - 1];
        masks[len][len - 1] = 0xff;
        len += 1;
    }
    masks
};

impl Known {
    pub fn new(Decoder { field, .. }: &Decoder) -> Self {
        let variants = field.variants();
        let others = if variants.iter().any(|variant| variant.catch_all) {
            128
        } else {
            32
        };
        let slots = (4 * (2 * variants.len() + others)).next_power_of_two();
        Self {
            slots: vec![FREE; slots],
            filled: 0,
            is_narrow: true,
            long: HashMap::new(),
            optional: field.optional,
            codes: Vec::new(),
        }
    }

    /// Adds cells to a column until `decode` refuses one, and returns how many it added.
    ///
    /// `cell` gives bytes that start with a row's cell, and its length.
    /// It is fastest with [`SHORT`] of them.
    #[inline]
    pub fn extend<'a>(
        &mut self,
        column: &mut Column,
        rows: usize,
        cell: impl Fn(usize) -> (&'a [u8], usize) + Copy,
        mut decode: impl FnMut(&[u8]) -> Option<Value>,
    ) -> usize {
        let mut codes = std::mem::take(&mut self.codes);
        codes.resize(rows, Code::NONE);
        let mut added = 0;
        loop {
            let rest = &mut codes[added..];
            added += if self.is_narrow {
                recall::<1>(&self.slots, (added..rows).map(cell), rest)
            } else {
                recall::<WORDS>(&self.slots, (added..rows).map(cell), rest)
            };
            let new = (added < rows).then(|| cell(added));
            let Some(code) = new.and_then(|(bytes, len)| self.learn(&bytes[..len], &mut decode))
            else {
                break;
            };
            codes[added] = code;
            added += 1;
        }
        self.codes = codes;
        extend_codes(column, self.optional, &self.codes[..added])
    }

    #[cold]
    fn learn(
        &mut self,
        cell: &[u8],
        decode: &mut dyn FnMut(&[u8]) -> Option<Value>,
    ) -> Option<Code> {
        if cell.len() > SHORT {
            return self.learn_long(cell, decode);
        }
        if self.filled >= self.slots.len() / 4 {
            self.slots.fill(FREE);
            self.filled = 0;
        }
        let mut padded = [0; SHORT];
        padded[..cell.len()].copy_from_slice(cell);
        let words = words(&padded, &MASKS[SHORT]);
        let at = match probe::<WORDS>(&self.slots, words, cell.len()) {
            Ok(code) => return Some(code),
            Err(free) => free,
        };
        let (len, code) = (cell.len() as u32, Code::from(decode(cell)?));
        self.slots[at] = Slot { words, len, code };
        self.filled += 1;
        self.is_narrow &= cell.len() <= 8;
        Some(code)
    }

    fn learn_long(
        &mut self,
        cell: &[u8],
        decode: &mut dyn FnMut(&[u8]) -> Option<Value>,
    ) -> Option<Code> {
        if let Some(&code) = self.long.get(cell) {
            return Some(code);
        }
        let code = Code::from(decode(cell)?);
        if cell.len() <= MAX_LONG && self.long.len() < self.slots.len() / 4 {
            self.long.insert(cell.into(), code);
        }
        Some(code)
    }
}

/// Writes the codes of the leading cells that are known and fit `N` words, and returns how many.
/// The loop calls nothing, so that it can keep everything in registers.
#[inline(never)]
fn recall<'a, const N: usize>(
    slots: &[Slot],
    cells: impl Iterator<Item = (&'a [u8], usize)>,
    codes: &mut [Code],
) -> usize {
    let mut recalled = 0;
    for (code, (bytes, len)) in codes.iter_mut().zip(cells) {
        let (Some(bytes), Some(mask)) = (bytes.first_chunk(), MASKS[..=8 * N].get(len)) else {
            break;
        };
        let Ok(known) = probe::<N>(slots, words(bytes, mask), len) else {
            break;
        };
        *code = known;
        recalled += 1;
    }
    recalled
}

/// The code of a cell that fits `N` words, or else the free slot that would hold it.
#[inline(always)]
fn probe<const N: usize>(slots: &[Slot], words: [u64; WORDS], len: usize) -> Result<Code, usize> {
    let folded = (0..N).fold(0, |all, at| all ^ words[at].rotate_left(21 * at as u32));
    let mixed = u128::from(folded) * 0x9e37_79b9_7f4a_7c15;
    let mut at = (((mixed >> 64) ^ mixed) as u64 >> 20) as usize;
    loop {
        at &= slots.len() - 1;
        let slot = &slots[at];
        let differs = (0..N).fold(0, |all, at| all | (slot.words[at] ^ words[at]));
        if differs == 0 && slot.len == len as u32 {
            return Ok(slot.code);
        } else if slot.len == FREE.len {
            return Err(at);
        }
        at += 1;
    }
}

#[inline(always)]
fn words(bytes: &[u8; SHORT], mask: &[u8; SHORT]) -> [u64; WORDS] {
    let word = |bytes: &[u8; SHORT], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
    std::array::from_fn(|at| word(bytes, at) & word(mask, at))
}
