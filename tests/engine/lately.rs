//! `lately` through the command.

use serde_json::Value;

use crate::support::Sandbox;
use crate::support::decisions::{
    Decision, EVENT, GAP, SECONDS_APART, START, csv, decisions, formatted, shuffled,
};

const RUN: &str = "run spec.fair log.csv --format json";

/// Fair, biased from event 6,000 to 9,000, fair again, and biased from event 27,000 on.
fn relapse() -> Vec<Decision> {
    decisions(&[(6000, 0.0), (3000, 0.5), (18_000, 0.0), (3000, 0.5)])
}

fn sandbox(rows: &[Decision]) -> Sandbox {
    let spec = format!(
        "{EVENT} assume independent
        measure gap = {GAP}
        measure weekly = recent(gap, 7 days)
        measure latest = recent(gap, 1600 events)
        require steady: lately(abs(gap) <= 0.15)"
    );
    Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", csv(rows))
}

#[test]
fn each_spell_of_bias_raises_one_alarm() {
    let report = sandbox(&relapse()).run(RUN).exits(3).json();
    let steady = &report["requirements"][0];
    let [first, second] = &steady["alarms"].as_array().unwrap()[..] else {
        panic!("{steady}");
    };
    let number = |value: &Value| value.as_i64().unwrap();
    assert!((6000..8000).contains(&number(&first["from"])), "{first}");
    assert!((9000..15_000).contains(&number(&first["to"])), "{first}");
    assert!(
        (27_000..29_000).contains(&number(&second["from"])),
        "{second}"
    );
    assert!(second["to"].is_null() && second["to_time"].is_null());
    let last_before = START + (number(&first["from"]) - 1) * SECONDS_APART;
    assert_eq!(first["from_time"], formatted(last_before, "%FT%TZ"));
    assert!(number(&steady["stretch"]["events"]) < 3000, "{steady}");
    // Event 26,000 is on June 30.
    assert!(
        steady["stretch"]["since"].as_str().unwrap() > "2025-06-30",
        "{steady}"
    );
}

#[test]
fn a_past_alarm_does_not_set_the_exit_status() {
    let report = sandbox(&relapse()[..27_000]).run(RUN).exits(0).json();
    assert_eq!(
        report["requirements"][0]["alarms"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn reports_are_the_same_for_any_threads_and_batches() {
    // Padded, since threads share only a large file.
    let log = csv(&relapse()).replace('\n', &format!(",{}\n", "x".repeat(150)));
    let sandbox = sandbox(&[]).file("log.csv", &log);
    let last = |flags: &str| {
        let output = sandbox.run(&format!("{RUN} --per week {flags}"));
        output.exits(3).json()
    };
    let expected = last("--threads 1");
    for flags in [
        "--threads 3",
        "--threads 3 --every 7001",
        "--threads 1 --every 997",
        "--report page.html",
    ] {
        assert_eq!(last(flags), expected, "{flags}");
    }
    let piped = sandbox.run_with_input("run spec.fair - --format json --per week", log);
    assert_eq!(piped.json(), expected);
}

#[test]
fn restarts_change_nothing() {
    let rows = relapse();
    let sandbox = sandbox(&[]);
    for end in [0, 100, 256, 6500, 7681, 9300, 27_900, 30_000] {
        // With no line end, the last row is taken back and counted again by the next run.
        sandbox.write("log.csv", csv(&rows[..end]).trim_end());
        let resumed = sandbox.run(&format!("{RUN} --per month --state s.state"));
        let one_pass = sandbox.run(&format!("{RUN} --per month"));
        assert_eq!(resumed.json(), one_pass.json(), "{end}");
    }
    let shown = sandbox
        .run("merge spec.fair s.state --format json")
        .exits(3);
    let one_pass = sandbox.run(&format!("{RUN} --per month"));
    assert_eq!(shown.json(), one_pass.json());
}

#[test]
fn two_states_are_not_joined() {
    let rows = decisions(&[(1200, 0.0)]);
    let sandbox = sandbox(&rows[..600]).file("later.csv", csv(&rows[600..]));
    sandbox.run("run spec.fair log.csv --state a.state");
    sandbox.run("run spec.fair later.csv --state b.state");
    let refusal = sandbox.run("merge spec.fair a.state b.state").exits(1);
    let refusal = refusal.says("cannot merge b.state").says("`lately`");
    assert!(!refusal.stderr.contains("--method"), "{}", refusal.stderr);
}

#[test]
fn one_late_row_in_a_hundred_gets_a_warning() {
    let rows = decisions(&[(2000, 0.0)]);
    let is_warned = |sandbox: Sandbox| sandbox.run(RUN).stderr.contains("sort the log by time");
    let with_late = |late: usize| sandbox(&[&rows[late..], &rows[..late]].concat());
    assert!(!is_warned(with_late(19)));
    assert!(is_warned(with_late(20)));
    let by_time = format!("{EVENT} assume nothing measure weekly = recent({GAP}, 7 days)");
    assert!(!is_warned(
        sandbox(&shuffled(&rows)).file("spec.fair", by_time)
    ));
}

#[test]
fn a_pointwise_spec_may_be_watched_if_it_has_only_stretches() {
    let spec = format!("{EVENT} assume nothing require steady: lately({GAP} <= 0.1)");
    let sandbox = sandbox(&[]).file("only.fair", spec);
    let follow = |spec| {
        let command = format!("run {spec} - --follow --guarantee pointwise --every 256");
        sandbox.run_with_input(&command, csv(&decisions(&[(1024, 0.8)])))
    };
    assert!(!follow("only.fair").exits(3).stdout.contains("one look"));
    follow("spec.fair").exits(2).says("voids a `pointwise`");
}
