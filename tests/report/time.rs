//! Stretches, alarms and periods in each format.

use crate::page::page_of;
use crate::support::Sandbox;
use crate::support::decisions::{EVENT, GAP, csv, decisions};

/// January to March 2025. The bias lasts through February, and returns for the last 10 days.
pub fn relapse() -> Sandbox {
    let rows = decisions(&[
        (31 * 144, 0.0),
        (28 * 144, 0.5),
        (21 * 144, 0.0),
        (10 * 144, 0.6),
    ]);
    let spec = format!(
        "{EVENT} assume independent
        measure gap = {GAP}
        measure latest = recent(gap, 16 days)
        require close: abs(gap) <= 0.3
        require steady: lately(abs(gap) <= 0.2)"
    );
    Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", csv(&rows))
}

/// The events and the start of the stretch of `steady`, as JSON has them.
fn stretch(sandbox: &Sandbox) -> (u64, String) {
    let report = sandbox.run("run spec.fair log.csv --format json").json();
    let stretch = &report["requirements"][1]["stretch"];
    let since = stretch["since"].as_str().unwrap();
    (stretch["events"].as_u64().unwrap(), since.to_owned())
}

#[test]
fn the_table() {
    let table = relapse().run("run spec.fair log.csv --per month").exits(3);
    insta::assert_snapshot!(table.stdout);
}

#[test]
fn times_are_shown_in_the_zone_of_the_spec_and_json_has_utc() {
    let spec = "event { at: time in \"Asia/Tokyo\", ok: bool } assume nothing
        measure rate = P(ok) measure latest = recent(rate, 16 hours)";
    let sandbox = Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", "at,ok\n2025-03-01 02:30,1\n");
    let table = sandbox.run("run spec.fair log.csv --per month").stdout;
    assert!(
        table.contains("the last 16 hours: 1 event since 2025-02-28 10:00"),
        "{table}"
    );
    let report = sandbox
        .run("run spec.fair log.csv --per month --format json")
        .json();
    assert_eq!(report["stretches"][0]["since"], "2025-02-28T01:00:00Z");
    assert_eq!(report["periods"][0]["period"], "2025-03");
    assert_eq!(report["periods"][0]["start"], "2025-02-28T15:00:00Z");
}

#[test]
fn without_a_clock_there_are_no_times() {
    let spec = "event { ok: bool } assume nothing require good: lately(P(ok) >= 0.5)";
    let sandbox = Sandbox::new().file("spec.fair", spec);
    let run = |rows| {
        let log = format!("ok\n{}", "0\n".repeat(rows));
        sandbox
            .run_with_input("run spec.fair - --format json", log)
            .json()["requirements"][0]
            .take()
    };
    let expected = serde_json::json!({
        "name": "good",
        "verdict": "violated",
        "stretch": { "events": 256 },
        "alarms": [{ "from": 256, "to": null }],
    });
    assert_eq!(run(300), expected);
    assert!(
        run(255)["note"]
            .as_str()
            .unwrap()
            .contains("end of a block")
    );
}

#[test]
fn a_spec_with_only_stretches_claims_no_assumption_and_no_single_look() {
    let spec = format!("{EVENT} assume independent require steady: lately({GAP} <= 0.2)");
    let sandbox = relapse().file("spec.fair", spec);
    let page = page_of(&sandbox, "spec.fair log.csv --guarantee pointwise");
    for text in [
        "Whatever produces the events",
        "the value over its stretch",
        "however often you look",
        "when the groups arrived",
    ] {
        assert!(page.contains(text), "no {text}");
    }
    for text in ["independent draws", "fresh draw", "look once", "many looks"] {
        assert!(!page.contains(text), "{text}");
    }
}

#[test]
fn csv_has_the_stretches_and_rows_for_each_period() {
    let sandbox = relapse();
    let (events, since) = stretch(&sandbox);
    let csv = sandbox
        .run("run spec.fair log.csv --per month --format csv")
        .stdout;
    let cells = |line: &str| {
        let cells = Vec::from_iter(line.split(','));
        [0, 3, 8, 10, 11, 12].map(|column| cells[column]).join(",")
    };
    let expected = [
        "events,name,verdict,stretch_events,stretch_since,period",
        "12960,gap,,,,",
        "12960,latest,,2448,2025-03-15T00:00:00Z,",
        "12960,close,holds,,,",
        &format!("12960,steady,violated,{events},{since},"),
        "4464,gap,,,,2025-01",
        "4464,close,holds,,,2025-01",
        "4032,gap,,,,2025-02",
        "4032,close,violated,,,2025-02",
        "4464,gap,,,,2025-03",
        "4464,close,holds,,,2025-03",
    ];
    assert_eq!(Vec::from_iter(csv.lines().map(cells)), expected);
}

#[test]
fn metrics_have_the_stretches_and_no_counter_that_can_fall() {
    let sandbox = relapse();
    let (events, since) = stretch(&sandbox);
    let since = since.parse::<jiff::Timestamp>().unwrap().as_second();
    let metrics = sandbox
        .run("run spec.fair log.csv --format prometheus")
        .stdout;
    let expected = [
        &format!(r#"fairc_requirement_stretch_events{{requirement="steady"}} {events}"#),
        &format!(
            r#"fairc_requirement_stretch_start_timestamp_seconds{{requirement="steady"}} {since}"#
        ),
        r#"fairc_recent_events{span="16 days"} 2448"#,
        r#"fairc_recent_start_timestamp_seconds{span="16 days"} 1741996800"#,
    ];
    for line in expected {
        assert!(
            metrics.lines().any(|found| found == line),
            "no {line} in\n{metrics}"
        );
    }
    assert_eq!(metrics.matches("\nfairc_mean_samples_total").count(), 2);
}

#[test]
fn the_page_puts_alarms_and_periods_where_they_were() {
    let sandbox = relapse();
    let page = page_of(&sandbox, "spec.fair log.csv --per month");
    let report = sandbox.run("run spec.fair log.csv --format json").json();
    let raised = report["requirements"][1]["alarms"][0]["from"]
        .as_f64()
        .unwrap();
    let expected = [
        "2 alarms of steady",
        &format!(
            r#"class="was-violated" d="M{:.2} "#,
            100.0 * raised / 12_960.0
        ),
        "<td>not yet</td>",
        "violated in 1 month (2025-02); holds in 2 months",
        // February is days 31 to 59 of 90, less 8% of it at each side.
        r#"class="was-violated" d="M36.93 0.0H63.07V100.0"#,
        ">Feb 2025</text>",
        "in the last 16 days</td>",
    ];
    for text in expected {
        assert!(page.contains(text), "no {text}");
    }
    // `gap` over the events and by month. The history says nothing of `latest` and `steady`.
    assert_eq!(page.matches(r#"<div class="timeline""#).count(), 2);
}

#[test]
fn little_or_no_data_draws_no_nonsense() {
    for rows in [0, 1, 7, 300] {
        let sandbox = relapse().file("log.csv", csv(&decisions(&[(rows, 0.0)])));
        for period in ["hour", "year"] {
            let page = page_of(&sandbox, &format!("spec.fair log.csv --per {period}"));
            assert!(
                page.contains("steady has raised no alarm") && !page.contains("NaN"),
                "{rows}"
            );
        }
    }
}
