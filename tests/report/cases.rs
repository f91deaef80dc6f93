//! Cases in every format.

use serde_json::{Value, json};

use crate::page::page_of;
use crate::support::Sandbox;
use crate::support::outcomes::{DAY, Logs, START};

const SPEC: &str = "
event { id: key, at: time, group: { A, B }, score: int in [0, 99] }
event outcome by id within 2 days { id: key, at: time, amount: optional int in [0, 99] }
assume nothing
/// Among closed cases.
measure lift = P(score >= 50 | any(outcome)) - P(score >= 50)
measure high = P(score >= 50)
measure came[g in group] = P(any(outcome) | group == g)
measure last = E(outcome.amount)
measure fresh = recent(P(any(outcome)), 2 days)
measure fresh_high = recent(P(score >= 50), 2 days)
require rare: lately(P(any(outcome)) <= 0.1)
require half: high >= 0.4
require alike: abs(came[A] - came[B]) <= 0.05
";

pub const JOIN: &str =
    "join.fair events.csv --with outcome=outcomes.csv --as-of 2025-01-08 --on-bad-row skip";

pub fn joined() -> Sandbox {
    let sandbox = Logs::random(1, 3000)
        .before(START + 8 * DAY)
        .sandbox()
        .file("join.fair", SPEC);
    let outcomes = [
        sandbox.read("outcomes.csv"),
        b"7,2025-01-03,oops\n8,2025-01-04,NA\n".to_vec(),
    ];
    sandbox.file("outcomes.csv", outcomes.concat())
}

fn printed(flags: &str) -> String {
    joined().run(&format!("run {JOIN} {flags}")).exits(3).stdout
}

fn text_of(report: &Value, key: &str) -> String {
    let texts = report[key].as_array().unwrap().iter();
    Vec::from_iter(texts.map(|text| text.as_str().unwrap())).join("\n")
}

#[test]
fn the_table() {
    insta::assert_snapshot!(printed("--per week"));
}

#[test]
fn the_table_of_sequences() {
    let sandbox = Logs::random(1, 3000).sandbox();
    insta::assert_snapshot!(
        sandbox
            .run("run steps.fair events.csv --as-of latest")
            .exits(0)
            .stdout
    );
}

#[test]
fn json_has_the_entries_in_the_order_of_the_spec_and_tells_their_means_apart() {
    let report: Value = printed("--format json --per week").parse().unwrap();
    let names =
        |of: &Value| Vec::from_iter(of.as_array().unwrap().iter().map(|it| it["name"].clone()));
    assert_eq!(
        names(&report["measures"]),
        [
            "lift",
            "high",
            "came[A]",
            "came[B]",
            "last",
            "fresh",
            "fresh_high"
        ]
    );
    assert_eq!(names(&report["requirements"]), ["rare", "half", "alike"]);
    let at_once = &report["measures"][1]["means"][0];
    let mut of_lift = report["measures"][0]["means"].as_array().unwrap().iter();
    let closed = of_lift
        .find(|mean| mean["name"] == at_once["name"])
        .unwrap();
    assert_eq!(
        [&at_once["over"], &closed["over"]],
        [&Value::Null, &json!("closed_cases")]
    );
    assert_eq!(
        [&at_once["count"], &closed["count"]],
        [&report["events"], &report["cases"]["closed"]]
    );
    assert_eq!(report["skipped"], 1);
    let reasons = report["skipped_because"].as_object().unwrap();
    assert!(reasons.keys().all(|reason| reason.starts_with("outcome: ")));
    assert_eq!(
        report["taken_as_missing"],
        json!({ "outcome.amount": ["NA"] })
    );
    assert_eq!(report["closed_cases_reach"], "2025-01-06T23:00:00Z");
    let periods = report["periods"].as_array().unwrap();
    assert_eq!(
        names(&periods[1]["measures"]),
        ["lift", "high", "came[A]", "came[B]", "last"]
    );
    let closed = periods
        .iter()
        .map(|period| period["closed_cases"].as_u64().unwrap());
    assert_eq!(report["cases"]["closed"], closed.sum::<u64>());
}

#[test]
fn csv_says_what_each_row_is_over() {
    let csv = printed("--format csv --per day");
    let lines = Vec::from_iter(csv.lines());
    assert!(
        lines[0].ends_with(",stretch_events,stretch_since,period,over,closed_cases,open_cases")
    );
    let report: Value = printed("--format json").parse().unwrap();
    let cases = format!("{},{}", report["cases"]["closed"], report["cases"]["open"]);
    assert!(lines[1].ends_with(&format!(",closed_cases,{cases}")));
    assert!(lines[2].ends_with(&format!(",events,{cases}")));
    assert!(
        lines
            .last()
            .unwrap()
            .contains(",2025-01-08,closed_cases,0,")
    );
}

