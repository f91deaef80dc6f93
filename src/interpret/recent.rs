//! The buckets of one span of `recent`.

use std::ops::Range;

use super::counting::Segment;
use super::prepared::Prepared;
use super::staging::{Staging, end_of_run};
use super::{MonitorError, Stretch};
use crate::calendar::lookback_text;
use crate::lower::{Program, ScopeId};
use crate::runtime::{
    BUCKETS, Buckets, Lookback, RecentWindow, Since, StateReader, Tally, known_time,
};

#[derive(Clone, Debug)]
pub(super) struct Recent {
    pub scope: ScopeId,
    lookback: Lookback,
    buckets: Buckets,
    sums: Vec<Tally>,
    staging: Staging,
}

impl Recent {
    pub fn all(program: &Program) -> Vec<Self> {
        let new = |(scope, lookback): (ScopeId, _)| Self {
            scope,
            lookback,
            buckets: Buckets::NONE,
            sums: vec![Tally::EMPTY; BUCKETS * program[scope].registers.len()],
            staging: Staging::default(),
        };
        program.recents().map(new).collect()
    }

    /// Counts each window in the bucket of its last event.
    pub fn count(&mut self, segment: &Segment<'_>) {
        let (lookback, Range { mut start, end }) = (self.lookback, segment.rows.clone());
        while start < end {
            let position = match lookback.is_of_time() {
                true => segment.times[start] as i64,
                false => (segment.events_before + (start - segment.rows.start) as u64) as i64,
            };
            let (first, part) = self
                .staging
                .part_at(position, segment.prepared, |at| lookback.bucket_around(at));
            let stop = match lookback.is_of_time() {
                true => end_of_run(&segment.times[..end], start, first..part.end),
                false => end.min(start.saturating_add(part.end.abs_diff(position) as usize)),
            };
            part.events += (stop - start) as u64;
            segment.count_into(&mut part.cells, start..stop, |_| true);
            start = stop;
            if self.staging.is_full() {
                self.settle(segment.prepared);
            }
        }
    }

    /// A copy with nothing staged, which [`Self::window`] needs.
    pub fn settled(&self, prepared: &Prepared) -> Self {
        let mut copy = Self {
            staging: Staging::default(),
            sums: self.sums.clone(),
            ..*self
        };
        copy.add_staged(&self.staging, prepared);
        copy
    }

    pub fn settle(&mut self, prepared: &Prepared) {
        let staging = std::mem::take(&mut self.staging);
        self.add_staged(&staging, prepared);
    }

    /// The window after this many events, and at this time.
    pub fn window(&self, events: u64, time: i64) -> RecentWindow<'_> {
        RecentWindow {
            lookback: self.lookback,
            end: self.lookback.end_after(events, time),
            buckets: &self.buckets,
            sums: &self.sums,
            pending: (0, Since::NOTHING),
        }
    }

    pub fn stretch(&self, prepared: &Prepared, events: u64, time: i64) -> Stretch {
        let settled = self.settled(prepared);
        let (window, mut tallies) = (
            settled.window(events, time),
            vec![Tally::EMPTY; self.sums.len() / BUCKETS],
        );
        let Since { events, time, .. } = window.total(&mut tallies);
        Stretch {
            events,
            since: known_time(time),
            share: window.window_share(),
            tallies,
            alarms: Vec::new(),
        }
    }

    pub fn absorb(&mut self, other: &RecentWindow<'_>) {
        self.buckets.add_window(&mut self.sums, other);
    }

    pub fn read(
        &mut self,
        reader: &StateReader<'_>,
        prepared: &Prepared,
    ) -> Result<(), MonitorError> {
        let columns = prepared.columns_of(self.scope);
        self.buckets =
            Buckets::read(reader, self.lookback, columns, &mut self.sums)?.ok_or_else(|| {
                let (program, span) = (&prepared.program, lookback_text(self.lookback));
                let means = program[self.scope].registers.iter();
                MonitorError::NeverCounted(
                    means
                        .map(|&id| format!("recent({}, {span})", program[id].label))
                        .collect(),
                )
            })?;
        Ok(())
    }

    fn add_staged(&mut self, staging: &Staging, prepared: &Prepared) {
        let registers = &prepared.program[self.scope].registers;
        // Earlier buckets have left the window.
        for (&start, part) in staging.parts.iter().rev().take(BUCKETS) {
            let tally = |k| part.tally(prepared, registers[k]);
            self.buckets.add_to_bucket(
                &mut self.sums,
                self.lookback.bucket_of(start),
                part.events,
                tally,
            );
        }
    }
}
