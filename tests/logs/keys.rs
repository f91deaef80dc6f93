//! Keys, the gaps that skipped rows leave in their cases, and the optional times of follow-ups.

use fairc::__private::cases::Key;
use fairc::__private::events::Value;
use fairc::__private::log::{Options, Quote};
use proptest::prelude::*;
use proptest::sample::select;

use crate::reading::{Reading, keyed_schema};
use crate::{assert_says, seeded, skipping};

pub const DAY: i64 = 86_400_000_000;
const TIMED: &str = "id: key, at: time, n: int in [0, 9]";
const FOLLOW_UP: &str = "id: key, at: optional time, n: int in [0, 9]";

#[track_caller]
pub fn reading(fields: &str, log: impl AsRef<[u8]>, options: &Options) -> Reading {
    Reading::in_every_way(log.as_ref(), &keyed_schema(fields), options, 16)
}

/// Checks that the column `id` holds the keys of these texts.
#[track_caller]
pub fn assert_keys(log: impl AsRef<[u8]>, texts: &[&str]) {
    let reading = reading("id: key", log, &Options::default());
    assert_eq!(reading.error, None);
    let event = |&text: &&str| Some(vec![Value::Key(text.into())]);
    assert_eq!(reading.rows, Vec::from_iter(texts.iter().map(event)));
}

#[track_caller]
pub fn error(log: impl AsRef<[u8]>) -> String {
    reading("id: key", log, &Options::default()).error.unwrap()
}

/// Checks the key and the day since 1970 of each gap that has a key.
#[track_caller]
pub fn assert_gaps(reading: &Reading, expected: &[(&str, Option<i64>)]) {
    assert_eq!(reading.error, None);
    let gaps = reading.keyed_gaps.iter().map(|gap| (gap.key(0), gap.time));
    let gap = |&(key, day): &(&str, Option<i64>)| (Some(key.into()), day.map(|day| day * DAY));
    assert_eq!(
        Vec::from_iter(gaps),
        Vec::from_iter(expected.iter().map(gap))
    );
}

fn json_lines(values: &[&str]) -> String {
    let line = |value| format!("{{\"id\": {value}}}\n");
    values.iter().map(line).collect()
}

#[test]
fn a_whole_number_is_one_key_however_it_is_written() {
    assert_ne!(Key::from("007"), Key::from("7"));
    assert_keys(
        "id,x\n7,a\n\"7\",a\n7.0,a\n 7 ,a\n\" 7.00\",a\n\u{a0}7\u{200b},a\n007,a\n-7.0,a\n7.5,a\n",
        &["7", "7", "7", "7", "7", "7", "007", "-7", "7.5"],
    );
    let sevens = [
        "7",
        "\"7\"",
        "7.0",
        "7e0",
        "0.7E+1",
        "700e-2",
        "\" \\u0037\"",
    ];
    assert_keys(json_lines(&sevens), &["7"; 7]);
    let others = ["-0", "0.0", "0e9", "-12.0", "1.5e3", "\"007\""];
    assert_keys(json_lines(&others), &["0", "0", "0", "-12", "1500", "007"]);
}

#[test]
fn long_keys_are_exact() {
    let long = ["9007199254740993", "18446744073709551617", &"9".repeat(60)];
    assert_keys(json_lines(&long), &long);
    assert_keys(format!("id\n{}\n", long.join("\n")), &long);

    let huge = ["a", "b"].map(|end| format!("é{}{end}", "x".repeat(70_000)));
    let huge = huge.each_ref().map(String::as_str);
    assert_keys(
        format!("id\n1\n{}\n", huge.join("\n")),
        &["1", huge[0], huge[1]],
    );
    let escaped = huge.map(|text| format!("\"{}\"", text.replace('é', "\\u00e9")));
    assert_keys(
        json_lines(&["1", &escaped[0], &escaped[1]]),
        &["1", huge[0], huge[1]],
    );
}

#[test]
fn text_is_the_same_key_in_any_encoding() {
    let text = "id,x\nAnn,1\nZoë,1\nRené K,1\n";
    let utf16 = format!("\u{feff}{text}");
    let utf16 = Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes));
    let latin = Vec::from_iter(text.chars().map(|char| char as u8));
    for log in [text.into(), utf16, latin] {
        assert_keys(log, &["Ann", "Zoë", "René K"]);
    }
}

