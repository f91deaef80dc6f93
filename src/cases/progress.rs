//! How far a stage has come.

use crate::runtime::{NO_TIME, StateBytes, StateError, TIMES};

/// How many cases can be open at once, unless the user raises the limit.
pub const MAX_OPEN_CASES: u64 = 50_000_000;

/// The stage holds as many cases as it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyOpen;

/// A time is [`NO_TIME`] until there is one. Without a time field, every event is at time 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub closed: u64,
    /// The unnamed events that came after rows which may belong with them had been let go.
    pub late: u64,
    /// The latest time at which a closed case opened.
    pub reach: i64,
    /// The latest time of an unnamed event.
    pub latest: i64,
}

impl Progress {
    pub const START: Self = Self {
        closed: 0,
        late: 0,
        reach: NO_TIME,
        latest: NO_TIME,
    };

    #[inline]
    pub fn note_closed(&mut self, opened: i64) {
        self.closed += 1;
        self.reach = self.reach.max(opened);
    }

    pub fn join_progress(&mut self, other: &Self) {
        self.closed = self.closed.saturating_add(other.closed);
        self.late = self.late.saturating_add(other.late);
        self.reach = self.reach.max(other.reach);
        self.latest = self.latest.max(other.latest);
    }

    pub fn as_words(&self) -> [u64; 4] {
        [
            self.closed,
            self.late,
            self.reach as u64,
            self.latest as u64,
        ]
    }

    pub fn from_words(bytes: &mut StateBytes<'_>) -> Result<Self, StateError> {
        Ok(Self {
            closed: saved_count(bytes)?,
            late: saved_count(bytes)?,
            reach: saved_time(bytes)?,
            latest: saved_time(bytes)?,
        })
    }
}

/// The last time that a case takes rows from.
#[inline]
pub fn deadline(opened: i64, within: Option<i64>) -> i64 {
    within.map_or(i64::MAX, |within| opened.saturating_add(within))
}

/// A case is past its deadline at `clock` if it opened before this time.
pub fn horizon(clock: i64, within: Option<i64>) -> i64 {
    match within {
        _ if clock == i64::MAX => clock,
        Some(within) => clock.saturating_sub(within),
        None => NO_TIME,
    }
}

/// A count that has room to grow.
pub fn saved_count(bytes: &mut StateBytes<'_>) -> Result<u64, StateError> {
    let count = Some(bytes.word()?).filter(|count| count >> 62 == 0);
    count.ok_or(StateError::Damaged)
}

pub fn saved_time(bytes: &mut StateBytes<'_>) -> Result<i64, StateError> {
    let time = Some(bytes.word()? as i64).filter(|time| *time == NO_TIME || TIMES.contains(time));
    time.ok_or(StateError::Damaged)
}
