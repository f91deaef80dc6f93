//! Counts windows by cell, so that an event costs one addition for many means.
//!
//! A few signals with few values each, such as a group and a decision, usually decide what a window
//! adds to a great many means. A table has a cell for each combination of their values, and a mean's
//! tally is summed from its cells when it is needed.

mod cell;
mod grid;
mod grouping;
mod regions;
mod table;

use std::ops::Range;

pub use regions::tabulate;
pub use table::{Axis, Table};

/// The tables, and where each register is in them.
#[derive(Debug)]
pub struct Tables {
    pub tables: Vec<Table>,
    /// For each register; `None` if no table counts it.
    pub places: Vec<Option<Place>>,
}

/// The cells that one mean is summed from.
#[derive(Clone, Debug)]
pub struct Place {
    pub table: usize,
    /// Runs of cells of the flattened table, each with the steps that one of its windows adds.
    pub runs: Vec<(Range<usize>, u64)>,
}

/// How large a back end can afford its tables to be.
#[derive(Clone, Copy, Debug)]
pub struct TableLimits {
    /// A condition with more tests than this is computed for each window, and not tabulated.
    pub tests: usize,
    /// Means with the same axes share a table up to this many cells, or more if there are many means.
    pub shared_cells: usize,
    /// Tables with different axes are joined up to this many cells.
    pub joined_cells: usize,
    /// A table can grow to this many cells so that values index it directly.
    pub direct_cells: usize,
}
