//! Keys in columns of every type.

use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::*;
use fairc::__private::events::{Batch, Value};
use fairc::__private::log::{Frames, Options};

use super::file;
use crate::keys::{DAY, assert_gaps, assert_keys, error, reading};
use crate::reading::keyed_schema;
use crate::{assert_says, skipping};

/// Checks a column both in a file and in a frame, which keeps types that Parquet lacks.
#[track_caller]
fn assert_column(array: impl Array + 'static, texts: &[&str]) {
    let array: ArrayRef = Arc::new(array);
    assert_keys(file([("id", array.clone())], 2), texts);
    let schema = keyed_schema("id: key");
    let mut batch = Batch::new(&schema);
    let frame = RecordBatch::try_from_iter([("id", array)]).unwrap();
    Frames::new(&schema, &Options::default())
        .read(&frame, &mut batch)
        .unwrap();
    let keys = (0..batch.rows).map(|row| batch.columns[0].key(row));
    assert!(keys.eq(texts.iter().map(|&text| text.into())), "{texts:?}");
}

fn error_in(array: impl Array + 'static) -> String {
    error(file([("id", Arc::new(array) as ArrayRef)], 2))
}

#[test]
fn integers_of_every_width_are_exact() {
    macro_rules! check {
        ($($array:ident $whole:ident),*) => {$(
            let wholes = [7, $whole::MIN, $whole::MAX, $whole::MAX - 1];
            let texts = wholes.map(|whole| whole.to_string());
            assert_column($array::from(wholes.to_vec()), &texts.each_ref().map(String::as_str));
        )*};
    }
    check!(Int8Array i8, Int16Array i16, Int32Array i32, Int64Array i64);
    check!(UInt8Array u8, UInt16Array u16, UInt32Array u32, UInt64Array u64);
}

#[test]
fn whole_decimals_and_floats_are_keys() {
    let decimals = |values: &[i128], scale| {
        let array = Decimal128Array::from(values.to_vec());
        array.with_precision_and_scale(38, scale).unwrap()
    };
    let long = format!("-1{}1", "0".repeat(29));
    assert_column(
        decimals(&[7, 0, -10_i128.pow(30) - 1], 0),
        &["7", "0", &long],
    );
    assert_column(decimals(&[700, 0, -1000], 2), &["7", "0", "-10"]);
    assert_says(error_in(decimals(&[700, 750], 2)), "\"7.50\" is not a key");

    let wide = Float64Array::from(vec![7.0, -0.0, 9_007_199_254_740_991.0]);
    assert_column(wide, &["7", "0", "9007199254740991"]);
    assert_column(
        Float32Array::from(vec![7.0, 16_777_215.0]),
        &["7", "16777215"],
    );
}

#[test]
fn other_values_are_refused() {
    let wide = |number| error_in(Float64Array::from(vec![1.0, number]));
    assert_says(wide(7.5), "row 2, column \"id\": \"7.5\" is not a key");
    assert_says(wide(f64::INFINITY), "is not a key");
    assert_says(wide(f64::NAN), "is missing");
    assert_says(wide(2_f64.powi(53)), "may have lost digits");
    assert_says(
        error_in(Float32Array::from(vec![1.0, 2e7])),
        "may have lost digits",
    );
    assert_says(error_in(BooleanArray::from(vec![true])), "is not a key");
    assert_says(
        error_in(Int64Array::from(vec![Some(1), None])),
        "is missing",
    );
    assert_says(error_in(StringArray::from(vec!["a", ""])), "is missing");
}

#[test]
fn text_is_read_in_every_layout() {
    let cells = ["a", " 7.0", "007", "longer than twelve bytes", "a"];
    let keys = ["a", "7", "007", "longer than twelve bytes", "a"];
    assert_column(StringArray::from(cells.to_vec()), &keys);
    assert_column(LargeStringArray::from(cells.to_vec()), &keys);
    assert_column(StringViewArray::from(cells.to_vec()), &keys);
    assert_column(BinaryArray::from_iter_values(cells), &keys);
    assert_column(DictionaryArray::<Int8Type>::from_iter(cells), &keys);
}

#[test]
fn a_uuid_is_the_key_of_its_text() {
    let bytes = 0x123e4567_e89b_12d3_a456_426614174000_u128.to_be_bytes();
    let array = FixedSizeBinaryArray::try_from_iter([bytes; 2].into_iter()).unwrap();
    assert_column(array, &["123e4567-e89b-12d3-a456-426614174000"; 2]);
}

#[test]
fn bytes_that_are_not_text_are_never_trimmed() {
    let bytes: [&[u8]; 4] = [b"\x01\x09", b"\x01\x20", b"\xab\x00", &[0xff; 16]];
    let uuid = "ffffffff-ffff-ffff-ffff-ffffffffffff";
    assert_column(
        BinaryArray::from_iter_values(bytes),
        &["0109", "0120", "ab00", uuid],
    );
}

#[test]
fn null_times_are_kept_and_bad_rows_leave_gaps() {
    let days = [Some(1), None, Some(2), None, Some(30)];
    let micros = days.map(|day| Some(i64::from(day?) * DAY));
    let times: [ArrayRef; 2] = [
        Arc::new(Date32Array::from(days.to_vec())),
        Arc::new(TimestampMicrosecondArray::from(micros.to_vec())),
    ];
    let options = Options {
        as_of: Some(20 * DAY),
        ..skipping()
    };
    for at in times {
        let id: ArrayRef = Arc::new(Int32Array::from_iter_values(1..=5));
        let n = Arc::new(Int32Array::from(vec![0, 0, 10, 10, 10]));
        let log = file([("id", id), ("at", at), ("n", n)], 3);
        let reading = reading(
            "id: key, at: optional time, n: int in [0, 9]",
            log,
            &options,
        );
        let times = reading.rows.iter().flatten().map(|event| event[1]);
        assert!(times.eq([Value::Number(DAY as f64), Value::Missing]));
        assert_gaps(&reading, &[("3", Some(2))]);
    }
}
