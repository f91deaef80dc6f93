//! The intervals: the runtime's against their definitions, and whole specs' against their targets.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod arithmetic;
mod audit;
mod audit_widths;
mod closed_forms;
mod coverage;
mod dependence;
mod evidence;
mod exact_rates;
mod extremes;
mod joint;
mod linear;
mod normal;
mod outcomes;
mod pairs;
mod ranges;
mod real_values;
mod reference;
mod shares;
mod spec_extremes;
mod spec_ranges;
mod verdicts;
mod widths;
