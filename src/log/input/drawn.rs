//! Tables that are drawn with lines, as in Markdown and by psql, mysql and sqlite3.
//!
//! Each line becomes one line of cells between bars, so that messages have the right line numbers.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::Buffer;
use crate::log::MAX_ROW;
use crate::log::text::line_end;
use crate::log::value::decode_whole;
use crate::text::counted;

/// How many lines are searched for the rule under the header.
const MAX_ABOVE: usize = 20;

/// How a table is drawn.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// The number of the header's line, from 0.
    header: usize,
    /// The line under the header.
    rule: String,
    /// Where the rule has each column, in the cells of a terminal.
    columns: Vec<Range<usize>>,
    /// Whether bars part the columns. Otherwise only their places do.
    has_bars: bool,
    /// Whether bars also stand before the first column and after the last.
    is_framed: bool,
}

struct DrawnReader {
    drawing: Drawing,
    source: Buffer,
    line: usize,
    /// The rows since the latest header.
    rows: u64,
    /// Whether the table has ended, so that prose may follow.
    is_closed: bool,
    converted: io::Cursor<Vec<u8>>,
}

impl Drawing {
    /// The drawing of text that starts so, if it has a header with a fitting rule under it.
    pub fn of(start: &[u8]) -> Option<Self> {
        let start = &start[..start.len().min(64 << 10)];
        let lines = Vec::from_iter(start.split_inclusive(|&byte| byte == b'\n').take(MAX_ABOVE));
        let may_be_rule =
            |line: &[u8]| line.ends_with(b"\n") && !line.iter().any(u8::is_ascii_alphanumeric);
        (1..lines.len())
            .filter(|&at| may_be_rule(lines[at]))
            .find_map(|at| {
                let text = |at: usize| lines.get(at).map(|line| text_of(line)).unwrap_or_default();
                Self::with_rule(at - 1, &text(at - 1), &text(at), &text(at + 1))
            })
    }

    fn with_rule(line: usize, header: &str, rule: &str, row: &str) -> Option<Self> {
        if !is_rule(rule) || is_rule(header) || header.trim().is_empty() {
            return None;
        }
        let has_bars = header.contains(is_bar);
        let is_gap = |char: char| {
            if has_bars {
                !is_dash(char) && !" :".contains(char)
            } else {
                char == ' '
            }
        };
        let (mut columns, mut start) = (Vec::new(), 0);
        for part in rule.split(is_gap) {
            let len = part.chars().count();
            columns.extend(part.contains(is_dash).then_some(start..start + len));
            start += len + 1;
        }
        let is_framed = header.trim_start().starts_with(is_bar);
        let drawing = Self {
            header: line,
            rule: rule.to_owned(),
            columns,
            has_bars,
            is_framed,
        };
        let fits = match drawing.columns.len() {
            // A row of values such as `-|-` is no rule.
            columns if has_bars => {
                drawing.cells(header).len() == columns
                    && (is_framed
                        || rule.contains(':')
                        || rule.matches(is_dash).count() > 2 * columns)
            }
            // psql pads a column with a space on either side, which a title with a line under it lacks.
            1 => {
                header.starts_with(' ')
                    && rule.bytes().all(|byte| byte == b'-')
                    && header.trim_end().len() < rule.len()
                    && row.starts_with(' ')
                    && !row.contains([',', ';', '\t'])
            }
            _ => {
                let is_aligned = |line: &str| drawing.by_place(line, |char| char == ' ');
                let is_named = |names: Vec<String>| names.iter().all(|name| !name.is_empty());
                rule.contains("--")
                    && rule.bytes().all(|byte| b"- ".contains(&byte))
                    && is_aligned(header).is_some_and(is_named)
                    && is_aligned(row).is_some()
                    && !row.contains('\t')
            }
        };
        fits.then_some(drawing)
    }

    pub fn reader(self, source: Buffer) -> impl Read + Send + 'static {
        DrawnReader {
            drawing: self,
            source,
            line: 0,
            rows: 0,
            is_closed: false,
            converted: io::Cursor::default(),
        }
    }

    /// A line's cells. There are too many or too few if it does not fit the table.
    fn cells(&self, line: &str) -> Vec<String> {
        if !self.has_bars {
            // A line that is out of step gets a cell too many, so that it is refused.
            return self
                .by_place(line, |char| char == ' ')
                .unwrap_or_else(|| vec![line.to_owned(); self.columns.len() + 1]);
        }
        let mut cells = vec![String::new()];
        let mut chars = line.trim().chars().peekable();
        while let Some(char) = chars.next() {
            let escaped = chars.next_if(|&next| char == '\\' && next == '|');
            match cells.last_mut() {
                Some(cell) if !is_bar(char) => cell.push(escaped.unwrap_or(char)),
                _ => cells.push(String::new()),
            }
        }
        if self.is_framed && cells.len() > 1 {
            cells.pop_if(|last| last.is_empty());
            cells.drain(..usize::from(cells[0].is_empty()));
        }
        // A value may hold a bar, which only Markdown escapes.
        let by_place = (cells.len() > self.columns.len())
            .then(|| self.by_place(line, is_bar))
            .flatten();
        by_place.unwrap_or_else(|| cells.iter().map(|cell| cell.trim().to_owned()).collect())
    }

    /// The cells under each column of the rule, if all that is between them `is_gap`.
    fn by_place(&self, line: &str, is_gap: impl Fn(char) -> bool) -> Option<Vec<String>> {
        let (mut cells, mut place) = (vec![String::new(); self.columns.len()], 0);
        for char in line.chars() {
            let next = self.columns.partition_point(|column| column.end <= place);
            match self.columns.get(next) {
                Some(column) if column.contains(&place) => cells[next].push(char),
                None if !self.is_framed => cells.last_mut()?.push(char),
                _ if is_gap(char) => {}
                _ => return None,
            }
            place += char.width().unwrap_or(1);
        }
        Some(cells.iter().map(|cell| cell.trim().to_owned()).collect())
    }
}

