//! A monitor, and what `fairc run` keeps beside it.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::calendar::Period;
use crate::cases::split_state;
use crate::interpret::{Monitor, MonitorError};
use crate::log::Skipped;
use crate::report::History;
use crate::runtime::{StateError, StateReader};

use super::casework::{self, Casework};
use super::drift::Drift;
use super::ledger::Ledger;

const LOGS: [u8; 4] = *b"logs";
const SKIPPED: [u8; 4] = *b"skip";
const MISSING_WORDS: [u8; 4] = *b"miss";
const HISTORY: [u8; 4] = *b"hist";
const DRIFT: [u8; 4] = *b"drft";
const WARNINGS: [u8; 4] = *b"warn";
const UNDO: [u8; 4] = *b"undo";

/// The most warnings that a state keeps. Any more are summed up in one last warning.
const MOST_WARNINGS: usize = 20;

/// All that a state file holds.
#[derive(Clone, Debug)]
pub struct Audit {
    /// With follow-ups it counts the unnamed events, and with sequences the rows of closed cases.
    pub monitor: Monitor,
    /// If the spec has keys.
    pub(super) casework: Option<Box<Casework>>,
    pub(super) ledger: Ledger,
    pub(super) skipped: Skipped,
    pub(super) history: History,
    pub(super) drift: Drift,
    /// Why rows may have been missed or counted twice.
    pub(super) warnings: Vec<String>,
    /// If the latest row had no line end, and so may yet grow: the state just before it.
    pub(super) undo: Option<Vec<u8>>,
    /// Whether the state had sums that this program does not.
    pub(super) has_unused_sums: bool,
}

impl Audit {
    pub fn new(monitor: Monitor) -> Self {
        Self {
            drift: Drift::new(monitor.program()),
            casework: Casework::new(monitor.program()).map(Box::new),
            monitor,
            ledger: Ledger::default(),
            skipped: Skipped::default(),
            history: History::default(),
            warnings: Vec::new(),
            undo: None,
            has_unused_sums: false,
        }
    }

    /// Reads a state for the program of `like`.
    pub fn restore(like: &Monitor, bytes: &[u8]) -> Result<Self, MonitorError> {
        let Some(mut cases) = Casework::new(like.program()) else {
            return match Self::restore_with(like, bytes, None) {
                Err(_) if split_state(bytes).is_ok() => Err(StateError::OtherCases.into()),
                outcome => outcome,
            };
        };
        let (plain, stage, closed) = split_state(bytes)?;
        cases.restore(stage, closed)?;
        let mut audit = Self::restore_with(like, &plain, Some(Box::new(cases)))?;
        audit.has_unused_sums |= audit.closed().is_some_and(|closed| closed.has_unused_sums);
        // `like` may count periods that a state with no events does not.
        (audit.monitor.period()).map_or(Ok(()), |period| audit.count_periods(period))?;
        Ok(audit)
    }

    fn restore_with(
        like: &Monitor,
        bytes: &[u8],
        mut casework: Option<Box<Casework>>,
    ) -> Result<Self, MonitorError> {
        let mut reader = StateReader::open(bytes)?;
        let mut monitor = like.resumed(&mut reader)?;
        if let Some(cases) = &mut casework {
            cases.resume(&monitor, section(&reader, casework::SECTION)?)?;
        }
        monitor.missing_words = section(&reader, MISSING_WORDS)?;
        let used = monitor.program().registers.len();
        Ok(Self {
            ledger: section(&reader, LOGS)?,
            skipped: section(&reader, SKIPPED)?,
            history: section(&reader, HISTORY)?,
            drift: Drift::restore(monitor.program(), section(&reader, DRIFT)?)?,
            warnings: section(&reader, WARNINGS)?,
            undo: reader.extra(&UNDO).map(<[u8]>::to_vec),
            has_unused_sums: monitor.events() > 0
                && (reader.sum_count() > used || monitor.has_dropped_scopes()),
            monitor,
            casework,
        })
    }

