//! The cells that one mean counts, on the coarsest grid that tells them apart.

use std::collections::{BTreeMap, BTreeSet};

use super::TableLimits;
use super::cell::{Band, Cell};
use super::grid::{Cut, Grid, are_every_cut, tests_of};
use super::table::Summed;
use crate::lower::{Op, Register, Signals, Tap, ValueKind};
use crate::spec::Mean;

/// The most cells that one mean can ask for.
const MAX_CELLS: usize = 8192;

/// What one mean needs of a table.
pub struct MeanCells {
    pub arity: usize,
    pub grid: Grid,
    /// The value, if it has too many for a cell each.
    pub summed: Option<Summed>,
    pub regions: Vec<Region>,
}

/// Windows that a mean counts.
pub struct Region {
    pub bands: Vec<Band>,
    /// Their value, in steps of the mean's scale, unless it is summed.
    pub steps: u64,
}

impl MeanCells {
    /// Gives cells to the fields of the condition, so that other means can share them.
    pub fn new(signals: &Signals, register: &Register, mean: Mean, limits: TableLimits) -> Self {
        let condition = signals.tap(mean.condition, mean.arity);
        if tests_of(signals, condition).len() > limits.tests {
            return Self::compact(signals, register, mean);
        }
        Self::on_grid(
            signals,
            register,
            mean,
            Grid::for_condition(signals, condition),
        )
    }

    /// Has the condition computed as events arrive, which takes the fewest cells.
    pub fn compact(signals: &Signals, register: &Register, mean: Mean) -> Self {
        let condition = signals.tap(mean.condition, mean.arity);
        let grid = Grid::for_each_value(signals, condition);
        Self::on_grid(signals, register, mean, grid.unwrap_or_default())
    }

    fn on_grid(signals: &Signals, register: &Register, mean: Mean, mut grid: Grid) -> Self {
        let [condition, value] = [mean.condition, mean.value].map(|id| signals.tap(id, mean.arity));
        let values = Grid::for_value(signals, value);
        let summed = values.is_none().then_some(Summed {
            value,
            scale: register.key.scale,
            two_valued: register.two_valued,
        });
        grid.join(&values.unwrap_or_default());
        if grid.cells() > MAX_CELLS {
            return Self::compact(signals, register, mean);
        }
        let mut regions = Vec::new();
        for_each_cell(&possible_bands(signals, &grid, condition), |bands| {
            let mut cell = Cell::new(signals, bands);
            if cell.value(condition) != 0.0 {
                let steps = match summed {
                    Some(_) => 0,
                    None => register.key.scale.steps(cell.value(value)),
                };
                let bands = bands.to_vec();
                regions.push(Region { bands, steps });
            }
        });
        grid.axes.retain(|_, cuts| !cuts.is_empty());
        Self {
            arity: mean.arity,
            grid,
            summed,
            regions,
        }
    }
}

/// If a number depends on one field with few values: that field, and the number for each value.
pub fn tabulate(signals: &Signals, number: Tap) -> Option<(Tap, Vec<f64>)> {
    let inputs = Grid::for_value(signals, number)?.axes;
    let (&input, _) = inputs.first_key_value().filter(|_| inputs.len() == 1)?;
    let is_field = matches!(signals[input].op, Op::Field(_));
    if !is_field || input == number || signals[number].kind == ValueKind::Truth {
        return None;
    }
    let bands = bands(
        signals,
        input,
        Grid::for_each_value(signals, input)?.axes.get(&input)?,
    );
    let values = bands
        .chunks(1)
        .map(|band| Cell::new(signals, band).value(number));
    Some((input, values.collect()))
}

/// Each axis's bands, less those that one of the condition's tests rules out by itself.
fn possible_bands(signals: &Signals, grid: &Grid, condition: Tap) -> Vec<Vec<Band>> {
    let mut axes: BTreeMap<_, _> = (grid.axes.iter())
        .map(|(&axis, cuts)| (axis, bands(signals, axis, cuts)))
        .collect();
    // Otherwise the condition is not looked into, and its tests may have no cuts.
    if !axes.contains_key(&condition) {
        for test in tests_of(signals, condition) {
            let own = Grid::for_test(signals, test).axes;
            if let Some((axis, _)) = own.first_key_value().filter(|_| own.len() == 1) {
                let passes = |band: &Band| Cell::new(signals, &[*band]).value(test) != 0.0;
                axes.entry(*axis).or_default().retain(passes);
            }
        }
    }
    axes.into_values().collect()
}

fn for_each_cell(axes: &[Vec<Band>], mut visit: impl FnMut(&[Band])) {
    let mut cell = Vec::with_capacity(axes.len());
    for mut rest in 0..axes.iter().map(Vec::len).product() {
        cell.clear();
        for bands in axes {
            cell.push(bands[rest % bands.len()]);
            rest /= bands.len();
        }
        visit(&cell);
    }
}

fn bands(signals: &Signals, axis: Tap, cuts: &BTreeSet<Cut>) -> Vec<Band> {
    let cuts: Vec<_> = cuts.iter().map(|cut| cut.0).collect();
    let is_one_value = are_every_cut(signals, axis, cuts.len());
    let edges = [&[signals[axis].range.low][..], &cuts, &[f64::INFINITY]].concat();
    edges
        .windows(2)
        .map(|edges| Band {
            axis,
            lowest: edges[0],
            end: edges[1],
            is_one_value,
        })
        .collect()
}
