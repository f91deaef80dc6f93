//! A monitor that watches a simulated run.

use super::{Alphabet, Walk};
use crate::events::Batch;
use crate::interpret::{Counts, Monitor, MonitorError};

/// The most events in one batch.
const BATCH_ROWS: u64 = 4096;

pub struct Trial<'a> {
    monitor: Monitor,
    alphabet: &'a Alphabet,
    walk: Walk<'a>,
    states: Vec<usize>,
    batch: Batch,
}

impl<'a> Trial<'a> {
    pub fn new(monitor: Monitor, alphabet: &'a Alphabet, walk: Walk<'a>) -> Self {
        Self {
            batch: Batch::new(&monitor.program().schema),
            monitor,
            alphabet,
            walk,
            states: Vec::new(),
        }
    }

    pub fn events(&self) -> u64 {
        self.monitor.events()
    }

    /// Goes on until there have been `events` events, and shows their states to `inspect`.
    pub fn advance_to(
        &mut self,
        events: u64,
        mut inspect: impl FnMut(&[usize]),
    ) -> Result<Counts, MonitorError> {
        while self.events() < events {
            let rows = BATCH_ROWS.min(events - self.events());
            self.states.clear();
            self.states.extend(self.walk.by_ref().take(rows as usize));
            self.alphabet.fill(&mut self.batch, &self.states);
            self.monitor.observe(&self.batch)?;
            inspect(&self.states);
        }
        Ok(self.monitor.settled_counts())
    }
}
