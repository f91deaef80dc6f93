//! Any bytes as a log, read in two ways that must agree, or drafted into a spec.
//!
//! The length of an input picks one trial for it, since all of them together would be too slow.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/logs/packing.rs"]
mod packing;
#[allow(dead_code)]
#[path = "../../tests/logs/reading.rs"]
mod reading;

use std::sync::LazyLock;

use fairc::__private::driver::analyse;
use fairc::__private::events::Value;
use fairc::__private::init::{LogStats, Request, TracedStats, draft};
use fairc::__private::log::{DateOrder, OnBadRow, Options, Quote, Reader, TimeUnit, survey_bytes};
use fairc::__private::spec::{Overrides, Schema};
use reading::Reading;

/// A small input must not unpack for long.
const MAX_UNPACKED: u64 = 64 << 10;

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

static NESTED_SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    reading::schema(r#"approved: bool, age: optional int in [0, 120] from "features.1""#)
});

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

/// Threads are slow to start, so only some inputs get them.
fn check_reading(bytes: &[u8], schema: &Schema, options: &Options, with_threads: bool) {
    let open = || Reader::from_bytes("log", bytes.to_vec(), schema, options);
    let reading = if with_threads {
        Reading::in_every_way(bytes, schema, options, 16)
    } else {
        let reading = Reading::default().finish(open().without_fast_paths(), schema, 4096);
        if !reading.rows.is_empty() {
            assert_eq!(Reading::default().finish(open(), schema, 64), reading);
        }
        reading
    };
    for event in reading.rows.iter().flatten() {
        check_event(event, schema);
    }
}

/// A draft checks with no warning.
fn check_draft(bytes: &[u8], options: &Options) {
    let Ok(survey) = survey_bytes::<TracedStats>(bytes.to_vec(), options) else {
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

/// A zip's checksums would stop every change from reaching a workbook's XML, so XML is packed here.
fn packed(bytes: &[u8]) -> Vec<u8> {
    match bytes {
        [b'<', b'r', ..] => packing::xlsx(bytes),
        [b'<', b't', ..] => packing::ods(bytes),
        _ => bytes.to_vec(),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (trial, round) = (bytes.len() % 8, bytes.len() / 8);
    let mut options = Options {
        on_bad_row: if round % 4 == 0 {
            OnBadRow::Stop
        } else {
            OnBadRow::Skip
        },
        max_unpacked: Some(MAX_UNPACKED),
        ..Options::default()
    };
    let bytes = &packed(bytes);
    let schema = match trial {
        0 if round % 2 == 0 => return check_draft(bytes, &options),
        0 | 1 => &SCHEMA,
        2 => {
            options.quote = Some(if round % 2 == 0 {
                Quote::None
            } else {
                Quote::Backslash
            });
            &SCHEMA
        }
        3 => {
            options.missing = vec![".".to_owned(), "age=-999".to_owned()];
            &SCHEMA
        }
        4 if round % 3 == 0 => {
            (options.count, options.of_which) =
                (Some("age".to_owned()), Some("approved".to_owned()));
            &NESTED_SCHEMA
        }
        4 => &NESTED_SCHEMA,
        5 => &TIMED_SCHEMA,
        6 => {
            options.date_order = Some(DateOrder::Mdy);
            options.time_unit = Some(TimeUnit::Milliseconds);
            options.as_of = Some(1_800_000_000_000_000);
            if round % 2 == 0 {
                &TIMED_SCHEMA
            } else {
                &KEYED_SCHEMA
            }
        }
        _ => &KEYED_SCHEMA,
    };
    check_reading(bytes, schema, &options, round % 17 == 1);
});
