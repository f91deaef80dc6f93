//! The stage of cases, on batches.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Arc;

use super::MonitorError;
use crate::cases::{FollowUps, Key, Matches, Progress, Sequences, Tie, TooManyOpen};
use crate::events::{Batch, KeyedGap};
use crate::lower::Program;
use crate::runtime::{NO_TIME, StateError, known_time};

/// Holds open cases, and gives closed ones as batches.
///
/// Rows can be added in any order. Then [`Self::advance`] moves the clock, and [`Self::close_some`]
/// gives the cases that it has passed.
#[derive(Clone, Debug)]
pub struct Cases {
    program: Arc<Program>,
    stage: Stage,
}

#[derive(Clone, Debug)]
enum Stage {
    Sequences(Sequences),
    FollowUps(FollowUps),
}

/// Up to when the logs are complete.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clocks {
    /// That of the unnamed events.
    pub events: i64,
    /// One for each kind of follow-up.
    pub follow_ups: Vec<i64>,
}

/// How far the cases have come.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CaseCounts {
    pub closed: u64,
    pub open: u64,
    /// The latest time at which a closed case opened, where there is a clock.
    pub reach: Option<i64>,
    /// With sequences, the events and the skipped rows that wait in open cases.
    pub open_rows: (u64, u64),
    /// The unnamed events that came after rows which may belong with them had been let go.
    pub late: u64,
    /// With follow-ups, at least how many cases have the key of an earlier one.
    pub repeated_keys: u64,
    /// One for each kind.
    pub follow_ups: Vec<Matches>,
}

impl Clocks {
    /// `i64::MAX` says that the logs are finished.
    pub fn at(program: &Program, time: i64) -> Self {
        Self {
            events: time,
            follow_ups: vec![time; program.follow_ups().len()],
        }
    }

    /// The same, for rows that may come so many microseconds late.
    pub fn allowing(mut self, lateness: i64) -> Self {
        let clocks = self.follow_ups.iter_mut().chain([&mut self.events]);
        for clock in clocks.filter(|clock| **clock != i64::MAX) {
            *clock = clock.saturating_sub(lateness);
        }
        self
    }
}

/// Runs the same code on either kind of stage.
macro_rules! either {
    ($stage:expr, $name:ident => $body:expr) => {
        match $stage {
            Stage::Sequences($name) => $body,
            Stage::FollowUps($name) => $body,
        }
    };
}

impl Cases {
    /// `None` unless the program has keys.
    pub fn new(program: &Arc<Program>) -> Option<Self> {
        let rules = program.cases.as_ref()?.rules.clone();
        let secret = RandomState::new().hash_one(0);
        let stage = match rules.kinds.is_empty() {
            true => Stage::Sequences(Sequences::new(rules, secret)),
            false => Stage::FollowUps(FollowUps::new(rules, secret)),
        };
        let program = Arc::clone(program);
        Some(Self { program, stage })
    }

    pub fn set_max_open(&mut self, cases: u64) {
        either!(&mut self.stage, stage => stage.max_open = cases);
    }

    /// Takes a batch of unnamed events.
    ///
    /// With follow-ups, the monitor is to count the same batch. With sequences it is not, and gets a
    /// gap for each skipped row that has no case: the result is their number.
    /// After an error, some of the rows have been taken.
    pub fn add_events(&mut self, batch: &Batch) -> Result<usize, MonitorError> {
        let mut unplaced = batch.gaps.len();
        let added = match &mut self.stage {
            Stage::FollowUps(stage) => (0..batch.rows).try_for_each(|row| {
                stage.add_event(|id| batch.columns[id].key(row), numbers(batch, row))
            }),
            Stage::Sequences(stage) => runs(batch).try_for_each(|(mut rows, gap)| {
                rows.try_for_each(|row| {
                    stage.add_event(|id| batch.columns[id].key(row), numbers(batch, row))
                })?;
                let key = |gap: &KeyedGap| gap.key(stage.rules.keys[0]);
                if let Some((key, time)) = gap.and_then(|gap| Some((key(gap)?, gap.time))) {
                    unplaced -= usize::from(stage.add_gap(key, time));
                }
                Ok(())
            }),
        };
        added.map_err(|TooManyOpen| self.too_many())?;
        Ok(if self.is_of_sequences() { unplaced } else { 0 })
    }

