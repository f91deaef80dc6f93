//! The cell ends of many rows at once, found 64 bytes at a time with vector instructions.
//!
//! Each kind of byte becomes one bit of a mask, and a running parity of the quotes says which
//! bytes are quoted, as in Langdale and Lemire's simdjson. The scan stops at a quote that is not
//! at a cell's edge, so what it returns is what `split` would find.

use wide::u8x64;

use crate::log::Quote;
use crate::log::input::PADDING;

/// The most bytes that one scan takes, so that a place fits 16 bits and the results a core's cache.
pub const MAX_SCAN: usize = 16 << 10;

#[derive(Clone, Debug)]
pub struct Scanner {
    /// Where each cell starts. One byte earlier the cell before it ends.
    starts: Vec<u16>,
    /// All ones if quotes enclose cells, and 0 if they are text.
    quote_mask: u64,
}

/// Rows that all have the same number of cells.
pub struct ScannedRows<'a> {
    bytes: &'a [u8],
    starts: &'a [u16],
    width: usize,
    has_returns: bool,
    pub rows: usize,
    /// Whether the next row is one that a longer scan would not take either.
    pub is_stuck: bool,
    /// Whether some row may have more than one line.
    pub has_quoted_lines: bool,
}

#[derive(Default)]
struct Totals {
    cells: usize,
    rows: usize,
    quoted_lines: u64,
    returns: u64,
    is_stuck: bool,
}

/// What one block of bytes passes to the next.
struct Quoting {
    /// All ones inside quotes.
    inside: u64,
    after_edge: u64,
    after_close: u64,
}

impl Scanner {
    pub fn new(quote: Quote) -> Self {
        Self {
            starts: vec![0; 1 + MAX_SCAN + 64],
            quote_mask: if quote == Quote::None { 0 } else { u64::MAX },
        }
    }

    /// The leading rows of `width` cells within `limit` bytes. `padded` ends in padding.
    pub fn scan<'a>(
        &'a mut self,
        padded: &'a [u8],
        limit: usize,
        delimiter: u8,
        width: usize,
    ) -> ScannedRows<'a> {
        let mut len = (padded.len() - PADDING).min(limit).min(MAX_SCAN);
        // It may be the first half of a line end.
        len -= usize::from(padded[..len].ends_with(b"\r"));
        let totals = self.find_starts(padded, len, delimiter);
        let starts = &self.starts[..=totals.cells];
        let rows = regular_rows(padded, starts, delimiter, width, totals.rows);
        let is_stuck = totals.is_stuck || rows < totals.rows;
        ScannedRows {
            bytes: padded,
            starts,
            width,
            has_returns: totals.returns != 0,
            rows,
            is_stuck,
            has_quoted_lines: totals.quoted_lines != 0,
        }
    }

    fn find_starts(&mut self, padded: &[u8], len: usize, delimiter: u8) -> Totals {
        let mut totals = Totals::default();
        let mut quoting = Quoting {
            inside: 0,
            after_edge: 1,
            after_close: 0,
        };
        for at in (0..len).step_by(64) {
            let Some((block, [next, ..])) = padded[at..].split_first_chunk() else {
                break;
            };
            let block = u8x64::from_array(*block);
            let find = |byte| block.simd_eq(u8x64::splat(byte)).to_bitmask();
            let (mut ends, delimiters) = (find(b'\n'), find(delimiter));
            let mut wanted = u64::MAX >> (at + 64).saturating_sub(len);
            let rare = block.simd_eq(u8x64::splat(b'"')) | block.simd_eq(u8x64::splat(b'\r'));
            if rare.to_bitmask() | quoting.inside | quoting.after_close == 0 {
                quoting.after_edge = (ends | delimiters) >> 63;
            } else {
                let returns = find(b'\r');
                let (quoted, stray) =
                    quoting.next(find(b'"') & self.quote_mask, ends | returns | delimiters);
                ends |= returns & !(ends >> 1 | u64::from(*next == b'\n') << 63);
                totals.returns |= returns;
                totals.is_stuck = stray & wanted != 0;
                totals.quoted_lines |= ends & quoted & wanted;
                let before_stray = stray.wrapping_sub(1) & !stray;
                wanted &= before_stray & !quoted;
            }
            totals.rows += (ends & wanted).count_ones() as usize;
            totals.cells += write_starts(
                (ends | delimiters) & wanted,
                at,
                &mut self.starts[1 + totals.cells..],
            );
            if totals.is_stuck {
                break;
            }
        }
        totals
    }
}

impl Quoting {
    /// The bytes of a block that are quoted, and those that show a quote to be out of place.
    #[inline]
    fn next(&mut self, quotes: u64, breaks: u64) -> (u64, u64) {
        let parity = [1, 2, 4, 8, 16, 32]
            .into_iter()
            .fold(quotes, |bits, shift| bits ^ (bits << shift));
        let quoted = parity ^ self.inside;
        let (opens, closes, edges) = (quotes & quoted, quotes & !quoted, quotes | breaks);
        let stray =
            (opens & !(edges << 1 | self.after_edge)) | ((closes << 1 | self.after_close) & !edges);
        *self = Self {
            inside: (quoted as i64 >> 63) as u64,
            after_edge: edges >> 63,
            after_close: closes >> 63,
        };
        (quoted, stray)
    }
}

impl<'a> ScannedRows<'a> {
    /// The bytes of the first `rows` rows.
    pub fn bytes(&self, rows: usize) -> &'a [u8] {
        &self.bytes[..self.starts[rows * self.width].into()]
    }

    /// The bytes of one row, with its line end.
    pub fn row(&self, row: usize) -> &'a [u8] {
        &self.bytes(row + 1)[self.starts[row * self.width].into()..]
    }

    /// A column's cell in each row: the bytes from its start on, and its length.
    #[inline(always)]
    pub fn column(&self, column: usize) -> impl Fn(usize) -> (&'a [u8], usize) + Copy + use<'a> {
        let (bytes, width) = (self.bytes, self.width);
        let starts = self.starts.get(column..).unwrap_or_default();
        let may_have_return = self.has_returns && column + 1 == width;
        move |row| {
            let edges = &starts[row * width..][..2];
            let (start, end) = (usize::from(edges[0]), usize::from(edges[1]) - 1);
            let has_return = may_have_return && end > start && bytes[end - 1] == b'\r';
            (&bytes[start..], end - start - usize::from(has_return))
        }
    }
}

/// Writes the place after each set bit, and returns how many there are. It writes in eights, with
/// rubbish after the last, because a branch for each bit would be mispredicted.
#[inline(always)]
fn write_starts(mut bits: u64, at: usize, starts: &mut [u16]) -> usize {
    let count = bits.count_ones() as usize;
    for eight in &mut starts.as_chunks_mut::<8>().0[..count.div_ceil(8)] {
        for start in eight {
            *start = (at as u32 + 1 + (bits | 1 << 63).trailing_zeros()) as u16;
            bits &= bits.wrapping_sub(1);
        }
    }
    count
}

/// How many of `rows` rows have `width` cells, before the first that does not.
fn regular_rows(bytes: &[u8], starts: &[u16], delimiter: u8, width: usize, rows: usize) -> usize {
    let ends_row = |start: &u16| bytes[usize::from(*start) - 1] != delimiter;
    let cells = starts[1..].chunks_exact(width);
    // If every line end is where one is due, there is none anywhere else.
    if cells.len() >= rows
        && cells
            .clone()
            .take(rows)
            .all(|row| ends_row(&row[width - 1]))
    {
        return rows;
    }
    cells
        .take_while(|row| row.iter().position(ends_row) == Some(width - 1))
        .count()
}
