//! The rows that were left out.

use serde::{Deserialize, Serialize};

use super::Fault;
use super::error::Place;
use super::fault::{AFTER_AS_OF, Flaw};
use crate::text::quoted;

/// Skipped rows by reason, in the order in which the reasons first came up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Skipped {
    pub reasons: Vec<SkipReason>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SkipReason {
    /// Such as `missing value in column "sex"`.
    pub reason: String,
    pub rows: u64,
    /// The first such row: its place, and what is wrong with it.
    pub first: String,
}

/// Skipped rows as a reader counts them. Messages are written later, since a piece that is read on
/// another thread does not know its line numbers yet.
#[derive(Clone, Debug, Default)]
pub struct FaultCounts(Vec<FaultCount>);

#[derive(Clone, Debug)]
struct FaultCount {
    first: Fault,
    place: Place,
    rows: u64,
}

impl SkipReason {
    /// Whether the rows were left out for their time alone, so that nothing is wrong with them.
    pub fn is_after_as_of(&self) -> bool {
        self.reason == AFTER_AS_OF
    }
}

impl Skipped {
    pub fn total(&self) -> u64 {
        self.reasons.iter().map(|reason| reason.rows).sum()
    }

    /// Adds the rows of a later log.
    pub fn add(&mut self, later: &Self) {
        for new in &later.reasons {
            match self
                .reasons
                .iter_mut()
                .find(|known| known.reason == new.reason)
            {
                Some(known) => known.rows += new.rows,
                None => self.reasons.push(new.clone()),
            }
        }
    }
}

impl FaultCounts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn count(&mut self, fault: Fault, place: Place, rows: u64) {
        let same = |kind: &&mut FaultCount| {
            kind.first.reason() == fault.reason() && kind.first.column() == fault.column()
        };
        match self.0.iter_mut().find(same) {
            Some(kind) => kind.rows += rows,
            None => self.0.push(FaultCount {
                first: fault,
                place,
                rows,
            }),
        }
    }

    /// Adds those of a piece whose lines were counted after `lines_before` others.
    pub fn add(&mut self, later: Self, lines_before: u64) {
        for FaultCount { first, place, rows } in later.0 {
            let place = match place {
                Place::Line(line) => Place::Line(lines_before + line),
                place => place,
            };
            self.count(first, place, rows);
        }
    }

    /// Brings the text in `skipped` up to date. Reasons are only ever added at the end.
    pub fn describe(&self, log: &str, skipped: &mut Skipped) {
        for FaultCount { first, place, .. } in &self.0[skipped.reasons.len()..] {
            let (reason, joint) = match first.column() {
                Some(_) if first.flaw() == Some(Flaw::AfterAsOf) => (AFTER_AS_OF.to_owned(), ','),
                Some(column) => (
                    format!("{} in column {}", first.reason(), quoted(column)),
                    ',',
                ),
                None => (first.reason().to_owned(), ':'),
            };
            let first = format!("{}{joint} {first}", place.in_log(log));
            skipped.reasons.push(SkipReason {
                reason,
                rows: 0,
                first,
            });
        }
        for (reason, kind) in skipped.reasons.iter_mut().zip(&self.0) {
            reason.rows = kind.rows;
        }
    }
}
