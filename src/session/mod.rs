//! What `fairc run` and `fairc merge` do: feed logs to a monitor, keep its state, and report.
//!
//! An [`Audit`] is all that a state file holds. A [`Session`] adds logs to one, and hands reports
//! to its [`Outputs`].

mod as_of;
mod audit;
mod casework;
mod catch_up;
mod closing;
mod counting;
mod disorder;
mod drift;
mod embedded;
mod error;
mod feed;
mod folders;
mod follow;
mod identity;
mod index;
mod last_rows;
mod latest_times;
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
mod rounds;
mod snapshot;
mod start;
mod state_file;
mod stop_signal;
mod stored_rows;
mod threads;
mod unfinished;

pub use as_of::{AsOf, has_windows_of_time};
pub use audit::Audit;
pub use casework::{ClosingError, Complete, has_deadlines};
pub use error::Error;
pub use latest_times::latest_time_in;
pub use outputs::{Console, Outputs, PageFile};
pub use snapshot::Snapshot;
pub use start::{Job, Session};
pub use state_file::{StateFile, read_state};
pub use stop_signal::StopSignal;
