//! Any bytes as a log: read in every way that there is, and drafted into a spec.

#![no_main]

#[path = "../../tests/logs/reading.rs"]
mod reading;

use std::sync::LazyLock;

use fairc::__private::driver::analyse;
use fairc::__private::events::Value;
use fairc::__private::init::{LogStats, Request, TracedStats, draft};
use fairc::__private::log::{DateOrder, OnBadRow, Options, Quote, TimeUnit, survey};
use fairc::__private::spec::{Overrides, Schema};
use tempfile::NamedTempFile;

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    reading::schema(
        r#"
        sex: { Female = "F" | "Female" | "0", Male, Other = "é" },
        approved: bool,
        age: optional int in [-5, 120],
        income: optional real in [0, 1e6]"#,
    )
});

static TIMED_SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| reading::schema(r#"approved: bool, at: time in "America/Chicago""#));

static KEYED_SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| reading::keyed_schema("id: key, at: optional time, approved: optional bool"));

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

fn check_event(event: &[Value], schema: &Schema) {
    for (value, field) in event.iter().zip(&schema.fields) {
        let range = field.ty.range();
        assert!(match *value {
            Value::Missing => field.optional,
            Value::Truth(_) | Value::Key(_) => true,
            Value::Variant(position) => range.contains(position.into()),
            Value::Number(x) => range.contains(x) && (!range.whole || x.fract() == 0.0),
        });
    }
}

fn check_reading(bytes: &[u8], schema: &Schema, options: &Options) {
    let reading = reading::Reading::in_every_way(bytes, schema, options, 16);
    for event in reading.rows.iter().flatten() {
        check_event(event, schema);
    }
}

/// A draft checks with no warning.
fn check_draft(bytes: &[u8]) {
    std::fs::write(FILE.path(), bytes).unwrap();
    let Ok(survey) = survey::<TracedStats>(FILE.path(), &Options::default(), 1000) else {
        return;
    };
    let survey = survey.convert::<LogStats>();
    let by_key = Request {
        key: Some("id".to_owned()),
        ..Request::default()
    };
    for draft in [Request::default(), by_key]
        .iter()
        .flat_map(|request| draft(&survey, request))
    {
        let diagnostics = analyse(&draft.text, &Overrides::default()).diagnostics;
        assert!(diagnostics.is_empty(), "{}\n{diagnostics:?}", draft.text);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (on_bad_row, quote) in [
        (OnBadRow::Stop, None),
        (OnBadRow::Skip, None),
        (OnBadRow::Skip, Some(Quote::None)),
    ] {
        let options = Options {
            on_bad_row,
            quote,
            ..Options::default()
        };
        check_reading(bytes, &SCHEMA, &options);
    }
    let given = Options {
        on_bad_row: OnBadRow::Skip,
        date_order: Some(DateOrder::Mdy),
        time_unit: Some(TimeUnit::Milliseconds),
        as_of: Some(1_800_000_000_000_000),
        ..Options::default()
    };
    for options in [Options::default(), given] {
        check_reading(bytes, &TIMED_SCHEMA, &options);
        check_reading(bytes, &KEYED_SCHEMA, &options);
    }
    // Drafting is the slowest part by far, so it gets a share of the inputs.
    if bytes.len().is_multiple_of(4) {
        check_draft(bytes);
    }
});
