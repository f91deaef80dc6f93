//! The solver, normal forms, the planner's choices, and `fairc explain`.

mod cases;
mod choices;
mod exact;
mod explain;
mod fingerprints;
mod normal_forms;
mod random_measure;
mod samplers;
mod solver;
#[path = "../support/mod.rs"]
mod support;

use std::sync::Arc;

use fairc::__private::driver::analyse;
use fairc::__private::plan::{Plan, Quantity};
use fairc::__private::spec::{Overrides, Spec};
use proptest::test_runner::{Config, RngSeed};

#[track_caller]
fn compile(text: &str) -> (Spec, Arc<Plan>) {
    let analysis = analyse(text, &Overrides::default());
    let compiled = analysis
        .compiled
        .unwrap_or_else(|| panic!("{text}\n{:#?}", analysis.diagnostics));
    (compiled.spec, Arc::new(compiled.plan))
}

fn example(name: &str) -> String {
    std::fs::read_to_string(support::in_crate("examples/specs").join(name)).unwrap()
}

#[track_caller]
fn measure<'a>(plan: &'a Plan, name: &str) -> &'a Quantity {
    &plan[plan
        .measures
        .iter()
        .find(|item| item.name == name)
        .unwrap()
        .entries[0]]
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    }
}
