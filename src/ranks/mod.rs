//! Histograms, and the statistics that are read from them: quantiles, rates cut at one, and `auc`.
//!
//! The interpreter calls it, and `emit` copies it into the monitors that need it. So it uses `core`
//! and `alloc` alone.

#![allow(
    dead_code,
    reason = "some items are only ever copied into generated monitors"
)]

mod auc;
mod cut;
mod histogram;
mod quantile;
mod sorted;
mod statistic;

pub use cut::{Cut, CutRate};
pub use histogram::{Histogram, MAX_BINS};
pub use quantile::Level;
pub use sorted::Ranks;
pub use statistic::{Confidence, Ranked, RateBound};
