//! Bad rows, skipped rows, counted rows and several files.

use crate::support::Sandbox;
use crate::{assert_estimate, assert_says, gzip, read, read_with, run, skipping};

const FIELDS: &str = "group: { A, B }, ok: bool, score: int in [1, 10]";
const BAD: [(&str, &str); 11] = [
    (",1,5", r#", column "group": the value is missing"#),
    (
        "C,1,5",
        r#", column "group": "C" is unknown: `group` takes "A", "B""#,
    ),
    ("A,NA,5", r#", column "ok": the value is missing ("NA")"#),
    ("A,2,5", r#", column "ok": "2" is not a truth value"#),
    (
        "A,1,11",
        r#", column "score": "11" is out of the range [1, 10]"#,
    ),
    (
        "A,1,0",
        r#", column "score": "0" is out of the range [1, 10]"#,
    ),
    ("A,1,-inf", r#", column "score": "-inf" is infinite"#),
    (
        "A,1,2.5",
        r#", column "score": "2.5" is not a whole number"#,
    ),
    (
        "A,1",
        ": the row is cut short: it has 2 cells, where the table has 3",
    ),
    ("A,1,5,9", ": the row has 4 cells, where the table has 3"),
    ("\"A,1,5", ": a quote opens here and is not closed"),
];

fn spec(measures: &str) -> String {
    format!("event {{ group: {{ A, B }}, ok: bool }}\nassume independent\n{measures}")
}

#[test]
fn each_kind_of_bad_row_stops_the_run_or_is_skipped() {
    for (row, message) in BAD {
        let log = format!("Title\n\ngroup,ok,score\nA,1,5\n\n{row}\nB,0,10\n");
        assert_says(read(FIELDS, &log), &format!("log, line 6{message}"));
        assert_says(read(FIELDS, &log), "--on-bad-row skip");
        assert_eq!(read_with(FIELDS, &log, &skipping()), "0,T,5 skipped 1,F,10");
    }
}

#[test]
fn line_numbers_count_the_lines_inside_quotes() {
    for end in ["\n", "\r\n", "\r"] {
        let log = "note,ok\n\"a\nb\n\nc\",1\nx,0\n\"d\ne\",maybe\n".replace('\n', end);
        assert_says(read("ok: bool", log), "line 7, column \"ok\"");
    }
}

#[test]
fn a_value_in_a_message_cannot_act_on_the_terminal() {
    let error = read(
        "ok: bool",
        format!("id,ok\n1,\x1b[2J\u{202e}{}\n", "x".repeat(5000)),
    );
    assert_says(&error, r"\u{1b}[2J\u{202e}xx");
    assert!(error.len() < 400, "{error}");
}

#[test]
fn the_report_says_how_many_rows_were_skipped_and_why() {
    let log = "group,ok\nA,1\nC,1\nA,\nD,0\nB\nB,0\n";
    let output = run(&spec("measure rate = P(ok | A)"), log, "--on-bad-row skip").exits(0);
    let report = output.says("line 3").json();
    assert_eq!(
        (&report["events"], &report["skipped"]),
        (&2.into(), &4.into())
    );
    let reasons = serde_json::json!({
        "unknown value in column \"group\"": 2, "missing value in column \"ok\"": 1, "row cut short": 1,
    });
    assert_eq!(report["skipped_because"], reasons);
}

#[test]
fn no_window_spans_a_skipped_row() {
    let spec = "event { state: { A, B } }\nassume markov\nmeasure step = P(A -> B)";
    let output = run(spec, "state\nA\nA\nX\nB\nA\nB\n", "--on-bad-row skip").exits(0);
    assert_estimate(&output, "step", 0.5);
}

#[test]
fn counted_rows_give_the_report_of_the_rows_written_out() {
    let spec = spec("measure gap = P(ok | A) - P(ok | B)");
    let counted = run(
        &spec,
        "group,ok,n\nA,1,30\nA,0,10\nB,1,0\nB,0,5\n",
        "--count n",
    )
    .exits(0);
    let rows = ["A,1\n".repeat(30), "A,0\n".repeat(10), "B,0\n".repeat(5)];
    assert_estimate(&counted, "gap", 0.75);
    assert_eq!(
        counted.json(),
        run(&spec, format!("group,ok\n{}", rows.concat()), "").json()
    );
    for count in ["-1", "2.5", ""] {
        let output = run(&spec, format!("group,ok,n\nA,1,{count}\n"), "--count n").exits(1);
        output.says(&format!(
            "line 2, column \"n\": \"{count}\" is not a count of events"
        ));
    }
    run(&spec, "group,ok\nA,1\n", "--count n")
        .exits(1)
        .says("no column \"n\"");
}

#[test]
fn counted_rows_need_independence_and_windows_of_one_event() {
    let log = "group,ok,n\nA,1,3\n";
    let anything = spec("measure rate = P(ok | A)").replace("independent", "nothing");
    run(&anything, log, "--count n")
        .exits(2)
        .says("assume independent");
    run(&spec("measure next = P(A -> ok)"), log, "--count n")
        .exits(2)
        .says("windows of 2");
}

#[test]
fn each_of_several_files_has_its_own_form_and_its_own_lines() {
    let sandbox = Sandbox::new()
        .file("s.fair", spec("measure rate = P(ok | A)"))
        .file("a.csv", "group,ok\nA,1")
        .file("b.gz", gzip("Title\nok;group\nno;a\n"))
        .file(
            "c.json",
            r#"[{"group": "A", "ok": 0}, {"group": "A", "ok": 0}]"#,
        )
        .file("d.csv", "group,ok\nA,1\nA,x\n");
    assert_estimate(
        &sandbox
            .run("run s.fair a.csv b.gz c.json --format json")
            .exits(0),
        "rate",
        0.25,
    );
    sandbox
        .run("run s.fair a.csv d.csv")
        .exits(1)
        .says("d.csv, line 3, column \"ok\"");
    sandbox.run("run s.fair a.csv e.csv").exits(1).says("e.csv");
    sandbox.run("run s.fair .").exits(1).says("./d.csv, line 3");
}
