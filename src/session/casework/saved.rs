//! The cases in a state, and back.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::cases::state_with_cases;
use crate::interpret::{Monitor, MonitorError};
use crate::runtime::StateError;

use super::clock::Reached;
use super::{Audit, Casework, KindRecord, StoredRows};

/// The tag of the [`Section`].
pub const SECTION: [u8; 4] = *b"case";

/// What the command keeps beside the stage. A generated monitor's state has none.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Section {
    clock: Reached,
    follow_ups: BTreeMap<String, KindRecord>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    last_rows: Vec<StoredRows>,
}

impl Casework {
    pub fn section(&self) -> Section {
        let kinds = self.program.follow_ups().iter().zip(&self.kinds);
        let records = kinds.zip(self.matches()).map(|((kind, record), matches)| {
            let mut record = record.clone();
            // Keys identify people, so their text is kept only while a warning needs it.
            if matches.matched > 0 {
                record.sample_keys = [None, None];
            }
            (kind.name.clone(), record)
        });
        Section {
            clock: self.clock.clone(),
            follow_ups: records.collect(),
            last_rows: self.last_rows.clone(),
        }
    }

    /// Adds the stage and the closed cases to a monitor's state.
    pub fn save_into(&self, state: Vec<u8>) -> Vec<u8> {
        let closed = self.closed.as_ref().map(Audit::save);
        state_with_cases(state, &self.stage.save(), closed.as_deref())
    }

    /// Fills new casework from those two pieces of a state.
    pub fn restore(&mut self, stage: &[u8], closed: &[u8]) -> Result<(), MonitorError> {
        self.stage.restore(stage)?;
        if let Some(audit) = &mut self.closed {
            *audit = Audit::restore(&audit.monitor, closed)?;
        }
        Ok(())
    }

    /// Takes the rest from the state that `monitor` came from.
    pub fn resume(&mut self, monitor: &Monitor, mut section: Section) -> Result<(), StateError> {
        for (kind, record) in self.program.follow_ups().iter().zip(&mut self.kinds) {
            *record = section.follow_ups.remove(&kind.name).unwrap_or_default();
        }
        (self.clock, self.last_rows) = (section.clock, section.last_rows);
        let cases = self.stage.counts();
        if self.is_of_sequences() {
            let skipped = monitor.whole_counts().gaps.checked_sub(cases.closed);
            let skipped = skipped.ok_or(StateError::Damaged)?;
            self.rows_read = (
                monitor.events().saturating_add(cases.open_rows.0),
                skipped.saturating_add(cases.open_rows.1),
            );
        }
        self.all_cases = (cases.closed + cases.open).into();
        Ok(())
    }
}
