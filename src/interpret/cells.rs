//! What one table has counted.

use super::columns::small_whole;
use crate::lower::{Register, Table};
use crate::runtime::{CellRun, Tally};

#[derive(Clone, Debug)]
pub(super) enum Cells {
    Counts(Vec<u64>),
    Sums(Vec<Tally>),
}

impl Cells {
    pub fn new(table: &Table) -> Self {
        match table.summed {
            None => Self::Counts(vec![0; table.cells()]),
            Some(_) => Self::Sums(vec![Tally::EMPTY; table.cells()]),
        }
    }

    /// Counts windows, given each one's cell, its value if the table sums one, and how often it counts.
    pub fn count(
        &mut self,
        table: &Table,
        cells: &[f64],
        values: &[f64],
        weights: impl Iterator<Item = u64>,
    ) {
        let windows = cells.iter().map(|&cell| small_whole(cell)).zip(weights);
        match (self, table.summed) {
            (Self::Sums(sums), Some(summed)) => {
                for ((cell, weight), &value) in windows.zip(values) {
                    sums[cell].record(value, weight, summed.scale, summed.two_valued);
                }
            }
            (Self::Counts(counts), None) => {
                let counts = counts.as_mut_slice();
                windows.for_each(|(cell, weight)| counts[cell] += weight);
            }
            _ => unreachable!("the cells are of this table"),
        }
    }

    /// What these runs of cells hold of a register.
    pub fn tally(&self, register: &Register, runs: &[CellRun]) -> Tally {
        match self {
            Self::Counts(counts) => {
                Tally::of_counts(counts, runs, register.key.scale, register.two_valued)
            }
            Self::Sums(sums) => Tally::of_sums(sums, runs),
        }
    }

    pub fn clear(&mut self) {
        match self {
            Self::Counts(counts) => counts.fill(0),
            Self::Sums(sums) => sums.fill(Tally::EMPTY),
        }
    }

    pub fn footprint(&self) -> usize {
        match self {
            Self::Counts(counts) => size_of_val(&counts[..]),
            Self::Sums(sums) => size_of_val(&sums[..]),
        }
    }

    /// Adds other cells of the same table.
    pub fn absorb(&mut self, other: &Self) {
        match (self, other) {
            (Self::Counts(own), Self::Counts(other)) => {
                own.iter_mut().zip(other).for_each(|(a, b)| *a += b)
            }
            (Self::Sums(own), Self::Sums(other)) => {
                own.iter_mut().zip(other).for_each(|(a, &b)| a.absorb(b))
            }
            _ => unreachable!("the cells are of one table"),
        }
    }
}
