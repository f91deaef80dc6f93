//! The stage in front of a monitor that holds cases while they are open, and hands each over whole.
//!
//! The interpreter calls it, and `emit` copies it into monitors that have keys. So it uses `core`
//! and `alloc` alone. An event is a list of numbers here, one for each field: a truth value is 0 or
//! 1, a variant is its position, and a missing value is NaN.

#![allow(
    dead_code,
    reason = "some items are only ever copied into generated monitors"
)]

mod follow_ups;
mod index;
mod join;
mod key;
mod kind;
mod layout;
mod outcomes;
mod progress;
mod repeats;
mod rows;
mod rules;
mod saved;
mod sequences;
mod steps;

pub use follow_ups::{FollowUps, Tie};
pub use key::Key;
pub use kind::Matches;
pub use layout::Column;
pub use progress::{MAX_OPEN_CASES, Progress, TooManyOpen};
pub use rules::{Fold, KindRules, Outcome, Rules};
pub use saved::{split_state, state_with_cases};
pub use sequences::Sequences;
pub use steps::RowStep;
