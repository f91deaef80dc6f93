//! The sums that a report is computed from.

use std::sync::Arc;

use crate::lower::{Program, RegisterId, ScopeId};
use crate::ranks::Ranks;
use crate::runtime::Tally;

/// A copy of a monitor's registers at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Counts {
    /// Events seen, those that `where` leaves out included.
    pub events: u64,
    /// Events that were dropped. Each still takes up a position in the stream.
    pub gaps: u64,
    /// One for each of the program's registers.
    pub tallies: Vec<Tally>,
    /// One for each of the program's scopes, or none at all. Without them, what is in a scope has no data.
    pub stretches: Vec<Stretch>,
    /// One for each of the program's histograms, or none at all. Without them, what reads one has no data.
    pub ranks: Vec<Arc<Ranks>>,
}

/// The latest events, which a `recent` or the verdict of a `lately` is about.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretch {
    pub events: u64,
    /// The time at which it starts, where there is a clock.
    pub since: Option<i64>,
    /// Its share of δ.
    pub share: f64,
    /// One for each of the scope's registers.
    pub tallies: Vec<Tally>,
    /// For `lately`, the latest alarms, oldest first.
    pub alarms: Vec<Alarm>,
}

/// A run of `violated` verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alarm {
    pub from: Moment,
    /// `None` while it goes on.
    pub to: Option<Moment>,
}

/// A point in the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    /// The events before it.
    pub events: u64,
    /// The latest time of those, where there is a clock.
    pub time: Option<i64>,
}

impl Counts {
    pub fn ranks_of(&self, histogram: usize) -> &Ranks {
        static NONE: Ranks = Ranks::NONE;
        self.ranks.get(histogram).map_or(&NONE, Arc::as_ref)
    }

    /// A register over a scope's stretch, or else over the whole stream.
    pub fn tally(&self, program: &Program, scope: Option<ScopeId>, id: RegisterId) -> Tally {
        let Some(scope) = scope else { return self[id] };
        match (
            self.stretches.get(scope.0),
            program[scope].registers.binary_search(&id),
        ) {
            (Some(stretch), Ok(position)) => stretch.tallies[position],
            _ => Tally::EMPTY,
        }
    }
}

impl std::ops::Index<RegisterId> for Counts {
    type Output = Tally;

    fn index(&self, id: RegisterId) -> &Tally {
        &self.tallies[id.0]
    }
}
