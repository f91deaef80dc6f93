//! What the rows of a JSON log have in common: everything but their values.

use std::ops::Range;

use super::keys::{Found, Keys};
use super::parse::{Parser, SyntaxError};
use crate::log::text::count_lines;

/// A row with holes for its values. Any row that fits has the same keys in the same objects.
#[derive(Clone, Debug)]
pub struct Pattern {
    holes: Vec<Hole>,
    end: Box<[u8]>,
    /// Whether a hole can take a list. Otherwise each item has a hole, since a field may read it.
    skips_lists: bool,
    /// How many line ends a row that fits has.
    pub lines: u64,
}

#[derive(Clone, Debug)]
struct Hole {
    before: Box<[u8]>,
    fields: Box<[usize]>,
}

/// Where a value is. Empty if its key is absent.
#[derive(Clone, Copy, Debug, Default)]
pub struct ValueSpan {
    pub start: u32,
    pub len: u32,
}

impl Pattern {
    /// The pattern of a row whose object starts at `start`, and in which `keys` has just found the fields.
    /// `None` if a field has several values, or an object for one.
    pub fn of(row: &[u8], start: usize, keys: &Keys) -> Option<Self> {
        let (found, skips_lists) = (&keys.found, !keys.reads_lists);
        let (mut parser, mut values) = (Parser::new(row), Vec::new());
        parser.at = start;
        list_values(&mut parser, skips_lists, &mut values).ok()?;
        let is_plain = |found: &Found| match &found.copies[..] {
            [value] => values.contains(value),
            copies => copies.is_empty(),
        };
        found.iter().all(is_plain).then_some(())?;
        let (mut holes, mut from) = (Vec::new(), 0);
        for value in values {
            let fields = (0..found.len()).filter(|&field| found[field].copies.contains(&value));
            holes.push(Hole {
                before: row[from..value.start].into(),
                fields: fields.collect(),
            });
            from = value.end;
        }
        let fixed = holes.iter().map(|hole| &*hole.before).chain([&row[from..]]);
        Some(Self {
            lines: fixed.map(count_lines).sum(),
            holes,
            skips_lists,
            end: row[from..].into(),
        })
    }

    /// If the row at `start` fits, calls `note` with each field's value and returns the row's end.
    #[inline(always)]
    pub fn fit(
        &self,
        bytes: &[u8],
        start: usize,
        mut note: impl FnMut(usize, ValueSpan),
    ) -> Option<usize> {
        let mut parser = Parser::new(bytes);
        parser.at = start;
        for hole in &self.holes {
            parser.eat_exactly(&hole.before).then_some(())?;
            let start = parser.at;
            if parser.scalar().is_err() {
                parser.at = list_end(bytes, start).filter(|_| self.skips_lists)?;
            }
            let (start, len) = (start as u32, (parser.at - start) as u32);
            for &field in &hole.fields {
                note(field, ValueSpan { start, len });
            }
        }
        parser.eat_exactly(&self.end).then_some(parser.at)
    }
}

/// Adds the values that get holes: all but objects, and lists unless `skips_lists`.
fn list_values(
    parser: &mut Parser,
    skips_lists: bool,
    values: &mut Vec<Range<usize>>,
) -> Result<(), SyntaxError> {
    match parser.peek() {
        Some(b'{') => parser.object(|parser, _| list_values(parser, skips_lists, values)),
        Some(b'[') if !skips_lists => {
            parser.list(|parser, _| list_values(parser, skips_lists, values))
        }
        _ => {
            let start = parser.at;
            parser.value()?;
            values.push(start..parser.at);
            Ok(())
        }
    }
}

/// The end of a list that starts here and stays on its line.
#[cold]
fn list_end(bytes: &[u8], start: usize) -> Option<usize> {
    let list = &bytes[start..];
    let mut parser = Parser::shallow(list);
    let is_list = list.starts_with(b"[") && parser.value().is_ok();
    (is_list && count_lines(&list[..parser.at]) == 0).then_some(start + parser.at)
}
