//! `lately`, `recent` and periods in the interpreter: their counts, their delays and their guarantee.

#![cfg(feature = "cli")]

mod calibration;
mod counts;
mod delays;
mod plans;
mod states;
mod streams;
