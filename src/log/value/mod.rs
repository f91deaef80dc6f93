//! One cell to one value, by the same rules in every format.

mod code;
mod decoder;
mod key;
mod known;
mod missing_codes;
mod number;
mod time;
mod totals;
mod unit;
mod variants;
mod words;

pub use code::{ValueCode, extend_codes};
pub use decoder::{Decoder, numeral};
pub use key::key_of;
#[cfg(feature = "parquet")]
pub use known::SHORT;
pub use known::ValueCache;
pub use missing_codes::MissingCodes;
pub use number::{Mark, Written, short_whole};
pub use time::{Clue, Stamp, TimeDecoder, both_readings};
pub use totals::{is_total, may_be_total};
pub use unit::{Amount, Unit, Units};
pub use words::{decode, decode_whole, folded, folds_to, is_missing, trim, truth};

/// One value as a log holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RawValue<'a> {
    Null,
    Truth(bool),
    Number(f64),
    /// A number as a program writes it, so that its point is a decimal point. In a workbook, the
    /// sign of its unit may follow.
    Numeral(&'a [u8]),
    /// UTF-8, or else Windows-1252.
    Text(&'a [u8]),
    /// A value whose type says that it is a time.
    Time(Stamp),
    /// A list or an object, as text for a message.
    Nested(&'a [u8]),
    /// A workbook's error cell, such as `#DIV/0!`.
    Error(&'a [u8]),
}

/// Text is matched by this many bytes at most, which bounds the memory that a huge cell takes.
const MAX_TEXT: usize = 1 << 16;

impl RawValue<'_> {
    /// The cell as text, cut short if it is huge.
    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Null => "".into(),
            Self::Truth(truth) => if *truth { "true" } else { "false" }.into(),
            Self::Number(number) if number.abs() >= 1e21 => format!("{number:e}").into(),
            Self::Number(number) => number.to_string().into(),
            Self::Time(stamp) => stamp.to_string().into(),
            Self::Numeral(bytes) | Self::Text(bytes) | Self::Nested(bytes) | Self::Error(bytes) => {
                decode(bytes)
            }
        }
    }
}
