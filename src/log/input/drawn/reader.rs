//! A drawn table as lines of cells between bars. Each line gives one, so that messages have the right
//! line numbers.

use std::io::{self, ErrorKind, Read};

use super::{Drawing, is_bar, is_rule, text_of};
use crate::log::MAX_ROW;
use crate::log::input::Buffer;
use crate::log::text::line_end;
use crate::text::counted;

const SEVERAL_LINES: &str = "if a value has several lines, export the table as CSV";

pub struct DrawnReader {
    drawing: Drawing,
    source: Buffer,
    line: usize,
    table: Table,
    converted: io::Cursor<Vec<u8>>,
}

/// What has come since the latest header.
#[derive(Default)]
struct Table {
    rows: u64,
    /// How many runs of rows have begun. A border ends one, as does a blank line where there are no bars.
    blocks: u64,
    is_in_block: bool,
    /// Whether a footer or a blank line has come, so that prose may follow.
    is_closed: bool,
    /// The first line of such prose.
    prose: Option<usize>,
}

impl DrawnReader {
    pub fn new(drawing: Drawing, source: Buffer) -> Self {
        Self {
            drawing,
            source,
            line: 0,
            table: Table::default(),
            converted: io::Cursor::default(),
        }
    }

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
            header,
            has_bars,
            ref names,
            ref rule,
            ..
        } = self.drawing;
        let (cells, table) = (self.drawing.cells(line), &mut self.table);
        let is_lone_null = !line.is_empty() && names.len() == 1 && !has_bars && !table.is_closed;
        // A line of dashes between bars is a row, unless it is the rule under a header.
        let is_border = (has_bars && is_rule(line) && !line.contains(is_bar))
            || (line == rule && table.rows == 0);
        if self.line < header {
            return Ok(Vec::new());
        } else if cells == *names {
            *table = Table::default();
            return Ok(cells);
        } else if let Some(stated) = stated_rows(line) {
            // psql and mysql show a value of several lines as if it were several rows.
            if stated != table.rows {
                let (stated, rows) = (counted(stated, "row"), table.rows);
                return Err(invalid(format!(
                    "its footer counts {stated}, but it shows {rows}; {SEVERAL_LINES}"
                )));
            }
            table.is_closed = true;
        } else if line.trim().is_empty() && !is_lone_null {
            (table.is_closed, table.is_in_block) = (true, table.is_in_block && has_bars);
        } else if is_border {
            table.is_in_block = false;
        } else if table.is_closed && has_bars && !line.contains(is_bar) {
            table.prose.get_or_insert(self.line + 1);
        } else {
            table.add_row()?;
            return Ok(cells);
        }
        Ok(Vec::new())
    }
}

impl Table {
    fn add_row(&mut self) -> io::Result<()> {
        let (rows, blocks) = (self.rows + 1, self.blocks + u64::from(!self.is_in_block));
        if let Some(line) = self.prose {
            return Err(invalid(format!(
                "line {line} stands between the rows of the table, but has no bars"
            )));
        } else if blocks > 1 && rows > blocks {
            // sqlite3 parts all rows once it has wrapped one.
            return Err(invalid(format!(
                "its rows are parted, but some have several lines; {SEVERAL_LINES}"
            )));
        }
        (self.rows, self.blocks, self.is_in_block) = (rows, blocks, true);
        Ok(())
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

/// The count in a footer such as `(3 rows)` or `3 rows in set (0.00 sec)`.
pub fn stated_rows(line: &str) -> Option<u64> {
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
