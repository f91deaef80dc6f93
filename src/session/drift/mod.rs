//! Notices a stream that contradicts `assume independent` or `assume markov`.
//!
//! It keeps copies of the sums from a few earlier events, the splits. When it looks and which splits
//! it keeps depend on the event count alone. `docs/drift.md` has the proof.

mod compare;

use serde::{Deserialize, Serialize};

use crate::interpret::Monitor;
use crate::lower::{Program, Register, RegisterId};
use crate::report::{StoredTally, Unit};
use crate::runtime::{StateError, state_checksum};
use crate::text::grouped;

use compare::{Contrast, clearest_change, testable_means};

const VERSION: u64 = 1;

/// The events between looks, for each started set of [`REGISTERS_PER_BLOCK`] registers. A look reads
/// every register, so its cost for each event stays the same however many there are.
const BLOCK: u64 = 4096;
const REGISTERS_PER_BLOCK: usize = 256;

/// How many splits are kept: fewer for a spec with so many means that `MAX_SUMS` would be passed.
const SPLITS: std::ops::RangeInclusive<usize> = 4..=16;
const MAX_SUMS: usize = 1024;

/// The test of one stream.
#[derive(Clone, Debug)]
pub struct Drift {
    means: Vec<RegisterId>,
    section: Section,
}

/// What a state keeps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Section {
    version: u64,
    /// A checksum of the keys of the means that the splits have sums for.
    means: u32,
    /// Oldest first.
    splits: Vec<Split>,
    /// The first one found, which ends the test.
    change: Option<Change>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Split {
    events: u64,
    sums: Vec<StoredTally>,
}

/// A mean that differs between two adjacent stretches.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Change {
    /// Its fingerprint, in hexadecimal.
    mean: String,
    /// The events before the first stretch, and up to the end of each.
    events: [u64; 3],
    estimates: [String; 2],
}

impl Drift {
    pub fn new(program: &Program) -> Self {
        let means = testable_means(program);
        let keys = means.iter().map(|&id| {
            let (name, scale) = (name(&program[id]), program[id].key.scale);
            format!(
                "{name} {} {} {}\n",
                scale.offset,
                scale.span,
                scale.unit.to_bits()
            )
        });
        let section = Section {
            version: VERSION,
            means: state_checksum(String::from_iter(keys).as_bytes()),
            splits: Vec::new(),
            change: None,
        };
        Self { means, section }
    }

    /// Goes on from a state's section. With none that it knows, it starts at the next look.
    pub fn restore(program: &Program, saved: serde_json::Value) -> Result<Self, StateError> {
        let mut drift = Self::new(program);
        if saved["version"] == VERSION {
            let saved = serde_json::from_value(saved).map_err(|_| StateError::Damaged)?;
            drift.append(program, 0, saved);
        }
        Ok(drift)
    }

    /// `None` while there is nothing to keep.
    pub fn section(&self) -> Option<&Section> {
        let Section { splits, change, .. } = &self.section;
        (!splits.is_empty() || change.is_some()).then_some(&self.section)
    }

    /// Takes in the test of a stream that follows this one's `events`.
    pub fn merge(&mut self, program: &Program, events: u64, later: Self) {
        self.append(program, events, later.section);
    }

    /// Makes the state smaller. The test goes on from the next look.
    pub fn forget_splits(&mut self) {
        self.section.splits.clear();
    }

    /// How many more events come before the next look, if there is to be one.
    pub fn events_until_due(&self, monitor: &Monitor) -> Option<u64> {
        let block = self.block(monitor.program())?;
        Some(block - monitor.events() % block)
    }

    /// Looks, if that is due at this event. Says whether it finds a change.
    pub fn look(&mut self, monitor: &Monitor) -> bool {
        let (events, block) = (monitor.events(), self.block(monitor.program()));
        if !block.is_some_and(|block| events.is_multiple_of(block)) {
            return false;
        }
        let counts = monitor.whole_counts();
        let sums = Vec::from_iter(self.means.iter().map(|&id| StoredTally(counts[id])));
        self.section.change = self.change_up_to(monitor.program(), events, &sums);
        if self.section.change.is_some() {
            self.forget_splits();
            return true;
        }
        self.section.splits.push(Split { events, sums });
        self.thin(events);
        false
    }

