//! `fairc plan`, against closed forms and against runs of the planned length.

use serde_json::Value;

use crate::support::Sandbox;
use crate::{assert_near, example, run_on};

fn lending() -> Sandbox {
    Sandbox::new()
        .example("lending.fair")
        .example("lending_biased.toml")
}

#[test]
fn a_run_of_the_planned_length_has_the_planned_width() {
    let cases = [
        (
            "lending.fair",
            "lending_biased.toml",
            "opportunity",
            0.05,
            "tight classic per-variable",
        ),
        (
            "lending.fair",
            "lending_biased.toml",
            "impact",
            0.1,
            "tight classic",
        ),
        (
            "admission.fair",
            "admission.toml",
            "burden",
            0.2,
            "tight classic",
        ),
        (
            "hypercube.fair",
            "hypercube.toml",
            "parity",
            0.3,
            "tight classic",
        ),
    ];
    for (spec, model, measure, half_width, methods) in cases {
        let sandbox = Sandbox::new().example(spec).example(model);
        for method in methods.split(' ') {
            let options = format!("--method {method} --format json");
            let program = sandbox.run(&format!(
                "plan {spec} --half-width {half_width} --model {model} {options}"
            ));
            let events = &program.exits(0).measure(measure)["events"];
            sandbox
                .run(&format!("simulate {model} --events {events} -o log.csv"))
                .exits(0);
            let run = sandbox
                .run(&format!("run {spec} log.csv {options}"))
                .measure(measure);
            let width = run["high"].as_f64().unwrap() - run["low"].as_f64().unwrap();
            assert_near(width / 2.0, half_width, 0.06 * half_width);
        }
    }
}

#[test]
fn classic_needs_the_events_that_its_formula_gives() {
    let spec = "event { state: { Idle, A, B, Yes, No } }
        assume mixing 170589.78 confidence 95% pointwise method classic
        measure total_parity = P(A then Yes) - P(B then Yes)";
    let arguments = "plan spec.fair --half-width 0.1 --model model.toml --format json";
    let events = run_on(spec, &example("lending_hidden.toml"), arguments)
        .exits(0)
        .json()["events"]
        .as_f64();
    // Two averages at δ/2, each with ε = 0.05, where ε² = ln(4/δ) · 2² · 9τ / 2t.
    assert_near(
        events,
        (4.0f64 / 0.05).ln() * 4.0 * 9.0 * 170_589.78 / 2.0 / 0.0025,
        1e3,
    );
}

#[test]
fn a_pilot_gives_nearly_the_model_s_answer() {
    let sandbox = lending();
    sandbox
        .run("simulate lending_biased.toml --events 50000 -o pilot.csv")
        .exits(0);
    for method in ["tight", "classic"] {
        let events = |source| {
            let program = sandbox.run(&format!(
                "plan lending.fair --half-width 0.001 {source} --method {method} --format json"
            ));
            program.exits(0).measure("parity")["events"]
                .as_f64()
                .unwrap()
        };
        assert_near(
            events("--log pilot.csv") / events("--model lending_biased.toml"),
            1.0,
            0.05,
        );
    }
}

#[test]
fn a_width_out_of_reach_is_said_to_be() {
    let program = lending()
        .run("plan lending.fair --half-width 1e-9 --model lending_biased.toml --format json")
        .exits(0);
    assert_eq!(program.json()["events"], Value::Null);
    assert!(
        program.measure("parity")["note"]
            .as_str()
            .unwrap()
            .contains("after 1e15 events")
    );

    let sandbox = lending().file("pilot.csv", "state\nInit\nA\nRefuse\nInit\n");
    let program = sandbox
        .run("plan lending.fair --half-width 0.1 --log pilot.csv")
        .exits(0)
        .says("only 1 value");
    assert!(
        program
            .stdout
            .contains("out of reach: P(B -> GrantB) gets no data"),
        "{}",
        program.stdout
    );
}

#[test]
fn a_pilot_that_has_hardly_seen_an_outcome_gets_a_warning() {
    let spec = "event { flagged: bool } assume independent measure m = P(flagged)";
    let warnings = |hits: usize, misses: usize| {
        let log = format!("flagged\n{}{}", "1\n".repeat(hits), "0\n".repeat(misses));
        let sandbox = Sandbox::new().file("s.fair", spec).file("pilot.csv", log);
        let program = sandbox.run("plan s.fair --half-width 0.001 --log pilot.csv");
        program.exits(0).stderr
    };
    assert!(warnings(0, 200).contains("only 0 of the rarer outcome of P(flagged), in 200"));
    assert!(warnings(197, 3).contains("only 3 of the rarer outcome"));
    assert_eq!(warnings(10, 190), "");
}

#[test]
fn usage() {
    let sandbox = lending();
    sandbox.run("plan lending.fair --half-width 0.1").exits(2);
    sandbox
        .run("plan lending.fair --half-width 0.1 --model a --log b")
        .exits(2);
    for width in ["0", "nan", "inf", "wide"] {
        sandbox
            .run(&format!(
                "plan lending.fair --half-width {width} --model lending_biased.toml"
            ))
            .exits(2);
    }
    sandbox
        .run("plan lending.fair --half-width 0.1 --log absent.csv")
        .exits(1)
        .says("absent.csv");
}
