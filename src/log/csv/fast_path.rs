//! The fast path for CSV: many good rows at once, decoded column by column.

use super::layout::{CsvLayout, NameFilter};
use super::scan::{MAX_SCAN, ScannedRows, Scanner};
use super::split::unquote;
use super::stray_quotes::StrayQuotes;
use crate::events::{Batch, Column};
use crate::log::columns;
use crate::log::rows::Rows;
use crate::log::text::{FastRows, count_lines};
use crate::log::value::{
    Decoder, Mark, RawValue, ValueCache, is_total, key_of, may_be_total, short_whole,
};
use crate::log::{Delimiter, Quote};

const MIN_SCAN: usize = 256;

#[derive(Clone, Debug)]
pub struct CsvFastPath {
    scanner: Scanner,
    known: Vec<ValueCache>,
    names: NameFilter,
    /// How far to scan next. It shrinks where bad rows are many, since each wastes the rest of a scan.
    reach: usize,
    scratch: Vec<u8>,
}

impl CsvFastPath {
    pub fn new(decoders: &[Decoder], layout: &CsvLayout) -> Self {
        let known = decoders.iter().map(ValueCache::new).collect();
        Self {
            scanner: Scanner::new(layout.quote),
            known,
            names: NameFilter::new(&layout.names),
            reach: MIN_SCAN,
            scratch: Vec::new(),
        }
    }

    /// Adds at most `room` rows from the start of `padded` to the batch.
    pub fn read(
        &mut self,
        padded: &[u8],
        layout: &CsvLayout,
        stray_quotes: Option<&mut StrayQuotes>,
        rows: &mut Rows,
        batch: &mut Batch,
        room: usize,
    ) -> FastRows {
        let Delimiter::Byte(delimiter) = layout.delimiter else {
            return FastRows::NONE;
        };
        if layout.is_typed || (!layout.fields_show_header() && !layout.header_is_row()) {
            return FastRows::NONE;
        }
        // The scanner knows no escapes, so it stops short of them.
        let ahead = &padded[..self.reach.min(padded.len())];
        let escape = (layout.quote == Quote::Backslash).then(|| memchr::memchr(b'\\', ahead));
        let reach = escape.flatten().unwrap_or(self.reach);
        let grid = self.scanner.scan(padded, reach, delimiter, layout.width);
        let offered = grid.rows.min(room);
        let mut good = plain_rows(&grid, layout, offered);
        if let Some(stray_quotes) = stray_quotes.filter(|_| grid.has_quoted_lines) {
            let hides_rows = |row: &usize| stray_quotes.hidden_rows(grid.row(*row)).is_some();
            good = (0..good).find(hides_rows).unwrap_or(good);
        }
        if layout.may_hide_totals {
            good = rows_before_total(&grid, layout, good, &mut self.scratch);
        }
        for (field, column) in batch.columns.iter_mut().enumerate() {
            let at = layout.copies[field][0];
            let cells = ScannedColumn {
                grid: &grid,
                field,
                at,
                rows: good,
                scratch: &mut self.scratch,
                mark: rows.mark,
            };
            let decoder = &mut rows.decoders[field];
            good = if decoder.is_numeric() {
                cells.numbers(decoder, layout, column)
            } else if decoder.times.is_some() {
                cells.times(decoder, layout, column)
            } else if decoder.is_key() {
                cells.keys(layout, &self.names, column)
            } else {
                cells.named(decoder, layout, &mut self.known[field], column)
            };
        }
        columns::keep(batch, good);
        let bytes = grid.bytes(good);
        let is_stuck = good < offered || (good == grid.rows && grid.is_stuck);
        let reach = if is_stuck || good == room {
            bytes.len()
        } else {
            self.reach
        };
        self.reach = (2 * reach).max(self.reach / 2).clamp(MIN_SCAN, MAX_SCAN);
        let lines = if grid.has_quoted_lines {
            count_lines(bytes)
        } else {
            good as u64
        };
        FastRows {
            len: bytes.len(),
            lines,
            is_stuck: is_stuck || good == 0,
        }
    }
}

