//! What can be read of a bad row: whose it is, and when.

use super::fault::Flaw;
use super::rows::Row;
use super::value::{Decoder, key_of};
use crate::cases::Key;
use crate::events::KeyedGap;

/// The gap that a bad row leaves in its cases, after `kept` rows of its batch.
///
/// `None` if no key can be read, or if the row belongs to no case anyway: it is after `--as-of`,
/// or it lacks a time that is optional.
pub fn keyed_gap(row: &mut dyn Row, decoders: &mut [Decoder], kept: usize) -> Option<KeyedGap> {
    let mut gap = KeyedGap {
        row: kept,
        keys: Vec::new(),
        time: None,
    };
    for (field, decoder) in decoders.iter_mut().enumerate() {
        if !row.is_intact(field) {
            continue;
        }
        if let Some(times) = &mut decoder.times {
            let copies = 0..row.copies(field);
            let time = agreed(copies.map(|copy| times.peek(row.cell(field, copy))));
            match time {
                Ok(time) => gap.time = Some(time as i64),
                Err(Flaw::AfterAsOf) => return None,
                Err(Flaw::Missing) if decoder.field.optional => return None,
                Err(_) => {}
            }
        } else if decoder.is_key() {
            gap.keys.extend(key(row, field).map(|key| (field, key)));
        }
    }
    (!gap.keys.is_empty()).then_some(gap)
}

fn key(row: &mut dyn Row, field: usize) -> Option<Key> {
    let copies = 0..row.copies(field);
    agreed(copies.map(|copy| key_of(row.key_cell(field, copy)))).ok()
}

/// What all the copies of a cell say.
fn agreed<T: PartialEq>(mut copies: impl Iterator<Item = Result<T, Flaw>>) -> Result<T, Flaw> {
    let first = copies.next().unwrap_or(Err(Flaw::Missing));
    if copies.all(|copy| copy == first) {
        first
    } else {
        Err(Flaw::CopiesDiffer)
    }
}
