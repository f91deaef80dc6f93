//! Checksums of a log's first rows, used as keys to look it up among thousands of saved positions.
//!
//! [`Reader::resume`] has to read the log to check one position, which is too slow to do for all of
//! them. Only a position that shares a checksum with the log's [`Beginning`] can match, so only
//! those are checked.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use flate2::Crc;

use super::error::Problem;
use super::input::{CHECKSUM_BYTES, Content, Input, Origin};
use super::likeness::{MIN_MATCH_BYTES, line_checksums};
use super::{Error, Position, Reader};

/// The first rows of most logs lie within this many bytes, so one read serves for all of those.
const NEAR: u64 = 64 << 10;

/// The checksum of the first rows before a position, and what it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HeadChecksum {
    /// Nothing was read, so any log fits.
    Empty,
    Text {
        start: u64,
        bytes: u64,
        sum: u32,
    },
    /// `is_whole` says that the checksum covers every column in full.
    Parquet {
        rows: u64,
        is_whole: bool,
        sum: u32,
    },
}

/// The checksum of the first 1, 2, 4, … lines after `start`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LineChecksum {
    start: u64,
    sum: u32,
}

/// The checksums that one log can be looked up by. Each list has the longest stretch first.
#[derive(Debug, Default)]
pub struct Beginning {
    pub heads: Vec<HeadChecksum>,
    pub line_checksums: Vec<LineChecksum>,
}

/// The stretches that the saved positions' head checksums cover. A log is compared with those
/// positions by computing its own checksums over the same stretches.
#[derive(Clone, Debug, Default)]
pub struct Extents {
    /// The length of each head, by the offset of its first row and then by its last line checksum.
    text: BTreeMap<u64, HashMap<Option<u32>, BTreeSet<u64>>>,
    /// The `rows` and `is_whole` of heads.
    parquet: BTreeSet<(u64, bool)>,
}

impl Position {
    /// How many rows at either end of a Parquet log serve to recognise it.
    pub(super) const PARQUET_ROWS: u64 = 256;

    pub fn head(&self) -> HeadChecksum {
        if self.offset == 0 {
            HeadChecksum::Empty
        } else if self.is_in_parquet() {
            HeadChecksum::Parquet {
                rows: self.offset.min(Self::PARQUET_ROWS),
                is_whole: self.whole_rows.is_some(),
                sum: self.whole_rows.map_or(self.head, |whole| whole.head),
            }
        } else {
            HeadChecksum::Text {
                start: self.start,
                bytes: self
                    .offset
                    .saturating_sub(self.start)
                    .min(CHECKSUM_BYTES as u64),
                sum: self.head,
            }
        }
    }

    pub fn line_checksums(&self) -> impl Iterator<Item = LineChecksum> {
        let start = self.start;
        self.line_checksums
            .iter()
            .map(move |&sum| LineChecksum { start, sum })
    }
}

impl HeadChecksum {
    /// The bytes or rows that it covers.
    pub fn extent(self) -> u64 {
        match self {
            Self::Empty => 0,
            Self::Text { bytes, .. } => bytes,
            Self::Parquet { rows, .. } => rows,
        }
    }
}

impl Extents {
    pub fn add(&mut self, position: &Position) {
        match position.head() {
            HeadChecksum::Empty => {}
            HeadChecksum::Text { start, bytes, .. } => {
                let longest = position.line_checksums.last().copied();
                let by_checksum = self.text.entry(start).or_default();
                by_checksum.entry(longest).or_default().insert(bytes);
            }
            HeadChecksum::Parquet { rows, is_whole, .. } => {
                self.parquet.insert((rows, is_whole));
            }
        }
    }

