//! Parquet files. `write.py` makes those in this folder.

mod keys;
mod times;

use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, Float32Array, Float64Array, Int64Array, RecordBatch, StringArray,
};
use fairc::__private::log::{Options, Reader};
use parquet::arrow::ArrowWriter;
use parquet::file::properties::WriterProperties;

use crate::reading::{Reading, schema};
use crate::support::{Sandbox, in_crate};
use crate::{assert_says, read, read_with, skipping};

const WRITERS: [&str; 3] = ["pandas", "polars", "duckdb"];

/// A file of these columns, in row groups of `group` rows.
pub fn file<'a>(columns: impl IntoIterator<Item = (&'a str, ArrayRef)>, group: usize) -> Vec<u8> {
    let frame = RecordBatch::try_from_iter(columns).unwrap();
    let properties = WriterProperties::builder()
        .set_max_row_group_row_count(Some(group))
        .set_dictionary_page_size_limit(2000);
    let mut writer =
        ArrowWriter::try_new(Vec::new(), frame.schema(), Some(properties.build())).unwrap();
    writer.write(&frame).unwrap();
    writer.into_inner().unwrap()
}

fn written_by(writer: &str) -> Vec<u8> {
    std::fs::read(in_crate(&format!("tests/logs/parquet/{writer}.parquet"))).unwrap()
}

#[test]
fn the_usual_types_of_the_usual_writers() {
    let kinds: [(&[&str], &str, &str); 5] = [
        (&["text", "category", "user.group"], "{ A, B }", "0 1 - 0"),
        (&["truth"], "bool", "T F T -"),
        (&["whole", "small"], "int in [0, 255]", "1 - 3 200"),
        (
            &["whole", "small"],
            r#"{ One = "1", Big = "200", Other = _ }"#,
            "0 - 2 1",
        ),
        (
            &["real", "narrow", "exact"],
            "real in [0.1, 7]",
            "0.1 2.5 - 7",
        ),
    ];
    for writer in WRITERS {
        for (columns, ty, expected) in kinds {
            for column in columns {
                let field = format!("x: optional {ty} from \"{column}\"");
                assert_eq!(
                    read(&field, written_by(writer)),
                    expected,
                    "{writer}: {field}"
                );
            }
        }
    }
}

#[test]
fn a_narrow_float_is_the_number_that_was_meant() {
    let log = |numbers: &[f32]| {
        file(
            [(
                "x",
                Arc::new(Float32Array::from(numbers.to_vec())) as ArrayRef,
            )],
            9,
        )
    };
    assert_eq!(
        read(
            "x: int in [-2000000000, 30000000000]",
            log(&[123_456_792.0, -1_073_741_824.0, 999_998_976.0, 3e10])
        ),
        "123456792 -1073741824 999998976 30000000000"
    );
    assert_eq!(read("x: real in [0.1, 0.8]", log(&[0.1, 0.8])), "0.1 0.8");
    assert_eq!(
        read(
            r#"x: { Code = "123456792", Rest = _ }"#,
            log(&[123_456_792.0])
        ),
        "0"
    );
}

#[test]
fn a_column_that_cannot_be_read_is_an_error_only_if_it_is_needed() {
    for log in WRITERS.map(written_by) {
        assert_says(
            read("list: bool", &log),
            "column \"list\" has the type List",
        );
        assert_says(
            read("time: bool", &log),
            "is a time, which `time` cannot hold\n  help: declare the field `time`",
        );
        assert_says(
            read("sex: bool", &log),
            "no column \"sex\": the log has \"text\", \"category\"",
        );
        assert_says(
            read("text: { A, B }", &log),
            "log, row 3, column \"text\": the value is missing",
        );
        let sandbox = Sandbox::new().file("log", log);
        assert_says(
            sandbox.run("init log").stdout,
            "// \"list\": no field can hold its type, \"List",
        );
        for flags in [
            "--decision truth --group list",
            "--decision list=1 --group text",
        ] {
            let refused = sandbox.run(&format!("init log {flags}")).exits(1);
            refused.says("column \"list\" cannot be used: no field can hold its type, \"List");
        }
        sandbox.run("init log -o s.fair").exits(0);
        assert_eq!(
            sandbox.run("run s.fair log --format json").exits(0).json()["events"],
            4
        );
    }
}

#[test]
fn rows_keep_their_order_across_row_groups_and_dictionaries() {
    let rows = 0..30_000_i64;
    // Later rows have too many texts for a dictionary, and each row group starts with another.
    let text = |row: i64| match row % 7 {
        0 => None,
        1 | 2 => Some("A".to_owned()),
        _ => Some(format!("other {}", row % (1 + row / 20))),
    };
    let columns: [(_, ArrayRef); 4] = [
        (
            "group",
            Arc::new(StringArray::from_iter(rows.clone().map(text))),
        ),
        (
            "ok",
            Arc::new(BooleanArray::from_iter(
                rows.clone().map(|row| Some(row % 3 == 0)),
            )),
        ),
        (
            "bit",
            Arc::new(Int64Array::from_iter_values(
                rows.clone().map(|row| row % 2),
            )),
        ),
        (
            "n",
            Arc::new(Float64Array::from_iter(
                rows.clone()
                    .map(|row| (row % 1000 != 5).then_some(row as f64)),
            )),
        ),
    ];
    let expected = rows.map(|row| {
        let group = ["-", "0", "0", "1", "1", "1", "1"][row as usize % 7];
        let [ok, bit] = [row % 3 == 0, row % 2 == 1].map(|truth| if truth { 'T' } else { 'F' });
        if row % 1000 == 5 {
            "skipped".to_owned()
        } else {
            format!("{group},{ok},{bit},{row}")
        }
    });
    let fields = "group: optional { A, Other = _ }, ok: bool, bit: bool, n: int in [0, 30000]";
    assert!(
        read_with(fields, file(columns, 9001), &skipping()) == Vec::from_iter(expected).join(" ")
    );
}

#[test]
fn no_damaged_byte_causes_a_panic() {
    let schema =
        schema("text: optional { A, B }, exact: optional real in [0, 9], truth: optional bool");
    for whole in WRITERS.map(written_by) {
        let is_refused = |at: &usize| {
            let mut log = whole.clone();
            log[*at] ^= 1 << (at % 8);
            let reader = Reader::from_bytes("log", log, &schema, &Options::default());
            Reading::default()
                .finish(reader, &schema, 4096)
                .error
                .is_some()
        };
        assert!((0..whole.len()).step_by(3).filter(is_refused).count() > 30);
    }
}
