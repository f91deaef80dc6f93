//! What the interpreter sets up for a program before it sees an event.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::cells::Cells;
use super::columns::{ColumnAt, Pipeline, PipelineBuilder};
use crate::lower::{Program, QuantityId, RegisterId, ScopeId, TableLimits, Tables, Tap};
use crate::runtime::{Columns, StateKey, Tally};

/// Tables are on the heap, and each costs a pass over a batch. So they may grow to fill the processor's cache.
const LIMITS: TableLimits = TableLimits {
    tests: 256,
    shared_cells: 1 << 16,
    joined_cells: 4096,
    direct_cells: 4096,
};

/// Shared by a monitor and its clones.
#[derive(Debug)]
pub(super) struct Prepared {
    pub program: Arc<Program>,
    pub tables: Tables,
    /// Computes the columns below for each window.
    pub pipeline: Pipeline,
    /// For each table, a window's cell, and its value if the table sums one.
    pub cells: Vec<(ColumnAt, Option<ColumnAt>)>,
    /// For each sampler, the condition and the class of each source.
    pub sources: Vec<Vec<[ColumnAt; 2]>>,
    pub feeds: Vec<Feed>,
    pub follows_order: bool,
    /// One for each quantity, if there is a `lately`.
    pub screen_weights: Vec<f64>,
    pub keys: Vec<StateKey>,
    /// The positions among `keys` of all registers, of the copied ones, and of each scope's.
    all: Vec<usize>,
    copied: Vec<usize>,
    watched: Vec<Vec<usize>>,
}

/// The histograms of one value whose events are counted in one table.
#[derive(Debug)]
pub(super) struct Feed {
    pub table: usize,
    pub value: ColumnAt,
    /// For each cell, the histograms that its events go into.
    pub by_cell: Vec<Vec<usize>>,
}

impl Prepared {
    pub fn new(program: Arc<Program>) -> Self {
        let (tables, signals) = (Tables::new(&program, LIMITS), &program.signals);
        let mut builder = PipelineBuilder::new(&program);
        let cells = Vec::from_iter(tables.tables.iter().map(|table| {
            (
                builder.cell(table),
                table.summed.map(|summed| builder.number(summed.value)),
            )
        }));
        let sources = Vec::from_iter(program.samplers().map(|(_, sampler)| {
            Vec::from_iter(sampler.sources.iter().map(|source| {
                let [condition, class] =
                    [source.condition, source.class].map(|id| signals.tap(id, 2));
                [builder.signal(condition), builder.number(class)]
            }))
        }));
        let feeds = histograms_by_cell(&program, &tables).into_iter();
        let feeds = Vec::from_iter(
            feeds.map(|((table, value), by_cell)| (table, builder.number(value), by_cell)),
        );
        let (pipeline, locate) = builder.finish();
        let feed = |(table, value, by_cell)| Feed {
            table,
            value: locate(value),
            by_cell,
        };
        let locate_all = |sources: Vec<[_; 2]>| {
            sources
                .into_iter()
                .map(|source| source.map(&locate))
                .collect()
        };
        let positions = |ids: &[RegisterId]| Vec::from_iter(ids.iter().map(|id| id.0));
        let screened = (0..program.quantities.len()).filter(|_| program.has_lately());
        Self {
            feeds: feeds.into_iter().map(feed).collect(),
            follows_order: program.follows_order(),
            screen_weights: screened
                .map(|id| program.screen_weight(QuantityId(id)))
                .collect(),
            keys: program
                .registers
                .iter()
                .map(|register| register.key)
                .collect(),
            all: (0..program.registers.len()).collect(),
            copied: positions(&program.copied),
            watched: program
                .watches
                .iter()
                .map(|watch| positions(&watch.registers))
                .collect(),
            cells: cells
                .into_iter()
                .map(|(cell, value)| (locate(cell), value.map(&locate)))
                .collect(),
            sources: sources.into_iter().map(locate_all).collect(),
            program,
            tables,
            pipeline,
        }
    }

    /// What a set of tables holds of a register.
    pub fn tally_in(&self, cells: &[Cells], id: RegisterId) -> Tally {
        let place = self.tables.places[id.0].as_ref();
        place.map_or(Tally::EMPTY, |place| {
            cells[place.table].tally(&self.program[id], &place.runs)
        })
    }

    pub fn all_columns(&self) -> Columns<'_> {
        Columns {
            keys: &self.keys,
            ids: &self.all,
        }
    }

    pub fn copied_columns(&self) -> Columns<'_> {
        Columns {
            keys: &self.keys,
            ids: &self.copied,
        }
    }

    pub fn columns_of(&self, scope: ScopeId) -> Columns<'_> {
        Columns {
            keys: &self.keys,
            ids: &self.watched[scope.0],
        }
    }
}

/// By table and value.
fn histograms_by_cell(
    program: &Program,
    tables: &Tables,
) -> BTreeMap<(usize, Tap), Vec<Vec<usize>>> {
    let mut feeds = BTreeMap::new();
    for (position, histogram) in program.histograms.iter().enumerate() {
        let Some(place) = &tables.places[histogram.counter.0] else {
            continue;
        };
        let by_cell = feeds
            .entry((place.table, program.signals.tap(histogram.value, 1)))
            .or_insert_with(|| vec![Vec::new(); tables.tables[place.table].cells()]);
        for cell in place.runs.iter().flat_map(|(cells, _)| cells.clone()) {
            by_cell[cell].push(position);
        }
    }
    feeds
}