#[test]
fn normal_forms_and_padding_make_no_other_key() {
    assert_keys("id,x\nZoë,1\nZoe\u{308},1\n", &["Zoë"; 2]);
    assert_keys(json_lines(&["1", r#""A7\u0000\u0000""#]), &["1", "A7"]);
}

#[test]
fn a_rounded_key_is_refused() {
    for cell in ["1.23457E+15", "\"1,23457E+15\"", "1e+05", "-1.2345678E7"] {
        let error = error(format!("id,x\n1,a\n{cell},a\n"));
        assert_says(&error, "line 3, column \"id\"");
        assert_says(&error, "may have lost digits of the key");
    }
    for number in ["1e16", "9.007199254740992e15", "1e400"] {
        assert_says(error(json_lines(&["1", number])), "may have lost digits");
    }
    let hexadecimal = ["1e5", "12E345", "1e10ab"];
    assert_keys(format!("id\n{}\n", hexadecimal.join("\n")), &hexadecimal);
}

#[test]
fn other_values_are_no_keys() {
    for value in ["7.5", "7e-1", "7.00000000000000000001", "true", "Infinity"] {
        assert_says(error(json_lines(&["1", value])), "is not a key");
    }
    for value in ["[7]", "{\"a\": 7}"] {
        assert_says(error(json_lines(&["1", value])), "is not a single value");
    }
}

#[test]
fn a_missing_key_makes_a_bad_row() {
    let cells = [
        "", " ", "NA", "n/a", "null", "None", "NaN", "?", "#N/A", "<NA>", "\\N",
    ];
    let tables = cells.map(|cell| format!("id,x\n1,a\n{cell},a\n"));
    let objects = ["null", "NaN", "\"\""].map(|value| json_lines(&["1", value]));
    let absent = "{\"id\": 1}\n{\"x\": 1}\n".to_owned();
    for log in tables.into_iter().chain(objects).chain([absent]) {
        let error = error(log);
        assert_says(&error, "is missing");
        assert!(!error.contains("optional"), "{error}");
    }
}

#[test]
fn headers_and_totals_are_not_keys() {
    assert_keys("id,x\n1,a\nid,x\n2,a\n", &["1", "2"]);
    assert_keys("id\n1\nID\n\n2\n", &["1", "2"]);
    assert_keys("id,x\n1,a\nx,a\nid,a\n", &["1", "x", "id"]);
    assert_says(error("id,x\n1,a\nx,id\na,2\n"), "header");
    assert_says(error("id,x\n1,2\nTotal,2\n"), "row of totals");
    assert_keys("id,x\n1,a\nTotal,a\n", &["1", "Total"]);
}

#[test]
fn the_first_kept_row_gives_a_sample() {
    let log = format!("n,id\n-1,bad\n1, A-17 \n{}", "1,B\n".repeat(30));
    let reading = reading("n: int in [0, 9], id: key", log, &skipping());
    assert_eq!(reading.sample_keys, [(1, "A-17".to_owned())]);
}

#[test]
fn a_skipped_row_of_a_table_keeps_what_is_plainly_whole() {
    let log = "id,at,n\n\
        ok,1970-01-01,1\n\
        value,1970-01-02,x\n\
        time,soon,1\n\
        ,1970-01-02,1\n\
        short,1970-01-03\n\
        quoted,\"1970-01-04\"\n\
        cut\n\
        long,1970-01-05,1,1\n\
        later,1970-02-01,x\n\
        later,1970-02-01,1\n\
        open,1970-01-06,\"1\n";
    let options = Options {
        as_of: Some(20 * DAY),
        quote: Some(Quote::Double),
        ..skipping()
    };
    let reading = reading(TIMED, log, &options);
    assert_gaps(
        &reading,
        &[
            ("value", Some(1)),
            ("time", None),
            ("short", None),
            ("quoted", Some(3)),
            ("long", None),
            ("open", Some(5)),
        ],
    );
    assert_eq!(reading.skipped.total(), 10);
}

#[test]
fn a_skipped_line_of_json_keeps_what_is_plainly_whole() {
    let log = r#"{"id": 1, "at": "1970-01-01", "n": 1}
{"id": 2, "at": "1970-01-02"}
{"id": 3, "at": "1970-01-03", "n":
{"id": 4, "at": "1970-01-0
{"at": "1970-01-05", "id": 5
{"at": "1970-01-06", "id": "6"
{"id": "7"7", "at": "1970-01-07", "n": 1}
{"id": 8{"id": 9, "at": "1970-01-09", "n": 1}
"#;
    let expected = [("2", Some(1)), ("3", Some(2)), ("4", None), ("6", Some(5))];
    assert_gaps(&reading(TIMED, log, &skipping()), &expected);
    let array = r#"[{"id": 1, "at": "1970-01-01", "n": 1}, {"id": 2, "at": "1970-01-02"}]"#;
    assert_gaps(&reading(TIMED, array, &skipping()), &expected[..1]);
}

#[test]
fn a_later_date_settles_the_time_of_a_broken_row() {
    let log = "id,at,n,x\na,02/01/1970,1\nb,03/01/1970,1,x\nc,13/01/1970,1,x\n";
    assert_gaps(&reading(TIMED, log, &skipping()), &[("a", Some(1))]);
}

#[test]
fn a_follow_up_with_no_time_is_kept_and_needs_no_values() {
    let options = Options {
        as_of: Some(20 * DAY),
        refuse_future: true,
        ..skipping()
    };
    let table =
        "id,at,n\na,,1\na,NA,1\na,NA,\na,02/01/1970,1\na,,x\na,25/01/1970,1\nb,02/01/1970,\n";
    let objects = r#"{"id": "a", "n": 1}
{"id": "a", "at": "NA", "n": 1}
{"id": "a", "at": null}
{"id": "a", "at": "02/01/1970", "n": 1}
{"id": "a", "n": "x"}
{"id": "a", "at": "25/01/1970", "n": 1}
{"id": "b", "at": "02/01/1970"}
"#;
    for log in [table, objects] {
        let reading = reading(FOLLOW_UP, log, &options);
        let times = reading.rows.iter().map(|row| Some(row.as_ref()?[1]));
        let (none, second) = (Some(Value::Missing), Some(Value::Number(DAY as f64)));
        assert_eq!(
            Vec::from_iter(times),
            [none, none, none, second, None, None, None]
        );
        assert_gaps(&reading, &[("b", Some(1))]);
    }
}

/// Cells as a table writes them and as JSON does, each with the text of its key unless it is bad.
const CELLS: [(&str, &str, Option<&str>); 14] = [
    ("7", "7", Some("7")),
    ("7.0", "7e0", Some("7")),
    ("\" 7\"", "\"7 \"", Some("7")),
    ("007", "\"007\"", Some("007")),
    ("-3", "-3.00", Some("-3")),
    ("n", "\"n\"", Some("n")),
    ("Zoë", "\"Zo\\u00eb\"", Some("Zoë")),
    ("\"a,\"\"b\"", "\"a,\\\"b\"", Some("a,\"b")),
    (
        "user-0000012345",
        "\"user-0000012345\"",
        Some("user-0000012345"),
    ),
    (
        "18446744073709551616",
        "18446744073709551616",
        Some("18446744073709551616"),
    ),
    ("", "null", None),
    ("NA", "\"NA\"", None),
    ("1.2E+15", "1.2e17", None),
    ("null", "false", None),
];

#[test]
fn random_logs_have_the_keys_and_gaps_that_were_written() {
    let schema = keyed_schema(FOLLOW_UP);
    let row = (select(&CELLS[..]), 0..9_i64, 0..12_u8);
    let logs = (
        prop::collection::vec(row, 1..80),
        any::<bool>(),
        16..400_u64,
    );
    proptest!(seeded(300), |((rows, is_json, piece) in logs)| {
        let mut log = String::from(if is_json { "" } else { "id,at,n\n" });
        let (mut events, mut gaps) = (Vec::new(), Vec::new());
        for ((cell, value, key), day, n) in rows {
            let date = if day == 0 { String::new() } else { format!("1970-01-0{}", day + 1) };
            log += &match is_json {
                true => format!("{{\"id\":{value},\"at\":\"{date}\",\"n\":{n}}}\n"),
                false => format!("{cell},{date},{n}\n"),
            };
            let time = if day == 0 { Value::Missing } else { Value::Number((day * DAY) as f64) };
            let key = key.map(Key::from);
            if let Some(key) = key.filter(|_| n > 9 && day > 0) {
                gaps.push((events.iter().flatten().count(), Some(key), Some(day * DAY)));
            }
            let event = |key| vec![Value::Key(key), time, Value::Number(n.into())];
            events.push(key.filter(|_| n <= 9).map(event));
        }
        let reading = Reading::in_every_way(log.as_bytes(), &schema, &skipping(), piece);
        prop_assert_eq!(reading.error, None);
        prop_assert_eq!(reading.rows, events);
        let found = reading.keyed_gaps.iter().map(|gap| (gap.row, gap.key(0), gap.time));
        prop_assert_eq!(Vec::from_iter(found), gaps);
    });
}

#[test]
fn broken_logs_with_keys_read_the_same_in_every_way() {
    let schema = keyed_schema(FOLLOW_UP);
    let table = "a,1970-01-02,1\n|7,,2\n|id,at,n\n|n,id,at\n|02/01/1970|13/01/1970|id|at|Total|7|.0|NA|,|,|\"|\n|\r| ";
    let json = "{\"id\":7,\"at\":\"1970-01-02\",\"n\":1}\n|{\"id\":\"a\"}\n|{\"id\":|,\"at\":|\"02/01/1970\"|\"13/01/1970\"|7|e1|\"|,|}|\n|\n";
    for (start, parts) in [("id,at,n\n", table), ("{\"id\":1}\n", json)] {
        let body = prop::collection::vec(select(Vec::from_iter(parts.split('|'))), 0..60);
        proptest!(seeded(500), |(body in body, piece in 4..100_u64)| {
            let log = format!("{start}{}", body.concat());
            Reading::in_every_way(log.as_bytes(), &schema, &skipping(), piece);
        });
    }
}
