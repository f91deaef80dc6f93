//! How far a log has been read.

use serde::{Deserialize, Serialize};

use super::Delimiter;
use super::value::{Mark, Units};

/// A place between two rows, with checksums by which a later run recognises the log. Saved states
/// hold it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    /// The bytes of text before it, once unpacked and decoded. For Parquet, the rows.
    pub offset: u64,
    /// The lines before it. For Parquet, the rows.
    pub lines: u64,
    /// Where the rows begin. For Parquet, the row at which `tail` ends.
    pub(super) start: u64,
    /// The CRC-32 of the 4 KiB on either side of `start`, as far as `offset`. For Parquet, that
    /// of the first rows.
    pub(super) head: u32,
    /// The CRC-32 of the 4 KiB before `offset`. For Parquet, that of the last rows.
    pub(super) tail: u32,
    /// The CRC-32s of the first 1, 2, 4, … lines of rows in the head. Parquet has none.
    #[serde(default, rename = "openings")]
    pub(super) line_checksums: Vec<u32>,
    /// Two CRC-32s of the last whole lines, by which they are found if they have moved.
    #[serde(default)]
    pub(super) ending: Option<[u32; 2]>,
    /// For Parquet, checksums of whole rows, since `head` and `tail` cover only an excerpt of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) whole_rows: Option<WholeRows>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) decimal_mark: Mark,
    /// What the numbers before it are in.
    #[serde(default, skip_serializing_if = "Units::is_empty")]
    pub units: Units,
    /// The columns and values that were read from the log's path.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub partition: Vec<(String, String)>,
    /// The sheet, if the log is a workbook.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) sheet: Option<String>,
    /// The names of a table's columns.
    pub header: Vec<String>,
}

/// The CRC-32s of every column of the first and last rows of a Parquet log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct WholeRows {
    pub head: u32,
    pub tail: u32,
}

/// How a log relates to a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resume {
    /// It is that log, perhaps grown, and reading goes on from there.
    Same,
    /// It begins like that log, but is shorter or differs just before the position.
    /// `is_certain` says that the rows which they share are too varied for chance.
    Changed {
        is_certain: bool,
    },
    /// It is only a few rows long, and that log began with the same rows, perhaps by chance.
    Alike,
    Other,
}

impl Position {
    /// Whether both were taken in logs that begin with the same rows.
    pub fn begins_like(&self, other: &Self) -> bool {
        let whole_rows = self.whole_rows.zip(other.whole_rows);
        self.head == other.head
            && whole_rows.is_none_or(|(own, other)| own.head == other.head)
            && self.lines.min(other.lines) > 1
            && self.has_rows()
    }

    /// Whether it knows a Parquet log only by an excerpt of its rows, as version 0.1.0 did.
    pub fn lacks_whole_rows(&self) -> bool {
        self.is_in_parquet() && self.whole_rows.is_none()
    }

    /// Parquet positions count rows in both `offset` and `lines`. Text has more bytes than lines.
    pub(super) fn is_in_parquet(&self) -> bool {
        self.offset > 0 && self.offset == self.lines && self.delimiter.is_none()
    }

    /// A lower bound on the first lines that two logs share, or 0 if any are known to differ.
    pub fn shared_lines(&self, other: &Self) -> u64 {
        let common = self.line_checksums.len().min(other.line_checksums.len());
        let is_same = self.line_checksums[..common] == other.line_checksums[..common];
        if is_same {
            (1 << common.min(32)) / 2
        } else {
            0
        }
    }

    /// Whether anything but a header comes before it.
    pub fn has_rows(&self) -> bool {
        self.offset
            > if self.header.is_empty() {
                0
            } else {
                self.start
            }
    }
}

pub fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}
