//! The fast path for JSON: rows that fit known patterns, decoded column by column.

use super::parse::cell;
use super::pattern::{Pattern, ValueSpan};
use crate::events::{Batch, Column};
use crate::log::columns;
use crate::log::input::PADDING;
use crate::log::rows::Rows;
use crate::log::text::FastRows;
use crate::log::value::{Decoder, Mark, RawValue, ValueCache, key_of, short_whole};

/// The fewest and the most rows that are tried at once.
const REACH: (usize, usize) = (2, 256);
const MAX_BYTES: usize = 64 << 10;
/// A few patterns are kept, since optional keys give a log several.
const MAX_PATTERNS: usize = 8;

#[derive(Clone, Debug)]
pub struct JsonFastPath {
    /// The most recently matched comes first.
    patterns: Vec<Pattern>,
    known: Vec<ValueCache>,
    /// For each field, its value in each row.
    spans: Vec<[ValueSpan; REACH.1]>,
    /// The bytes and the lines before each row, and after the last.
    edges: Vec<(usize, u64)>,
    /// How many rows to try next. It shrinks where bad rows are many.
    reach: usize,
    scratch: Vec<u8>,
}

impl JsonFastPath {
    pub fn new(decoders: &[Decoder]) -> Self {
        Self {
            patterns: Vec::new(),
            known: decoders.iter().map(ValueCache::new).collect(),
            spans: vec![[ValueSpan::default(); REACH.1]; decoders.len()],
            edges: Vec::new(),
            reach: REACH.0,
            scratch: Vec::new(),
        }
    }

    /// Adds at most `room` rows from the start of `padded` to the batch. `learn` gives the pattern
    /// of a row that fits none so far.
    pub fn read(
        &mut self,
        padded: &[u8],
        learn: &mut dyn FnMut(&[u8]) -> Option<Pattern>,
        rows: &mut Rows,
        batch: &mut Batch,
        room: usize,
    ) -> FastRows {
        let bytes = &padded[..MAX_BYTES.min(padded.len() - PADDING)];
        let offered = self.scan(bytes, learn, self.reach.min(room));
        let mut good = offered;
        for (field, column) in batch.columns.iter_mut().enumerate() {
            let decoder = &mut rows.decoders[field];
            good = self.decode(padded, field, good, decoder, rows.mark, column);
        }
        columns::keep(batch, good);
        self.reach = (2 * good).clamp(REACH.0, REACH.1);
        let (len, lines) = self.edges[good];
        FastRows {
            len,
            lines,
            is_stuck: good < offered || good == 0,
        }
    }

    /// Finds the values of at most `limit` rows, and returns how many rows that is.
    fn scan(
        &mut self,
        bytes: &[u8],
        learn: &mut dyn FnMut(&[u8]) -> Option<Pattern>,
        limit: usize,
    ) -> usize {
        let (mut start, mut lines) = (0, 0);
        self.edges.clear();
        self.edges.push((start, lines));
        for row in 0..limit {
            let end = self.fit(bytes, start, row).or_else(|| {
                let pattern = learn(&bytes[start..])?;
                self.patterns.truncate(MAX_PATTERNS - 1);
                self.patterns.insert(0, pattern);
                self.fit(bytes, start, row)
            });
            let Some(end) = end else {
                return row;
            };
            (start, lines) = (end, lines + self.patterns[0].lines);
            self.edges.push((start, lines));
        }
        limit
    }

    /// Tries each pattern on a row, and moves the one that fits to the front.
    fn fit(&mut self, bytes: &[u8], start: usize, row: usize) -> Option<usize> {
        for (at, pattern) in self.patterns.iter().enumerate() {
            for spans in &mut self.spans {
                spans[row] = ValueSpan::default();
            }
            let end = pattern.fit(bytes, start, |field, span| self.spans[field][row] = span);
            if end.is_some() {
                self.patterns[..=at].rotate_right(1);
                return end;
            }
        }
        None
    }

    /// Adds a field's values in the first `rows` rows until one is refused, and returns how many.
    fn decode(
        &mut self,
        padded: &[u8],
        field: usize,
        rows: usize,
        decoder: &mut Decoder,
        mark: Mark,
        column: &mut Column,
    ) -> usize {
        let spans = &self.spans[field];
        let value = move |row: usize| {
            (
                &padded[spans[row].start as usize..],
                spans[row].len as usize,
            )
        };
        let declared = decoder.field.clone();
        if decoder.times.is_some() {
            let times = (0..rows).map(value).map(|(bytes, len)| match len {
                0 => decoder.plain_time(RawValue::Null),
                _ => decoder.plain_time(cell(&bytes[..len], &mut self.scratch)),
            });
            return columns::extend_numbers(column, &declared, times);
        }
        if decoder.is_key() {
            let keys = (0..rows).map(value).map(|(bytes, len)| {
                (len > 0).then(|| key_of(cell(&bytes[..len], &mut self.scratch)).ok())?
            });
            return columns::extend_keys(column, keys);
        }
        let (is_numeric, wholes) = (decoder.is_numeric(), decoder.short_wholes());
        let mut decode = |raw: &[u8]| match raw {
            [] => decoder.decode_plain(RawValue::Null, mark),
            _ => decoder.decode_plain(cell(raw, &mut self.scratch), mark),
        };
        if !is_numeric {
            return self.known[field].extend(column, rows, value, decode);
        }
        let numbers = (0..rows)
            .map(value)
            .map(|(bytes, len)| match short_whole(bytes, len) {
                Some(whole) => wholes.contains(&whole).then_some(whole.into()),
                None => decode(&bytes[..len]).map(columns::as_number),
            });
        columns::extend_numbers(column, &declared, numbers)
    }
}
