//! Cases that one event opens, and that named events follow.

use alloc::vec::Vec;

use super::index::LOOKUPS_AT_ONCE;
use super::kind::Kind;
use super::layout::{Layout, Slot};
use super::progress::horizon;
use super::repeats::Repeats;
use super::rows::{MAX_HELD_ROWS, Rows, Turn};
use super::{Key, MAX_OPEN_CASES, Progress, Rules, TooManyOpen};
use crate::runtime::{NO_TIME, StateError};

/// Holds each case until its deadlines have passed. Rows can come in any order between two moves
/// of the clock.
#[derive(Clone, Debug)]
pub struct FollowUps {
    pub rules: Rules,
    pub max_open: u64,
    pub progress: Progress,
    pub cases: Rows,
    /// The cases before this one have met the follow-ups that each kind has joined.
    pub joined: usize,
    /// One for each of [`Rules::columns`].
    slots: Vec<Slot>,
    pub kinds: Vec<Kind>,
    /// One for each of [`Rules::keys`].
    pub repeats: Vec<Repeats>,
    /// No case is still to open before this time.
    pub openings_passed: i64,
    /// How many rows the last join swept.
    swept: usize,
    /// The cases that are to close, the first last.
    due: Vec<Turn>,
    event: Vec<f64>,
    /// The first that has been found, until someone takes it.
    pub tie: Option<Tie>,
}

/// The latest follow-ups of a case tie and disagree, so that kind is missing for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tie {
    pub kind: usize,
    pub time: i64,
    /// One of them, counted from 1 among all rows of the kind.
    pub row: u64,
}

impl FollowUps {
    /// `secret` should be hard to guess for whoever chooses the keys. No result depends on it.
    pub fn new(rules: Rules, secret: u64) -> Self {
        let mut layout = Layout::new(rules.keys.len());
        let slots = Vec::from_iter(rules.columns.iter().map(|it| layout.add_column(it)));
        let kind = |kind| Kind::new(kind, rules.time.is_some(), &mut layout, secret);
        Self {
            kinds: rules.kinds.iter().map(kind).collect(),
            max_open: MAX_OPEN_CASES,
            progress: Progress::START,
            cases: Rows::new(layout, secret),
            joined: 0,
            slots,
            repeats: rules.keys.iter().map(|_| Repeats::default()).collect(),
            openings_passed: NO_TIME,
            swept: 0,
            due: Vec::new(),
            event: (0..rules.width).map(|_| f64::NAN).collect(),
            tie: None,
            rules,
        }
    }

    pub fn open_cases(&self) -> u64 {
        self.cases.live as u64
    }

    /// Opens a case. The functions give the event's fields by position.
    #[inline]
    pub fn add_event(
        &mut self,
        key: impl Fn(usize) -> Key,
        field: impl Fn(usize) -> f64,
    ) -> Result<(), TooManyOpen> {
        if self.open_cases() >= self.max_open || self.cases.count >= MAX_HELD_ROWS {
            return Err(TooManyOpen);
        }
        let time = self.rules.time.map_or(0, |time| field(time) as i64);
        let has_lost =
            |kind: &Kind| kind.let_go != NO_TIME && kind.times_for(time).0 <= kind.let_go;
        self.progress.late += u64::from(self.kinds.iter().any(has_lost));
        self.progress.latest = self.progress.latest.max(time);
        let row = self
            .cases
            .add_row(time, |which| key(self.rules.keys[which]));
        for (slot, column) in self.slots.iter().zip(&self.rules.columns) {
            slot.store(row, column.code(field(column.field)));
        }
        Ok(())
    }

    /// Takes a follow-up. It reaches its cases at the next join.
    #[inline]
    pub fn add_follow_up(
        &mut self,
        kind: usize,
        key: Key,
        field: impl Fn(usize) -> f64,
    ) -> Result<(), TooManyOpen> {
        let kind = &mut self.kinds[kind];
        if kind.rows.count >= MAX_HELD_ROWS {
            return Err(TooManyOpen);
        }
        kind.hold(key, field, self.progress.reach);
        Ok(())
    }

    /// Takes a follow-up that could not be read. Its kind is missing for the cases that it may follow.
    pub fn skip_follow_up(&mut self, kind: usize, key: Option<Key>, time: Option<i64>) {
        let kind = &mut self.kinds[kind];
        let is_late = time.is_some_and(|time| kind.is_late_at(time, self.progress.reach));
        kind.matches.late += u64::from(is_late);
        kind.matches.skipped += u64::from(!is_late);
        if let Some(key) = key.filter(|_| kind.rows.count < MAX_HELD_ROWS) {
            kind.hold_skipped(key, time);
        }
    }

