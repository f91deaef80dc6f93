//! OpenDocument's `.ods` workbooks.
//!
//! calamine holds such a workbook in memory and does not say which cells are percentages, so this
//! reads its XML as a stream.

use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::formats::NumberFormat;
use super::parts::check_parts;
use super::{Cell, Take, Workbook};
use crate::log::MAX_ROW;
use crate::log::error::Problem;
use crate::log::fault::NO_RESULT;
use crate::log::input::{Limit, Store, archive};

pub struct Ods {
    store: Store,
    names: Vec<String>,
}

/// The XML of a workbook's cells.
struct Content<'a> {
    xml: quick_xml::Reader<Box<dyn BufRead + 'a>>,
    scratch: Vec<u8>,
}

/// A cell's attributes.
#[derive(Default)]
struct CellTag {
    repeats: u32,
    ty: String,
    value: Option<String>,
    currency: String,
    has_formula: bool,
    is_error: bool,
}

impl Ods {
    pub fn open(store: &Store, limit: &Limit) -> Result<Self, Problem> {
        check_parts(store, limit)?;
        let mut ods = Self {
            store: store.clone(),
            names: Vec::new(),
        };
        ods.names = ods.with_content(|content| {
            std::iter::from_fn(|| content.next_sheet().transpose()).collect()
        })?;
        Ok(ods)
    }

    fn with_content<T>(
        &self,
        read: impl FnOnce(&mut Content) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let mut archive = archive::open(&self.store)?;
        let entry = archive.by_name("content.xml").map_err(damaged)?;
        let mut xml =
            quick_xml::Reader::from_reader(Box::new(BufReader::new(entry)) as Box<dyn BufRead>);
        xml.config_mut().expand_empty_elements = true;
        read(&mut Content {
            xml,
            scratch: Vec::new(),
        })
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<String> {
        self.names.clone()
    }

    fn read(&mut self, sheet: usize, take: &mut Take) -> Result<(), Problem> {
        self.with_content(|content| {
            (0..=sheet).try_for_each(|_| content.next_sheet().map(drop))?;
            content.read_rows(take)
        })
    }
}

impl Content<'_> {
    fn next(&mut self) -> Result<Event<'_>, Problem> {
        self.scratch.clear();
        match self
            .xml
            .read_event_into(&mut self.scratch)
            .map_err(damaged)?
        {
            Event::Eof => Err(damaged("its XML ends too soon")),
            event => Ok(event),
        }
    }

    /// Goes into the next sheet, and gives its name.
    fn next_sheet(&mut self) -> Result<Option<String>, Problem> {
        loop {
            match self.next()? {
                Event::Start(tag) if tag.local_name().as_ref() == "table" => {
                    return Ok(Some(attribute(&tag, "table:name")?.unwrap_or_default()));
                }
                Event::End(tag) if tag.local_name().as_ref() == "body" => return Ok(None),
                _ => {}
            }
        }
    }

    fn read_rows(&mut self, take: &mut Take) -> Result<(), Problem> {
        let mut row = 0_u32;
        loop {
            let repeats = match self.next()? {
                Event::Start(tag) if tag.local_name().as_ref() == "table-row" => {
                    count(attribute(&tag, "table:number-rows-repeated")?)?
                }
                Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(()),
                _ => continue,
            };
            let (cells, end) = (self.read_cells()?, row.saturating_add(repeats));
            // A sheet often ends in a million empty rows.
            for row in (row..end).take_while(|_| !cells.is_empty()) {
                for (columns, cell) in &cells {
                    for column in columns.clone() {
                        if take((row, column), cell)? == ControlFlow::Break(()) {
                            return Ok(());
                        }
                    }
                }
            }
            row = end;
        }
    }

    /// The cells of a row that are not empty, each with the columns that repeat it.
    fn read_cells(&mut self) -> Result<Vec<(std::ops::Range<u32>, Cell<'static>)>, Problem> {
        let (mut cells, mut column, start) = (Vec::new(), 0_u32, self.xml.buffer_position());
        loop {
            let tag = match self.next()? {
                Event::Start(tag) if tag.local_name().as_ref().ends_with("table-cell") => {
                    CellTag::of(&tag)?
                }
                Event::End(tag) if tag.local_name().as_ref() == "table-row" => return Ok(cells),
                _ => continue,
            };
            let columns = column..column.saturating_add(tag.repeats);
            column = columns.end;
            cells.extend(tag.cell(self.read_text()?)?.map(|cell| (columns, cell)));
            if self.xml.buffer_position() - start > MAX_ROW as u64 {
                return Err(Problem::RowTooLong);
            }
        }
    }

    /// The paragraphs of a cell, without its comments and drawings. `None` if it has none.
    fn read_text(&mut self) -> Result<Option<String>, Problem> {
        let (mut text, mut depth, mut is_in_paragraph) = (None::<String>, 0, false);
        loop {
            let event = self.next()?;
            match &event {
                Event::Start(tag) if depth == 0 => {
                    is_in_paragraph = tag.local_name().as_ref() == "p";
                    match &mut text {
                        Some(text) if is_in_paragraph => text.push('\n'),
                        None if is_in_paragraph => text = Some(String::new()),
                        _ => {}
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text),
                _ => {
                    if let Some(text) = text.as_mut().filter(|_| is_in_paragraph && depth > 0) {
                        add_text(text, &event)?;
                    }
                }
            }
            depth += i32::from(matches!(event, Event::Start(_)))
                - i32::from(matches!(event, Event::End(_)));
        }
    }
}

