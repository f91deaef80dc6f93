//! A run as a CSV log.

use std::io::{self, Write};

use super::{Model, State};

/// How many bytes are gathered for one write.
const CHUNK: usize = 1 << 16;

/// Writes a header and one row for each of `states`.
pub fn write_csv(
    model: &Model,
    states: impl Iterator<Item = usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let row = |state: &State| {
        let text = |column| state.cell(column).map_or("", |cell| cell.text.as_str());
        line((0..model.columns.len()).map(text))
    };
    let rows: Vec<_> = model.states.iter().map(row).collect();
    let mut chunk = line(model.columns.iter().map(String::as_str));
    for state in states {
        chunk.push_str(&rows[state]);
        if chunk.len() >= CHUNK {
            out.write_all(chunk.as_bytes())?;
            chunk.clear();
        }
    }
    out.write_all(chunk.as_bytes())
}

fn line<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    let line = cells.map(csv_cell).collect::<Vec<_>>().join(",");
    // A reader passes over a blank line, where it should find one missing value.
    if line.is_empty() {
        "\"\"\n".to_owned()
    } else {
        line + "\n"
    }
}

/// Quotes whatever a reader that detects the format could take for a separator or for JSON.
fn csv_cell(cell: &str) -> String {
    if cell
        .chars()
        .all(|c| c.is_alphanumeric() || "_-+.".contains(c))
    {
        cell.to_owned()
    } else {
        format!("\"{}\"", cell.replace('"', "\"\""))
    }
}
