//! Workbooks. One sheet is written to a temporary table of text, which is then read like any other.

mod formats;
mod ods;
mod parts;
mod table;
mod xls;
mod xlsx;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use table::{SheetMap, typed_cell};

use table::{Cell, Table};

use super::{Limit, Store, Unpacked};
use crate::log::Options;
use crate::log::error::Problem;
use crate::log::names::find_column;
use crate::text::{quoted, quoted_list};

/// A header is among this many rows with values.
const MAX_HEADER_ROW: usize = 200;
const CHOOSE: &str = "choose one with --sheet";

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Xlsx,
    Xls,
    Ods,
}

/// A cell's row and column, from 0.
type CellPlace = (u32, u32);

/// Takes the cells that are not empty, row by row, until it has had enough.
type Take<'a> = dyn FnMut(CellPlace, &Cell) -> Result<ControlFlow<()>, Problem> + 'a;

trait Workbook {
    /// The names of the sheets that hold cells.
    fn sheets(&self) -> Vec<String>;

    fn read(&mut self, sheet: usize, take: &mut Take) -> Result<(), Problem>;

    /// Looks at a sheet's formulas before it is read in full, and returns any doubt about them.
    fn check_formulas(&mut self, _sheet: usize) -> Result<Option<&'static str>, Problem> {
        Ok(None)
    }
}

/// What the first rows of a sheet show.
#[derive(Default)]
struct Glimpse {
    cells: usize,
    /// The most of the wanted columns that one row has.
    columns: usize,
}

pub fn unpack(
    kind: Kind,
    store: &Store,
    options: &Options,
    limit: &Limit,
) -> Result<Unpacked, Problem> {
    let mut workbook: Box<dyn Workbook> = match kind {
        Kind::Xlsx => Box::new(xlsx::Xlsx::open(store, limit)?),
        Kind::Xls => Box::new(xls::Xls::open(store)?),
        Kind::Ods => Box::new(ods::Ods::open(store, limit)?),
    };
    let (sheet, is_guess) = choose(&mut *workbook, options)?;
    let doubt = workbook.check_formulas(sheet)?;
    let mut table = Table::new(limit)?;
    workbook.read(sheet, &mut |place, cell| {
        table.add(place, cell).map(ControlFlow::Continue)
    })?;
    let (store, map) = table.finish(workbook.sheets().swap_remove(sheet))?;
    Ok(Unpacked {
        store,
        sheet: Some(Arc::new(SheetMap {
            is_guess,
            doubt,
            ..map
        })),
    })
}

/// The sheet to read, and whether another might have been meant.
fn choose(workbook: &mut dyn Workbook, options: &Options) -> Result<(usize, bool), Problem> {
    let names = workbook.sheets();
    if let Some(name) = &options.sheet.name {
        let found = find_column(name, &names)
            .first()
            .map(|&sheet| (sheet, false));
        return found.ok_or_else(|| Problem::Unusable {
            cause: format!(
                "no sheet {}: the workbook has {}",
                quoted(name),
                quoted_list(&names)
            ),
            help: CHOOSE,
        });
    }
    let wanted = &options.wanted;
    let mut sheets = Vec::new();
    for sheet in 0..names.len() {
        let glimpse = Glimpse::of(workbook, sheet, wanted)?;
        sheets.extend((glimpse.cells > 0).then_some((sheet, glimpse)));
    }
    // If none has all the columns, the reader of the closest says which it lacks.
    let most = sheets
        .iter()
        .map(|(_, glimpse)| glimpse.columns)
        .max()
        .ok_or(Problem::Empty)?;
    sheets.retain(|(_, glimpse)| glimpse.columns == most);
    let listed = quoted_list(sheets.iter().map(|&(sheet, _)| &names[sheet]));
    let largest = sheets.iter().rev().max_by_key(|(_, glimpse)| glimpse.cells);
    match largest {
        Some(&(sheet, _)) if sheets.len() == 1 || options.sheet.may_guess => {
            Ok((sheet, sheets.len() > 1))
        }
        _ if most == 0 => Err(Problem::Unusable {
            cause: format!(
                "no sheet has a header with {}: the workbook has {listed}",
                quoted_list(wanted)
            ),
            help: CHOOSE,
        }),
        _ => Err(Problem::Unusable {
            cause: format!("the sheets {listed} fit the spec equally well"),
            help: CHOOSE,
        }),
    }
}

impl Glimpse {
    fn of(workbook: &mut dyn Workbook, sheet: usize, wanted: &[String]) -> Result<Self, Problem> {
        let (mut glimpse, mut rows) = (Self::default(), 0);
        let (mut latest, mut is_found) = (None, vec![false; wanted.len()]);
        workbook.read(sheet, &mut |(row, _), cell| {
            if latest.replace(row) != Some(row) {
                rows += 1;
                is_found.fill(false);
            }
            if rows > MAX_HEADER_ROW {
                return Ok(ControlFlow::Break(()));
            }
            glimpse.cells += 1;
            let text = [cell.text()];
            for (is_found, column) in is_found.iter_mut().zip(wanted) {
                *is_found |= !find_column(column, &text).is_empty();
            }
            glimpse.columns = glimpse
                .columns
                .max(is_found.iter().filter(|&&it| it).count());
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(glimpse)
    }
}
