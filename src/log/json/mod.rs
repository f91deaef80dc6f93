//! JSON Lines, JSON arrays of objects, and objects one after another.

mod fast_path;
mod keys;
mod parse;
mod pattern;

use std::ops::Range;

use fast_path::JsonFastPath;
use keys::{Keys, list_paths};
use parse::{Parser, SyntaxError};
use pattern::Pattern;

use super::Format;
use super::error::Problem;
use super::fault::{Fault, Flaw};
use super::rows::{Row, Rows};
use super::text::{FastRows, ParsedRow, RowOutcome, Take, line_end};
use super::value::{RawValue, decode, trim};
use crate::events::Batch;

/// Finds the objects of a JSON log.
#[derive(Clone, Debug)]
pub struct Json {
    framing: Framing,
    keys: Keys,
    fast_path: Option<JsonFastPath>,
    scratch: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// One object a line, so that reading can go on after a bad one.
    Lines,
    /// Objects that span lines.
    Sequence,
    /// One array, or several in a row, and whether an object of it has been read.
    Array { is_inside: bool },
}

struct JsonRow<'a> {
    bytes: &'a [u8],
    json: &'a mut Json,
    /// Whether parsing stopped before the object's end.
    is_broken: bool,
}

impl Framing {
    /// How a log that starts so is laid out, if it is JSON or is said to be.
    pub fn of(start: &[u8], format: Option<Format>) -> Option<Self> {
        let mut parser = Parser::new(start);
        let is_told = format.is_some();
        if parser.eat(b'[') {
            let is_json = is_told || matches!(parser.peek(), None | Some(b'{' | b'[' | b']'));
            return is_json.then_some(Self::Array { is_inside: false });
        }
        let first = &start[parser.at..];
        let is_json = is_told
            || (parser.eat(b'{') && matches!(parser.peek(), None | Some(b'"' | b'\'' | b'}')));
        let line = &first[..line_end(first, true).unwrap_or(0)];
        let mut parser = Parser::new(first);
        let is_spread = parser.value().is_ok()
            && (parser.at > line.len() || line[parser.at..].trim_ascii().starts_with(b"{"));
        let is_sequence = format != Some(Format::Jsonl) && (is_spread || line.trim_ascii() == b"{");
        is_json.then_some(if is_sequence {
            Self::Sequence
        } else {
            Self::Lines
        })
    }
}

/// How many lines stand above JSON, if a few do.
pub fn lines_above_json(mut bytes: &[u8]) -> Option<u64> {
    (1..=20).find(|_| {
        bytes = &bytes[line_end(bytes, true).unwrap_or(0)..];
        let (mut parser, mut keys) = (Parser::new(bytes), Vec::new());
        parser.eat(b'[');
        list_paths(&mut parser, "", &mut keys).is_ok() && !keys.is_empty()
    })
}

impl Json {
    pub fn new(framing: Framing, columns: &[String]) -> Self {
        Self {
            framing,
            keys: Keys::new(columns),
            fast_path: None,
            scratch: Vec::new(),
        }
    }

    /// The dotted names that the objects at the start of a log have.
    pub fn columns(framing: Framing, mut start: &[u8]) -> Vec<String> {
        let (mut json, mut paths) = (Self::new(framing, &[]), Vec::new());
        while let Some(ParsedRow {
            span,
            outcome: RowOutcome::Fine | RowOutcome::Bad(_),
        }) = json.parse_row(start, true, &mut |_| Ok(()))
            && span.end > 0
        {
            let _ = list_paths(&mut Parser::new(&start[span.clone()]), "", &mut paths);
            start = &start[span.end..];
            json.go_inside();
        }
        paths
    }

    /// Whether a row ends wherever a line does.
    pub fn is_lines(&self) -> bool {
        self.framing == Framing::Lines
    }

    /// Prepares to read on after some object.
    pub fn go_inside(&mut self) {
        if let Framing::Array { is_inside } = &mut self.framing {
            *is_inside = true;
        }
    }

    /// Adds leading rows by the fast path.
    pub fn read_fast(
        &mut self,
        padded: &[u8],
        rows: &mut Rows,
        batch: &mut Batch,
        room: usize,
    ) -> FastRows {
        let fast_path = self
            .fast_path
            .get_or_insert_with(|| JsonFastPath::new(&rows.decoders));
        let mut learn = |bytes: &[u8]| pattern(bytes, self.framing, &mut self.keys);
        fast_path.read(padded, &mut learn, rows, batch, room)
    }

    /// Reads the first object. `None` if it is not all there, or if there is none.
    pub fn parse_row(
        &mut self,
        bytes: &[u8],
        complete: bool,
        take: &mut Take,
    ) -> Option<ParsedRow> {
        if self.is_lines() {
            let len = line_end(bytes, complete)?;
            return Some(ParsedRow {
                span: 0..len,
                outcome: self.line(&bytes[..len], take),
            });
        }
        let mut parser = Parser::new(bytes);
        match self.next_object(&mut parser) {
            Ok(span) => {
                let span = span?;
                let outcome = self.hand_to(take, bytes, span.start);
                Some(ParsedRow { span, outcome })
            }
            Err(stop) if stop.at == bytes.len() && !complete => None,
            Err(stop) => {
                let problem = Problem::Json {
                    expected: stop.expected,
                    is_cut_off: stop.at == bytes.len(),
                };
                Some(ParsedRow {
                    span: stop.at..stop.at,
                    outcome: RowOutcome::Fatal(problem),
                })
            }
        }
    }

