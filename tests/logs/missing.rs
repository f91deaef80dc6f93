//! Missing values: the words that stand for them, and the empty lines of a table of one column.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, StringArray};
use fairc::__private::driver::analyse;
use fairc::__private::events::Batch;
use fairc::__private::interpret::Monitor;
use fairc::__private::log::{Frames, Options, ReadStatus, Reader};
use fairc::__private::session::Audit;
use fairc::__private::spec::Overrides;
use serde_json::json;

use crate::reading::{Reading, schema};
use crate::support::Sandbox;
use crate::{assert_says, input, parquet, read, run, skipping};

const SPEC: &str = r#"event { group: optional { A, B } from "g", pay: optional int in [0, 9] }
assume independent
measure mean = E(pay | A)"#;

#[test]
fn reports_name_the_words_that_they_took_as_missing() {
    let sandbox = Sandbox::new()
        .file("s.fair", SPEC)
        .file("log", "g,pay\nA,1\nNone,2\n <NA> ,\n,3\nNone,4\n");
    let table = sandbox
        .run("run s.fair log --report page.html")
        .exits(0)
        .stdout;
    assert_says(
        &table,
        "4 missing values of group, taking \"<NA>\", \"None\" as missing\n",
    );
    assert_says(&table, "1 missing value of pay\n");
    assert_says(
        String::from_utf8(sandbox.read("page.html")).unwrap(),
        "&lt;NA&gt;",
    );
    let report = sandbox.run("run s.fair log --format json").json();
    assert_eq!(
        report["taken_as_missing"],
        json!({ "group": ["<NA>", "None"] })
    );
}

#[test]
fn every_format_has_its_words_and_a_typed_null_is_none_of_them() {
    let texts = |texts: [Option<&str>; 3]| Arc::new(StringArray::from_iter(texts)) as ArrayRef;
    let columns = [
        ("g", texts([Some("A"), None, Some("None")])),
        ("pay", texts([Some("?"), Some("1"), None])),
    ];
    let lines = "{\"g\":\"A\",\"pay\":\"?\"}\n{\"g\":null,\"pay\":1}\n{\"g\":\"None\"}\n";
    for log in [parquet::file(columns.clone(), 2), lines.into()] {
        let words = &run(SPEC, log, "").exits(0).json()["taken_as_missing"];
        assert_eq!(*words, json!({ "group": ["None"], "pay": ["?"] }));
    }

    // A data frame, as the Python package counts one.
    let program = analyse(SPEC, &Overrides::default())
        .compiled
        .unwrap()
        .program;
    let mut batch = Batch::new(&program.schema);
    let frame = RecordBatch::try_from_iter(columns).unwrap();
    let mut frames = Frames::new(&program.schema, &Options::default());
    frames.read(&frame, &mut batch).unwrap();
    let mut audit = Audit::new(Monitor::new(program));
    audit.count(&batch).unwrap();
    assert_eq!(audit.notes(&[]).missing_words.of("g"), ["None"]);
}

#[test]
fn words_outlast_a_resume_and_a_merge() {
    let sandbox = Sandbox::new()
        .file("s.fair", SPEC)
        .file("a", "g,pay\nA,1\nNone,2\n")
        .file("b", "g,pay\nB,3\nNA,4\n");
    sandbox.run("run s.fair a --state a.state").exits(0);
    sandbox.run("run s.fair b --state b.state").exits(0);
    for command in [
        "merge s.fair a.state b.state",
        "run s.fair b --state a.state",
    ] {
        let report = sandbox
            .run(&format!("{command} --format json"))
            .exits(0)
            .json();
        assert_eq!(
            report["taken_as_missing"],
            json!({ "group": ["NA", "None"] })
        );
    }
}

#[test]
fn a_word_is_named_from_its_own_row_on_with_any_number_of_threads() {
    let rows = format!("A,1,{}\n", "x".repeat(60)).repeat(40_000);
    let log = format!("g,pay,note\n{rows}None,1,x\n{rows}NA,1,x\n{rows}");
    let sandbox = Sandbox::new().file("s.fair", SPEC).file("log", log);
    let (first, both) = (
        json!({ "group": ["None"] }),
        json!({ "group": ["NA", "None"] }),
    );
    for threads in [1, 3] {
        let command = format!("run s.fair log --format json --threads {threads}");
        assert_eq!(sandbox.run(&command).json()["taken_as_missing"], both);
        let reports = sandbox.run(&format!("{command} --every 40000")).stdout;
        let words = reports.lines().map(|line| {
            serde_json::from_str::<serde_json::Value>(line).unwrap()["taken_as_missing"].take()
        });
        assert_eq!(
            Vec::from_iter(words),
            [json!({}), first.clone(), both.clone(), both.clone()]
        );
    }
}

#[test]
fn a_word_in_a_skipped_row_or_inside_quotes_does_not_count() {
    let schema = schema("g: optional { A }, ok: bool");
    let inner = "None,1,x\n".repeat(30);
    let log = format!("g,ok,note\nNA,7,x\nA,1,\"see\n{inner}above\"\n{inner}");
    for piece in [16, 50, 90] {
        let reading = Reading::in_every_way(log.as_bytes(), &schema, &skipping(), piece);
        assert_eq!(
            Vec::from_iter(reading.missing_words),
            [(("g".into(), "None".into()), 2)]
        );
    }
}

#[test]
fn an_empty_line_in_a_table_of_one_column_is_a_missing_value() {
    assert_eq!(read("ok: optional bool", input("one-column.csv")), "T - F");
    for end in ["\n", "\r\n", "\r"] {
        let log = "n\n\n1\n\n\n2\n\n".replace('\n', end);
        assert_eq!(read("n: optional int in [0, 9]", &log), "- 1 - - 2 -");
        assert_eq!(read("n: int in [0, 9]", &log), "1 2");
    }
    assert_eq!(
        read("ok: optional bool", "ok\r\r\n1\r\r\n\"\"\r\r\n0\r\r\n"),
        "T - F"
    );
    assert_eq!(read("ok: optional bool", "ok,x\n1,a\n\n0,b\n"), "T F");
    let report = crate::drafts::draft(input("one-column.csv"), "").1.json();
    assert_eq!(
        (&report["events"], &report["missing"]["ok"]),
        (&json!(3), &json!(1))
    );
}

#[test]
fn a_line_end_that_comes_late_is_no_missing_value() {
    let schema = schema("ok: optional bool");
    let open = |log: &str| Reader::from_bytes("log", log.into(), &schema, &Options::default());
    let (mut early, mut late) = (open("ok\n1\n0"), open("ok\n1\n0\n1\n"));
    while early.read(&mut Batch::new(&schema), 10).unwrap() == ReadStatus::More {}
    late.resume(&early.position().unwrap()).unwrap();
    assert_eq!(Reading::default().finish(late, &schema, 10).rows.len(), 1);
}
