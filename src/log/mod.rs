//! Logs as people have them, read into [`Batch`](crate::events::Batch)es.
//!
//! `input` turns a file into plain bytes, `csv`, `json` and `arrow` find the raw values in them,
//! and `value` turns each into a field's value. Each format has two readers. The "full rules" read
//! one row at a time, and alone decide that a row is bad. The "fast path" reads many rows at once,
//! and hands any row that it is unsure of to the full rules.

#[cfg(feature = "parquet")]
mod arrow;
mod beginning;
mod csv;
mod date_order;
mod error;
mod fault;
mod input;
mod json;
mod likeness;
mod names;
mod options;
mod ordered;
mod pieces;
mod position;
mod reader;
mod remains;
mod resume;
mod rows;
mod skipped;
mod survey;
mod text;
mod value;

#[cfg(feature = "parquet")]
pub use arrow::Frames;
pub use beginning::{Extents, HeadChecksum, LineChecksum};
pub use error::Error;
pub use fault::{Fault, Flaw, ONE_OBJECT_A_ROW};
pub use names::find_column;
pub use options::{DateOrder, DecimalMark, Delimiter, Format, OnBadRow, Options, Quote, TimeUnit};
pub use position::{Position, Resume};
pub use reader::{ReadStatus, Reader};
pub use rows::Row;
pub use skipped::Skipped;
pub use survey::{Survey, Surveyor, survey};
pub use value::{
    Decoder, Mark, RawValue, TimeDecoder, Written, folded, is_missing, is_total, key_of, trim,
    truth,
};

/// The most bytes that one row can have.
pub const MAX_ROW: usize = 16 << 20;
