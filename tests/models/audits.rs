//! `eval`, `calibrate` and `plan` with quantiles, cuts, `auc`, weights, roots and guards.

use crate::support::Output;
use crate::{assert_near, run_on};

const EVENT: &str = "event { g: { A, B, C, D }, x: int in [0, 9], t: bool }";

/// Independent draws. P(x ≤ t) is 0.2, 0.5, 0.9 and 1 for t from 1 to 4, and nobody is in D.
fn model() -> String {
    let events = [
        ("A", 1, false, 0.2),
        ("A", 2, true, 0.1),
        ("B", 2, false, 0.2),
        ("A", 3, true, 0.2),
        ("B", 3, false, 0.2),
        ("C", 4, true, 0.1),
    ];
    let numbered = || events.iter().enumerate();
    let to =
        Vec::from_iter(numbered().map(|(at, event)| format!("S{at} = {}", event.3))).join(", ");
    let state = |(at, (g, x, t, _)): (usize, &(&str, u8, bool, f64))| {
        format!("[states.S{at}]\nemit = {{ g = \"{g}\", x = {x}, t = {t} }}\nto = {{ {to} }}\n")
    };
    numbered().map(state).collect()
}

/// Runs a command on a spec whose measures are `m0`, `m1` and so on.
fn run(command: &str, settings: &str, measures: &[&str]) -> Output {
    let mut spec = format!("{EVENT}\n{settings}\n");
    for (position, measure) in measures.iter().enumerate() {
        spec += &format!("measure m{position} = {measure}\n");
    }
    run_on(&spec, &model(), &format!("{command} --format json"))
}

#[test]
fn eval_gives_the_values_of_the_stationary_distribution() {
    let cases = [
        ("median(x)", Some(2.0)),
        ("quantile(0.51, x)", Some(3.0)),
        ("quantile(0.2, x)", Some(1.0)),
        ("quantile(0.4, x | A)", Some(1.0)),
        ("median(x | D)", None),
        ("P(x > median(x) | A)", Some(0.4)),
        ("P(x < median(x) | A)", Some(0.4)),
        ("P(t | x >= median(x))", Some(0.5)),
        ("P(x > median(x | D))", None),
        // All of the 1s, and a sixth of the 2s.
        (
            "P(A | in_quantiles(x, 0, 0.25))",
            Some((0.2 + 0.1 / 6.0) / 0.25),
        ),
        ("P(in_quantiles(x, 0.7, 1) | B)", Some(0.25)),
        ("P(t | C and in_quantiles(x, 0, 0.9))", None),
        (
            "auc(x, t)",
            Some((0.1 * 0.3 + 0.2 * 0.5 + 0.1 * 0.6) / (0.4 * 0.6)),
        ),
        ("auc(x, t | B)", None),
        ("P(t by x)", Some(1.2 / 2.4)),
        ("sqrt(E(x ^ 2))", Some(6.6f64.sqrt())),
        ("sqrt(P(A) - 0.5)", Some(0.0)),
        ("sqrt(P(A) - 0.6)", None),
        ("max(r in g, P(r) >= 0.1: P(t | r))", Some(1.0)),
        ("max(r in g, P(r) > 0.1: P(t | r))", Some(0.6)),
        ("min(r in g, not P(t | r) < 0.5: P(r))", Some(0.1)),
        ("min(r in g, P(r) > 0.5: P(t | r))", None),
    ];
    let measures = cases.map(|(measure, _)| measure);
    let output = run("eval spec.fair model.toml", "assume independent", &measures).exits(0);
    let values = &output.json()["classes"][0]["measures"];
    for (position, (measure, expected)) in cases.into_iter().enumerate() {
        let found = values[position]["value"].as_f64();
        assert_eq!(found.is_some(), expected.is_some(), "{measure}");
        let error = found.unwrap_or(0.0) - expected.unwrap_or(0.0);
        assert!(error.abs() < 1e-9, "{measure} is {found:?}");
    }
}

#[test]
fn calibrate_judges_ranks_against_their_true_values() {
    let measures = [
        "quantile(0.6, x)",
        "P(x > median(x) | A)",
        "P(A | in_quantiles(x, 0, 0.25))",
        "auc(x, t)",
    ];
    let command = "calibrate spec.fair model.toml --runs 100 --events 500";
    let output = run(
        command,
        "assume independent confidence 90% pointwise",
        &measures,
    )
    .exits(0);
    for measure in output.json()["measures"].as_array().unwrap() {
        assert_eq!(measure["undefined"], 0);
        assert!(
            measure["miss_rate_low"].as_f64().unwrap() <= 0.1,
            "{measure}"
        );
        assert!(measure["mean_width"].as_f64().unwrap() < 0.7, "{measure}");
    }
}

#[test]
fn calibrate_judges_a_guard_among_the_groups_that_passed_in_that_run() {
    // C passes in about half of the runs, and then the target is 1 and not 0.6.
    let measures = ["max(r in g, P(r) >= 0.1: P(t | r))"];
    for assumption in ["independent", "nothing"] {
        let settings = format!("assume {assumption} confidence 90% pointwise");
        let command = "calibrate spec.fair model.toml --runs 100 --events 1000";
        let score = run(command, &settings, &measures).exits(0).measure("m0");
        assert!(score["miss_rate"].as_f64().unwrap() <= 0.1, "{score}");
        assert!(score["mean_width"].as_f64().unwrap() < 0.3, "{score}");
    }
}

#[test]
fn plan_passes_over_a_group_that_a_guard_leaves_out() {
    let measures = ["max(r in g, P(r) > 0.2: P(t | r))", "P(t | A)"];
    let command = "plan spec.fair --model model.toml --half-width 0.02";
    // Four groups at 96% each have the δ of one at 99%.
    let events = |level, name| {
        let settings = format!("assume independent confidence {level}% pointwise");
        run(command, &settings, &measures).exits(0).measure(name)["events"].as_f64()
    };
    let alone = events(99, "m1").unwrap();
    assert_near(events(96, "m0"), alone, 0.25 * alone);
}

#[test]
fn plan_refuses_ranks_with_the_reason() {
    let command = "plan spec.fair --model model.toml --half-width 0.02";
    run(
        command,
        "assume independent",
        &["P(t)", "1 - median(x | A)"],
    )
    .exits(1)
    .says("cannot take `median(x | A)`");
    run(
        command,
        "assume independent require r: median(x) > 1",
        &["P(t)"],
    )
    .exits(0);
}
