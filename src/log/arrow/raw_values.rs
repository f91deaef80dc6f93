//! Any Arrow value as a [`RawValue`].

use std::fmt::Display;
use std::io::Write;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, Float16Type,
    Float32Type, Float64Type,
};
use arrow_array::{
    Array, ArrayRef, NullArray, RecordBatch, UInt64Array, downcast_dictionary_array,
    downcast_integer_array, downcast_run_array,
};
use arrow_buffer::NullBuffer;
use arrow_schema::DataType;

use super::leaves::{Found, Step};
use super::times::stamps;
use crate::log::RawValue;
use crate::log::error::Problem;
use crate::log::guard::guarded;

const UUID_LEN: i32 = 16;

/// One column.
pub struct Leaf {
    pub array: ArrayRef,
    /// Where it, or a struct around it, is null.
    pub nulls: Option<NullBuffer>,
}

impl Leaf {
    pub fn new(frame: &RecordBatch, found: &Found) -> Result<Self, Problem> {
        found.check_type()?;
        let (mut array, mut nulls) = (None::<ArrayRef>, None);
        for &step in &found.steps {
            let inner = match (step, &array) {
                (Step::Field(at), None) => frame.column(at).clone(),
                (Step::Field(at), Some(outer)) => outer.as_struct().column(at).clone(),
                (Step::Item(at), Some(lists)) => items(lists, at)?,
                _ => Arc::new(NullArray::new(frame.num_rows())),
            };
            nulls = NullBuffer::union(nulls.as_ref(), inner.nulls());
            array = Some(inner);
        }
        Ok(Self {
            array: array.expect("a column is at least one step from its frame"),
            nulls: nulls.filter(|nulls| nulls.null_count() > 0),
        })
    }

    #[inline]
    pub fn is_null(&self, row: usize) -> bool {
        self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row))
    }

    pub fn cell<'a>(&'a self, row: usize, scratch: &'a mut Vec<u8>) -> RawValue<'a> {
        if self.is_null(row) {
            RawValue::Null
        } else {
            cell(&self.array, row, scratch)
        }
    }

    /// As [`Self::cell`], for a key, which must lose nothing to rounding or to trimming.
    pub fn key_cell<'a>(&'a self, row: usize, scratch: &'a mut Vec<u8>) -> RawValue<'a> {
        use DataType as T;
        let ty = value_type(self.array.data_type());
        let text = match (ty, self.cell(row, scratch)) {
            (T::Float32, RawValue::Number(number)) => as_rounded(number, 1 << 24),
            (T::Float16, RawValue::Number(number)) => as_rounded(number, 1 << 11),
            (T::Binary | T::LargeBinary | T::BinaryView, RawValue::Text(bytes))
                if !is_text(bytes) =>
            {
                Some(hexadecimal(bytes))
            }
            _ => None,
        };
        match text {
            Some(text) => RawValue::Text(written(text, scratch)),
            None => self.cell(row, scratch),
        }
    }
}

impl Found {
    pub fn check_type(&self) -> Result<(), Problem> {
        if is_readable(&self.ty) {
            return Ok(());
        }
        Err(Problem::ColumnType {
            column: self.name.clone(),
            ty: self.ty.to_string(),
        })
    }
}

/// One item of each list, or null where the list is too short.
fn items(lists: &ArrayRef, at: usize) -> Result<ArrayRef, Problem> {
    let (values, offsets): (_, Vec<u64>) = if let Some(lists) = lists.as_list_opt::<i32>() {
        (
            lists.values(),
            lists.offsets().iter().map(|&it| it as u64).collect(),
        )
    } else if let Some(lists) = lists.as_list_opt::<i64>() {
        (
            lists.values(),
            lists.offsets().iter().map(|&it| it as u64).collect(),
        )
    } else {
        let lists = lists.as_fixed_size_list();
        (
            lists.values(),
            (0..=lists.len() as u64)
                .map(|row| row * lists.value_length() as u64)
                .collect(),
        )
    };
    let place = |ends: &[u64]| {
        ends[0]
            .checked_add(at as u64)
            .filter(|&place| place < ends[1])
    };
    let places = UInt64Array::from_iter(offsets.windows(2).map(place));
    guarded("Arrow", || arrow_select::take::take(values, &places, None))
}

/// The type of a column's values, however they are encoded.
fn value_type(ty: &DataType) -> &DataType {
    match ty {
        DataType::Dictionary(_, values) => value_type(values),
        DataType::RunEndEncoded(_, values) => value_type(values.data_type()),
        _ => ty,
    }
}

/// From `inexact` on, a narrow float cannot tell whole numbers apart. It is then written as a
/// spreadsheet would write it, which no key can be.
fn as_rounded(number: f64, inexact: u32) -> Option<String> {
    let is_rounded = (inexact.into()..f64::INFINITY).contains(&number.abs());
    is_rounded.then(|| format!("{number:e}").replace('e', "e+"))
}

fn is_text(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok_and(|text| !text.contains(char::is_control))
}

/// Whether a field can hold values of this type.
pub fn is_readable(ty: &DataType) -> bool {
    use DataType as T;
    match ty {
        T::Dictionary(_, values) => is_readable(values),
        T::RunEndEncoded(_, values) => is_readable(values.data_type()),
        T::Null | T::Boolean | T::Date32 | T::Binary | T::LargeBinary | T::BinaryView => true,
        T::Date64 | T::Timestamp(..) | T::FixedSizeBinary(UUID_LEN) => true,
        _ => ty.is_numeric() || ty.is_string(),
    }
}

