//! Taking a position, and going on from it in a later run.

use super::error::{Error, Place, Problem};
use super::input::{CHECKSUM_BYTES, Content, Dialect, Input, Origin};
use super::likeness::{compare_first_lines, ending, first_rows, is_distinctive, line_checksums};
use super::position::checksum;
use super::reader::Body;
use super::text::{Grammar, line_end};
use super::value::Mark;
use super::{Position, Reader, Resume};

impl Reader {
    /// The place after the last row that was delivered or skipped. A pipe has none.
    pub fn position(&self) -> Option<Position> {
        self.store()?;
        let buffer = &self.text.input.buffer;
        let position = match &self.body {
            None => Position::default(),
            #[cfg(feature = "parquet")]
            Some(Body::Parquet(parquet)) => parquet.position(),
            Some(Body::Text(grammar)) => Position {
                offset: buffer.offset(),
                lines: self.text.lines,
                start: buffer.head_place(),
                head: checksum(buffer.head()),
                tail: checksum(buffer.tail()),
                line_checksums: line_checksums(first_rows(buffer))
                    .map(|(_, sum)| sum)
                    .collect(),
                ending: ending(buffer.tail()),
                delimiter: match &**grammar {
                    Grammar::Csv(csv) => Some(csv.delimiter()),
                    Grammar::Json(_) => None,
                },
                decimal_mark: self.rows.mark,
                header: match &**grammar {
                    Grammar::Csv(csv) => csv.names().to_vec(),
                    Grammar::Json(_) => Vec::new(),
                },
                ..Position::default()
            },
        };
        Some(Position {
            sheet: sheet_name(&self.text.input),
            units: self.units(),
            partition: self.used_partition(),
            ..position
        })
    }

    /// Whether the first rows that have been passed are too varied to recur in another log.
    pub fn is_distinctive(&self) -> bool {
        match &self.body {
            #[cfg(feature = "parquet")]
            Some(Body::Parquet(parquet)) => {
                is_distinctive(&parquet.first_values(parquet.position().offset))
            }
            _ => is_distinctive(first_rows(&self.text.input.buffer)),
        }
    }

    /// Before the first read, goes to a position if it is in this log. If not, nothing changes.
    pub fn resume(&mut self, position: &Position) -> Result<Resume, Error> {
        let resume = self.go_to(position)?;
        if resume == Resume::Same {
            self.rows.add_units(&position.units);
        }
        Ok(resume)
    }

    fn go_to(&mut self, position: &Position) -> Result<Resume, Error> {
        let Some(store) = self.store().cloned() else {
            return Ok(Resume::Other);
        };
        if position.offset == 0 {
            return Ok(Resume::Same);
        }
        let mut input = Input::new(Origin::Stored(store));
        let resume = match input.unwrap(&self.options) {
            Ok(Some(Content::Text))
                if sheet_name(&input)
                    .zip(position.sheet.as_ref())
                    .is_some_and(|(now, then)| now != *then) =>
            {
                Ok(Resume::Other)
            }
            Ok(Some(Content::Text)) => find(&mut input, position),
            #[cfg(feature = "parquet")]
            Ok(Some(Content::Parquet)) => {
                self.start()?;
                return Ok(match &mut self.body {
                    Some(Body::Parquet(parquet)) => match parquet.resume(position) {
                        Resume::Changed { .. } => Resume::Changed {
                            is_certain: is_distinctive(&parquet.first_values(position.offset)),
                        },
                        other => other,
                    },
                    _ => Resume::Other,
                });
            }
            other => other.map(|_| Resume::Other),
        };
        let resume = resume.map_err(|problem| self.error(problem))?;
        if resume == Resume::Same {
            self.go_on(input, position)?;
        }
        Ok(resume)
    }

    /// Reads the start of the log for its layout, and then takes `input`, which is at the position.
    fn go_on(&mut self, input: Input, position: &Position) -> Result<(), Error> {
        if matches!(input.dialect, Dialect::Own) {
            self.options.delimiter = self.options.delimiter.or(position.delimiter);
        }
        self.options.earlier_header.clone_from(&position.header);
        // The layout was detected from these same bytes before, so there is no need to wait.
        let growing = self.store().filter(|store| store.is_growing()).cloned();
        self.stop_growing();
        let started = self.start();
        growing.inspect(|store| store.set_growing(true));
        started?;
        let Some(Body::Text(grammar)) = &mut self.body else {
            return Err(self.error(Problem::Empty));
        };
        if position.offset > self.text.input.buffer.offset() {
            grammar.go_inside();
        }
        let is_lines = grammar.is_lines();
        (self.text.input, self.text.lines) = (input, position.lines);
        if self.options.decimal_mark.is_none()
            && matches!(
                position.decimal_mark,
                Mark::Point | Mark::Comma | Mark::Mixed
            )
        {
            self.rows.mark = position.decimal_mark;
        }
        if is_lines {
            self.check_last_row()
        } else {
            Ok(())
        }
    }

    /// A last row with no line end was counted as it stood, so nothing but a line end may follow it.
    fn check_last_row(&mut self) -> Result<(), Error> {
        if self.text.input.buffer.rest().is_empty() {
            self.text
                .input
                .fill()
                .map_err(|problem| self.error(problem))?;
        }
        let buffer = &mut self.text.input.buffer;
        match (buffer.tail().last(), buffer.rest().first()) {
            (Some(b'\r'), Some(b'\n')) => {
                buffer.consume(line_end(buffer.rest(), true).unwrap_or(0))
            }
            (Some(b'\r' | b'\n'), _) | (_, None | Some(b'\r' | b'\n')) => {}
            _ => {
                return Err(Error::new(
                    &self.name,
                    Place::Line(self.text.lines + 1),
                    Problem::RowGrew,
                ));
            }
        }
        Ok(())
    }
}

/// Moves `input` to a position, and says whether it has the bytes that were there.
fn find(input: &mut Input, position: &Position) -> Result<Resume, Problem> {
    if !input.advance_to(position.start)? {
        return Ok(Resume::Other);
    }
    input.buffer.keep_head();
    let head = position
        .offset
        .min(position.start.saturating_add(CHECKSUM_BYTES as u64));
    let is_short = !input.advance_to(head)?;
    if is_short || checksum(input.buffer.head()) != position.head {
        return Ok(compare_first_lines(
            first_rows(&input.buffer),
            position,
            is_short,
        ));
    }
    let is_same =
        input.advance_to(position.offset)? && checksum(input.buffer.tail()) == position.tail;
    Ok(if is_same {
        Resume::Same
    } else {
        Resume::Changed {
            is_certain: is_distinctive(first_rows(&input.buffer)),
        }
    })
}

fn sheet_name(input: &Input) -> Option<String> {
    input.sheet().map(|sheet| sheet.name.clone())
}
