//! The Rust that every monitor has, which `emit` copies as text.
//!
//! Here it is compiled beside stand-ins for the items that depend on a spec, so that this crate's own
//! build checks its types. Nothing runs it.

#![allow(
    dead_code,
    unreachable_pub,
    clippy::wrong_self_convention,
    reason = "only its text is used"
)]

mod inputs;
#[cfg(test)]
mod libm;

use crate::runtime::{self, *};
use inputs::Inputs;

include!("edges.rs");
include!("errors.rs");
include!("internals.rs");
include!("monitor.rs");
include!("report.rs");

const ROOM: usize = 1;
const MEASURE_LINES: usize = 1;
const QUANTITY_COUNT: usize = 1;
const REGISTER_COUNT: usize = 1;
static EDGE_FIELDS: &[StateField<'static>] = &[];
static KEYS: &[StateKey] = &[];
static LINES: &[Line] = &[];
static QUANTITIES: &[(Compute, &[usize])] = &[];
static REGISTERS: &[Register] = &[];
static TESTS: &[(Decide, &[usize])] = &[];

#[derive(Clone, Copy)]
pub struct Event;

#[derive(Clone, Copy)]
struct Kept;

pub struct Monitor {
    run: u64,
    before: StateHeader,
    carried: [Tally; REGISTER_COUNT],
    due: u64,
    first_len: usize,
    first: [Event; ROOM],
    recent: [Kept; ROOM],
}

/// Declares functions whose bodies depend on the spec.
macro_rules! generated {
    ($(fn $name:ident($($parameters:tt)*) $(-> $result:ty)?;)*) => {
        $(fn $name($($parameters)*) $(-> $result)? { unreachable!("a stand-in") })*
    };
}

impl Event {
    generated! {
        fn check(&self) -> Result<(), OutOfRange>;
        fn saved(&self, _: usize) -> Option<f64>;
        fn restored(_: impl Fn(usize) -> Result<Option<f64>, runtime::StateError>) -> Result<Self, StateError>;
    }
}

impl Kept {
    generated! {
        fn new(_: &Event) -> Self;
        fn event(self) -> Event;
    }
}

impl Monitor {
    generated! {
        fn new() -> Self;
        fn count(&mut self, _: &Event);
        fn count_all(&mut self, _: &[Event]);
        fn counted(&self, _: usize) -> Tally;
    }
}
