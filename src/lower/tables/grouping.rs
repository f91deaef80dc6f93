//! Shares the means out among as few tables as will stay small.

use std::collections::HashMap;
use std::ops::Range;

use super::grid::Grid;
use super::regions::{MeanCells, Region};
use super::table::{Summed, Table};
use super::{Place, TableLimits, Tables};
use crate::lower::Program;

/// A table that many means share can have this many cells for each.
const CELLS_PER_MEAN: usize = 8;
/// With more, the means' conditions are computed instead.
const MAX_CELLS_PER_MEAN: usize = 256;
/// How many tables can grow all the way to [`TableLimits::direct_cells`].
const DIRECT_TABLES: usize = 16;
/// How many tables are tried for a join, which keeps the search linear.
const JOINS_TRIED: usize = 16;

/// Means that will share a table.
struct SharedTable {
    arity: usize,
    summed: Option<Summed>,
    grid: Grid,
    members: Vec<usize>,
}

impl Tables {
    pub fn new(program: &Program, limits: TableLimits) -> Self {
        let signals = &program.signals;
        let registers = program.registers.iter().enumerate();
        let means = Vec::from_iter(
            registers.filter_map(|(id, register)| Some((id, register, register.mean()?))),
        );
        let needs = means
            .iter()
            .map(|&(_, register, mean)| MeanCells::new(signals, register, mean, limits));
        let mut needs = Vec::from_iter(needs);
        for group in group_by_axes(&needs, limits) {
            let most = limits
                .joined_cells
                .max(MAX_CELLS_PER_MEAN * group.members.len());
            for &member in group.members.iter().filter(|_| group.grid.cells() > most) {
                let (_, register, mean) = means[member];
                needs[member] = MeanCells::compact(signals, register, mean);
            }
        }
        let groups = join(group_by_axes(&needs, limits), limits);
        let room = limits.direct_cells * DIRECT_TABLES / groups.len().max(DIRECT_TABLES);
        let (mut tables, mut places) = (Vec::new(), vec![None; program.registers.len()]);
        for group in groups {
            let table = Table::new(signals, group.arity, group.grid, group.summed, room);
            for member in group.members {
                let runs = runs(&table, &needs[member].regions);
                places[means[member].0] = Some(Place {
                    table: tables.len(),
                    runs,
                });
            }
            tables.push(table);
        }
        Self { tables, places }
    }
}

fn group_by_axes(needs: &[MeanCells], limits: TableLimits) -> Vec<SharedTable> {
    let mut groups: Vec<SharedTable> = Vec::new();
    let mut open = HashMap::new();
    for (member, need) in needs.iter().enumerate() {
        let axes: Vec<_> = need.grid.axes.keys().copied().collect();
        let position = open
            .entry((need.arity, axes, need.summed.map(|summed| summed.value)))
            .or_insert(usize::MAX);
        let has_room = |group: &SharedTable| {
            let limit = limits
                .shared_cells
                .max(CELLS_PER_MEAN * group.members.len());
            group.summed == need.summed && group.grid.cells_with(&need.grid) <= limit
        };
        if !groups.get(*position).is_some_and(has_room) {
            *position = groups.len();
            groups.push(SharedTable {
                arity: need.arity,
                summed: need.summed,
                grid: Grid::default(),
                members: Vec::new(),
            });
        }
        groups[*position].grid.join(&need.grid);
        groups[*position].members.push(member);
    }
    groups
}

/// The largest come first, so that a group whose axes are among theirs joins them at no cost.
fn join(mut groups: Vec<SharedTable>, limits: TableLimits) -> Vec<SharedTable> {
    groups.sort_by_key(|group| (group.arity, std::cmp::Reverse(group.grid.cells())));
    let mut joined: Vec<SharedTable> = Vec::new();
    for group in groups {
        let has_room = |host: &&mut SharedTable| {
            (host.arity, host.summed) == (group.arity, group.summed)
                && host.grid.cells_with(&group.grid) <= limits.joined_cells.max(host.grid.cells())
        };
        match joined.iter_mut().rev().take(JOINS_TRIED).find(has_room) {
            Some(host) => {
                host.grid.join(&group.grid);
                host.members.extend(group.members);
            }
            None => joined.push(group),
        }
    }
    joined
}

fn runs(table: &Table, regions: &[Region]) -> Vec<(Range<usize>, u64)> {
    let mut runs = Vec::new();
    for region in regions {
        let whole_table = 0..1;
        let mut spans = vec![whole_table];
        for axis in &table.axes {
            let (length, bands) = (axis.length(), axis.bands_within(&region.bands));
            spans = if bands.len() == length {
                spans
                    .into_iter()
                    .map(|span| span.start * length..span.end * length)
                    .collect()
            } else {
                spans
                    .into_iter()
                    .flatten()
                    .map(|row| row * length + bands.start..row * length + bands.end)
                    .collect()
            };
        }
        runs.extend(spans.into_iter().map(|cells| (cells, region.steps)));
    }
    runs.sort_by_key(|(cells, _)| cells.start);
    runs.dedup_by(|(next, next_steps), (cells, steps)| {
        let continues = cells.end == next.start && steps == next_steps;
        if continues {
            cells.end = next.end;
        }
        continues
    });
    runs
}
