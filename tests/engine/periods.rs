//! `--per`, against plain counts.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::Sandbox;
use crate::support::decisions::{
    Decision, EVENT, GAP, assert_gap, csv, decisions, formatted, shuffled,
};

const RUN: &str = "run spec.fair log.csv --format json";

/// January to March 2025, of which February is biased.
fn quarter() -> Vec<Decision> {
    decisions(&[(31 * 144, 0.0), (28 * 144, 0.3), (31 * 144, 0.0)])
}

fn sandbox(rows: &[Decision]) -> Sandbox {
    let spec = format!(
        "{EVENT} assume nothing
        measure gap = {GAP}
        measure weekly = recent(gap, 7 days)
        require close: abs(gap) <= 0.2
        require close_now: abs(weekly) <= 0.9"
    );
    Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", csv(rows))
}

/// `format` gives a row's period.
#[track_caller]
fn assert_periods(report: &Value, rows: &[Decision], format: &str) {
    let mut expected = BTreeMap::<String, Vec<Decision>>::new();
    for &row in rows {
        expected
            .entry(formatted(row.at, format))
            .or_default()
            .push(row);
    }
    let periods = report["periods"].as_array().unwrap();
    assert_eq!(periods.len(), expected.len());
    for (period, (name, rows)) in periods.iter().zip(expected) {
        assert_eq!(period["period"], name);
        assert_eq!(period["events"], rows.len());
        assert_gap(&period["measures"][0], &rows);
    }
}

#[test]
fn periods_equal_plain_counts_in_any_order() {
    let rows = quarter();
    let sandbox = sandbox(&shuffled(&rows));
    let periods = [
        ("hour", "%FT%H:00+00:00"),
        ("day", "%F"),
        ("week", "%G-W%V"),
        ("month", "%Y-%m"),
        ("quarter", "2025-Q1"),
        ("year", "%Y"),
    ];
    for (period, format) in periods {
        let report = sandbox.run(&format!("{RUN} --per {period}")).json();
        assert_periods(&report, &rows, format);
    }
}

#[test]
fn a_period_is_a_log_of_its_own_and_does_not_set_the_exit_status() {
    let rows = quarter();
    let sandbox = sandbox(&rows);
    let report = sandbox.run(&format!("{RUN} --per month")).exits(0).json();
    sandbox.write("log.csv", csv(&rows[31 * 144..59 * 144]));
    let alone = sandbox.run(RUN).exits(3).json();
    let expected = serde_json::json!({
        "period": "2025-02",
        "start": "2025-02-01T00:00:00Z",
        "end": "2025-03-01T00:00:00Z",
        "events": 4032,
        "measures": [alone["measures"][0]],
        "requirements": [alone["requirements"][0]],
    });
    assert_eq!(report["periods"][1], expected);
}

#[test]
fn threads_and_merged_states_give_one_pass() {
    let rows = shuffled(&quarter());
    let padded = csv(&rows).replace('\n', &format!(",{}\n", "x".repeat(400)));
    let sandbox = sandbox(&[]).file("log.csv", padded);
    let one_pass = sandbox.run(&format!("{RUN} --per day --threads 1")).json();
    assert_eq!(
        sandbox.run(&format!("{RUN} --per day --threads 3")).json(),
        one_pass
    );
    for (piece, rows) in rows.chunks(5000).enumerate() {
        sandbox.write("log.csv", csv(rows));
        sandbox.run(&format!("{RUN} --per day --state {piece}.state"));
    }
    for flags in ["", "--per day"] {
        let command = format!("merge spec.fair 2.state 0.state 1.state --format json {flags}");
        let merged = sandbox.run(&command).exits(0).json();
        assert_periods(&merged, &rows, "%F");
        assert_eq!(merged, one_pass);
    }
}

#[test]
fn a_state_keeps_its_period() {
    let rows = quarter();
    let sandbox = sandbox(&rows[..5000]);
    let run = |flags: &str| sandbox.run(&format!("{RUN} {flags}"));
    run("--state monthly.state --per month");
    run("--state plain.state");
    sandbox.write("log.csv", csv(&rows));
    assert_periods(&run("--state monthly.state").json(), &rows, "%Y-%m");
    run("--state monthly.state --per week")
        .exits(1)
        .says("monthly.state")
        .says("month");
    run("--state plain.state --per week")
        .exits(1)
        .says("cannot use plain.state");
    for states in [
        "plain.state --per month",
        "monthly.state plain.state",
        "plain.state monthly.state",
    ] {
        let merge = sandbox.run(&format!("merge spec.fair {states}"));
        merge.exits(1).says("cannot merge").says("period");
    }
}

#[test]
fn misuse_is_refused_with_its_reason() {
    let sandbox = sandbox(&decisions(&[(61_000, 0.0)]))
        .file(
            "timeless.fair",
            "event { approved: bool } assume independent measure p = P(approved)",
        )
        .file(
            "mixing.fair",
            format!("{EVENT} assume mixing 5 measure p = P(approved)"),
        );
    for command in ["run timeless.fair log.csv", "merge timeless.fair s.state"] {
        for flag in ["--per day", "--as-of now", "--as-of latest"] {
            let refusal = sandbox.run(&format!("{command} {flag}"));
            refusal.exits(2).says("needs a time field");
        }
    }
    sandbox
        .run("run mixing.fair log.csv --per day")
        .exits(2)
        .says("mixing");
    sandbox
        .run(&format!("{RUN} --per fortnight"))
        .exits(2)
        .says("quarter");
    sandbox
        .run(&format!("{RUN} --per hour"))
        .exits(1)
        .says("10,000");
}

#[cfg(feature = "parquet")]
#[test]
#[ignore = "needs the public decision logs"]
fn police_stops_by_month_in_either_zone_on_any_machine() {
    let sandbox = Sandbox::new().copy(crate::support::public_data("MplsStops.parquet"));
    let months = |zone: &str, machine_zone: &str| {
        let spec = format!(
            r#"event {{ date: time in "{zone}", race: optional {{ Black, White, Other = _ }}, personSearch: optional bool }}
            assume independent
            measure black = P(personSearch | Black)
            measure white = P(personSearch | White)"#
        );
        sandbox.write("spec.fair", spec);
        let mut command =
            sandbox.command("run spec.fair MplsStops.parquet --per month --format json");
        let output = command.env("TZ", machine_zone).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let counts = |period: &Value| {
            [0, 1].map(|measure| {
                let mean = &period["measures"][measure]["means"][0];
                let count = mean["count"].as_f64().unwrap();
                (
                    (mean["estimate"].as_f64().unwrap_or(0.0) * count).round() as u64,
                    count as u64,
                )
            })
        };
        Vec::from_iter(report["periods"].as_array().unwrap().iter().map(counts))
    };
    for machine_zone in ["UTC", "Asia/Kathmandu", "America/Los_Angeles"] {
        let (local, utc) = (
            months("America/Chicago", machine_zone),
            months("UTC", machine_zone),
        );
        assert_eq!((local.len(), utc.len()), (12, 13));
        assert_eq!(local[0], [(205, 1051), (75, 942)]);
        assert_eq!(local[11], [(195, 926), (63, 753)]);
        assert_eq!(utc[0], [(204, 1040), (72, 926)]);
    }
}
