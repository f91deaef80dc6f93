//! The loop over a batch: a chunk of columns at a time, and within it each stretch between gaps.

use std::iter;
use std::ops::Range;

use crate::events::Batch;

use super::Monitor;

impl Monitor {
    /// Counts the complete windows that end at `rows`, and takes the rows in as the latest events.
    /// With `seam_only`, it counts just the windows that start before those rows.
    pub(super) fn count(
        &mut self,
        batch: &Batch,
        rows: Range<usize>,
        gaps: &[usize],
        seam_only: bool,
    ) {
        let chunk = self.prepared.pipeline.chunk;
        let mut unbroken = self.edges.last;
        // Windows of one event span no gap.
        let mut breaks = if self.program().window > 1 { gaps } else { &[] };
        for start in rows.clone().step_by(chunk) {
            let end = rows.end.min(start + chunk);
            self.prepared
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
                let stop = breaks.first().map_or(end, |&gap| gap.min(end));
                let windows = |arity: usize| {
                    let limit = if seam_only {
                        stop.min(rows.start + arity - 1).max(row)
                    } else {
                        stop
                    };
                    limit.min(row + (arity - 1).saturating_sub(unbroken)) - start..limit - start
                };
                self.count_windows(batch.counts.get(start..end), windows);
                (unbroken, row) = (unbroken + stop - row, stop);
            }
        }
        if self.header.gaps == 0 {
            self.edges
                .extend_first(batch, rows.start..gaps.first().copied().unwrap_or(rows.end));
        }
        self.edges
            .extend_last(batch, rows, if breaks.is_empty() { unbroken } else { 0 });
    }

    /// `windows` gives the rows of the workspace at which windows of some arity are to be counted.
    fn count_windows(&mut self, weights: Option<&[u64]>, windows: impl Fn(usize) -> Range<usize>) {
        let (prepared, workspace) = (&*self.prepared, &self.workspace);
        let tables = prepared.tables.tables.iter().zip(&prepared.cells);
        for ((table, &(cell, value)), cells) in tables.zip(&mut self.cells) {
            let rows = windows(table.arity);
            let column = |at| &workspace.numbers(at, rows.end)[rows.start..];
            let (cell, value) = (column(cell), value.map_or(&[][..], column));
            match weights {
                Some(weights) => cells.count(table, cell, value, weights[rows].iter().copied()),
                None => cells.count(table, cell, value, iter::repeat(1)),
            }
        }
        for (urns, columns) in self.samplers.iter_mut().zip(&prepared.sources) {
            let register = &prepared.program[urns.register];
            let samples = &mut self.tallies[urns.register.0];
            urns.observe(register, columns, workspace, windows(2), samples);
        }
    }
}