    pub fn save(&self) -> Vec<u8> {
        let mut extras = vec![
            (LOGS, json(&self.ledger)),
            (SKIPPED, json(&self.skipped)),
            (HISTORY, json(&self.history)),
        ];
        if !self.monitor.missing_words.is_empty() {
            extras.push((MISSING_WORDS, json(&self.monitor.missing_words)));
        }
        if !self.warnings.is_empty() {
            extras.push((WARNINGS, json(&self.warnings)));
        }
        extras.extend(self.drift.section().map(|section| (DRIFT, json(section))));
        extras.extend(self.undo.clone().map(|state| (UNDO, state)));
        let Some(cases) = &self.casework else {
            return self.monitor.save_with(&extras);
        };
        extras.push((casework::SECTION, json(&cases.section())));
        cases.save_into(self.monitor.save_with(&extras))
    }

    /// Counts each calendar period apart too, as [`Monitor::count_periods`] does.
    pub fn count_periods(&mut self, period: Period) -> Result<(), MonitorError> {
        self.monitor.count_periods(period)?;
        self.closed_mut()
            .map_or(Ok(()), |closed| closed.count_periods(period))
    }

    /// Appends a later piece of the stream. It is refused if either has open cases and the other any row.
    pub fn merge(&mut self, later: Self) -> Result<(), MonitorError> {
        self.append(later, true)
    }

    /// Takes in a piece that shares no key with this one, so that either may have open cases.
    pub fn merge_other_keys(&mut self, other: Self) -> Result<(), MonitorError> {
        self.append(other, false)
    }

    fn append(&mut self, later: Self, may_share_keys: bool) -> Result<(), MonitorError> {
        let closed = match (&self.casework, &later.casework) {
            (Some(own), Some(other)) => own.merged_closed(other, may_share_keys)?,
            (None, None) => None,
            _ => return Err(StateError::OtherCases.into()),
        };
        let shared = self.shared_log(&later).map(|log| {
            format!("two merged states have both read {log}, so the rows that they share are counted twice")
        });
        let events = self.monitor.events();
        self.monitor.merge(&later.monitor)?;
        if let (Some(own), Some(other)) = (&mut self.casework, later.casework) {
            own.merge(*other, closed);
        }
        self.drift
            .merge(self.monitor.program(), events, later.drift);
        if events == 0 {
            self.history = later.history;
        }
        self.history
            .record(self.monitor.program(), &self.monitor.counts());
        for warning in later.warnings.into_iter().chain(shared) {
            self.keep_warning(warning);
        }
        self.ledger.append(later.ledger);
        self.skipped.add(&later.skipped);
        self.undo = None;
        self.has_unused_sums |= later.has_unused_sums;
        Ok(())
    }

    /// Adds a warning to this and every later report.
    pub fn keep_warning(&mut self, mut warning: String) {
        if self.warnings.len() >= MOST_WARNINGS && !self.warnings.contains(&warning) {
            warning = "rows of further logs may be missed or counted twice".to_owned();
        }
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A log that both have read, whose rows a merge would count twice.
    pub fn shared_log<'a>(&self, other: &'a Self) -> Option<&'a str> {
        let mut ledgers = self.ledgers().zip(other.ledgers());
        ledgers.find_map(|(own, other)| own.shared_with(other))
    }

    /// What to tell the user before saving, if that loses sums.
    pub fn loss(&self) -> Option<&'static str> {
        self.has_unused_sums.then_some(
            "the state has sums that the spec no longer uses, and saving drops them for good",
        )
    }

    /// With follow-ups, the audit of the closed cases.
    pub(super) fn closed(&self) -> Option<&Self> {
        self.casework.as_ref()?.closed.as_ref()
    }

    pub(super) fn closed_mut(&mut self) -> Option<&mut Self> {
        self.casework.as_mut()?.closed.as_mut()
    }

    /// The ledger of the unnamed events, and then that of each kind of follow-up.
    fn ledgers(&self) -> impl Iterator<Item = &Ledger> {
        let kinds = self.casework.iter().flat_map(|cases| &cases.kinds);
        [&self.ledger]
            .into_iter()
            .chain(kinds.map(|kind| &kind.ledger))
    }
}

fn section<T: DeserializeOwned + Default>(
    reader: &StateReader<'_>,
    tag: [u8; 4],
) -> Result<T, StateError> {
    let parsed = reader.extra(&tag).map(serde_json::from_slice).transpose();
    parsed
        .map(Option::unwrap_or_default)
        .map_err(|_| StateError::Damaged)
}

fn json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("the sections have no map whose keys are not text")
}