fn add_text(text: &mut String, event: &Event) -> Result<(), Problem> {
    match event {
        Event::Text(part) => text.push_str(&part.xml10_content()),
        Event::CData(part) => text.push_str(&part.xml10_content()),
        Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
            Some(char) => text.push(char),
            None => text.push_str(
                resolve_predefined_entity(&name.xml10_content())
                    .ok_or_else(|| damaged("it has an unknown entity"))?,
            ),
        },
        Event::Start(tag) => match tag.local_name().as_ref() {
            "s" => text.extend(std::iter::repeat_n(
                ' ',
                count(attribute(tag, "text:c")?)?.min(1024) as usize,
            )),
            "tab" => text.push('\t'),
            "line-break" => text.push('\n'),
            _ => {}
        },
        _ => {}
    }
    if text.len() > MAX_ROW {
        Err(Problem::RowTooLong)
    } else {
        Ok(())
    }
}

impl CellTag {
    fn of(tag: &BytesStart) -> Result<Self, Problem> {
        let mut cell = Self {
            repeats: 1,
            ..Self::default()
        };
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            let value = || {
                attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map(String::from)
                    .map_err(damaged)
            };
            match attribute.key.local_name().as_ref() {
                "number-columns-repeated" => cell.repeats = count(Some(value()?))?,
                "value-type" if attribute.value == "error" => cell.is_error = true,
                "value-type" => cell.ty = value()?,
                "value" | "date-value" | "boolean-value" | "string-value" => {
                    cell.value = Some(value()?)
                }
                "currency" => cell.currency = value()?,
                "formula" => cell.has_formula = true,
                _ => {}
            }
        }
        Ok(cell)
    }

    /// `None` for an empty cell.
    fn cell(self, shown: Option<String>) -> Result<Option<Cell<'static>>, Problem> {
        let number = |format: NumberFormat| {
            let number = self
                .value
                .as_ref()
                .and_then(|value| value.trim().parse().ok());
            number
                .map(|number| Some(format.show(number)))
                .ok_or_else(|| damaged("a number has no value"))
        };
        let is_error = self.is_error
            || (self.has_formula && shown.as_ref().is_some_and(|text| is_error_text(text)));
        Ok(match self.ty.as_str() {
            _ if is_error => Some(Cell::Error(shown.unwrap_or_default().into())),
            _ if self.has_formula && self.value.is_none() && shown.is_none() => {
                Some(Cell::Error(NO_RESULT.into()))
            }
            "float" => number(NumberFormat::PLAIN)?,
            "percentage" => number(NumberFormat::PERCENT)?,
            "currency" => number(NumberFormat::with_sign(sign_of(&self.currency)))?,
            "boolean" => self
                .value
                .map(|value| Cell::Truth(value == "true" || value == "1")),
            _ => self
                .value
                .filter(|value| !value.is_empty())
                .or(shown)
                .map(|text| Cell::Text(text.into())),
        })
    }
}

/// The sign that a table of text would have for a currency's code.
fn sign_of(currency: &str) -> &str {
    match currency {
        "USD" => "$",
        "EUR" => "€",
        "GBP" => "£",
        other => other,
    }
}

fn is_error_text(text: &str) -> bool {
    text.starts_with("Err:") || (text.starts_with('#') && text.ends_with(['!', '?']))
}

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>, Problem> {
    let found = tag.try_get_attribute(name).map_err(damaged)?;
    found
        .map(|it| {
            it.normalized_value(XmlVersion::Implicit1_0)
                .map(String::from)
                .map_err(damaged)
        })
        .transpose()
}

/// How often something is repeated.
fn count(given: Option<String>) -> Result<u32, Problem> {
    given.map_or(Ok(1), |count| {
        count
            .parse::<std::num::NonZeroU32>()
            .map(u32::from)
            .map_err(damaged)
    })
}

fn damaged(cause: impl std::fmt::Display) -> Problem {
    Problem::damaged("workbook", cause)
}
