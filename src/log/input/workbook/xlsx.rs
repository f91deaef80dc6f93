//! Excel's `.xlsx` and `.xlsm` workbooks, whose sheets are read as streams.

use std::collections::HashMap;
use std::io::BufReader;

use calamine::{DataRef, Reader, SheetType};

use super::formats::NumberFormat;
use super::parts::check_parts;
use super::{Cell, CellPlace, Take, Workbook};
use crate::log::error::Problem;
use crate::log::fault::NO_RESULT;
use crate::log::guard::guarded;
use crate::log::input::{Cursor, Limit, Store};

const FORMAT: &str = "workbook";

pub struct Xlsx {
    workbook: calamine::Xlsx<BufReader<Cursor>>,
    has_formulas: bool,
    /// The formulas that have no stored result, in order.
    unsolved: Vec<CellPlace>,
}

impl Xlsx {
    pub fn open(store: &Store, limit: &Limit) -> Result<Self, Problem> {
        let has_formulas = check_parts(store, limit)?;
        let workbook = guarded(FORMAT, || {
            calamine::Xlsx::new(BufReader::new(store.cursor(0)))
        })?;
        Ok(Self {
            workbook,
            has_formulas,
            unsolved: Vec::new(),
        })
    }
}

impl Workbook for Xlsx {
    fn sheets(&self) -> Vec<String> {
        let sheets = self.workbook.sheets_metadata().iter();
        sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    fn read(&mut self, sheet: usize, take: &mut Take) -> Result<(), Problem> {
        let (name, workbook) = (self.sheets().swap_remove(sheet), &mut self.workbook);
        let mut cells = guarded(FORMAT, move || { workbook }.worksheet_cells_reader(&name))?;
        let format_of = |style: &calamine::Style| match &style.number_format {
            Some(format) => NumberFormat::of(format.format_id.unwrap_or(0), &format.format_code),
            None => NumberFormat::PLAIN,
        };
        let formats = Vec::from_iter(cells.styles().iter().map(format_of));
        while let Some((cell, style)) = guarded(FORMAT, || cells.next_cell_with_style_id())? {
            let (place, format) = (
                cell.get_position(),
                formats.get(style).unwrap_or(&NumberFormat::PLAIN),
            );
            let unsolved = || {
                self.unsolved
                    .binary_search(&place)
                    .ok()
                    .map(|_| Cell::Error(NO_RESULT.into()))
            };
            if let Some(cell) = format.cell(cell.get_value()).or_else(unsolved)
                && take(place, &cell)?.is_break()
            {
                break;
            }
        }
        Ok(())
    }

    /// Libraries that write workbooks compute nothing. Some store no result, and some store 0.
    fn check_formulas(&mut self, sheet: usize) -> Result<Option<&'static str>, Problem> {
        if !self.has_formulas {
            return Ok(None);
        }
        let (name, workbook) = (self.sheets().swap_remove(sheet), &mut self.workbook);
        let mut cells = guarded(FORMAT, move || { workbook }.worksheet_cells_reader(&name))?;
        // For each column, its formulas and how many of them are 0.
        let mut columns = HashMap::<u32, (u64, u64)>::new();
        while let Some(cell) = guarded(FORMAT, || cells.next_cell_with_formula_metadata())? {
            if cell.formula.is_some() {
                let (formulas, zeros) = columns.entry(cell.pos.1).or_default();
                *formulas += 1;
                *zeros += u64::from(cell.value == DataRef::Float(0.0));
                self.unsolved
                    .extend((cell.value == DataRef::Empty).then_some(cell.pos));
            }
        }
        let are_zeros = columns.values().any(|(formulas, zeros)| formulas == zeros);
        Ok(are_zeros.then_some(
            "in some column every formula's stored result is 0, as when a program wrote the workbook; if so, open it in a spreadsheet program and save it again",
        ))
    }
}
