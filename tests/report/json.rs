use serde_json::json;

use crate::fixtures::{audit, biased, empty_report};
use crate::support::Sandbox;

#[test]
fn the_promised_keys() {
    let output = audit(&(biased(250) + ",1\nC,1\n"))
        .run("run spec.fair log.csv --format json --on-bad-row skip");
    let (report, rate) = (output.json(), output.measure("rate[B]"));
    assert_eq!(output.stdout.lines().count(), 1);
    assert_eq!(
        (&report["events"], &report["skipped"]),
        (&json!(2001), &json!(1))
    );
    assert_eq!(report["missing"], json!({ "group": 1 }));
    assert_eq!(
        Vec::from_iter(report["skipped_because"].as_object().unwrap().values()),
        [1]
    );
    assert_eq!(
        report["requirements"][0],
        json!({ "name": "four_fifths", "verdict": "violated", "witnesses": ["A", "B"] })
    );
    assert_eq!(
        report["settings"],
        json!({ "assumption": "independent", "confidence": 0.95, "guarantee": "uniform", "jointly": false, "method": "tight" })
    );
    assert_eq!(
        (&rate["estimate"], &rate["index"]),
        (&json!(0.25), &json!({ "group": "B" }))
    );
    assert_eq!(
        rate["means"],
        json!([{ "name": "P(granted | B)", "group": "B", "count": 1000, "estimate": 0.25 }])
    );
    assert_eq!(output.measure("parity").get("index"), None);
}

#[test]
fn what_is_unknown_or_unbounded_is_null() {
    let impact = audit("A,0\nA,0\nB,1\nB,0\n")
        .run("run spec.fair log.csv --format json")
        .measure("impact");
    assert!(impact["estimate"].is_null() && impact["high"].is_null() && impact["low"].is_f64());
    assert_eq!(impact["note"], "a divisor's estimate is 0");
}

#[test]
fn events_include_those_that_where_leaves_out() {
    let spec = "event { old: bool, y: bool } assume independent where old measure m = P(y)";
    let sandbox = Sandbox::new()
        .file("s.fair", spec)
        .file("l.csv", "old,y\n1,1\n0,1\n0,0\n");
    let report = sandbox
        .run("run s.fair l.csv --format json")
        .exits(0)
        .json();
    assert_eq!(
        (&report["events"], &report["filtered_out"]),
        (&json!(3), &json!(2))
    );
}

#[test]
fn a_mean_is_named_as_the_spec_would_write_it() {
    let cases = [
        ("E(x | A)", "E(x | A)"),
        ("P(A)", "P(A)"),
        ("P(y | not missing(x))", "P(y | not missing(x))"),
        ("P(y | A and x > 1)", "P(y | A and x > 1)"),
    ];
    for (mean, name) in cases {
        let report = json!(empty_report(&format!(
            "event {{ g: optional {{ A, B }}, x: optional int in [0, 9], y: bool, old: bool }}
            assume independent where old measure m = {mean}"
        )));
        assert_eq!(report["measures"][0]["means"][0]["name"], name);
    }
}

#[test]
fn a_mixing_time_is_a_number() {
    let report = json!(empty_report(
        "event { y: bool } assume mixing 2.5 measure m = P(y)"
    ));
    assert_eq!(report["settings"]["assumption"], "mixing");
    assert_eq!(report["settings"]["mixing_time"], 2.5);
}