/// How many leading rows have equal copies, and nothing in the cells that must be empty.
fn plain_rows(grid: &ScannedRows, layout: &CsvLayout, mut rows: usize) -> usize {
    for at in layout.filled..layout.width {
        rows = (0..rows)
            .map(grid.column(at))
            .take_while(|&(_, len)| len == 0)
            .count();
    }
    for copies in &layout.copies {
        for &copy in &copies[1..] {
            let (first, other) = (grid.column(copies[0]), grid.column(copy));
            rows = (0..rows)
                .map(|row| (first(row), other(row)))
                .take_while(|&((a, a_len), (b, b_len))| a[..a_len] == b[..b_len])
                .count();
        }
    }
    rows
}

/// How many leading rows do not start with a label such as `Total`.
#[inline(never)]
fn rows_before_total(
    grid: &ScannedRows,
    layout: &CsvLayout,
    rows: usize,
    scratch: &mut Vec<u8>,
) -> usize {
    let is_label = |(bytes, len): (&[u8], usize)| {
        let cell = &bytes[..len];
        may_be_total(cell) && is_total(unquote(cell, layout.quote, scratch).trim_ascii())
    };
    (0..rows)
        .map(grid.column(0))
        .position(is_label)
        .unwrap_or(rows)
}

/// One column of the rows that were scanned.
struct ScannedColumn<'a> {
    grid: &'a ScannedRows<'a>,
    field: usize,
    at: usize,
    rows: usize,
    scratch: &'a mut Vec<u8>,
    mark: Mark,
}

impl ScannedColumn<'_> {
    #[inline(never)]
    fn named(
        self,
        decoder: &mut Decoder,
        layout: &CsvLayout,
        known: &mut ValueCache,
        column: &mut Column,
    ) -> usize {
        known.extend(column, self.rows, self.grid.column(self.at), |raw| {
            let text = unquote(raw, layout.quote, self.scratch);
            layout
                .is_data(self.field, text)
                .then(|| decoder.decode_plain(RawValue::Text(text), self.mark))?
        })
    }

    #[inline(never)]
    fn keys(self, layout: &CsvLayout, names: &NameFilter, column: &mut Column) -> usize {
        let cells = (0..self.rows).map(self.grid.column(self.at));
        let keys = cells.map(|(bytes, len)| {
            let text = unquote(&bytes[..len], layout.quote, self.scratch);
            let is_data = !names.may_be_name(text) || layout.is_data(self.field, text);
            key_of(RawValue::Text(text)).ok().filter(|_| is_data)
        });
        columns::extend_keys(column, keys)
    }

    #[inline(never)]
    fn times(self, decoder: &mut Decoder, layout: &CsvLayout, column: &mut Column) -> usize {
        let field = decoder.field.clone();
        let cells = (0..self.rows).map(self.grid.column(self.at));
        let times = cells.map(|(bytes, len)| {
            let text = unquote(&bytes[..len], layout.quote, self.scratch);
            decoder.plain_time(RawValue::Text(text))
        });
        columns::extend_numbers(column, &field, times)
    }

    #[inline(never)]
    fn numbers(self, decoder: &mut Decoder, layout: &CsvLayout, column: &mut Column) -> usize {
        let field = decoder.field.clone();
        let wholes = decoder.short_wholes();
        let cells = (0..self.rows).map(self.grid.column(self.at));
        let numbers = cells.map(move |(bytes, len)| match short_whole(bytes, len) {
            Some(whole) => wholes.contains(&whole).then_some(whole.into()),
            None => other_number(
                unquote(&bytes[..len], layout.quote, self.scratch),
                decoder,
                layout,
                self.mark,
            ),
        });
        columns::extend_numbers(column, &field, numbers)
    }
}

#[inline(never)]
fn other_number(text: &[u8], decoder: &mut Decoder, layout: &CsvLayout, mark: Mark) -> Option<f64> {
    let digits = text.trim_ascii();
    if (mark == Mark::Point || !digits.contains(&b'.'))
        && let Ok(number) = fast_float2::parse(digits)
        && decoder.takes(number)
    {
        return Some(number);
    }
    let value = decoder.decode_plain(RawValue::Text(text), mark)?;
    (layout.width > 1 || layout.is_data(0, text)).then(|| columns::as_number(value))
}
