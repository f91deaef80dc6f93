//! The fast path for Arrow: many rows of one column, decoded in a tight loop.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Float32Type, Float64Type};
use arrow_array::{
    Array, ArrayRef, GenericStringArray, OffsetSizeTrait, StringViewArray, downcast_integer_array,
};
use arrow_schema::DataType;
use num_traits::AsPrimitive;

use super::keys;
use super::raw_values::{Leaf, widen};
use super::times::stamps;
use crate::calendar::DAY;
use crate::events::{Column, Value};
use crate::log::columns::{as_number, extend_numbers};
use crate::log::value::{Mark, SHORT, Stamp, ValueCache, ValueCode, extend_codes};
use crate::log::{Decoder, RawValue};

/// Stands for null among strings, none of which can be these bytes.
const NULL: (&[u8], usize) = (&[0xff; SHORT], 1);
/// Whole numbers below this are decoded once each.
const SMALL: usize = 1024;

/// One field's cache of decoded values, and its scratch space.
pub struct ArrowFastPath {
    known: ValueCache,
    /// The code of null, and then of each key of a dictionary or each small whole number.
    codes: Vec<Option<ValueCode>>,
    /// The dictionary, or the column of numbers, that `codes` is for.
    coded: Option<(ArrayRef, bool)>,
    numbers: Vec<f64>,
    slots: Vec<u32>,
    found: Vec<ValueCode>,
    scratch: Vec<u8>,
}

