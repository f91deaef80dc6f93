//! Model files, simulation, exact values, calibration and planning.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod assumptions;
mod audits;
mod calibrate;
mod chains;
mod coverage;
mod eval;
mod faults;
mod hard_cases;
mod plan;
mod simulate;
mod time;
mod trials;
mod windows;

use fairc::__private::driver::{Compiled, analyse};
use fairc::__private::spec::Overrides;
use support::{Output, Sandbox};

#[track_caller]
fn compile(text: &str, overrides: Overrides) -> Compiled {
    let analysis = analyse(text, &overrides);
    let diagnostics = analysis.diagnostics;
    analysis
        .compiled
        .unwrap_or_else(|| panic!("{diagnostics:#?}\n{text}"))
}

/// A model whose states `S0`, `S1` and so on have these rows of weights, and emit their number as `x`.
fn numbered_model(start: Option<usize>, rows: &[Vec<(usize, f64)>]) -> String {
    let start = start.map(|state| format!("start = {{ S{state} = 1 }}\n"));
    let states = rows.iter().enumerate().map(|(state, row)| {
        let total: f64 = row.iter().map(|(_, weight)| weight).sum();
        let steps = row
            .iter()
            .map(|(next, weight)| format!("S{next} = {:e}", weight / total));
        format!(
            "[states.S{state}]\nemit = {{ x = {state} }}\nto = {{ {} }}\n",
            Vec::from_iter(steps).join(", ")
        )
    });
    start.into_iter().chain(states).collect()
}

/// Runs a command that names `spec.fair` and `model.toml`.
fn run_on(spec: &str, model: &str, arguments: &str) -> Output {
    Sandbox::new()
        .file("spec.fair", spec)
        .file("model.toml", model)
        .run(arguments)
}

fn example(name: &str) -> String {
    let folder = if name.ends_with(".fair") {
        "specs"
    } else {
        "models"
    };
    std::fs::read_to_string(support::in_crate(&format!("examples/{folder}/{name}"))).unwrap()
}

#[track_caller]
fn assert_near(actual: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let actual = actual.into().expect("a number");
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}
