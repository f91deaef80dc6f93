//! States of format version 1, which every release must resume. They are never saved again.
//!
//! `time` read the first 4,000 rows of its test's log, with `--per week`.
//! `open-cases` and `open-sequences` read 40 rows of `open-events.csv` and 30 of `open-outcomes.csv`, each less its
//! last digit, with `--as-of latest --per week`.
//! `ranks` read the first 60 rows of its test's log, and has `BINS` sections.
//! Those of `converted.fair` are named for the format of their log, which they read whole.
//! Each other read `log.csv` as far as the last digit but one of its 31st row, with `--on-bad-row skip`. Before
//! that, `rates` read `first.parquet` and `second.jsonl` at another confidence.

use serde_json::Value;

use crate::support::decisions::{assert_gap, csv, decisions};
use crate::support::{Sandbox, in_crate};

fn kept() -> Sandbox {
    let files = std::fs::read_dir(in_crate("tests/engine/states")).unwrap();
    files.fold(Sandbox::new(), |sandbox, file| {
        sandbox.copy(file.unwrap().path())
    })
}

/// The report of a resumed state, which must have the figures of one pass.
#[track_caller]
fn resumed(name: &str, logs: &str) -> Value {
    let sandbox = kept();
    let run = |flags: &str| {
        let command = format!("run {name}.fair {logs} --on-bad-row skip --format json {flags}");
        sandbox.run(&command).exits(0).json()
    };
    let (report, one_pass) = (
        run(&format!("--state {name}-v1.state --report page.html")),
        run(""),
    );
    for key in ["events", "skipped", "measures"] {
        assert_eq!(report[key], one_pass[key], "{key}");
    }
    report
}

#[test]
fn windows_resume() {
    let report = resumed("windows", "log.csv");
    assert_eq!([&report["events"], &report["skipped"]], [39, 1]);
    assert!(
        report.to_string().contains("column \\\"group\\\""),
        "{report}"
    );
}

/// It was saved during an alarm, which the remaining rows clear.
#[test]
fn stretches_alarms_and_periods_resume() {
    let rows = decisions(&[(2000, 0.0), (2000, 0.6), (5000, 0.0)]);
    let sandbox = kept().file("time.csv", csv(&rows));
    let run = |flags: &str| {
        sandbox
            .run(&format!("run time.fair time.csv --format json {flags}"))
            .exits(0)
    };
    let saved = sandbox
        .run("merge time.fair time-v1.state --format json")
        .exits(3);
    assert_gap(&saved.measure("gap"), &rows[..4000]);
    let (report, one_pass) = (
        run("--state time-v1.state").json(),
        run("--per week").json(),
    );
    for key in ["events", "measures", "stretches", "periods"] {
        assert_eq!(report[key], one_pass[key], "{key}");
    }
    let alarms = |report: &Value| {
        report["requirements"][0]["alarms"]
            .as_array()
            .unwrap()
            .clone()
    };
    let (before, after) = (alarms(&saved.json()), alarms(&report));
    assert_eq!((before.len(), after.len()), (1, 1));
    assert_eq!(after[0]["from"], before[0]["from"]);
    assert!(before[0]["to"].is_null() && after[0]["to"].as_u64().unwrap() > 4000);
}

#[test]
fn open_cases_and_their_unfinished_rows_resume() {
    let sandbox = kept();
    for (name, with) in [
        ("open-cases", "--with outcome=open-outcomes.csv"),
        ("open-sequences", ""),
    ] {
        let saved = sandbox.report(
            &format!("merge {name}.fair {name}-v1.state"),
            "--format json",
        );
        assert!(saved["cases"]["open"] != 0 && saved["cases"]["closed"] != 0);
        let command =
            format!("run {name}.fair open-events.csv {with} --as-of latest --format json");
        let resumed = sandbox.report(&command, &format!("--state {name}-v1.state"));
        assert_eq!(resumed, sandbox.report(&command, "--per week"));
    }
}

/// Row `i` has the pay `i`, from 1. Odd rows are of group A, and those above 50 are `ok`.
#[test]
fn histograms_resume() {
    let row = |i: usize| format!("{},{i},{}\n", ["B", "A"][i % 2], u8::from(i > 50));
    let log = format!("group,pay,ok\n{}", String::from_iter((1..=100).map(row)));
    let sandbox = kept().file("ranks.csv", log);
    let estimates = |command: &str| {
        let output = sandbox.run(&format!("{command} --format json")).exits(0);
        ["middle[A]", "middle[B]", "above", "ranking"]
            .map(|it| output.measure(it)["estimate"].as_f64().unwrap())
    };
    assert_eq!(
        estimates("merge ranks.fair ranks-v1.state"),
        [30.0, 31.0, 0.5, 1.0]
    );
    assert_eq!(
        estimates("run ranks.fair ranks.csv --state ranks-v1.state"),
        [50.0, 51.0, 0.5, 1.0]
    );
}

#[test]
fn samplers_resume() {
    assert_eq!(resumed("samplers", "log.csv")["events"], 39);
}

#[cfg(feature = "parquet")]
#[test]
fn logs_of_every_format_and_changed_settings_resume() {
    let report = resumed("rates", "first.parquet second.jsonl log.csv");
    assert_eq!(report["events"], 300 + 20 + 39);
    assert!(report.to_string().contains("from 0.9 to 0.99"));
}

#[test]
fn the_first_events_join_a_seam() {
    let sandbox = kept();
    let log = String::from_utf8(sandbox.read("log.csv")).unwrap();
    // The 31st row was counted as it stood, less its last digit.
    let read = log.lines().take(32).collect::<Vec<_>>().join("\n");
    sandbox.write("read.csv", &read[..read.len() - 1]);
    let merged = sandbox
        .run("merge windows.fair windows-v1.state windows-v1.state --format json")
        .exits(0);
    let one_pass =
        sandbox.run("run windows.fair read.csv read.csv --on-bad-row skip --format json");
    assert_eq!(merged.json()["measures"], one_pass.json()["measures"]);
}

/// A position is in the text that a sheet or a drawn table becomes, so that text must never change.
#[test]
fn a_state_still_recognises_a_log_that_is_converted_to_text() {
    for (state, log, sheet, rows) in [
        ("xlsx", "logs/workbooks/staff.xlsx", "--sheet Staff", 3),
        ("xls", "logs/workbooks/staff.xls", "--sheet Staff", 3),
        ("ods", "logs/workbooks/staff.ods", "--sheet Staff", 3),
        ("psql", "engine/states/psql.txt", "", 60),
        ("markdown", "engine/states/markdown.txt", "", 60),
    ] {
        let sandbox = kept().file("log", std::fs::read(in_crate("tests").join(log)).unwrap());
        let command =
            format!("run converted.fair log {sheet} --state {state}-v1.state --format json");
        let output = sandbox.run(&command).exits(0);
        assert_eq!(output.json()["events"], rows, "{log}: {}", output.stderr);
    }
}
