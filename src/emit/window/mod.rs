//! Code that computes event expressions, doing for each event only the work that it adds.

mod code;
mod demand;
mod lanes;
mod operations;
mod pairs;
mod past;
mod terms;
mod updates;

use crate::lower::{Op, Signals, Tap, ValueKind};
pub use code::{Binding, Code};
pub use updates::Updates;