    /// `open` gives the log's text from its first byte.
    fn sum_text(&self, open: impl Fn() -> Result<Input, Problem>) -> Result<Beginning, Problem> {
        let around = |start: u64| {
            start.saturating_sub(CHECKSUM_BYTES as u64)..start.saturating_add(CHECKSUM_BYTES as u64)
        };
        let near = match self.text.range(..=NEAR).next_back() {
            Some((&start, _)) => bytes_in(open()?, 0..around(start).end)?,
            None => Vec::new(),
        };
        let (mut heads, mut telling) = (Vec::new(), Vec::new());
        for (&start, lengths) in &self.text {
            let (range, far) = (around(start), start > NEAR);
            let bytes = if far {
                &bytes_in(open()?, range.clone())?
            } else {
                let end = near.len().min(range.end as usize);
                near.get(range.start as usize..end).unwrap_or_default()
            };
            let Some((header, rows)) = bytes.split_at_checked((start - range.start) as usize)
            else {
                break;
            };
            let own: Vec<_> = line_checksums(rows).collect();
            let longest = own.iter().map(|&(_, sum)| Some(sum)).chain([None]);
            let lengths = longest.filter_map(|sum| lengths.get(&sum));
            let fitting = lengths.flat_map(|lengths| lengths.range(..=rows.len() as u64));
            heads.extend(text_heads(start, header, rows, fitting.copied().collect()));
            let long = own.iter().filter(|(len, _)| *len >= MIN_MATCH_BYTES);
            telling.extend(long.map(|&(len, sum)| (len, LineChecksum { start, sum })));
        }
        telling.sort_by_key(|&(len, _)| Reverse(len));
        let line_checksums = telling.into_iter().map(|(_, checksum)| checksum).collect();
        Ok(Beginning {
            heads,
            line_checksums,
        })
    }
}

impl Reader {
    /// The checksums of this log over `extents`. Call it before the first read.
    pub fn beginning(&mut self, extents: &Extents) -> Result<Beginning, Error> {
        let mut beginning = self.sum_over(extents)?;
        beginning.heads.push(HeadChecksum::Empty);
        beginning.heads.sort_by_key(|head| Reverse(head.extent()));
        Ok(beginning)
    }

    fn sum_over(&mut self, extents: &Extents) -> Result<Beginning, Error> {
        let has_extents = !extents.text.is_empty() || !extents.parquet.is_empty();
        let Some(store) = self.store().filter(|_| has_extents).cloned() else {
            return Ok(Beginning::default());
        };
        let open = || {
            let mut input = Input::new(Origin::Stored(store.clone()));
            input.unwrap(&self.options).map(|content| (input, content))
        };
        match open().map_err(|problem| self.error(problem))?.1 {
            Some(Content::Text) => extents
                .sum_text(|| Ok(open()?.0))
                .map_err(|problem| self.error(problem)),
            #[cfg(feature = "parquet")]
            Some(Content::Parquet) => {
                self.start()?;
                let mut beginning = Beginning::default();
                if let Some(super::reader::Body::Parquet(parquet)) = &self.body {
                    let head = |&(rows, is_whole): &(u64, bool)| parquet.head(rows, is_whole);
                    beginning.heads.extend(extents.parquet.iter().map(head));
                }
                Ok(beginning)
            }
            None => Ok(Beginning::default()),
        }
    }
}

/// The head checksum for each of `lengths`, which count bytes of `rows`.
fn text_heads(start: u64, header: &[u8], rows: &[u8], lengths: BTreeSet<u64>) -> Vec<HeadChecksum> {
    let (mut crc, mut done) = (Crc::new(), 0);
    crc.update(header);
    let head = |bytes: u64| {
        crc.update(&rows[done..bytes as usize]);
        done = bytes as usize;
        let sum = crc.sum();
        HeadChecksum::Text { start, bytes, sum }
    };
    lengths.into_iter().map(head).collect()
}

/// The bytes of a range, as far as the log goes.
fn bytes_in(mut input: Input, range: Range<u64>) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let mut has_more = input.advance_to(range.start)?;
    while has_more && input.buffer.offset() < range.end {
        let from = input.buffer.offset();
        has_more = input.advance_to(range.end.min(from + CHECKSUM_BYTES as u64))?;
        let tail = input.buffer.tail();
        bytes.extend(&tail[tail.len() - (input.buffer.offset() - from) as usize..]);
    }
    Ok(bytes)
}
