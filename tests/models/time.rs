//! What the commands on models make of `recent`, `lately`, times and keys.

use crate::{assert_near, numbered_model, run_on};

const COMMANDS: [&str; 3] = [
    "eval spec.fair model.toml",
    "calibrate spec.fair model.toml",
    "plan spec.fair --half-width 0.1 --model model.toml",
];

/// Independent events, of which a quarter have `x` at 1.
fn model() -> String {
    numbered_model(None, &vec![vec![(0, 3.0), (1, 1.0)]; 2])
}

fn spec(items: &str) -> String {
    format!("event {{ x: int in [0, 1] }} assume independent\n{items}")
}

#[test]
fn eval_reads_recent_and_lately_as_their_argument() {
    let spec = spec(
        "measure m = recent(E(x), 100 events) + E(x)
         require low: lately(E(x) < 0.3)
         require lower: lately(E(x) < 0.2)",
    );
    let result = run_on(&spec, &model(), "eval spec.fair model.toml --format json")
        .exits(0)
        .json();
    let class = &result["classes"][0];
    assert_near(class["measures"][0]["value"].as_f64(), 0.5, 1e-9);
    assert_eq!(class["requirements"][0]["verdict"], "holds");
    assert_eq!(class["requirements"][1]["verdict"], "violated");
}

#[test]
fn calibrate_and_plan_refuse_recent_and_lately() {
    for (item, word) in [
        ("measure m = 1 - recent(E(x), 100 events)", "recent"),
        ("require r: recent(E(x), 100 events) < 0.3", "recent"),
        ("require r: lately(E(x) < 0.3)", "lately"),
    ] {
        for command in &COMMANDS[1..] {
            run_on(&spec(item), &model(), command)
                .exits(1)
                .says(&format!("cannot take `{word}`"))
                .says("spec.fair:2:9");
        }
    }
}

#[test]
fn all_three_refuse_a_key() {
    for spec in [
        "event by k { k: key, x: int in [0, 1] } assume nothing measure m = E(x)",
        "event { k: key } event label by k { k: key } assume nothing measure m = P(any(label))",
    ] {
        for command in COMMANDS {
            run_on(spec, &model(), command)
                .exits(1)
                .says("cannot take the `key` field `k`");
        }
    }
}

#[test]
fn all_three_refuse_a_time_field() {
    let spec = "event { at: time, x: int in [0, 1] } assume independent measure m = E(x)";
    for command in COMMANDS {
        run_on(spec, &model(), command)
            .exits(1)
            .says("spec.fair")
            .says("cannot take the `time` field `at`");
    }
}