    /// The row that [`Self::parse_row`] has just found bad. `bytes` are those parsed, up to its end.
    pub fn bad_row<'a>(&'a mut self, bytes: &'a [u8], fault: &Fault) -> impl Row + use<'a> {
        JsonRow {
            bytes: if self.is_lines() {
                bare_line(bytes)
            } else {
                bytes
            },
            json: self,
            is_broken: matches!(fault, Fault::Json { .. }),
        }
    }

    fn line(&mut self, line: &[u8], take: &mut Take) -> RowOutcome {
        let line = bare_line(line);
        let mut parser = Parser::new(line);
        let stop = match self.keys.read(&mut parser) {
            Ok(()) if parser.peek().is_none() => return self.hand_to(take, line, 0),
            Ok(()) => parser.stop("the end of the line"),
            Err(_) if trim(&decode(line)).is_empty() => return RowOutcome::Fine,
            Err(stop) => stop,
        };
        RowOutcome::Bad(Fault::Json {
            expected: stop.expected,
            byte: stop.at,
        })
    }

    /// Passes what comes before an object, and the object. The end of an array is never passed
    /// alone, so a position stays valid when the file is written again with more in it.
    fn next_object(&mut self, parser: &mut Parser) -> Result<Option<Range<usize>>, SyntaxError> {
        let has_more = match self.framing {
            Framing::Array { is_inside: true } if parser.eat(b',') => true,
            Framing::Array { is_inside } => {
                if is_inside {
                    parser.expect(b']', "`,` or `]`")?;
                }
                enter_array(parser)?
            }
            _ => parser.peek().is_some(),
        };
        if !has_more {
            return Ok(None);
        }
        parser.peek();
        let start = parser.at;
        self.keys.read(parser)?;
        Ok(Some(start..parser.at))
    }

    fn hand_to(&mut self, take: &mut Take, bytes: &[u8], start: usize) -> RowOutcome {
        match take(&mut JsonRow {
            bytes,
            json: self,
            is_broken: false,
        }) {
            Ok(()) => RowOutcome::Fine,
            Err(Fault::Value {
                field,
                flaw: Flaw::Missing,
                ..
            }) if self.keys.lacks(&field.column) => {
                let mut keys = Vec::new();
                let _ = list_paths(&mut Parser::new(&bytes[start..]), "", &mut keys);
                let holds_rows = holds_rows(&bytes[start..]);
                RowOutcome::Bad(Fault::Absent {
                    field,
                    keys,
                    holds_rows,
                })
            }
            Err(fault) => RowOutcome::Bad(fault),
        }
    }
}

/// Without its end, and without the byte-order mark that each of several joined files may start with.
fn bare_line(line: &[u8]) -> &[u8] {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    line.trim_ascii_end()
}

/// Whether an object seems to wrap many rows: it has a list of objects or of lists, or an object
/// whose key is a row number.
fn holds_rows(object: &[u8]) -> bool {
    let mut found = false;
    let _ = Parser::new(object).object(|parser, key| {
        let mut value = Parser::new(&object[parser.at..]);
        found |= if value.eat(b'[') {
            matches!(value.peek(), Some(b'{' | b'['))
        } else {
            value.eat(b'{') && key.get(1).is_some_and(u8::is_ascii_digit)
        };
        parser.value()
    });
    found
}

/// The pattern of the first row and its punctuation, if any later row may have it too.
fn pattern(bytes: &[u8], framing: Framing, keys: &mut Keys) -> Option<Pattern> {
    let row = match framing {
        Framing::Lines => {
            Some(&bytes[..line_end(bytes, false)?]).filter(|row| row.ends_with(b"\n"))?
        }
        Framing::Sequence | Framing::Array { is_inside: true } => bytes,
        Framing::Array { is_inside: false } => return None,
    };
    let mut parser = Parser::new(row);
    if let Framing::Array { .. } = framing {
        parser.eat(b',').then_some(())?;
    }
    let start = parser.at;
    keys.read(&mut parser).ok()?;
    if framing == Framing::Lines && parser.peek().is_some() {
        return None;
    }
    Pattern::of(&row[..parser.at], start, keys)
}

/// Goes into the next array that is not empty, and says whether there is one.
fn enter_array(parser: &mut Parser) -> Result<bool, SyntaxError> {
    while parser.peek().is_some() {
        parser.expect(b'[', "`[` or the end of the file")?;
        if !parser.eat(b']') {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Row for JsonRow<'_> {
    fn copies(&self, field: usize) -> usize {
        self.json.keys.found[field].copies.len()
    }

    fn is_intact(&self, field: usize) -> bool {
        let is_whole = |span: &Range<usize>| match self.bytes[span.end..].trim_ascii_start() {
            [] => self.bytes[span.start] == b'"',
            [next, ..] => matches!(next, b',' | b'}' | b']'),
        };
        let copies = &self.json.keys.found[field].copies;
        !self.is_broken || (!copies.is_empty() && copies.iter().all(is_whole))
    }

    fn cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        let span = self.json.keys.found[field].copies[copy].clone();
        parse::cell(&self.bytes[span], &mut self.json.scratch)
    }
}
