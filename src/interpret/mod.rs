//! The back end of `fairc run`: runs a program over batches of events, with no code generated.

mod cells;
mod clock;
mod columns;
mod counting;
mod counts;
mod edges;
mod error;
mod evaluate;
mod monitor;
mod prepared;
mod sampler;
mod saved;

pub use counts::{Alarm, Counts, Moment, Stretch};
pub use error::MonitorError;
pub use evaluate::{Intervals, Readings, compute, decide, evaluate};
pub use monitor::Monitor;
