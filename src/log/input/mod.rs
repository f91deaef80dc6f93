//! From a file or a pipe to plain bytes, in which ASCII stands for itself.
//!
//! Every layer passes on [`WouldBlock`](std::io::ErrorKind::WouldBlock), which means "nothing yet".

mod archive;
mod buffer;
mod compression;
mod drawn;
mod layers;
mod limit;
mod origin;
mod pipe;
mod signatures;
mod transcode;
mod workbook;

pub use buffer::{Buffer, CHECKSUM_BYTES, Fill, PADDING};
pub use layers::{Content, Dialect, Input, Unpacked};
pub use limit::{Limit, MAX_RATIO, MIN_LIMIT};
pub use origin::{Cursor, Origin, Store};
pub use workbook::typed_cell;
