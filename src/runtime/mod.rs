//! What a monitor needs while it runs. The interpreter calls it, and `emit` copies in the items
//! that a spec needs, so each formula is written once.
//!
//! It uses `core` alone, apart from the floating-point functions, and never allocates or panics.

// Without the interpreter, some of it is only ever copied.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod bernoulli;
mod bernstein;
mod bets;
mod binomial;
mod blocks;
mod bounds;
mod classic;
mod curve;
mod estimate;
mod float;
mod interval;
mod joint;
mod linear;
mod normal;
mod profile;
mod range;
mod round;
mod sloped;
mod state;
mod state_bytes;
mod state_reader;
mod state_writer;
mod sum_test;
mod summary;
mod tally;
mod term;
mod units;
mod urn;
mod variance;
mod verdict;

pub use bernstein::empirical_bernstein;
pub use binomial::clopper_pearson;
pub use blocks::{blocks_pointwise, blocks_uniform};
pub use bounds::Bounds;
pub use classic::{Windows, hoeffding_pointwise, hoeffding_uniform, stitched};
pub use curve::{Curve, bernoulli_evidence, interleaved, variance_evidence};
pub use estimate::Estimate;
pub use interval::{Interval, extreme_of};
pub use joint::{joint, joint_repeated};
pub use linear::{linear, ratio};
pub use normal::{normal_lag, normal_quantile};
pub use profile::Profile;
pub use range::{Input, Trend, range};
pub use sloped::Sloped;
pub use state::{
    STATE_MAGIC, STATE_MISSING, STATE_RECORD_LEN, STATE_VERSION, StateEdges, StateError,
    StateField, StateHeader, StateKey, StateSettings, state_checksum, state_len,
};
pub use state_bytes::StateBytes;
pub use state_reader::StateReader;
pub use state_writer::StateWriter;
pub use tally::{Scale, Tally};
pub use term::Term;
pub use urn::{Generator, Urn};
pub use verdict::Verdict;
