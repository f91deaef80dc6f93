//! One row of a table into its cells, by the full rules.
//!
//! A cell is quoted if it starts with a quote, perhaps after spaces. A quote anywhere else is text,
//! as is every quote under [`Quote::None`].

use std::ops::Range;

use crate::log::text::line_end;
use crate::log::{Delimiter, Quote};

/// More cells than this are counted and not kept.
pub const MAX_CELLS: usize = 100_000;

/// Where a row's cells are, with their quotes.
#[derive(Clone, Debug, Default)]
pub struct RowSpans {
    pub spans: Vec<Range<usize>>,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// A row of this length, its line end included.
    Row(usize),
    /// A quote that is not closed where a cell ends, and the length of the row's first line.
    Unclosed(usize),
    Incomplete,
}

/// Splits the first row of `bytes`. If they are not `complete`, more may follow.
pub fn split(
    bytes: &[u8],
    complete: bool,
    delimiter: Delimiter,
    quote: Quote,
    cells: &mut RowSpans,
) -> Split {
    cells.spans.clear();
    cells.count = 0;
    let mut start = 0;
    loop {
        if delimiter == Delimiter::Spaces {
            start += count_while(&bytes[start..], |byte| matches!(byte, b' ' | b'\t'));
        }
        let end = match cell_end(bytes, start, complete, delimiter, quote) {
            Ok(end) => end,
            Err(Unfinished::Incomplete) => return Split::Incomplete,
            Err(Unfinished::Unclosed) => {
                return line_end(bytes, complete).map_or(Split::Incomplete, Split::Unclosed);
            }
        };
        if delimiter != Delimiter::Spaces || end > start {
            cells.count += 1;
            cells
                .spans
                .extend((cells.count <= MAX_CELLS).then_some(start..end));
        }
        if matches!(bytes.get(end), None | Some(b'\r' | b'\n')) {
            return line_end(&bytes[end..], complete)
                .map_or(Split::Incomplete, |len| Split::Row(end + len));
        }
        start = end + 1;
    }
}

/// A cell's text, without its quotes and with each doubled or escaped quote as one.
#[inline]
pub fn unquote<'a>(cell: &'a [u8], quote: Quote, scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let ([b'"', inner @ .., b'"'], Quote::Double | Quote::Backslash) = (cell.trim_ascii(), quote)
    else {
        return cell;
    };
    let escapes = quote == Quote::Backslash && inner.contains(&b'\\');
    if !inner.contains(&b'"') && !escapes {
        return inner;
    }
    scratch.clear();
    let mut bytes = inner.iter();
    while let Some(&byte) = bytes.next() {
        if escapes && byte == b'\\' && matches!(bytes.as_slice(), [b'"' | b'\\', ..]) {
            scratch.extend(bytes.next());
            continue;
        } else if byte == b'"' && bytes.next() != Some(&b'"') {
            return cell;
        }
        scratch.push(byte);
    }
    scratch
}

enum Unfinished {
    Incomplete,
    Unclosed,
}

fn cell_end(
    bytes: &[u8],
    start: usize,
    complete: bool,
    delimiter: Delimiter,
    quote: Quote,
) -> Result<usize, Unfinished> {
    let open = start + count_while(&bytes[start..], |byte| byte == b' ');
    if bytes.get(open) != Some(&b'"') || quote == Quote::None {
        return Ok(next_break(bytes, start, delimiter));
    }
    let close = closing_quote(bytes, open, quote).ok_or(if complete {
        Unfinished::Unclosed
    } else {
        Unfinished::Incomplete
    })?;
    let end = next_break(bytes, close + 1, delimiter);
    // In `"Yes" she said` the quotes are text. That is assumed only if they enclose no delimiter or
    // line end.
    let is_clean = bytes[close + 1..end]
        .iter()
        .all(|&byte| byte == b' ' || byte == 0x1a);
    if is_clean || next_break(bytes, open, delimiter) == end {
        Ok(end)
    } else {
        Err(Unfinished::Unclosed)
    }
}

fn closing_quote(bytes: &[u8], open: usize, quote: Quote) -> Option<usize> {
    let escape = if quote == Quote::Backslash {
        b'\\'
    } else {
        b'"'
    };
    let mut from = open + 1;
    loop {
        let found = from + memchr::memchr2(b'"', escape, bytes.get(from..)?)?;
        if bytes[found] == b'"' && bytes.get(found + 1) != Some(&b'"') {
            return Some(found);
        }
        from = found + 2;
    }
}

/// The next delimiter or line end, or else the end.
fn next_break(bytes: &[u8], from: usize, delimiter: Delimiter) -> usize {
    let rest = &bytes[from..];
    from + match delimiter {
        Delimiter::Byte(byte) => memchr::memchr3(byte, b'\r', b'\n', rest).unwrap_or(rest.len()),
        Delimiter::Spaces => {
            count_while(rest, |byte| !matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))
        }
    }
}

fn count_while(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| test(byte)).count()
}
