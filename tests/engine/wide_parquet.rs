//! Parquet logs that differ only where a glance at their rows does not reach.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::builder::{Int64Builder, ListBuilder};
use arrow_array::{ArrayRef, BooleanArray, Int64Array, RecordBatch, StringArray};
use fairc::__private::runtime::{StateReader, state_checksum};
use parquet::arrow::ArrowWriter;
use parquet::file::properties::WriterProperties;
use serde_json::{Value, json};

use crate::support::{Sandbox, in_crate};

/// `wide-a.parquet` and `wide-b.parquet` have 300 rows, and differ only in column 17, `ok`. It is
/// always true in the first and always false in the second.
fn sandbox() -> Sandbox {
    let spec = "event { ok: bool } assume independent measure rate = P(ok)";
    Sandbox::new()
        .file("ok.fair", spec)
        .copy(in_crate("tests/engine/inputs/wide-a.parquet"))
        .copy(in_crate("tests/engine/inputs/wide-b.parquet"))
}

#[track_caller]
fn resume(sandbox: &Sandbox, logs: &str) -> Value {
    let command = format!("run ok.fair {logs} --state s.state --format json");
    sandbox.run(&command).exits(0).json()
}

#[track_caller]
fn assert_both_counted(report: &Value) {
    let found = json!([
        report["events"],
        report["measures"][0]["estimate"],
        report["warnings"]
    ]);
    assert_eq!(found, json!([600, 0.5, []]));
}

/// `ok`, then `fillers` columns of varied numbers, then `last`.
fn table(fillers: i64, last: ArrayRef, group_rows: usize) -> Vec<u8> {
    let rows = last.len() as i64;
    let ok = Arc::new(BooleanArray::from(vec![true; last.len()])) as ArrayRef;
    let filler = |column: i64| {
        let values = Int64Array::from_iter_values((0..rows).map(|row| row * row + column));
        (format!("c{column}"), Arc::new(values) as ArrayRef)
    };
    let columns = [("ok".to_owned(), ok)]
        .into_iter()
        .chain((0..fillers).map(filler))
        .chain([("last".to_owned(), last)]);
    let frame = RecordBatch::try_from_iter(columns).unwrap();
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(group_rows));
    let mut writer =
        ArrowWriter::try_new(Vec::new(), frame.schema(), Some(properties.build())).unwrap();
    writer.write(&frame).unwrap();
    writer.into_inner().unwrap()
}

fn numbers(rows: Range<i64>, value: impl Fn(i64) -> Option<i64>) -> ArrayRef {
    Arc::new(Int64Array::from_iter(rows.map(value)))
}

/// Lists of sevens with these lengths.
fn lists(lengths: impl Iterator<Item = i64>) -> ArrayRef {
    let mut lists = ListBuilder::new(Int64Builder::new());
    lengths.for_each(|len| lists.append_value((0..len).map(|_| Some(7))));
    Arc::new(lists.finish())
}

#[test]
fn files_that_differ_in_a_late_column_are_two_logs() {
    let sandbox = sandbox();
    for _ in 0..2 {
        assert_both_counted(&resume(&sandbox, "wide-a.parquet wide-b.parquet"));
    }
    sandbox.write("copy.parquet", sandbox.read("wide-a.parquet"));
    assert_both_counted(&resume(&sandbox, "copy.parquet"));
}

#[test]
fn their_states_merge_with_no_warning() {
    let sandbox = sandbox();
    for name in ["a", "b"] {
        let command = format!("run ok.fair wide-{name}.parquet --state {name}.state");
        sandbox.run(&command).exits(0);
    }
    let merged = sandbox.run("merge ok.fair a.state b.state --format json");
    assert_both_counted(&merged.json());
}

#[test]
fn long_values_nulls_and_the_ends_of_values_and_lists_tell_files_apart() {
    let texts = |text: &dyn Fn(usize) -> String| {
        Arc::new(StringArray::from_iter_values((0..200).map(text))) as ArrayRef
    };
    let long = |end: &str| texts(&|_| "x".repeat(100) + end);
    let split = |parts: [&str; 2]| texts(&|row| parts[row % 2].to_owned());
    let nulls = |kept: i64| numbers(0..200, |row| (row % 2 == kept).then_some(7));
    let nested = |first: i64| lists((0..200).map(|row| 1 + (row + first) % 2));
    for (one, other) in [
        (long("a"), long("b")),
        (split(["ab", "c"]), split(["a", "bc"])),
        (nulls(0), nulls(1)),
        (nested(0), nested(1)),
    ] {
        let sandbox = sandbox()
            .file("a.parquet", table(2, one, 70))
            .file("b.parquet", table(2, other, 70));
        let report = resume(&sandbox, "a.parquet b.parquet");
        assert_eq!(report["events"], 400);
        assert_eq!(report["warnings"], json!([]));
    }
}

#[test]
fn an_edit_in_place_is_noticed() {
    let edited = |at: i64| table(20, numbers(0..1000, |row| Some((row == at).into())), 400);
    let sandbox = sandbox().file("log.parquet", edited(-1));
    resume(&sandbox, "log.parquet");
    sandbox.write("log.parquet", edited(990));
    sandbox
        .run("run ok.fair log.parquet --state s.state")
        .exits(1)
        .says("have since changed or gone");
    sandbox.write("log.parquet", edited(5));
    let warnings = resume(&sandbox, "log.parquet")["warnings"].to_string();
    assert!(warnings.contains("is not the log that was read"));
}

#[test]
fn a_wide_file_still_grows_whatever_its_row_groups() {
    // The column of numbers is declared nullable only once it has a null.
    let columns: [fn(i64) -> ArrayRef; 2] = [
        |len| numbers(0..len, |row| (row != 500).then_some(row)),
        |len| lists((0..len).map(|row| row % 4)),
    ];
    for column in columns {
        let sandbox = sandbox();
        for (len, group_rows) in [(10, 3), (200, 1000), (300, 7), (900, 250), (901, 100)] {
            sandbox.write("log.parquet", table(20, column(len), group_rows));
            let report = resume(&sandbox, "log.parquet");
            assert_eq!(report["events"], len);
            assert_eq!(report["warnings"], json!([]));
        }
    }
}

#[test]
fn the_first_checksums_keep_their_meaning() {
    let sandbox = sandbox();
    resume(&sandbox, "wide-a.parquet");
    let state = sandbox.read("s.state");
    let reader = StateReader::open(&state).unwrap();
    let logs: Value = serde_json::from_slice(reader.extra(b"logs").unwrap()).unwrap();
    // As version 0.1.0 saves them.
    assert_eq!(logs[0]["position"]["head"], 1_481_149_077_u32);
    assert_eq!(logs[0]["position"]["tail"], 2_473_993_679_u32);
}

#[test]
fn a_state_with_only_those_resumes_and_learns_the_rest() {
    for logs in ["wide-a.parquet wide-b.parquet", "wide-b.parquet"] {
        let sandbox = sandbox();
        resume(&sandbox, "wide-a.parquet");
        // Readers ignore a key that they do not know.
        let mut state = sandbox.read("s.state");
        let key = state.windows(10).position(|bytes| bytes == b"whole_rows");
        state[key.unwrap()] = b'_';
        state.truncate(state.len() - 4);
        state.extend(state_checksum(&state).to_le_bytes());
        sandbox.write("s.state", state);
        assert_both_counted(&resume(&sandbox, logs));
    }
}