impl DrawnReader {
    /// Converts the next line, and says whether there was one.
    fn convert_line(&mut self) -> io::Result<bool> {
        let len = loop {
            match line_end(self.source.rest(), self.source.has_ended()) {
                Some(len) => break len,
                None if self.source.rest().len() > MAX_ROW => {
                    return Err(invalid("a line of the table is too long".to_owned()));
                }
                None => self.source.fill_or_fail()?,
            }
        };
        if len == 0 {
            return Ok(false);
        }
        let line = text_of(&self.source.rest()[..len]);
        let cells = self.cells_of(&line)?;
        self.source.consume(len);
        self.line += 1;
        // The bar at the start keeps a blank line apart from one missing value.
        let quoted = cells
            .iter()
            .map(|cell| format!("|\"{}\"", cell.replace('"', "\"\"")));
        self.converted =
            io::Cursor::new(String::from_iter(quoted.chain(["\n".to_owned()])).into_bytes());
        Ok(true)
    }

    /// Empty for a line that is no row.
    fn cells_of(&mut self, line: &str) -> io::Result<Vec<String>> {
        let Drawing {
            header, has_bars, ..
        } = self.drawing;
        let is_lone_null =
            !line.is_empty() && self.drawing.columns.len() == 1 && !has_bars && !self.is_closed;
        if self.line < header || self.line == header + 1 {
            self.rows = 0;
        } else if let Some(stated) = stated_rows(line) {
            // psql and mysql show a value of several lines as if it were several rows.
            if stated != self.rows {
                return Err(invalid(format!(
                    "its footer counts {}, but it shows {}; if a value has several lines, export the table as CSV",
                    counted(stated, "row"),
                    self.rows
                )));
            }
            self.is_closed = true;
        } else if line.trim().is_empty() && !is_lone_null {
            self.is_closed = true;
        } else if self.is_border(line) {
            // The rule under a repeated header starts the count again.
            self.rows = if std::mem::take(&mut self.is_closed) {
                0
            } else {
                self.rows
            };
        } else if !(self.is_closed && has_bars && !line.contains(is_bar)) {
            self.rows += 1;
            return Ok(self.drawing.cells(line));
        }
        Ok(Vec::new())
    }

    /// Whether a line is a rule, and not a row of dashes that stand for values.
    fn is_border(&self, line: &str) -> bool {
        let Drawing { rule, has_bars, .. } = &self.drawing;
        (*has_bars && is_rule(line) && !line.contains(is_bar))
            || (line == rule && (self.is_closed || !has_bars))
    }
}

impl Read for DrawnReader {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        loop {
            filled += self.converted.read(&mut into[filled..])?;
            if filled == into.len() {
                return Ok(filled);
            }
            match self.convert_line() {
                Ok(true) => {}
                // The rows before an error come first, and the next read meets it again.
                Err(cause) if filled == 0 => return Err(cause),
                _ => return Ok(filled),
            }
        }
    }
}

fn text_of(line: &[u8]) -> String {
    decode_whole(line)
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\r', '\n'])
        .to_owned()
}

fn is_bar(char: char) -> bool {
    matches!(char, '|' | '│' | '║' | '┃')
}

fn is_dash(char: char) -> bool {
    matches!(char, '-' | '=' | '─' | '═' | '━')
}

fn is_rule(line: &str) -> bool {
    let is_drawn = |char: char| {
        is_dash(char) || matches!(char, '|' | '+' | ':' | ' ' | '\u{2500}'..='\u{257f}')
    };
    line.contains(is_dash) && line.chars().all(is_drawn)
}

/// The count in a footer such as `(3 rows)` or `3 rows in set (0.00 sec)`.
fn stated_rows(line: &str) -> Option<u64> {
    let (count, rest) = line.strip_prefix('(').unwrap_or(line).split_once(" row")?;
    let rest = rest.strip_prefix('s').unwrap_or(rest).trim_end();
    count
        .parse()
        .ok()
        .filter(|_| rest == ")" || rest.starts_with(" in set"))
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}