/// The number that a narrow float was meant to be.
///
/// A fraction is the shortest decimal that gives it: 0.1, and not 0.10000000149, which would fail
/// `x <= 0.1`. A whole number is itself, unless it is the nearest to a round one such as 3e10.
pub fn widen(number: f32) -> f64 {
    /// A float of this size or more is whole.
    const ALL_WHOLE: f32 = (1 << 23) as f32;
    /// The most digits of a round number. Few floats are nearest to one by chance.
    const ROUND_DIGITS: usize = 4;
    // Below 1e8 a float holds every round number exactly.
    if number as i32 as f32 == number && number.abs() < 1e8 {
        return number.into();
    }
    let mut text = std::io::Cursor::new([0; 24]);
    let _ = write!(text, "{number:e}");
    let shortest = &text.get_ref()[..text.position() as usize];
    let digits = shortest.iter().take_while(|&&byte| byte != b'e');
    if number.abs() >= ALL_WHOLE
        && digits.filter(|byte| byte.is_ascii_digit()).count() > ROUND_DIGITS
    {
        return number.into();
    }
    fast_float2::parse(shortest).unwrap_or(number.into())
}

fn cell<'a>(array: &'a dyn Array, row: usize, scratch: &'a mut Vec<u8>) -> RawValue<'a> {
    use DataType as T;
    match array.data_type() {
        _ if array.is_null(row) => RawValue::Null,
        T::Boolean => RawValue::Truth(array.as_boolean().value(row)),
        T::Float64 => float(array.as_primitive::<Float64Type>().value(row)),
        T::Float32 => float(widen(array.as_primitive::<Float32Type>().value(row))),
        T::Float16 => float(widen_half(
            array.as_primitive::<Float16Type>().value(row).to_f64(),
        )),
        T::Utf8 => RawValue::Text(array.as_string::<i32>().value(row).as_bytes()),
        T::LargeUtf8 => RawValue::Text(array.as_string::<i64>().value(row).as_bytes()),
        T::Utf8View => RawValue::Text(array.as_string_view().value(row).as_bytes()),
        T::Binary => RawValue::Text(array.as_binary::<i32>().value(row)),
        T::LargeBinary => RawValue::Text(array.as_binary::<i64>().value(row)),
        T::BinaryView => RawValue::Text(array.as_binary_view().value(row)),
        T::FixedSizeBinary(UUID_LEN) => RawValue::Text(written(
            hexadecimal(array.as_fixed_size_binary().value(row)),
            scratch,
        )),
        T::Decimal32(..) => numeral(
            array.as_primitive::<Decimal32Type>().value_as_string(row),
            scratch,
        ),
        T::Decimal64(..) => numeral(
            array.as_primitive::<Decimal64Type>().value_as_string(row),
            scratch,
        ),
        T::Decimal128(..) => numeral(
            array.as_primitive::<Decimal128Type>().value_as_string(row),
            scratch,
        ),
        T::Decimal256(..) => numeral(
            array.as_primitive::<Decimal256Type>().value_as_string(row),
            scratch,
        ),
        T::Date32 => match array.as_primitive::<Date32Type>().value_as_date(row) {
            Some(date) => RawValue::Text(written(date, scratch)),
            None => RawValue::Nested(b"a date out of range"),
        },
        T::Date64 | T::Timestamp(..) => {
            stamps(array).map_or(RawValue::Null, |stamp| RawValue::Time(stamp(row)))
        }
        T::Dictionary(..) => downcast_dictionary_array!(
            array => array.key(row).map_or(RawValue::Null, |key| cell(array.values(), key, scratch)),
            _ => RawValue::Null
        ),
        T::RunEndEncoded(..) => downcast_run_array!(
            array => cell(array.values(), array.get_physical_index(row), scratch),
            _ => RawValue::Null
        ),
        _ => {
            downcast_integer_array!(array => numeral(array.value(row), scratch), _ => RawValue::Null)
        }
    }
}

/// Data frames write a missing value as NaN.
fn float<'a>(number: f64) -> RawValue<'a> {
    if number.is_nan() {
        RawValue::Null
    } else {
        RawValue::Number(number)
    }
}

/// As [`widen`], for a float of 16 bits.
fn widen_half(number: f64) -> f64 {
    let half = <Float16Type as arrow_array::ArrowPrimitiveType>::Native::from_f64;
    let rounded = (0..5).filter_map(|digits| format!("{number:.digits$e}").parse().ok());
    let mut same = rounded.filter(|&short| number.fract() != 0.0 && half(short) == half(number));
    same.next().unwrap_or(number)
}

/// Bytes as text logs write them, so that they are the same key in each. Sixteen are a UUID.
fn hexadecimal(bytes: &[u8]) -> String {
    let is_uuid = bytes.len() == UUID_LEN as usize;
    let mut text = String::with_capacity(2 * bytes.len() + 4);
    for (at, byte) in bytes.iter().enumerate() {
        text.extend((is_uuid && matches!(at, 4 | 6 | 8 | 10)).then_some('-'));
        text.extend(
            [byte >> 4, byte & 15]
                .iter()
                .filter_map(|&digit| char::from_digit(digit.into(), 16)),
        );
    }
    text
}

fn numeral(number: impl Display, scratch: &mut Vec<u8>) -> RawValue<'_> {
    RawValue::Numeral(written(number, scratch))
}

fn written(value: impl Display, scratch: &mut Vec<u8>) -> &[u8] {
    scratch.clear();
    let _ = write!(scratch, "{value}");
    scratch
}
