//! From a file or a pipe to plain bytes, in which ASCII stands for itself.
//!
//! Every layer passes on [`WouldBlock`](std::io::ErrorKind::WouldBlock), which means "nothing yet".

mod buffer;
mod layers;
mod origin;
mod pipe;
mod transcode;

pub use buffer::{Buffer, CHECKSUM_BYTES, Fill, PADDING};
pub use layers::{Content, Input};
#[cfg(feature = "parquet")]
pub use origin::Cursor;
pub use origin::{Origin, Store};
