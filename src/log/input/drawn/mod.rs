//! Tables that are drawn with lines, as in Markdown and by psql, mysql and sqlite3.

mod reader;

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

pub use reader::DrawnReader;

use crate::log::names::find_column;
use crate::log::value::decode_whole;

/// How many lines are searched for the rule under the header.
const MAX_ABOVE: usize = 20;

/// How a table is drawn.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// The number of the header's line, from 0.
    header: usize,
    names: Vec<String>,
    /// The line under the header.
    rule: String,
    /// Where the rule has each column, in the cells of a terminal.
    columns: Vec<Range<usize>>,
    /// Whether bars part the columns. Otherwise only their places do.
    has_bars: bool,
    /// Whether bars also stand before the first column and after the last.
    is_framed: bool,
}

impl Drawing {
    /// The drawing of text that starts so, if it has a header with a fitting rule under it. That
    /// must have one of the `wanted` columns, if there are any.
    pub fn of(start: &[u8], wanted: &[String]) -> Option<Self> {
        let start = &start[..start.len().min(64 << 10)];
        let lines = Vec::from_iter(start.split_inclusive(|&byte| byte == b'\n').take(MAX_ABOVE));
        let may_be_rule =
            |line: &[u8]| line.ends_with(b"\n") && !line.iter().any(u8::is_ascii_alphanumeric);
        let is_in_quotes =
            |at: usize| memchr::memchr_iter(b'"', &lines[..at].concat()).count() % 2 == 1;
        (1..lines.len())
            .filter(|&at| may_be_rule(lines[at]) && !is_in_quotes(at))
            .find_map(|at| {
                let text = |at: usize| lines.get(at).map(|line| text_of(line)).unwrap_or_default();
                let drawing = Self::with_rule(at - 1, &text(at - 1), &text(at), &text(at + 1))?;
                let has = |column: &String| !find_column(column, &drawing.names).is_empty();
                // Under a title's line comes a blank one, or a table of another kind.
                let next = text(at + 1);
                let is_row = !next.is_empty() && (!drawing.has_bars || next.contains(is_bar));
                let is_last = (at + 1..lines.len()).all(|at| text(at).is_empty());
                let goes_on =
                    is_row || is_last || is_rule(&next) || reader::stated_rows(&next).is_some();
                (goes_on && (wanted.is_empty() || wanted.iter().any(has))).then_some(drawing)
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
        let mut drawing = Self {
            header: line,
            names: Vec::new(),
            rule: rule.to_owned(),
            columns,
            has_bars,
            is_framed,
        };
        drawing.names = drawing.cells(header);
        let fits = match drawing.columns.len() {
            // A row of values such as `-|-` is no rule.
            columns if has_bars => {
                drawing.names.len() == columns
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

    /// A line's cells. There are too many or too few if it does not fit the table.
    fn cells(&self, line: &str) -> Vec<String> {
        if !self.has_bars {
            let words = || line.split_whitespace().map(str::to_owned).collect();
            return self
                .by_place(line, |char| char == ' ')
                .unwrap_or_else(words);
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
        let bare = |cell: &String| {
            let cell = cell.trim();
            // It may be a plain table with bars, whose writer quotes cells.
            let quoted = || cell.strip_prefix('"')?.strip_suffix('"');
            quoted()
                .filter(|_| !self.is_framed && self.rule.contains('|'))
                .unwrap_or(cell)
                .to_owned()
        };
        by_place.unwrap_or_else(|| cells.iter().map(bare).collect())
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
