//! Checksums that recognise a log even after it was cut short or edited.

use std::io;

use flate2::{Compression, Crc, read::DeflateEncoder};

use super::error::Problem;
use super::input::{Buffer, CHECKSUM_BYTES, Content, Input, Origin};
use super::position::checksum;
use super::{Error, Position, Reader, Resume};

/// Rows that still take this many bytes when compressed are too varied for two logs to share by
/// chance.
const DISTINCTIVE_BYTES: u64 = 100;
/// Shorter text cannot compress to [`DISTINCTIVE_BYTES`], so it is not worth compressing.
const TOO_FEW_BYTES: usize = 80;
/// The most lines that a line checksum covers.
const MAX_CHECKSUM_LINES: usize = 256;
/// A match of fewer bytes than this may well be chance, and is ignored.
pub const MIN_MATCH_BYTES: usize = 32;
/// How many of the last bytes each of an ending's two checksums covers. The short one is cheap to
/// try at every line end, and the long one confirms a match.
const ENDING: [usize; 2] = [32, 512];

pub fn is_distinctive(rows: &[u8]) -> bool {
    rows.len() >= TOO_FEW_BYTES && packed_len(rows) >= DISTINCTIVE_BYTES
}

/// The first rows that have been consumed.
pub fn first_rows(buffer: &Buffer) -> &[u8] {
    let header = buffer.head_place().min(CHECKSUM_BYTES as u64) as usize;
    buffer.head().get(header..).unwrap_or_default()
}

/// The length and checksum of the first 1, 2, 4, … lines.
pub fn line_checksums(rows: &[u8]) -> impl Iterator<Item = (usize, u32)> {
    let (mut crc, mut done) = (Crc::new(), 0);
    let ends = memchr::memchr_iter(b'\n', rows).zip(1..=MAX_CHECKSUM_LINES);
    ends.filter(|(_, lines)| lines.is_power_of_two())
        .map(move |(end, _)| {
            crc.update(&rows[done..=end]);
            done = end + 1;
            (done, crc.sum())
        })
}

/// The checksums of what comes before the last line end.
pub fn ending(tail: &[u8]) -> Option<[u32; 2]> {
    let end = memchr::memrchr(b'\n', tail)? + 1;
    (end >= ENDING[1]).then(|| ENDING.map(|len| checksum(&tail[end - len..end])))
}

/// Compares a log with a position whose head checksum it does not match. `is_short` says that the
/// log ends before the head does.
pub fn compare_first_lines(rows: &[u8], position: &Position, is_short: bool) -> Resume {
    let own: Vec<_> = line_checksums(rows).collect();
    let pairs = own.iter().zip(&position.line_checksums);
    let shared = pairs.take_while(|(own, other)| own.1 == **other).count();
    let len = own[..shared].last().map_or(0, |&(len, _)| len);
    if len < MIN_MATCH_BYTES {
        Resume::Other
    } else if varies_after_first_line(&rows[..len]) {
        Resume::Changed { is_certain: true }
    } else if is_short && shared == own.len() {
        Resume::Alike
    } else {
        Resume::Other
    }
}

impl Reader {
    /// Whether this log contains the last rows before a position, and they are too varied for
    /// chance.
    pub fn has_ending_of(&self, position: &Position) -> Result<bool, Error> {
        let (Some(store), Some(ending)) = (self.store(), position.ending) else {
            return Ok(false);
        };
        let mut input = Input::new(Origin::Stored(store.clone()));
        let found = match input.unwrap(&self.options) {
            Ok(Some(Content::Text)) => find_ending(&mut input, ending),
            other => other.map(|_| false),
        };
        found.map_err(|problem| self.error(problem))
    }
}

fn find_ending(input: &mut Input, [short, long]: [u32; 2]) -> Result<bool, Problem> {
    // Consecutive tails overlap by the length of an ending, so none is missed at a border.
    const STEP: usize = CHECKSUM_BYTES - ENDING[1];
    loop {
        let from = input.buffer.offset();
        let has_more = input.advance_to(from + STEP as u64)?;
        let tail = input.buffer.tail();
        let old = tail.len() - (input.buffer.offset() - from) as usize;
        for end in memchr::memchr_iter(b'\n', &tail[old..]).map(|at| old + at + 1) {
            let last = |len: usize| &tail[end.saturating_sub(len)..end];
            if checksum(last(ENDING[0])) == short && checksum(last(ENDING[1])) == long {
                return Ok(varies_after_first_line(last(ENDING[1])));
            }
        }
        if !has_more {
            return Ok(false);
        }
    }
}

/// Whether the lines after the first are distinctive. The first does not count, since it can look
/// varied merely through what every row has, such as the keys of JSON.
fn varies_after_first_line(rows: &[u8]) -> bool {
    let first = memchr::memchr(b'\n', rows).map_or(rows, |end| &rows[..=end]);
    rows.len() >= TOO_FEW_BYTES && packed_len(rows) >= packed_len(first) + DISTINCTIVE_BYTES
}

fn packed_len(bytes: &[u8]) -> u64 {
    let mut packed = DeflateEncoder::new(bytes, Compression::default());
    io::copy(&mut packed, &mut io::sink()).unwrap_or(0)
}
