//! What `fairc run` and `fairc merge` do: feed logs to a monitor, keep its state, and report.
//!
//! An [`Audit`] is all that a state file holds. A [`Session`] adds logs to one, and hands reports
//! to its [`Outputs`].

mod as_of;
mod audit;
mod catch_up;
mod counting;
mod disorder;
mod drift;
mod embedded;
mod error;
mod folders;
mod follow;
mod identity;
mod index;
mod ledger;
mod lock;
mod missed;
mod open;
mod outputs;
mod pace;
mod reading;
mod recognition;
mod record;
mod rotation;
mod start;
mod state_file;
mod stop_signal;
mod threads;
mod unfinished;

pub use as_of::{AsOf, counts_as_of, has_windows_of_time};
pub use audit::Audit;
pub use error::Error;
pub use outputs::{Console, Outputs, PageFile};
pub use start::{Job, Session};
pub use state_file::{StateFile, read_state};
pub use stop_signal::StopSignal;
