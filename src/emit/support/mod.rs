//! The Rust that every monitor has, which `emit` copies as text.
//!
//! Here it is compiled beside stand-ins for the items that depend on a spec, so that this crate's own
//! build checks its types. Nothing runs it. A line that ends in `// with clock`, or the like, is only for
//! monitors that have that feature.

#![allow(
    dead_code,
    unreachable_pub,
    clippy::wrong_self_convention,
    reason = "only its text is used"
)]

mod inputs;
#[cfg(test)]
mod libm;

mod ranks {
    pub use crate::ranks::*;
    pub use std::vec::Vec;
}

use crate::runtime::{self, *};
use inputs::{Inputs, Scoped};

include!("edges.rs");
include!("entries.rs");
include!("errors.rs");
include!("histograms.rs");
include!("internals.rs");
include!("lately.rs");
include!("monitor.rs");
include!("recent.rs");
include!("report.rs");
include!("stretch.rs");
include!("stretches.rs");
include!("system_time.rs");
include!("time.rs");

const ROOM: usize = 1;
const FIXED_STATE_LEN: usize = 1;
const MEASURE_LINES: usize = 1;
const QUANTITY_COUNT: usize = 1;
const REGISTER_COUNT: usize = 1;
const WIDEST_RECENT: usize = 1;
const CLAIMS: &[Claim] = &[];
const COPIED: [usize; 1] = [0];
const RECENTS: &[Recent] = &[];
const SCOPES: &[(FindStretch, usize)] = &[];
static IN_SCOPE: &[(ComputeInScope, &[usize])] = &[];
static LINE_SCOPES: &[Option<usize>] = &[];
static SCREENS: &[(TryClaim, &[usize])] = &[];
static VERDICTS_IN_SCOPE: &[(TryClaim, &[usize])] = &[];
static EDGE_FIELDS: &[StateField<'static>] = &[];
static HISTOGRAMS: [HistogramKey; 0] = [];
static RANKED: &[ranks::Ranked] = &[];
static KEYS: [StateKey; 0] = [];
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
    clock: Clock,
    open_times: core::ops::Range<i64>,
    buckets: [Buckets; 1],
    bucket_sums: [Tally; BUCKETS],
    moved: [Tally; 1],
    moved_events: u64,
    starts: Starts<[Tally; START_SLOTS]>,
    claims: [Lately; 1],
    held: [Tally; 1],
    histograms: [ranks::Histogram; 1],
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
        fn save(&self, _: &mut [u8]) -> Result<usize, StateError>;
        fn count(&mut self, _: &Event);
        fn count_all(&mut self, _: &[Event]);
        fn watch(&mut self, _: &Event);
        fn watch_all(&mut self, _: &[Event]);
        fn counted(&self, _: usize) -> Tally;
    }
}
