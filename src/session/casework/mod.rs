//! What an audit keeps when its spec has keys: the open cases, and all that is counted of closed ones.

mod clock;
mod saved;
mod summary;
mod warnings;

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::events::{Batch, MissingWords};
use crate::interpret::{Cases, Monitor, MonitorError};
use crate::log::Skipped;
use crate::lower::Program;

use super::Audit;
use super::ledger::Ledger;
use super::stored_rows::StoredRows;

pub use clock::{ClosingError, Complete, has_deadlines};
pub(super) use saved::SECTION;

#[derive(Clone, Debug)]
pub(super) struct Casework {
    program: Arc<Program>,
    stage: Cases,
    max_open: Option<u64>,
    /// With follow-ups, the audit of the closed cases.
    pub closed: Option<Audit>,
    /// One for each kind of follow-up.
    pub kinds: Vec<KindRecord>,
    /// Only in a state's undo: the rows with no line end that were counted after it.
    pub last_rows: Vec<StoredRows>,
    clock: clock::Reached,
    /// With sequences, the events and the skipped rows that have been read, counted yet or not.
    /// The monitor's gaps cannot tell, since one ends each case.
    rows_read: (u64, u64),
    /// The open cases plus the closed ones. With sequences it takes a sort, so it is kept until a row comes.
    all_cases: OnceLock<u64>,
}

/// What is known of the logs of one kind of follow-up.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct KindRecord {
    #[serde(rename = "logs")]
    pub ledger: Ledger,
    pub skipped: Skipped,
    missing_words: MissingWords,
    /// The text of a key of the unnamed events, and of one of this kind.
    sample_keys: [Option<String>; 2],
}

impl Casework {
    /// `None` unless the program has keys.
    pub fn new(program: &Arc<Program>) -> Option<Self> {
        let closed = |program: &Arc<Program>| Audit::new(Monitor::new(Arc::clone(program)));
        Some(Self {
            stage: Cases::new(program)?,
            program: Arc::clone(program),
            max_open: None,
            closed: program.closed().map(closed),
            kinds: vec![KindRecord::default(); program.follow_ups().len()],
            last_rows: Vec::new(),
            clock: clock::Reached::default(),
            rows_read: (0, 0),
            all_cases: OnceLock::new(),
        })
    }

    pub fn is_of_sequences(&self) -> bool {
        self.stage.is_of_sequences()
    }

    pub fn set_max_open(&mut self, cases: u64) {
        self.max_open = Some(cases);
        self.stage.set_max_open(cases);
    }

    /// Takes unnamed events. With sequences `monitor` gets what belongs to no case, and otherwise the
    /// caller has it count the batch.
    pub fn add_events(&mut self, batch: &Batch, monitor: &mut Monitor) -> Result<(), MonitorError> {
        self.all_cases.take();
        for (kind, record) in self.program.follow_ups().iter().zip(&mut self.kinds) {
            keep_sample(&mut record.sample_keys[0], batch, kind.opening_key.0);
        }
        let without_case = self.stage.add_events(batch)?;
        if self.is_of_sequences() {
            self.rows_read.0 += batch.rows as u64;
            self.rows_read.1 += batch.gaps.len() as u64;
            keep_missing_words(&mut monitor.missing_words, batch);
        }
        (0..without_case).try_for_each(|_| monitor.gap())
    }

    pub fn add_follow_ups(&mut self, kind: usize, batch: &Batch) -> Result<(), MonitorError> {
        let (record, key) = (&mut self.kinds[kind], self.program.follow_ups()[kind].key);
        keep_sample(&mut record.sample_keys[1], batch, key.0);
        keep_missing_words(&mut record.missing_words, batch);
        self.stage.add_follow_ups(kind, batch)
    }

    /// The audit of the closed cases of both, or why they cannot be merged. It changes neither.
    pub fn merged_closed(
        &self,
        later: &Self,
        may_share_keys: bool,
    ) -> Result<Option<Audit>, MonitorError> {
        if may_share_keys {
            self.stage.check_merge(&later.stage)?;
        }
        let (Some(mut own), Some(other)) = (self.closed.clone(), later.closed.clone()) else {
            return Ok(None);
        };
        own.merge(other).map(|()| Some(own))
    }

    /// `closed` comes from [`Self::merged_closed`].
    pub fn merge(&mut self, later: Self, closed: Option<Audit>) {
        if self.has_rows() {
            self.stage.merge(&later.stage);
        } else {
            self.stage = later.stage;
            self.max_open
                .inspect(|&cases| self.stage.set_max_open(cases));
        }
        for (own, other) in self.kinds.iter_mut().zip(later.kinds) {
            own.ledger.append(other.ledger);
            own.skipped.add(&other.skipped);
            own.missing_words.add(&other.missing_words);
            for (own, other) in own.sample_keys.iter_mut().zip(other.sample_keys) {
                *own = own.take().or(other);
            }
        }
        self.closed = closed;
        self.clock.join(&later.clock);
        self.rows_read.0 = self.rows_read.0.saturating_add(later.rows_read.0);
        self.rows_read.1 = self.rows_read.1.saturating_add(later.rows_read.1);
        self.all_cases.take();
    }

    /// Whether any row of any kind has been read.
    pub fn has_rows(&self) -> bool {
        let has_kind = self.matches().iter().any(|kind| kind.all_rows() > 0);
        has_kind || self.rows_read != (0, 0) || self.all_cases() > 0
    }
}

fn keep_sample(sample: &mut Option<String>, batch: &Batch, field: usize) {
    if sample.is_none() {
        let found = batch.sample_keys.iter().find(|(own, _)| *own == field);
        *sample = found.map(|(_, text)| text.clone());
    }
}

fn keep_missing_words(words: &mut MissingWords, batch: &Batch) {
    for found in &batch.missing_words {
        words.insert(&found.column, &found.word);
    }
}
