//! Excel's old `.xls` workbooks, which have at most 65,536 rows and are read whole.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};

use calamine::{Data, DataRef, Reader, SheetType};

use super::formats::NumberFormat;
use super::{CellPlace, Take, Workbook};
use crate::log::error::Problem;
use crate::log::guard::guarded;
use crate::log::input::{Cursor, Store};

const FORMAT: &str = "workbook";

// The kinds of record, from [MS-XLS] 2.3.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const NUMBER_FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;
const BIFF8: u16 = 0x0600;

pub struct Xls {
    workbook: calamine::Xls<BufReader<Cursor>>,
    /// The library keeps no number formats, so they are read from the records.
    records: Vec<u8>,
    /// Where each sheet's records begin.
    starts: Vec<usize>,
    styles: Vec<NumberFormat>,
}

impl Xls {
    pub fn open(store: &Store) -> Result<Self, Problem> {
        let mut file = guarded(FORMAT, || {
            cfb::CompoundFile::open(BufReader::new(store.cursor(0)))
        })?;
        let Some(stream) = ["/Workbook", "/Book"]
            .into_iter()
            .find(|name| file.is_stream(name))
        else {
            return Err(if file.exists("/EncryptedPackage") {
                Problem::Foreign {
                    kind: "a workbook with a password",
                    help: "save a copy without one",
                }
            } else {
                Problem::Foreign {
                    kind: "an Office document other than a workbook",
                    help: "export the table as CSV",
                }
            });
        };
        let mut records = Vec::new();
        guarded(FORMAT, || -> io::Result<_> {
            file.open_stream(stream)?
                .take(store.size()?)
                .read_to_end(&mut records)
        })?;
        let workbook = guarded(FORMAT, || {
            calamine::Xls::new(BufReader::new(store.cursor(0)))
        })?;
        let (mut starts, mut style_formats, mut codes, mut is_wide) =
            (Vec::new(), Vec::new(), HashMap::new(), true);
        for (kind, data) in section(&records) {
            match kind {
                BEGIN => is_wide = word(data, 0) == BIFF8,
                SHEET => starts.push(usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16),
                STYLE => style_formats.push(word(data, 2)),
                NUMBER_FORMAT => drop(codes.insert(word(data, 0), format_code(data, is_wide))),
                _ => {}
            }
        }
        let style =
            |id: &u16| NumberFormat::of((*id).into(), codes.get(id).map_or("", String::as_str));
        let styles = style_formats.iter().map(style).collect();
        Ok(Self {
            workbook,
            records,
            starts,
            styles,
        })
    }

    /// The formats of a sheet's numbers, apart from the plain ones.
    fn formats(&self, sheet: usize) -> HashMap<CellPlace, NumberFormat> {
        let records = self
            .starts
            .get(sheet)
            .and_then(|&start| self.records.get(start..));
        let mut formats = HashMap::new();
        for (kind, data) in section(records.unwrap_or_default()) {
            let cells = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
                _ => 0,
            };
            for at in 0..cells {
                let place = (word(data, 0).into(), u32::from(word(data, 2)) + at as u32);
                let style = self.styles.get(usize::from(word(data, 4 + 6 * at)));
                formats.extend(
                    style
                        .filter(|&&it| it != NumberFormat::PLAIN)
                        .map(|&it| (place, it)),
                );
            }
        }
        formats
    }

    /// Each sheet that holds cells, with its position among all.
    fn worksheets(&self) -> impl Iterator<Item = (usize, String)> {
        let sheets = self.workbook.sheets_metadata().iter().enumerate();
        sheets
            .filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet)
            .map(|(at, sheet)| (at, sheet.name.clone()))
    }
}

impl Workbook for Xls {
    fn sheets(&self) -> Vec<String> {
        self.worksheets().map(|(_, name)| name).collect()
    }

    fn read(&mut self, sheet: usize, take: &mut Take) -> Result<(), Problem> {
        let (position, name) = self.worksheets().nth(sheet).ok_or(Problem::Empty)?;
        let (formats, range) = (
            self.formats(position),
            guarded(FORMAT, || self.workbook.worksheet_range(&name))?,
        );
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let place = (top + row as u32, left + column as u32);
            let format = formats.get(&place).unwrap_or(&NumberFormat::PLAIN);
            if let Some(cell) = format.cell(&borrowed(value))
                && take(place, &cell)?.is_break()
            {
                break;
            }
        }
        Ok(())
    }
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(time) => DataRef::DateTime(*time),
        Data::Error(error) => DataRef::Error(error.clone()),
    }
}

/// The kind and the data of each record of the section that starts here, without those of charts in it.
fn section(mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    let records = std::iter::from_fn(move || {
        let (head, rest) = bytes.split_at_checked(4)?;
        let (data, rest) = rest.split_at_checked(word(head, 2).into())?;
        let kind = word(head, 0);
        depth += i32::from(kind == BEGIN) - i32::from(kind == END);
        bytes = rest;
        (depth > 0).then_some((depth, kind, data))
    });
    records
        .filter(|&(depth, ..)| depth == 1)
        .map(|(_, kind, data)| (kind, data))
}

/// 0 past the end.
fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..)
        .and_then(|rest| rest.first_chunk())
        .map_or(0, |&bytes| u16::from_le_bytes(bytes))
}

/// `is_wide` says that the workbook is from Excel 97 on, whose text may be UTF-16.
fn format_code(data: &[u8], is_wide: bool) -> String {
    let text = data.get(if is_wide { 5 } else { 3 }..).unwrap_or_default();
    let is_utf16 = is_wide && data.get(4).is_some_and(|flags| flags & 1 == 1);
    let encoding = if is_utf16 {
        encoding_rs::UTF_16LE
    } else {
        encoding_rs::WINDOWS_1252
    };
    encoding.decode_without_bom_handling(text).0.into_owned()
}