    /// Joins what is new, unless a key is so crowded that it pays to wait for more.
    pub fn join_if_cheap(&mut self) {
        let new = self.kinds.iter().map(|kind| kind.rows.count - kind.joined);
        if new.sum::<usize>() + (self.cases.count - self.joined) >= self.swept / 64 {
            self.join_all();
        }
    }

    pub fn join_all(&mut self) {
        self.cases.update_indexes();
        for (which, repeats) in self.repeats.iter_mut().enumerate() {
            for case in self.joined..self.cases.count {
                let before = self.cases.before_with_key(which, case);
                let is_open = before.is_some_and(|before| self.cases.is_live(before));
                repeats.note_key(self.cases.key_of(case, which), is_open);
            }
        }
        self.swept = 0;
        for kind in &mut self.kinds {
            self.swept += kind.join_with(&mut self.cases, self.joined);
            kind.let_go_before(self.openings_passed);
        }
        self.joined = self.cases.count;
    }

    /// Says that every case which opens before a time has been added, so that earlier follow-ups
    /// need not be held.
    pub fn pass_openings(&mut self, time: i64) {
        // Without deadlines a case takes follow-ups of any time, so only the end counts.
        if time == i64::MAX || self.kinds.iter().any(|kind| kind.rules.within.is_some()) {
            self.openings_passed = self.openings_passed.max(time);
        }
    }

    /// A case is past all its deadlines if it opened before this time, given each kind's clock.
    pub fn horizon_at(&self, clock: impl Fn(usize) -> i64) -> i64 {
        let kinds = self.kinds.iter().enumerate();
        let horizons = kinds.map(|(position, kind)| horizon(clock(position), kind.rules.within));
        horizons.fold(i64::MAX, i64::min)
    }

    /// Makes the cases that opened before a time due to close.
    pub fn make_due(&mut self, horizon: i64) {
        self.join_all();
        self.cases.take_due(horizon, &mut self.due);
        self.due.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// Closes the first case that is due, and gives it as one event.
    #[inline]
    pub fn close_next(&mut self) -> Option<&[f64]> {
        if self.due.len() & (LOOKUPS_AT_ONCE - 1) == 0 {
            let next = self.due.iter().rev().take(LOOKUPS_AT_ONCE);
            let live = next.filter(|turn| self.cases.is_live(turn.1 as usize));
            core::hint::black_box(live.count());
        }
        let Some((opened, case)) = self.due.pop() else {
            self.join_all();
            self.cases.tidy();
            (self.joined, self.due) = (self.cases.count, Vec::new());
            return None;
        };
        let row = self.cases.row(case as usize);
        if let Some(time) = self.rules.time {
            self.event[time] = opened as f64;
        }
        for (slot, column) in self.slots.iter().zip(&self.rules.columns) {
            self.event[column.field] = column.value(slot.read(row));
        }
        for (position, kind) in self.kinds.iter().enumerate() {
            let tied = (kind.outcomes).finish_case(row, kind.rules.known, &mut self.event);
            if let (None, Some((time, row))) = (self.tie, tied) {
                let kind = position;
                self.tie = Some(Tie { kind, time, row });
            }
        }
        self.cases.remove_row(case as usize);
        self.progress.note_closed(opened);
        Some(&self.event)
    }

    /// Whether it has been given no row.
    pub fn is_blank(&self) -> bool {
        let has_no_rows = |kind: &Kind| kind.matches.all_rows() == 0;
        self.progress == Progress::START && self.kinds.iter().all(has_no_rows)
    }

    /// Why two stages cannot be joined if they may share keys: one's rows could belong to the other's cases.
    pub fn check_join(&self, other: &Self) -> Result<(), StateError> {
        if self.is_blank() || other.is_blank() || self.open_cases() + other.open_cases() == 0 {
            return Ok(());
        }
        Err(StateError::OpenCases)
    }

    /// Takes in a stage with the same rules, none of whose rows belongs with these.
    pub fn join_stage(&mut self, other: &Self) {
        let mut other = other.clone();
        other.join_all();
        self.join_all();
        self.progress.join_progress(&other.progress);
        self.pass_openings(other.openings_passed);
        self.cases.add_rows_of(&other.cases);
        self.joined = self.cases.count;
        for (own, other) in self.repeats.iter_mut().zip(&other.repeats) {
            own.join_repeats(other);
        }
        for (own, other) in self.kinds.iter_mut().zip(&other.kinds) {
            own.rows.add_rows_of(&other.rows);
            own.joined = own.rows.count;
            own.matches.add_counts(other.matches.as_words());
            own.latest = own.latest.max(other.latest);
            own.let_go = own.let_go.max(other.let_go);
        }
    }
}
