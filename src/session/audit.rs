//! A monitor, and what `fairc run` keeps beside it.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::interpret::{Monitor, MonitorError};
use crate::log::Skipped;
use crate::report::{History, Notes};
use crate::runtime::{StateError, StateReader};

use super::disorder;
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
    pub monitor: Monitor,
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
        let mut reader = StateReader::open(bytes)?;
        let mut monitor = like.resumed(&mut reader)?;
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
        self.monitor.save_with(&extras)
    }

    /// Appends a later piece of the stream.
    pub fn merge(&mut self, later: Self) -> Result<(), MonitorError> {
        let events = self.monitor.events();
        self.monitor.merge(&later.monitor)?;
        self.drift
            .merge(self.monitor.program(), events, later.drift);
        if events == 0 {
            self.history = later.history;
        }
        self.history
            .record(self.monitor.program(), &self.monitor.counts());
        let shared = self.ledger.shared_with(&later.ledger).map(|log| {
            format!("two merged states have both read {log}, so the rows that they share are counted twice")
        });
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
        self.ledger.shared_with(&other.ledger)
    }

    /// What to tell the user before saving, if that loses sums.
    pub fn loss(&self) -> Option<&'static str> {
        self.has_unused_sums.then_some(
            "the state has sums that the spec no longer uses, and saving drops them for good",
        )
    }

    /// The notes of a report, with further warnings after the state's own.
    pub fn notes(&self, warnings: &[String]) -> Notes {
        Notes {
            skipped: self
                .skipped
                .reasons
                .iter()
                .map(|skip| (skip.reason.clone(), skip.rows))
                .collect(),
            missing_words: self.monitor.missing_words.clone(),
            as_of: None,
            warnings: [
                &self.monitor.warnings()[..],
                disorder::warning(&self.monitor).as_slice(),
                self.drift.warning(self.monitor.program()).as_slice(),
                &self.warnings,
                warnings,
            ]
            .concat(),
        }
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