#[test]
fn the_metrics() {
    let metrics = printed("--format prometheus");
    let series = metrics.lines().filter(|line| !line.starts_with('#'));
    let names = Vec::from_iter(series.map(|line| line.rsplit_once(' ').unwrap().0));
    assert_eq!(
        names.len(),
        std::collections::HashSet::<_>::from_iter(&names).len()
    );
    let about_cases = |line: &&str| {
        ["case", "follow_up", "late_"]
            .iter()
            .any(|word| line.contains(word))
    };
    insta::assert_snapshot!(Vec::from_iter(metrics.lines().filter(about_cases)).join("\n"));
}

#[test]
fn the_page_plots_each_measure_over_what_it_counts() {
    let page = page_of(&joined(), JOIN);
    let after = |name: &str| {
        let summary = page
            .split_once(&format!("The interval of {name} over time. After "))
            .unwrap()
            .1;
        summary
            .split_once(" it is")
            .unwrap()
            .0
            .split_once(' ')
            .unwrap()
            .1
            .to_owned()
    };
    assert_eq!(
        ["lift", "high", "came[A]"].map(after),
        ["closed cases", "events", "closed cases"]
    );
    assert!(page.contains("are still open") && page.contains("closed cases seen"));
}

#[test]
fn a_join_in_which_nothing_matches_shows_a_key_of_each_side_as_text() {
    let sandbox = joined()
        .file(
            "events.csv",
            "id,at,group,score\n<b>007</b>,2025-01-01,A,1\n",
        )
        .file("outcomes.csv", "id,at,amount\n=7,2025-01-02,1\n");
    let command = format!("run {JOIN} --state s.state --format json");
    for _ in 0..2 {
        let warnings = text_of(&sandbox.run(&command).json(), "warnings");
        assert!(
            warnings.contains("\"<b>007</b>\"") && warnings.contains("\"=7\""),
            "{warnings}"
        );
    }
    let page = page_of(&sandbox, JOIN);
    assert!(page.contains("&lt;b&gt;007") && !page.contains("<b>007"));
    let has_keys = || String::from_utf8_lossy(&sandbox.read("s.state")).contains("<b>007");
    assert!(has_keys());
    sandbox.write(
        "outcomes.csv",
        "id,at,amount\n=7,2025-01-02,1\nx,2025-01-09,1\n",
    );
    sandbox.write(
        "events.csv",
        "id,at,group,score\n<b>007</b>,2025-01-01,A,1\nx,2025-01-09,A,1\n",
    );
    let report = sandbox.run(&command.replace("01-08", "01-09")).json();
    assert_eq!(
        (text_of(&report, "warnings").as_str(), has_keys()),
        ("", false)
    );
}

#[test]
fn repeated_keys_and_a_look_at_the_latest_time_are_pointed_out() {
    let spec = SPEC.replace("nothing", "independent confidence 95% pointwise");
    let sandbox = joined().file("join.fair", spec);
    let keys = Logs::random(1, 3000).before(START + 8 * DAY).events;
    let repeats =
        keys.len() - std::collections::HashSet::<_>::from_iter(keys.iter().map(|row| row.id)).len();
    for (as_of, has_caveat) in [("2025-01-08", false), ("latest", true)] {
        let report = sandbox
            .run(&format!(
                "run {} --format json",
                JOIN.replace("2025-01-08", as_of)
            ))
            .json();
        let count = format!(
            "at least {},{:03} cases opened with the key",
            repeats / 1000,
            repeats % 1000
        );
        assert!(text_of(&report, "warnings").contains(&count), "{report}");
        assert_eq!(
            text_of(&report, "caveats").contains("depends on their outcomes"),
            has_caveat
        );
    }
}

#[test]
fn without_a_deadline_the_report_says_that_the_logs_were_taken_to_be_finished() {
    let spec = "event by id { id: key, step: { Asked, Denied } } assume markov measure denied = P(Asked -> Denied)";
    let log = "id,step\n1,Asked\n2,Asked\n3,Asked\n1,Denied\n";
    let sandbox = Sandbox::new().file("s.fair", spec).file("l.csv", log);
    let table = sandbox.run("run s.fair l.csv").exits(0).stdout;
    assert!(
        table.starts_with("4 events\n3 cases, all closed: the logs were taken to be finished\n\n"),
        "{table}"
    );
    let report = sandbox.run("run s.fair l.csv --format json").json();
    let endings = report["cases_ended_before_step"].as_object().unwrap();
    assert_eq!(Vec::from_iter(endings.values()), [2]);
    assert!(text_of(&report, "warnings").contains("can hide a gap: 2 for `P("));
}
