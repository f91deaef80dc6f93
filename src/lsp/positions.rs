//! Byte offsets, and the lines and columns that an editor counts.

use lsp_types::{Position, Range};

use crate::spec::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32]
            .into_iter()
            .find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, char: char) -> usize {
        match self {
            Self::Utf8 => char.len_utf8(),
            Self::Utf16 => char.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// Converts in logarithmic time, however long a line is. A line ends in `\n`, `\r\n` or `\r`.
pub struct Positions {
    /// Each line without its end.
    lines: Vec<Span>,
    wide: Vec<WideChar>,
}

/// A character beyond ASCII.
struct WideChar {
    bytes: Span,
    /// The units of the text up to its end.
    units: usize,
}

impl Positions {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        let (mut lines, mut wide, mut start, mut units) = (Vec::new(), Vec::new(), 0, 0);
        for (at, char) in text.char_indices() {
            units += encoding.units(char);
            if char == '\n' && text[..at].ends_with('\r') {
                start = at + 1;
            } else if matches!(char, '\n' | '\r') {
                lines.push(std::mem::replace(&mut start, at + 1)..at);
            } else if !char.is_ascii() {
                let bytes = at..at + char.len_utf8();
                wide.push(WideChar { bytes, units });
            }
        }
        lines.push(start..text.len());
        Self { lines, wide }
    }

    pub fn range(&self, span: &Span) -> Range {
        Range {
            start: self.position(span.start),
            end: self.position(span.end),
        }
    }

    pub fn span(&self, range: Range) -> Span {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        start.min(end)..start.max(end)
    }

    /// The whole of each line that the range is on.
    pub fn whole_lines(&self, range: Range) -> Span {
        let at = |line, character| Position { line, character };
        self.span(Range {
            start: at(range.start.line, 0),
            end: at(range.end.line, u32::MAX),
        })
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset) - 1;
        let Span { start, end } = self.lines[line];
        Position {
            line: line as u32,
            character: (self.units_before(offset.min(end)) - self.units_before(start)) as u32,
        }
    }

    /// A position past the end of its line or of the text is that end, and one inside a character is its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(line) = self.lines.get(position.line as usize) else {
            return self.lines[self.lines.len() - 1].end;
        };
        let units = self
            .units_before(line.start)
            .saturating_add(position.character as usize);
        let passed = self.wide.partition_point(|char| char.units <= units);
        let last = self.wide[..passed].last();
        let offset = last.map_or(units, |char| {
            char.bytes.end.saturating_add(units - char.units)
        });
        let next = self.wide.get(passed);
        next.map_or(offset, |char| offset.min(char.bytes.start))
            .min(line.end)
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = self.wide.partition_point(|char| char.bytes.end <= offset);
        let last = self.wide[..passed].last();
        last.map_or(offset, |char| char.units + (offset - char.bytes.end))
    }
}
