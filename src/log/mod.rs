//! Logs as people have them, read into [`Batch`](crate::events::Batch)es.
//!
//! `input` turns a file into plain bytes, `csv`, `json` and `arrow` find the raw values in them,
//! and `value` turns each into a field's value. Each format has two readers. The "full rules" read
//! one row at a time, and alone decide that a row is bad. The "fast path" reads many rows at once,
//! and hands any row that it is unsure of to the full rules.

mod advice;
#[cfg(feature = "parquet")]
mod arrow;
mod beginning;
mod columns;
mod csv;
mod date_order;
mod error;
mod fault;
mod guard;
mod input;
mod json;
mod likeness;
mod names;
mod notation;
mod options;
mod ordered;
mod partition;
mod parts;
mod path_fields;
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

pub use advice::ONE_OBJECT_A_ROW;
#[cfg(feature = "parquet")]
pub use arrow::Frames;
pub use beginning::{Extents, HeadChecksum, LineChecksum};
pub use error::Error;
pub use fault::{Fault, Flaw};
pub use names::find_column;
pub use options::{
    DateOrder, DecimalMark, Delimiter, Format, OnBadRow, Options, Quote, Sheet, TimeUnit,
};
pub use partition::Partition;
pub use parts::{Parts, is_folder_or_pattern};
pub use position::{Position, Resume};
pub use reader::{ReadStatus, Reader};
pub use rows::Row;
pub use skipped::Skipped;
pub use survey::{Survey, Surveyor, survey, survey_bytes};
pub use value::{
    Decoder, Mark, MissingCodes, RawValue, TimeDecoder, Unit, Units, Written, folded, is_missing,
    is_total, key_of, numeral, trim, truth,
};

/// The most bytes that one row can have.
pub const MAX_ROW: usize = 16 << 20;
