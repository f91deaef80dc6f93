//! Reading logs, and drafting specs from them.

#![cfg(feature = "parquet")]

mod amounts;
mod bad_rows;
mod cases;
mod date_order;
mod dialects;
mod draft_audits;
mod draft_cases;
mod draft_times;
mod drafts;
mod folders;
mod forms;
mod guesses;
mod headers;
mod hostile;
mod json;
mod keys;
mod missing;
mod packing;
mod parquet;
mod public_data;
mod quotes;
mod random_json;
mod random_tables;
mod reading;
mod summaries;
#[path = "../support/mod.rs"]
mod support;
mod times;
mod totals;
mod values;
mod workbooks;

use std::io::{Read, Write};

use fairc::__private::events::Value;
use fairc::__private::log::{OnBadRow, Options};
use proptest::test_runner::{Config, RngSeed};

use reading::{Reading, schema};
use support::{Output, Sandbox};

/// A file of `inputs/`.
fn input(name: &str) -> Vec<u8> {
    std::fs::read(support::in_crate("tests/logs/inputs").join(name)).unwrap()
}

/// Runs a spec on one log, for a JSON report.
fn run(spec: &str, log: impl AsRef<[u8]>, flags: &str) -> Output {
    let sandbox = Sandbox::new().file("s.fair", spec).file("log", log);
    sandbox.run(&format!("run s.fair log --format json {flags}"))
}

/// Drafts a spec for one log, and runs the command in its first comment. Gives both outputs.
#[track_caller]
fn run_draft(log: impl AsRef<[u8]>, flags: &str) -> (Output, Output) {
    run_draft_in(&Sandbox::new().file("log", log), &format!("log {flags}"))
}

#[track_caller]
fn run_draft_in(sandbox: &Sandbox, arguments: &str) -> (Output, Output) {
    let draft = sandbox.run(&format!("init {arguments}")).exits(0);
    sandbox.write("audit.fair", &draft.stdout);
    let (_, command) = draft.stdout.split_once("fairc run ").unwrap();
    let command = command.lines().next().unwrap().replace(['\'', '`'], "");
    let report = sandbox.run(&format!("run {command} --format json"));
    assert!(
        matches!(report.status, Some(0 | 3 | 4)),
        "{}\n{report:?}",
        draft.stdout
    );
    (draft, report)
}

/// A spec for the means of a number among `F` and `M`.
fn means_by_sex(field: &str, ty: &str) -> String {
    let mean = if ty == "bool" { "P" } else { "E" };
    format!(
        "event {{ sex: {{ F, M }}, {field}: {ty} }} assume independent
        measure f = {mean}({field} | F) measure m = {mean}({field} | M)"
    )
}

#[track_caller]
fn assert_means(output: Output, f: f64, m: f64) -> Output {
    let output = output.exits(0);
    assert_estimate(&output, "f", f);
    assert_estimate(&output, "m", m);
    output
}

#[track_caller]
fn assert_estimate(output: &Output, measure: &str, expected: f64) {
    let entry = output.measure(measure);
    let estimate = entry["estimate"].as_f64().unwrap_or(f64::NAN);
    assert!(
        (estimate - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "expected {expected}: {entry}"
    );
}

/// A log's events in short, such as `0,T 1,-`, or else its error. Every way of reading must agree.
#[track_caller]
fn read_with(fields: &str, log: impl AsRef<[u8]>, options: &Options) -> String {
    let reading = Reading::in_every_way(log.as_ref(), &schema(fields), options, 16);
    let value = |value: &Value| match *value {
        Value::Missing => "-".to_owned(),
        Value::Key(key) => format!("{key:?}"),
        Value::Truth(truth) => if truth { "T" } else { "F" }.to_owned(),
        Value::Number(number) => number.to_string(),
        Value::Variant(position) => position.to_string(),
    };
    let event = |event: &Option<Vec<Value>>| match event {
        Some(values) => Vec::from_iter(values.iter().map(value)).join(","),
        None => "skipped".to_owned(),
    };
    let events = Vec::from_iter(reading.rows.iter().map(event)).join(" ");
    reading.error.unwrap_or(events)
}

#[track_caller]
fn read(fields: &str, log: impl AsRef<[u8]>) -> String {
    read_with(fields, log, &Options::default())
}

#[track_caller]
fn assert_says(message: impl AsRef<str>, text: &str) {
    let message = message.as_ref();
    assert!(message.contains(text), "no {text:?} in:\n{message}");
}

fn skipping() -> Options {
    Options {
        on_bad_row: OnBadRow::Skip,
        ..Options::default()
    }
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The bytes in Zstandard, xz and bzip2.
fn compressed(bytes: impl AsRef<[u8]>) -> [Vec<u8>; 3] {
    let (bytes, mut bzip2) = (bytes.as_ref(), Vec::new());
    bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())
        .read_to_end(&mut bzip2)
        .unwrap();
    [
        zstd::encode_all(bytes, 1).unwrap(),
        liblzma::encode_all(bytes, 0).unwrap(),
        bzip2,
    ]
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_time: 5000,
        ..Config::default()
    }
}
