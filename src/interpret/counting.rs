//! The loop over a batch: a chunk of columns at a time, and within it each segment between gaps.

use std::iter;
use std::ops::Range;

use crate::events::{Batch, Values};
use crate::lower::Program;
use crate::runtime::BLOCK;

use super::Monitor;
use super::cells::Cells;
use super::columns::{Workspace, small_whole};
use super::histograms::Histograms;
use super::prepared::Prepared;

/// Consecutive rows of the chunk in the workspace, with no gap among them.
pub(super) struct Segment<'a> {
    pub prepared: &'a Prepared,
    workspace: &'a Workspace,
    pub rows: Range<usize>,
    /// For each row of the chunk; empty if there is no clock.
    pub times: &'a [f64],
    weights: Option<&'a [u64]>,
    pub events_before: u64,
    /// How many events before its first row have no gap among or after them.
    unbroken: usize,
    /// Then the rows are the first of a later stream, and only windows that start before that count.
    pub is_seam: bool,
    /// How many rows of that stream come before the chunk.
    into_seam: usize,
}

impl Monitor {
    /// Counts the complete windows that end at `rows`, and takes the rows in as the latest events.
    /// With `is_seam`, it counts just the windows that start before those rows.
    pub(super) fn count(
        &mut self,
        batch: &Batch,
        rows: Range<usize>,
        gaps: &[usize],
        is_seam: bool,
    ) {
        let prepared = &*self.prepared;
        let (chunk, times) = (prepared.pipeline.chunk, times_in(&prepared.program, batch));
        let mut unbroken = self.edges.last;
        // Windows of one event span no gap.
        let mut breaks = if prepared.program.window > 1 {
            gaps
        } else {
            &[]
        };
        let has_blocks = self.timed.claims.is_some() && !is_seam;
        for start in rows.clone().step_by(chunk) {
            let end = rows.end.min(start + chunk);
            prepared
                .pipeline
                .run(&mut self.workspace, end - start, |input, lead, target| {
                    self.edges
                        .load(batch, rows.start, start, input, lead, target);
                });
            let mut row = start;
            while row < end {
                while breaks.first() == Some(&row) {
                    (unbroken, breaks) = (0, &breaks[1..]);
                }
                let events_before = self.header.events + (row - rows.start) as u64;
                let block_end = row + (BLOCK - events_before % BLOCK) as usize;
                let stop = breaks.first().map_or(end, |&gap| gap.min(end));
                let stop = if has_blocks {
                    stop.min(block_end)
                } else {
                    stop
                };
                let segment = Segment {
                    prepared,
                    workspace: &self.workspace,
                    rows: row - start..stop - start,
                    times: times.get(start..end).unwrap_or_default(),
                    weights: batch.counts.get(start..end),
                    events_before,
                    unbroken,
                    is_seam,
                    into_seam: start - rows.start,
                };
                segment.count_into(&mut self.cells, segment.rows.clone(), |_| true);
                for (urns, columns) in self.samplers.iter_mut().zip(&prepared.sources) {
                    let (register, samples) = (
                        &prepared.program[urns.register],
                        &mut self.tallies[urns.register.0],
                    );
                    urns.observe(
                        register,
                        columns,
                        &self.workspace,
                        segment.windows(2),
                        samples,
                    );
                }
                segment.count_values(&mut self.histograms, segment.rows.clone());
                self.timed.count(&segment);
                if has_blocks
                    && stop == block_end
                    && let Some(claims) = &mut self.timed.claims
                {
                    let total = |column: usize| {
                        let id = prepared.program.copied[column];
                        self.tallies[id.0].plus(prepared.tally_in(&self.cells, id))
                    };
                    claims.end_block(
                        prepared,
                        events_before + (stop - row) as u64,
                        self.timed.clock,
                        total,
                    );
                }
                (unbroken, row) = (unbroken + stop - row, stop);
            }
        }
        if self.header.gaps == 0 {
            let (first, kept) = (
                rows.start..gaps.first().copied().unwrap_or(rows.end),
                self.edges.first,
            );
            self.edges.extend_first(batch, first.clone());
            if let Some(periods) = &mut self.timed.periods {
                let new = times[first].iter().take(self.edges.first - kept);
                periods.first_times.extend(new.map(|&time| time as i64));
            }
        }
        self.edges
            .extend_last(batch, rows, if breaks.is_empty() { unbroken } else { 0 });
    }
}

impl Segment<'_> {
    /// Counts the windows that end at some of its rows, in the tables of the chosen arities.
    pub fn count_into(
        &self,
        cells: &mut [Cells],
        within: Range<usize>,
        is_chosen: impl Fn(usize) -> bool,
    ) {
        let tables = self.prepared.tables.tables.iter().zip(&self.prepared.cells);
        for ((table, &(cell, value)), cells) in tables.zip(cells) {
            let windows = self.windows(table.arity);
            let rows = windows.start.max(within.start)..windows.end.min(within.end);
            if rows.is_empty() || !is_chosen(table.arity) {
                continue;
            }
            let column = |at| &self.workspace.numbers(at, rows.end)[rows.start..];
            let (cell, value) = (column(cell), value.map_or(&[][..], column));
            match self.weights {
                Some(weights) => cells.count(table, cell, value, weights[rows].iter().copied()),
                None => cells.count(table, cell, value, iter::repeat(1)),
            }
        }
    }

    /// Adds some of its rows to the histograms.
    pub fn count_values(&self, histograms: &mut Histograms, rows: Range<usize>) {
        for feed in self.prepared.feeds.iter().filter(|_| !self.is_seam) {
            let column = |at| self.workspace.numbers(at, rows.end);
            let (cells, values) = (
                column(self.prepared.cells[feed.table].0),
                column(feed.value),
            );
            for row in rows.clone() {
                let count = self.weights.map_or(1, |weights| weights[row]);
                for &histogram in &feed.by_cell[small_whole(cells[row])] {
                    histograms.0[histogram].add_value(values[row], count);
                }
            }
        }
    }

    /// How many new events some of its rows stand for.
    pub fn events_in(&self, rows: Range<usize>) -> u64 {
        match self.weights {
            _ if self.is_seam => 0,
            Some(weights) => weights[rows].iter().sum(),
            None => rows.len() as u64,
        }
    }

    /// The rows at which windows of an arity are to be counted.
    fn windows(&self, arity: usize) -> Range<usize> {
        let Range { start, mut end } = self.rows;
        if self.is_seam {
            end = end
                .min((arity - 1).saturating_sub(self.into_seam))
                .max(start);
        }
        end.min(start + (arity - 1).saturating_sub(self.unbroken))..end
    }
}

/// The time of each row; none if there is no clock.
pub(super) fn times_in<'a>(program: &Program, batch: &'a Batch) -> &'a [f64] {
    match program
        .schema
        .clock()
        .map(|(id, _)| &batch.columns[id.0].values)
    {
        Some(Values::Numbers(times)) => times,
        _ => &[],
    }
}