    pub fn has_found_change(&self) -> bool {
        self.section.change.is_some()
    }

    /// `has_stretches` says that the spec uses `lately` or `recent`, in this program or another.
    pub fn warning(&self, program: &Program, has_stretches: bool) -> Option<String> {
        let change = self.section.change.as_ref()?;
        let ([start, split, end], [before, after]) = (change.events, &change.estimates);
        let (guarantee, advice) = if has_stretches {
            (
                "the guarantee outside `lately` and `recent`",
                "What `lately` and `recent` say still stands; for the rest, write `assume nothing`",
            )
        } else {
            (
                "the guarantee",
                "To catch a change, write `assume nothing` and put requirements in `lately(…)`",
            )
        };
        Some(format!(
            "the stream contradicts `assume {}`, so {guarantee} is void: `{}` was {before} in {}s {} to {}, \
             and {after} in the next {}. Either the process changed or the rows are sorted. {advice}",
            program.settings.assumption,
            self.register_of(program, change)?.label,
            Unit::of(program).noun(),
            grouped(start.saturating_add(1)),
            grouped(split),
            grouped(end.saturating_sub(split)),
        ))
    }

    /// The events between looks; `None` if there is nothing to test.
    fn block(&self, program: &Program) -> Option<u64> {
        let sets = program.registers.len().div_ceil(REGISTERS_PER_BLOCK);
        (!self.means.is_empty() && self.section.change.is_none()).then_some(BLOCK * sets as u64)
    }

    fn change_up_to(
        &self,
        program: &Program,
        events: u64,
        totals: &[StoredTally],
    ) -> Option<Change> {
        let contrasts = self.section.splits.iter().flat_map(|split| {
            let sums = split.sums.iter().zip(totals);
            self.means
                .iter()
                .zip(sums)
                .map(|(&id, (before, total))| Contrast {
                    register: &program[id],
                    split: split.events / BLOCK,
                    before: before.0,
                    after: total.0.minus(before.0),
                })
        });
        let (contrast, estimates) = clearest_change(contrasts, self.means.len())?;
        Some(Change {
            mean: name(contrast.register),
            events: [0, contrast.split * BLOCK, events],
            estimates,
        })
    }

    /// Drops the splits whose neighbours are closest in age, which spreads the rest evenly on a
    /// logarithmic axis. The oldest and the newest stay.
    fn thin(&mut self, events: u64) {
        let room = (MAX_SUMS / self.means.len()).clamp(*SPLITS.start(), *SPLITS.end());
        let splits = &mut self.section.splits;
        while splits.len() > room {
            let age = |at: usize| events.saturating_sub(splits[at].events) as f64 + BLOCK as f64;
            let spread = |at: &usize| age(at - 1) / age(at + 1);
            let crowded = (1..splits.len() - 1).min_by(|a, b| spread(a).total_cmp(&spread(b)));
            splits.remove(crowded.unwrap_or(0));
        }
    }

    /// A later stream's splits count from its own start, so they are of use only if that is this one's.
    /// Its change stands as long as the spec tests that mean.
    fn append(&mut self, program: &Program, events: u64, later: Section) {
        if events == 0 && later.means == self.section.means {
            self.section.splits = later.splits;
        }
        let change = later
            .change
            .filter(|change| self.register_of(program, change).is_some());
        if let (None, Some(mut change)) = (&self.section.change, change) {
            change.events = change.events.map(|own| own.saturating_add(events));
            self.section.change = Some(change);
            self.forget_splits();
        }
    }

    fn register_of<'a>(&self, program: &'a Program, change: &Change) -> Option<&'a Register> {
        let mut registers = self.means.iter().map(|&id| &program[id]);
        registers.find(|register| name(register) == change.mean)
    }
}

fn name(register: &Register) -> String {
    format!("{:032x}", register.key.fingerprint)
}
