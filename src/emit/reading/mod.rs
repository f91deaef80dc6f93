//! The code that turns tallies into intervals and verdicts.

mod calls;
mod claims;
mod element;
mod formula;
mod instructions;
mod quantities;
mod routines;
mod sums;
mod verdicts;

pub use calls::bounds;
pub use claims::items as claims;
pub use formula::{Number, formula, is_short, short_formula};
pub use quantities::items as quantities;
pub use verdicts::items as verdicts;
