//! The follow-ups of one kind. Each is held until no case that it could follow is still to open.

use alloc::vec::Vec;

use super::layout::{Layout, Slot};
use super::outcomes::{Outcomes, ROW_NUMBER_BITS};
use super::progress::deadline;
use super::rows::Rows;
use super::steps::run_steps;
use super::{Key, KindRules};
use crate::runtime::{NO_TIME, TIMES};

/// What became of the rows of one kind. Each row is in one of the counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Matches {
    /// They followed a case.
    pub matched: u64,
    /// They have followed none so far.
    pub unmatched: u64,
    /// They may belong to a case that had closed, whether or not they could be read.
    pub late: u64,
    /// They had no time, and so were no follow-ups.
    pub without_time: u64,
    /// They could not be read.
    pub skipped: u64,
}

#[derive(Clone, Debug)]
pub struct Kind {
    pub rules: KindRules,
    /// Whether both it and the unnamed event have times.
    is_timed: bool,
    pub outcomes: Outcomes,
    pub rows: Rows,
    /// The rows before this one have met the cases that the stage has joined.
    pub joined: usize,
    pub slots: FollowUpSlots,
    pub matches: Matches,
    /// The latest time of a row, and of one that has been let go.
    pub latest: i64,
    pub let_go: i64,
    results: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct FollowUpSlots {
    pub is_unmatched: Slot,
    pub is_skipped: Slot,
    /// For a skipped row whose time could not be read, and so may follow any case of its key.
    pub has_any_time: Slot,
    /// Among all rows of the kind, from 1.
    pub number: Slot,
    /// One for each outcome.
    pub values: Vec<Slot>,
}

impl Matches {
    pub fn all_rows(&self) -> u64 {
        self.as_words()
            .iter()
            .fold(0, |all, n| all.saturating_add(*n))
    }

    pub fn as_words(&self) -> [u64; 5] {
        [
            self.matched,
            self.unmatched,
            self.late,
            self.without_time,
            self.skipped,
        ]
    }

    pub fn add_counts(&mut self, [matched, unmatched, late, without_time, skipped]: [u64; 5]) {
        self.matched += matched;
        self.unmatched += unmatched;
        self.late += late;
        self.without_time += without_time;
        self.skipped += skipped;
    }
}

impl Kind {
    /// Adds the kind's slots to the layout of the cases.
    pub fn new(rules: &KindRules, has_clock: bool, cases: &mut Layout, secret: u64) -> Self {
        let mut layout = Layout::new(1);
        let slots = FollowUpSlots {
            is_unmatched: layout.add_number(0, 1, 1),
            is_skipped: layout.add_number(0, 2, 1),
            has_any_time: layout.add_number(0, 3, 1),
            number: layout.add_number(0, 4, ROW_NUMBER_BITS),
            values: Vec::from_iter((rules.outcomes.iter()).map(|it| layout.add_column(&it.column))),
        };
        Self {
            rules: rules.clone(),
            is_timed: has_clock && rules.time.is_some(),
            outcomes: Outcomes::new(rules, cases),
            rows: Rows::new(layout, secret),
            joined: 0,
            slots,
            matches: Matches::default(),
            latest: NO_TIME,
            let_go: NO_TIME,
            results: Vec::new(),
        }
    }

    /// The first and the last time of the follow-ups of a case.
    #[inline]
    pub fn times_for(&self, opened: i64) -> (i64, i64) {
        let first = if self.is_timed { opened } else { NO_TIME };
        (first, deadline(opened, self.rules.within))
    }

    /// Whether a row may belong to a closed case. `reach` is the latest time at which one opened.
    #[inline]
    pub fn is_late_at(&self, time: i64, reach: i64) -> bool {
        reach != NO_TIME && time <= self.times_for(reach).1
    }

    /// Holds a follow-up. `reach` is as for [`Self::is_late_at`].
    #[inline]
    pub fn hold(&mut self, key: Key, field: impl Fn(usize) -> f64, reach: i64) {
        let time = self.rules.time.map_or(0.0, &field);
        if time.is_nan() {
            self.matches.without_time += 1;
            return;
        }
        let time = time as i64;
        let is_late = self.is_late_at(time, reach);
        self.matches.late += u64::from(is_late);
        self.matches.unmatched += u64::from(!is_late);
        self.latest = self.latest.max(time);
        run_steps(&self.rules.steps, &field, &mut self.results);
        let row = self.rows.add_row(time, |_| key);
        self.slots.is_unmatched.store(row, u64::from(!is_late));
        self.slots.number.store(row, self.matches.all_rows());
        for (slot, outcome) in self.slots.values.iter().zip(&self.rules.outcomes) {
            slot.store(row, outcome.column.code(self.results[outcome.step]));
        }
    }

    /// Holds a skipped row. One with no time may follow any later case, so it is held to the end.
    pub fn hold_skipped(&mut self, key: Key, time: Option<i64>) {
        let row = self.rows.add_row(time.unwrap_or(TIMES.end - 1), |_| key);
        self.slots.is_skipped.store(row, 1);
        self.slots
            .has_any_time
            .store(row, u64::from(time.is_none()));
    }

    /// Lets go of the rows from before a time. All must have been joined.
    pub fn let_go_before(&mut self, time: i64) {
        let mut due = Vec::new();
        self.rows.take_due(time, &mut due);
        for (time, row) in due {
            self.rows.remove_row(row as usize);
            self.let_go = self.let_go.max(time);
        }
        self.rows.tidy();
        self.joined = self.rows.count;
    }
}
