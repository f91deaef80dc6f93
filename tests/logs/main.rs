//! Reading logs, and drafting specs from them.

#![cfg(feature = "parquet")]

mod bad_rows;
mod cases;
mod date_order;
mod draft_audits;
mod draft_cases;
mod draft_times;
mod drafts;
mod forms;
mod guesses;
mod headers;
mod hostile;
mod json;
mod keys;
mod missing;
mod parquet;
mod public_data;
mod quotes;
mod random_json;
mod random_tables;
mod reading;
#[path = "../support/mod.rs"]
mod support;
mod times;
mod totals;
mod values;

use std::io::Write;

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

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_time: 5000,
        ..Config::default()
    }
}