    /// Takes a batch of one kind of follow-up. After an error, some of the rows have been taken.
    pub fn add_follow_ups(&mut self, kind: usize, batch: &Batch) -> Result<(), MonitorError> {
        let Stage::FollowUps(stage) = &mut self.stage else {
            return Ok(());
        };
        let (field, mut keyed) = (
            stage.rules.kinds[kind].key,
            batch.keyed_gaps.iter().peekable(),
        );
        let (mut gaps, mut added) = (batch.gaps.iter().peekable(), Ok(()));
        for row in 0..=batch.rows {
            while gaps.next_if(|&&gap| gap == row).is_some() {
                let gap = keyed.next_if(|gap| gap.row == row);
                let (key, time): (Option<Key>, _) =
                    gap.map_or((None, None), |gap| (gap.key(field), gap.time));
                stage.skip_follow_up(kind, key, time);
            }
            if row < batch.rows {
                let key = batch.columns[field].key(row);
                added = added.and(stage.add_follow_up(kind, key, numbers(batch, row)));
            }
        }
        stage.join_if_cheap();
        added.map_err(|TooManyOpen| self.too_many())
    }

    /// The latest time in the logs of each kind, or [`NO_TIME`].
    pub fn latest(&self) -> Clocks {
        Clocks {
            events: self.progress().latest,
            follow_ups: match &self.stage {
                Stage::Sequences(_) => Vec::new(),
                Stage::FollowUps(stage) => stage.kinds.iter().map(|kind| kind.latest).collect(),
            },
        }
    }

    /// Says that every unnamed event from before a time has been added. [`Self::advance`] does that
    /// too, but if it is said before the follow-ups are added, they need not be held.
    pub fn pass_events(&mut self, time: i64) {
        if let Stage::FollowUps(stage) = &mut self.stage {
            stage.pass_openings(time);
        }
    }

    /// The cases that opened before this time are past their deadlines.
    pub fn horizon(&self, clocks: &Clocks) -> i64 {
        match &self.stage {
            Stage::Sequences(stage) => stage.horizon_at(clocks.events),
            Stage::FollowUps(stage) => stage.horizon_at(|kind| clocks.follow_ups[kind]),
        }
    }

    /// Makes the cases that the clocks have passed due. Add no row until all of them have closed.
    pub fn advance(&mut self, clocks: &Clocks) {
        let horizon = self.horizon(clocks);
        self.pass_events(clocks.events);
        either!(&mut self.stage, stage => stage.make_due(horizon));
    }

    /// An empty batch for [`Self::close_some`].
    pub fn batch(&self) -> Batch {
        Batch::new(&self.counted().schema)
    }

    /// Fills the batch with the next cases that are due, and says whether there were any.
    ///
    /// With follow-ups a case is one row, for the program of closed cases. With sequences it is its
    /// rows and then one more gap, so a monitor's gaps are the skipped rows plus the closed cases.
    pub fn close_some(&mut self, batch: &mut Batch, about_rows: usize) -> bool {
        batch.clear();
        let schema = &self.program.closed().unwrap_or(&self.program).schema;
        while batch.rows.max(batch.gaps.len()) < about_rows {
            let has_closed = match &mut self.stage {
                Stage::FollowUps(stage) => {
                    let case = stage.close_next();
                    case.map(|case| batch.push_numbers(schema, case)).is_some()
                }
                Stage::Sequences(stage) => {
                    let has_closed = stage.close_next(|event| match event {
                        Some(event) => batch.push_numbers(schema, event),
                        None => batch.gaps.push(batch.rows),
                    });
                    batch.gaps.extend(has_closed.then_some(batch.rows));
                    has_closed
                }
            };
            if !has_closed {
                break;
            }
        }
        batch.rows > 0 || !batch.gaps.is_empty()
    }

