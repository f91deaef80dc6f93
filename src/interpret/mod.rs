//! The back end of `fairc run`: runs a program over batches of events, with no code generated.

mod cases;
mod cells;
mod columns;
mod counting;
mod counts;
mod edges;
mod error;
mod evaluate;
mod histograms;
mod lately;
mod monitor;
mod periods;
mod prepared;
mod recent;
mod sampler;
mod saved;
mod staging;
mod timed;

pub use cases::{CaseCounts, Cases, Clocks};
pub use counts::{Alarm, Counts, Moment, Stretch};
pub use error::MonitorError;
pub use evaluate::{Intervals, PartialBounds, Readings, compute, compute_steps, decide, evaluate};
pub use monitor::Monitor;
