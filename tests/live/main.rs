//! `lately`, `recent`, periods, cases and ranks in the interpreter: their counts, their delays and their guarantee.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod calibration;
mod counts;
mod delays;
mod follow_ups;
mod late_outcomes;
mod plans;
mod rank_coverage;
mod ranks;
mod sequences;
mod states;
mod streams;