impl ArrowFastPath {
    pub fn new(decoder: &Decoder) -> Self {
        Self {
            known: ValueCache::new(decoder),
            codes: Vec::new(),
            coded: None,
            numbers: Vec::new(),
            slots: Vec::new(),
            found: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Adds rows to a column until one is not plainly good, and returns how many it added.
    pub fn extend(
        &mut self,
        column: &mut Column,
        leaf: &Leaf,
        rows: Range<usize>,
        decoder: &mut Decoder,
        mark: Mark,
    ) -> usize {
        let (field, array) = (decoder.field.clone(), &leaf.array);
        if decoder.times.is_some() {
            return self.extend_times(column, leaf, rows, decoder);
        }
        if decoder.is_key() {
            return keys::extend(column, leaf, rows, &mut self.scratch);
        }
        if decoder.is_numeric() && as_numbers(array, leaf, rows.clone(), &mut self.numbers) {
            let takes = decoder.test();
            let is_good = |number: &f64| takes(*number) | (field.optional & number.is_nan());
            return extend_numbers(
                column,
                &field,
                self.numbers
                    .iter()
                    .map(|&number| Some(number).filter(is_good)),
            );
        }
        let is_numeric = decoder.is_numeric();
        let mut decode = |cell: RawValue| decoder.decode_plain(cell, mark);
        if is_numeric {
            let numbers = rows.map(|row| decode(leaf.cell(row, &mut self.scratch)).map(as_number));
            return extend_numbers(column, &field, numbers);
        }
        let text = |raw: &[u8]| {
            decode(if raw == &NULL.0[..NULL.1] {
                RawValue::Null
            } else {
                RawValue::Text(raw)
            })
        };
        match array.data_type() {
            DataType::Utf8 => self.known.extend(
                column,
                rows.len(),
                strings(array.as_string::<i32>(), leaf, rows.start),
                text,
            ),
            DataType::LargeUtf8 => self.known.extend(
                column,
                rows.len(),
                strings(array.as_string::<i64>(), leaf, rows.start),
                text,
            ),
            DataType::Utf8View => self.known.extend(
                column,
                rows.len(),
                views(array.as_string_view(), leaf, rows.start),
                text,
            ),
            _ => self.extend_coded(column, leaf, rows, field.optional, &mut decode),
        }
    }

    fn extend_times(
        &mut self,
        column: &mut Column,
        leaf: &Leaf,
        rows: Range<usize>,
        decoder: &mut Decoder,
    ) -> usize {
        let field = decoder.field.clone();
        if let Some(times) = &mut decoder.times {
            let mut time = |row, stamp| match leaf.is_null(row) {
                true => field.optional.then_some(f64::NAN),
                false => times.time_of(stamp).ok(),
            };
            if let Some(stamp) = stamps(&leaf.array) {
                return extend_numbers(column, &field, rows.map(|row| time(row, stamp(row))));
            }
            if let Some(dates) = leaf.array.as_primitive_opt::<Date32Type>() {
                let midnight = |row| Stamp::Local(DAY.saturating_mul(dates.value(row).into()));
                return extend_numbers(column, &field, rows.map(|row| time(row, midnight(row))));
            }
        }
        let times = rows.map(|row| decoder.plain_time(leaf.cell(row, &mut self.scratch)));
        extend_numbers(column, &field, times)
    }

    fn extend_coded(
        &mut self,
        column: &mut Column,
        leaf: &Leaf,
        rows: Range<usize>,
        optional: bool,
        decode: &mut dyn FnMut(RawValue) -> Option<Value>,
    ) -> usize {
        let dictionary = leaf.array.as_any_dictionary_opt();
        self.prepare_codes(
            dictionary.map_or(&leaf.array, |dictionary| dictionary.values()),
            dictionary.is_some(),
        );
        let keys = dictionary.map_or(&*leaf.array, |dictionary| dictionary.keys());
        as_slots(keys, leaf, rows.clone(), &mut self.slots);
        self.found.resize(rows.len(), ValueCode::NONE);
        let (codes, found) = (&mut self.codes[..], &mut self.found[..]);
        for (at, (found_here, &slot)) in found.iter_mut().zip(&self.slots).enumerate() {
            if let Some(&Some(code)) = codes.get(slot as usize) {
                *found_here = code;
                continue;
            }
            let Some(value) = decode(leaf.cell(rows.start + at, &mut self.scratch)) else {
                return extend_codes(column, optional, &found[..at]);
            };
            *found_here = ValueCode::from(value);
            if let Some(unset) = codes.get_mut(slot as usize) {
                *unset = Some(*found_here);
            }
        }
        extend_codes(column, optional, found)
    }

    fn prepare_codes(&mut self, array: &ArrayRef, is_dictionary: bool) {
        let is_same = self.coded.as_ref().is_some_and(|(known, was_dictionary)| {
            match (was_dictionary, is_dictionary) {
                (true, true) => known.to_data().ptr_eq(&array.to_data()),
                (false, false) => known.data_type() == array.data_type(),
                _ => false,
            }
        });
        if !is_same {
            self.codes.clear();
            self.codes
                .resize(1 + if is_dictionary { array.len() } else { SMALL }, None);
            self.coded = Some((array.clone(), is_dictionary));
        }
    }
}

/// Writes each row's index into `codes`: 0 for null, n + 1 for a small whole number n, and an index
/// that is out of range for anything else.
fn as_slots(array: &dyn Array, leaf: &Leaf, rows: Range<usize>, slots: &mut Vec<u32>) {
    let of_whole = |whole: i64| u32::try_from(whole).map_or(u32::MAX, |key| key.saturating_add(1));
    let of_float = |number: f64| match number as i64 {
        _ if number.is_nan() => 0,
        whole if whole as f64 == number => of_whole(whole),
        _ => u32::MAX,
    };
    slots.clear();
    let range = rows.clone();
    downcast_integer_array!(
        array => slots.extend(array.values()[range].iter().map(|&whole| of_whole(AsPrimitive::<i64>::as_(whole)))),
        DataType::Float64 => slots.extend(array.as_primitive::<Float64Type>().values()[range].iter().copied().map(of_float)),
        DataType::Float32 => slots.extend(array.as_primitive::<Float32Type>().values()[range].iter().map(|&number| of_float(number.into()))),
        DataType::Boolean => slots.extend(array.as_boolean().values().slice(range.start, range.len()).iter().map(|truth| 1 + u32::from(truth))),
        _ => slots.resize(range.len(), u32::MAX)
    );
    mark_nulls(slots, leaf, rows, 0);
}

fn mark_nulls<T: Copy>(values: &mut [T], leaf: &Leaf, rows: Range<usize>, null: T) {
    if let Some(nulls) = &leaf.nulls {
        for (value, is_valid) in values.iter_mut().zip(&nulls.slice(rows.start, rows.len())) {
            *value = if is_valid { *value } else { null };
        }
    }
}

/// Writes rows of numbers or truth values as floats, with NaN where `leaf` is null. False for other types.
fn as_numbers(array: &dyn Array, leaf: &Leaf, rows: Range<usize>, numbers: &mut Vec<f64>) -> bool {
    numbers.clear();
    let range = rows.clone();
    downcast_integer_array!(
        array => numbers.extend(array.values()[range].iter().map(|&whole| AsPrimitive::<f64>::as_(whole))),
        DataType::Float64 => numbers.extend(&array.as_primitive::<Float64Type>().values()[range]),
        DataType::Float32 => numbers.extend(array.as_primitive::<Float32Type>().values()[range].iter().copied().map(widen)),
        DataType::Boolean => numbers.extend(array.as_boolean().values().slice(range.start, range.len()).iter().map(f64::from)),
        _ => return false
    );
    mark_nulls(numbers, leaf, rows, f64::NAN);
    true
}

/// The cells from the row `first` on, as [`ValueCache::extend`] takes them.
fn strings<'a, O: OffsetSizeTrait>(
    array: &'a GenericStringArray<O>,
    leaf: &'a Leaf,
    first: usize,
) -> impl Fn(usize) -> (&'a [u8], usize) + Copy {
    let (bytes, offsets) = (array.value_data(), array.value_offsets());
    move |at| {
        let row = first + at;
        let (start, end) = (offsets[row].as_usize(), offsets[row + 1].as_usize());
        if leaf.is_null(row) {
            NULL
        } else {
            (&bytes[start..], end - start)
        }
    }
}

fn views<'a>(
    array: &'a StringViewArray,
    leaf: &'a Leaf,
    first: usize,
) -> impl Fn(usize) -> (&'a [u8], usize) + Copy {
    let (views, bytes) = (array.views(), array.views().inner().as_slice());
    move |at| {
        let row = first + at;
        match views[row] as u32 as usize {
            _ if leaf.is_null(row) => NULL,
            // A short string is in its view, after four bytes of length.
            len @ ..=12 => (&bytes[16 * row + 4..], len),
            len => (
                &array.data_buffers()[(views[row] >> 64) as u32 as usize]
                    [(views[row] >> 96) as usize..],
                len,
            ),
        }
    }
}
