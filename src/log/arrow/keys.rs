//! The fast path for Arrow's columns of keys.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::downcast_integer_array;
use arrow_array::types::Decimal128Type;
use arrow_schema::DataType;

use super::raw_values::Leaf;
use crate::cases::Key;
use crate::events::Column;
use crate::log::RawValue;
use crate::log::columns::extend_keys;
use crate::log::value::key_of;

/// Adds rows to a column until one is not a good key, and returns how many it added.
pub fn extend(
    column: &mut Column,
    leaf: &Leaf,
    rows: Range<usize>,
    scratch: &mut Vec<u8>,
) -> usize {
    let rows = rows.take_while(|&row| !leaf.is_null(row));
    let of_text = |text: &str| key_of(RawValue::Text(text.as_bytes())).ok();
    let array = &*leaf.array;
    downcast_integer_array!(
        array => extend_keys(column, rows.map(|row| Some(of_whole(array.value(row))))),
        DataType::Decimal128(_, 0) => {
            let wholes = array.as_primitive::<Decimal128Type>();
            extend_keys(column, rows.map(|row| Some(of_whole(wholes.value(row)))))
        }
        DataType::Utf8 => {
            let texts = array.as_string::<i32>();
            extend_keys(column, rows.map(|row| of_text(texts.value(row))))
        }
        DataType::LargeUtf8 => {
            let texts = array.as_string::<i64>();
            extend_keys(column, rows.map(|row| of_text(texts.value(row))))
        }
        DataType::Utf8View => {
            let texts = array.as_string_view();
            extend_keys(column, rows.map(|row| of_text(texts.value(row))))
        }
        _ => extend_keys(column, rows.map(|row| key_of(leaf.key_cell(row, scratch)).ok()))
    )
}

#[inline]
fn of_whole(whole: impl Into<i128>) -> Key {
    let whole: i128 = whole.into();
    match u64::try_from(whole.unsigned_abs()) {
        Ok(size) => Key::of_whole(whole < 0, size),
        Err(_) => Key::of_trimmed(whole.to_string().as_bytes()),
    }
}
