//! The counts at earlier times, from which the page draws intervals over time.
//!
//! It holds sums under their fingerprints, as a state does, and no intervals. So recording is
//! cheap, and the past survives whatever edits to the spec a state survives.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::interpret::Counts;
use crate::lower::Program;
use crate::runtime::Tally;

/// A bounded number of moments, spread evenly on a logarithmic axis.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct History {
    /// The fingerprints of the sums, in hexadecimal.
    keys: Vec<String>,
    moments: Vec<Moment>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Moment {
    events: u64,
    gaps: u64,
    /// One for each key.
    sums: Vec<StoredTally>,
}

/// Stored as text, since JSON numbers stop short of 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct StoredTally(pub Tally);

/// How many moments are kept: fewer for a spec with so many means that `MAX_SUMS` would be passed.
const MOMENTS: std::ops::RangeInclusive<usize> = 12..=64;
const MAX_SUMS: usize = 16_384;

impl History {
    /// The next event count worth recording, a fifth more than the last.
    pub fn next_due(&self) -> u64 {
        let last = self.moments.last().map_or(0, |moment| moment.events);
        last.saturating_add((last / 5).max(1))
    }

    /// Keeps these counts if they are due.
    pub fn record(&mut self, program: &Program, counts: &Counts) {
        if counts.events < self.next_due() {
            return;
        }
        let keys = keys(program);
        if keys != self.keys {
            self.moments = self.moments_for(&keys);
            self.keys = keys;
        }
        self.moments.push(Moment {
            events: counts.events,
            gaps: counts.gaps,
            sums: counts.tallies.iter().copied().map(StoredTally).collect(),
        });
        let room = (MAX_SUMS / self.keys.len().max(1)).clamp(*MOMENTS.start(), *MOMENTS.end());
        while self.moments.len() > room {
            self.drop_most_crowded();
        }
    }

    /// The recorded counts in order, laid out for `plan`. None if it needs a sum that they lack.
    pub fn counts(&self, program: &Program) -> Vec<Counts> {
        let counts = |moment: Moment| Counts {
            stretches: Vec::new(),
            ranks: Vec::new(),
            events: moment.events,
            gaps: moment.gaps,
            tallies: moment.sums.iter().map(|sums| sums.0).collect(),
        };
        self.moments_for(&keys(program))
            .into_iter()
            .map(counts)
            .collect()
    }

    fn moments_for(&self, keys: &[String]) -> Vec<Moment> {
        // Two sums can have one key, and then only their order tells them apart.
        if keys == self.keys {
            return self.moments.clone();
        }
        let positions: HashMap<_, _> = self.keys.iter().zip(0..).collect();
        let rearranged = |moment: &Moment| {
            let sums = |key| moment.sums.get::<usize>(*positions.get(key)?).copied();
            Some(Moment {
                sums: keys.iter().map(sums).collect::<Option<_>>()?,
                ..*moment
            })
        };
        self.moments.iter().filter_map(rearranged).collect()
    }

    /// Drops the moment whose neighbours are closest, which is never the first or the last.
    fn drop_most_crowded(&mut self) {
        let spread =
            |at: &usize| self.moments[at + 1].events as f64 / self.moments[at - 1].events as f64;
        let inner = 1..self.moments.len() - 1;
        let crowded = inner.min_by(|a, b| spread(a).total_cmp(&spread(b)));
        self.moments.remove(crowded.unwrap_or(0));
    }
}

fn keys(program: &Program) -> Vec<String> {
    let registers = program.registers.iter();
    registers
        .map(|register| format!("{:032x}", register.key.fingerprint))
        .collect()
}

impl From<StoredTally> for String {
    fn from(StoredTally(tally): StoredTally) -> Self {
        format!("{} {} {}", tally.count, tally.sum, tally.squares)
    }
}

impl TryFrom<String> for StoredTally {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let mut words = text.splitn(3, ' ');
        let mut next = || words.next().unwrap_or_default();
        Ok(Self(Tally {
            count: next().parse()?,
            sum: next().parse()?,
            squares: next().parse()?,
        }))
    }
}
