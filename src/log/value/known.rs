//! A cache of decoded cells, so that the full rules run once for each spelling.

use std::collections::HashMap;

use super::{Decoder, ValueCode, extend_codes};
use crate::events::{Column, Value};

/// The values of a field of truth values or variants, by the raw bytes of their cells.
#[derive(Clone, Debug)]
pub struct ValueCache {
    /// Short cells, compared as words. Open addressing, and never more than a quarter full.
    buckets: Vec<Bucket>,
    filled: usize,
    /// Whether every cell in the buckets fits one word.
    is_narrow: bool,
    long: HashMap<Box<[u8]>, ValueCode>,
    optional: bool,
    codes: Vec<ValueCode>,
}

#[derive(Clone, Copy, Debug)]
struct Bucket {
    words: [u64; WORDS],
    len: u32,
    code: ValueCode,
}

/// The most bytes that a cell has and is still compared as words.
pub const SHORT: usize = 8 * WORDS;
const WORDS: usize = 3;
const MAX_LONG: usize = 128;
const FREE: Bucket = Bucket {
    words: [0; _],
    len: u32::MAX,
    code: ValueCode::NONE,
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

impl ValueCache {
    pub fn new(Decoder { field, .. }: &Decoder) -> Self {
        let variants = field.variants();
        let others = if variants.iter().any(|variant| variant.catch_all) {
            128
        } else {
            32
        };
        let buckets = (4 * (2 * variants.len() + others)).next_power_of_two();
        Self {
            buckets: vec![FREE; buckets],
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
        codes.resize(rows, ValueCode::NONE);
        let mut added = 0;
        loop {
            let rest = &mut codes[added..];
            added += if self.is_narrow {
                recall::<1>(&self.buckets, (added..rows).map(cell), rest)
            } else {
                recall::<WORDS>(&self.buckets, (added..rows).map(cell), rest)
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
    ) -> Option<ValueCode> {
        if cell.len() > SHORT {
            return self.learn_long(cell, decode);
        }
        if self.filled >= self.buckets.len() / 4 {
            self.buckets.fill(FREE);
            self.filled = 0;
        }
        let mut padded = [0; SHORT];
        padded[..cell.len()].copy_from_slice(cell);
        let words = words(&padded, &MASKS[SHORT]);
        let at = match probe::<WORDS>(&self.buckets, words, cell.len()) {
            Ok(code) => return Some(code),
            Err(free) => free,
        };
        let (len, code) = (cell.len() as u32, ValueCode::from(decode(cell)?));
        self.buckets[at] = Bucket { words, len, code };
        self.filled += 1;
        self.is_narrow &= cell.len() <= 8;
        Some(code)
    }

    fn learn_long(
        &mut self,
        cell: &[u8],
        decode: &mut dyn FnMut(&[u8]) -> Option<Value>,
    ) -> Option<ValueCode> {
        if let Some(&code) = self.long.get(cell) {
            return Some(code);
        }
        let code = ValueCode::from(decode(cell)?);
        if cell.len() <= MAX_LONG && self.long.len() < self.buckets.len() / 4 {
            self.long.insert(cell.into(), code);
        }
        Some(code)
    }
}

/// Writes the codes of the leading cells that are known and fit `N` words, and returns how many.
/// The loop calls nothing, so that it can keep everything in registers.
#[inline(never)]
fn recall<'a, const N: usize>(
    buckets: &[Bucket],
    cells: impl Iterator<Item = (&'a [u8], usize)>,
    codes: &mut [ValueCode],
) -> usize {
    let mut recalled = 0;
    for (code, (bytes, len)) in codes.iter_mut().zip(cells) {
        let (Some(bytes), Some(mask)) = (bytes.first_chunk(), MASKS[..=8 * N].get(len)) else {
            break;
        };
        let Ok(known) = probe::<N>(buckets, words(bytes, mask), len) else {
            break;
        };
        *code = known;
        recalled += 1;
    }
    recalled
}

/// The code of a cell that fits `N` words, or else the free bucket that would hold it.
#[inline(always)]
fn probe<const N: usize>(
    buckets: &[Bucket],
    words: [u64; WORDS],
    len: usize,
) -> Result<ValueCode, usize> {
    let folded = (0..N).fold(0, |all, at| all ^ words[at].rotate_left(21 * at as u32));
    let mixed = u128::from(folded) * 0x9e37_79b9_7f4a_7c15;
    let mut at = (((mixed >> 64) ^ mixed) as u64 >> 20) as usize;
    loop {
        at &= buckets.len() - 1;
        let bucket = &buckets[at];
        let differs = (0..N).fold(0, |all, at| all | (bucket.words[at] ^ words[at]));
        if differs == 0 && bucket.len == len as u32 {
            return Ok(bucket.code);
        } else if bucket.len == FREE.len {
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
