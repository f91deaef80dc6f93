//! `recent` and `--as-of` through the command, against plain counts.

use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::json;

use crate::support::decisions::{
    Decision, EVENT, GAP, START, assert_gap, csv, decisions, formatted, shuffled,
};
use crate::support::{Output, Sandbox};

const RUN: &str = "run spec.fair log.csv --format json";
const DAY: i64 = 86_400;

/// The 40 days from 2025-01-01.
fn forty_days() -> Vec<Decision> {
    decisions(&[(40 * 144, 0.1)])
}

fn sandbox(span: &str, rows: &[Decision]) -> Sandbox {
    let spec =
        format!("{EVENT} assume nothing measure gap = {GAP} measure latest = recent(gap, {span})");
    Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", csv(rows))
}

/// With a span of 16 days each bucket is a day, so the window is the last day and the 16 before it.
#[track_caller]
fn assert_window_ends_on(day: i64, output: &Output, rows: &[Decision]) {
    let times = START + (day - 16) * DAY..START + (day + 1) * DAY;
    let rows = Vec::from_iter(rows.iter().copied().filter(|row| times.contains(&row.at)));
    assert_gap(&output.measure("latest"), &rows);
    let since = formatted(times.start, "%FT%TZ");
    assert_eq!(
        output.json()["stretches"],
        json!([{ "span": "16 days", "events": rows.len(), "since": since }])
    );
}

fn now() -> i64 {
    SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap()
        .as_secs() as i64
}

#[test]
fn a_window_of_time_equals_plain_counts_in_any_order_and_after_a_merge() {
    let rows = shuffled(&forty_days());
    let sandbox = sandbox("16 days", &rows);
    let output = sandbox.run(RUN).exits(0);
    assert_window_ends_on(39, &output, &rows);
    assert_gap(&output.measure("gap"), &rows);
    // One replica stopped long before the others.
    let (early, late): (Vec<_>, Vec<_>) = rows
        .iter()
        .partition(|row| row.at < START + 30 * DAY && row.approved);
    for (name, rows) in [("a", &early[..]), ("b", &late[..999]), ("c", &late[999..])] {
        sandbox.write("log.csv", csv(rows));
        sandbox.run(&format!("{RUN} --state {name}")).exits(0);
    }
    for states in ["a b c", "c b a"] {
        let merged = sandbox.run(&format!("merge spec.fair {states} --format json"));
        assert_eq!(
            merged.exits(0).json()["measures"],
            output.json()["measures"]
        );
    }
}

#[test]
fn a_window_of_events_equals_plain_counts() {
    let rows = decisions(&[(5050, 0.1)]);
    let output = sandbox("1600 events", &rows).run(RUN).exits(0);
    assert_gap(&output.measure("latest"), &rows[3400..]);
    assert_eq!(output.json()["stretches"][0]["events"], 1650);
}

#[test]
fn a_date_is_its_whole_day_and_later_rows_are_skipped() {
    let rows = forty_days();
    let sandbox = sandbox("16 days", &shuffled(&rows));
    let output = sandbox.run(&format!("{RUN} --as-of 2025-01-31")).exits(0);
    assert_window_ends_on(30, &output, &rows);
    let report = output.json();
    assert_eq!([&report["events"], &report["skipped"]], [31 * 144, 9 * 144]);
    assert_eq!(report["as_of"], "2025-01-31T23:59:59.999999Z");
    let at_noon = sandbox.run(&format!("{RUN} --as-of 2025-01-01T13:00+01:00"));
    assert_eq!(at_noon.json()["events"], 73);
    assert_eq!(
        sandbox.run(&format!("{RUN} --as-of latest")).json(),
        sandbox.run(RUN).json()
    );
    for time in ["yesterday", "31/01/2025", "2025-02-30", "1800-01-01"] {
        sandbox
            .run(&format!("{RUN} --as-of {time}"))
            .exits(2)
            .says(time)
            .says("is not a time");
    }
}

#[test]
fn a_later_time_moves_the_window_and_leaves_the_state_alone() {
    let rows = forty_days();
    let sandbox = sandbox("16 days", &rows[..5000]);
    let run = |flags: &str| {
        sandbox
            .run(&format!("{RUN} --state s.state {flags}"))
            .exits(0)
    };
    assert_window_ends_on(45, &run("--as-of 2025-02-15"), &rows[..5000]);
    let empty = run("--as-of now").measure("latest");
    assert_eq!(
        empty["note"],
        "no data for Male, Female in the last 16 days"
    );
    sandbox.write("log.csv", csv(&rows));
    assert_window_ends_on(39, &run(""), &rows);
    let merged = sandbox.run("merge spec.fair s.state --format json --as-of 2025-02-15");
    assert_window_ends_on(45, &merged, &rows);
}

#[test]
fn a_state_cannot_go_back_in_time() {
    let sandbox = sandbox("16 days", &forty_days());
    let run = |flags: &str| sandbox.run(&format!("{RUN} --state s.state {flags}"));
    // After the header and 31 days.
    run("--as-of 2025-01-31").exits(1).says("4466");
    assert_eq!(run("").exits(0).json()["events"], 40 * 144);
    let merge = sandbox.run("merge spec.fair s.state --as-of 2025-02-08");
    for refusal in [run("--as-of 2025-02-08"), merge] {
        refusal.exits(1).says("s.state, 2025-02-09 23:50:00");
    }
}

#[test]
fn a_row_from_the_future_cannot_empty_the_window() {
    let mut rows = forty_days();
    rows[100].at = now() + 3 * DAY;
    let sandbox = sandbox("16 days", &rows);
    sandbox.run(RUN).exits(1).says("102");
    let output = sandbox.run(&format!("{RUN} --on-bad-row skip"));
    assert_window_ends_on(39, &output, &rows);
    let until_now = sandbox.run(&format!("{RUN} --as-of now")).exits(0);
    assert_eq!(until_now.json()["skipped"], 1);
}

#[cfg(unix)]
#[test]
fn now_keeps_moving_while_a_log_is_followed() {
    use std::io::Write;

    let spec = "event { at: time, approved: bool } assume nothing
        require busy: recent(P(approved), 4 seconds) >= 0.5";
    let sandbox = Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", "at,approved\n");
    let running = crate::running::Running::start(&sandbox, &format!("{RUN} --follow --as-of now"));
    running.wait_until(|| running.text("out").contains("undecided"));
    // Later than the start of the run, as the rows of a live log are.
    let rows = format!("{},1\n", now() + 2).repeat(500);
    let mut log = std::fs::OpenOptions::new()
        .append(true)
        .open(sandbox.path("log.csv"))
        .unwrap();
    log.write_all(rows.as_bytes()).unwrap();
    running.wait_until(|| {
        running
            .text("err")
            .contains("from holds to undecided by event 500")
    });
    let (_, report) = running.stop("TERM");
    assert_eq!(
        [&report["events"], &report["stretches"][0]["events"]],
        [500, 0]
    );
}
