//! The two plans of a spec with follow-ups, and when `fairc explain` says that each is counted.

use std::collections::BTreeSet;

use fairc::__private::plan::Plan;
use serde_json::json;

use crate::compile;
use crate::support::Sandbox;

const EVENTS: &str = r#"event { loan: key, at: time, granted: bool }
    event payment by loan within 90 days { loan: key, at: time, late: bool, fee: int in [0, 9] from "f" }
    event appeal by loan within 30 days { loan: key, at: time }
    assume independent"#;

const ITEMS: &str = "measure gap = P(granted | any(appeal)) - rate
    measure rate = P(granted)
    measure fees = P(sum(p in payment: p.fee) > 3 | any(p in payment: p.late) and payment.fee > 1)
    require later: rate > P(any(appeal))
    require now: rate < 0.9 * P(not granted)";

fn fingerprints(plan: &Plan) -> BTreeSet<u128> {
    plan.tallies.iter().map(|it| it.fingerprint.0).collect()
}

fn of_closed_cases(text: &str) -> BTreeSet<u128> {
    fingerprints(compile(text).1.closed.as_ref().unwrap())
}

#[test]
fn a_mean_over_closed_cases_shares_nothing_with_the_same_over_events() {
    let (_, plan) = compile(&format!("{EVENTS} {ITEMS}"));
    let closed = plan.closed.as_deref().unwrap();
    for (plan, expected) in [
        (&*plan, vec!["rate", "now"]),
        (closed, vec!["gap", "fees", "later"]),
    ] {
        let measures = plan.measures.iter().map(|item| &item.name);
        let requirements = plan.requirements.iter().map(|item| &item.name);
        assert_eq!(Vec::from_iter(measures.chain(requirements)), expected);
        assert!(plan.tallies.iter().any(|it| it.label == "P(granted)"));
    }
    assert!(fingerprints(&plan).is_disjoint(&fingerprints(closed)));
}

#[test]
fn jointly_divides_one_delta_over_both_plans() {
    let (_, plan) = compile(&format!("{EVENTS} {ITEMS} confidence 90% jointly"));
    let spent = |plan: &Plan| -> f64 {
        let parts = plan.quantities.iter().flat_map(|it| &it.parts);
        parts.map(|part| part.delta).sum()
    };
    // Two items of five, and three.
    assert!((spent(&plan) - 0.04).abs() < 1e-15);
    assert!((spent(plan.closed.as_ref().unwrap()) - 0.06).abs() < 1e-15);
}

#[test]
fn binders_names_and_order_do_not_change_an_outcome() {
    let rewritten = r#"assume independent
        require later: P(granted) > P(any(a in appeal: true))
        measure fees = P(3 < sum(x in payment: x.cost) | payment.cost > 1 and any(y in payment: y.slow))
        measure gap = P(granted | any(appeal)) - P(granted)
        event appeal by id within 30 days { at: time, id: key from "loan" }
        event payment by id within 2160 hours { cost: int in [0, 9] from "f", slow: bool from "late", id: key from "loan", at: time }
        event { granted: bool, id: key from "loan", at: time }"#;
    assert_eq!(
        of_closed_cases(&format!("{EVENTS} {ITEMS}")),
        of_closed_cases(rewritten)
    );
}

#[test]
fn whatever_changes_an_outcome_changes_a_fingerprint() {
    let text = format!("{EVENTS} {ITEMS}");
    let original = of_closed_cases(&text);
    for (from, to) in [
        ("90 days", "91 days"),
        ("\"f\"", "\"g\""),
        ("any(p in", "all(p in"),
        (": p.late", ": not p.late"),
        ("late: bool", "late: optional bool"),
        (
            "{ loan: key, at: time }",
            "{ loan: key from \"id\", at: time }",
        ),
        ("appeal", "complaint"),
    ] {
        assert!(
            !of_closed_cases(&text.replace(from, to)).is_subset(&original),
            "{to}"
        );
    }
}

#[test]
fn explain_says_when_each_item_is_counted() {
    let sandbox = Sandbox::new().file("spec.fair", format!("{EVENTS} {ITEMS}"));
    let explained = sandbox
        .run("explain spec.fair --format json")
        .exits(0)
        .json();
    let now = json!({ "when": "at_once" });
    let later = json!({ "when": "at_deadline", "seconds": 7_776_000.0 });
    let entries = ["measures", "requirements"].map(|key| explained[key].as_array().unwrap());
    let found = entries.into_iter().flatten();
    assert_eq!(
        Vec::from_iter(found.map(|it| (it["name"].as_str().unwrap(), &it["counted"]))),
        [
            ("gap", &later),
            ("rate", &now),
            ("fees", &later),
            ("later", &later),
            ("now", &now)
        ]
    );
    let text = sandbox.run("explain spec.fair").exits(0).stdout;
    assert!(text.contains("gap\n  counted      when its case closes, 90 days after it opened\n"));
    assert!(text.contains("now\n  counted      at once"));
}

#[test]
fn sequences_are_counted_when_they_close() {
    for (within, expected) in [
        (
            "within 12 hours",
            "when its case closes, 12 hours after it opened",
        ),
        ("", "at the end of the logs"),
    ] {
        let spec = format!(
            "event by k {within} {{ k: key, at: time, s: {{ A, B }} }} assume markov measure m = P(A -> B)"
        );
        let output = Sandbox::new()
            .file("spec.fair", spec)
            .run("explain spec.fair");
        assert!(output.exits(0).stdout.contains(expected), "{within}");
    }
}