    /// The first case since the last call whose latest follow-ups tie and disagree. It has closed
    /// with that kind missing.
    pub fn take_tie(&mut self) -> Option<Tie> {
        match &mut self.stage {
            Stage::Sequences(_) => None,
            Stage::FollowUps(stage) => stage.tie.take(),
        }
    }

    /// With sequences this sorts the rows of the open cases.
    pub fn counts(&self) -> CaseCounts {
        let Progress {
            closed,
            late,
            reach,
            ..
        } = self.progress();
        let has_clock = self.program.schema.clock().is_some();
        let mut counts = CaseCounts {
            closed,
            open: either!(&self.stage, stage => stage.open_cases()),
            reach: known_time(if has_clock { reach } else { NO_TIME }),
            open_rows: (0, 0),
            late,
            repeated_keys: 0,
            follow_ups: Vec::new(),
        };
        match &self.stage {
            Stage::Sequences(stage) => counts.open_rows = stage.open_rows(),
            Stage::FollowUps(stage) => {
                counts.repeated_keys = stage.repeats.iter().fold(0, |most, it| most.max(it.count));
                counts.follow_ups = stage.kinds.iter().map(|kind| kind.matches).collect();
            }
        }
        counts
    }

    pub fn progress(&self) -> Progress {
        either!(&self.stage, stage => stage.progress)
    }

    /// The stage's section of a state, for [`state_with_cases`](crate::cases::state_with_cases).
    pub fn save(&self) -> Vec<u8> {
        either!(&self.stage, stage => stage.saved_stage())
    }

    /// Fills a stage that has been given no row.
    pub fn restore(&mut self, section: &[u8]) -> Result<(), StateError> {
        either!(&mut self.stage, stage => stage.restore_stage(section))
    }

    /// Refuses a merge if the two may share keys, and one has open cases.
    pub fn check_merge(&self, later: &Self) -> Result<(), StateError> {
        match (&self.stage, &later.stage) {
            (Stage::Sequences(own), Stage::Sequences(other)) => own.check_join(other),
            (Stage::FollowUps(own), Stage::FollowUps(other)) => own.check_join(other),
            _ => Err(StateError::OtherCases),
        }
    }

    /// Takes in a stage of the same program. It must pass [`Self::check_merge`], or share no key.
    pub fn merge(&mut self, later: &Self) {
        match (&mut self.stage, &later.stage) {
            (Stage::Sequences(own), Stage::Sequences(other)) => own.join_stage(other),
            (Stage::FollowUps(own), Stage::FollowUps(other)) => own.join_stage(other),
            _ => {}
        }
    }

    pub fn is_of_sequences(&self) -> bool {
        matches!(self.stage, Stage::Sequences(_))
    }

    fn counted(&self) -> &Program {
        self.program.closed().unwrap_or(&self.program)
    }

    fn too_many(&self) -> MonitorError {
        MonitorError::TooManyOpenCases(either!(&self.stage, stage => stage.max_open))
    }
}

#[inline]
fn numbers(batch: &Batch, row: usize) -> impl Fn(usize) -> f64 {
    move |field| batch.columns[field].number(row)
}

/// The rows up to each skipped row that has a key, and then the rest.
fn runs(batch: &Batch) -> impl Iterator<Item = (Range<usize>, Option<&KeyedGap>)> {
    let mut start = 0;
    let gaps = batch.keyed_gaps.iter().map(Some).chain([None]);
    gaps.map(move |gap| {
        let end = gap.map_or(batch.rows, |gap| gap.row);
        (std::mem::replace(&mut start, end)..end, gap)
    })
}
