//! Generated monitors, built with rustc and run beside the interpreter.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod api;
mod audits;
mod builder;
mod case;
mod cases;
mod command;
mod driver;
mod examples;
mod hostile;
mod large;
mod lints;
mod naive;
mod random;
mod shapes;
mod stream;
mod watching;
