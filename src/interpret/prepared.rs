//! What the interpreter sets up for a program before it sees an event.

use std::sync::Arc;

use super::columns::{ColumnAt, Pipeline, PipelineBuilder};
use crate::lower::{Program, TableLimits, Tables};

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
        let (pipeline, locate) = builder.finish();
        let locate_all = |sources: Vec<[_; 2]>| {
            sources
                .into_iter()
                .map(|source| source.map(&locate))
                .collect()
        };
        Self {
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
}
