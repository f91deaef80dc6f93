//! Cases that are each one key's rows, in order of time.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::layout::{Layout, Slot};
use super::progress::{deadline, horizon};
use super::rows::{MAX_HELD_ROWS, Rows, Turn};
use super::{Key, MAX_OPEN_CASES, Progress, Rules, TooManyOpen};
use crate::runtime::{NO_TIME, StateError};

/// Holds rows until their case closes. They can come in any order between two moves of the clock,
/// so a key's rows are cut into cases only then.
#[derive(Clone, Debug)]
pub struct Sequences {
    pub rules: Rules,
    pub max_open: u64,
    pub progress: Progress,
    pub rows: Rows,
    is_skipped: Slot,
    /// One for each of [`Rules::columns`].
    slots: Vec<Slot>,
    /// How many more rows can come before the open cases are counted against the limit.
    rows_until_count: u64,
    /// The rows from before `horizon`, the first last. Each opens a case unless an earlier case takes it.
    due: Vec<Turn>,
    horizon: i64,
    /// For a row that is due to open a key's next case, that key's remaining rows, the first last.
    remaining: BTreeMap<u32, Vec<Turn>>,
    of_key: Vec<Turn>,
    event: Vec<f64>,
}

impl Sequences {
    /// `secret` should be hard to guess for whoever chooses the keys. No result depends on it.
    pub fn new(rules: Rules, secret: u64) -> Self {
        let mut layout = Layout::new(1);
        Self {
            max_open: MAX_OPEN_CASES,
            progress: Progress::START,
            is_skipped: layout.add_number(0, 2, 1),
            slots: Vec::from_iter(rules.columns.iter().map(|it| layout.add_column(it))),
            rows: Rows::new(layout, secret),
            rows_until_count: 0,
            due: Vec::new(),
            horizon: NO_TIME,
            remaining: BTreeMap::new(),
            of_key: Vec::new(),
            event: (0..rules.width).map(|_| f64::NAN).collect(),
            rules,
        }
    }

    /// Sorts the rows that are held, so it is slow if there are many.
    pub fn open_cases(&self) -> u64 {
        self.open_cases_with(None)
    }

    /// The events and the skipped rows in the open cases.
    pub fn open_rows(&self) -> (u64, u64) {
        let is_skipped = |&row: &usize| self.is_skipped.is_set(self.rows.row(row));
        let skipped = self.rows.live_rows().filter(is_skipped).count();
        ((self.rows.live - skipped) as u64, skipped as u64)
    }

    /// Holds a row. The functions give the event's fields by position.
    #[inline]
    pub fn add_event(
        &mut self,
        key: impl Fn(usize) -> Key,
        field: impl Fn(usize) -> f64,
    ) -> Result<(), TooManyOpen> {
        let time = self.rules.time.map_or(0, |time| field(time) as i64);
        let key = key(self.rules.keys[0]);
        if self.rows.live as u64 >= self.max_open || self.rows.count >= MAX_HELD_ROWS {
            self.check_limit(key, time)?;
        }
        let reach = self.progress.reach;
        self.progress.late +=
            u64::from(reach != NO_TIME && time <= deadline(reach, self.rules.within));
        self.progress.latest = self.progress.latest.max(time);
        let row = self.rows.add_row(time, |_| key);
        for (slot, column) in self.slots.iter().zip(&self.rules.columns) {
            slot.store(row, column.code(field(column.field)));
        }
        Ok(())
    }

    /// Holds a skipped row as a gap in its case, and says whether it could. One whose time could
    /// not be read goes just after the row that its key had last.
    pub fn add_gap(&mut self, key: Key, time: Option<i64>) -> bool {
        let time = time.or(self.rules.time.is_none().then_some(0)).or_else(|| {
            self.rows.update_indexes();
            let last = self.rows.with_key(0, key).next()?;
            self.rows.is_live(last).then(|| self.rows.time_of(last))
        });
        let time = time.filter(|_| self.rows.count < MAX_HELD_ROWS);
        if let Some(time) = time {
            self.is_skipped.store(self.rows.add_row(time, |_| key), 1);
        }
        time.is_some()
    }

    /// A case is past its deadline at `clock` if it opened before this time.
    pub fn horizon_at(&self, clock: i64) -> i64 {
        horizon(clock, self.rules.within)
    }

    /// Makes the cases that opened before a time due to close.
    pub fn make_due(&mut self, horizon: i64) {
        self.rows.take_due(horizon, &mut self.due);
        self.due.sort_unstable_by(|a, b| b.cmp(a));
        self.horizon = horizon;
        self.remaining.clear();
        if !self.due.is_empty() {
            self.rows.update_indexes();
        }
    }

    /// Closes the first case that is due, if there is one. `count` gets its events in order, and
    /// `None` for each gap. The last field of an event says whether it ends the case.
    #[inline]
    pub fn close_next(&mut self, mut count: impl FnMut(Option<&[f64]>)) -> bool {
        let mut due = core::iter::from_fn(|| self.due.pop());
        let Some((opened, first)) = due.find(|turn| self.rows.is_live(turn.1 as usize)) else {
            self.due = Vec::new();
            self.rows.tidy();
            return false;
        };
        self.gather_key_of(first);
        let deadline = deadline(opened, self.rules.within);
        let is_in_case = |turn: &mut Turn| turn.0 <= deadline;
        while let Some((time, row)) = self.of_key.pop_if(is_in_case) {
            let words = self.rows.row(row as usize);
            if let Some(field) = self.rules.time {
                self.event[field] = time as f64;
            }
            for (slot, column) in self.slots.iter().zip(&self.rules.columns) {
                self.event[column.field] = column.value(slot.read(words));
            }
            let is_last = !self.of_key.last_mut().is_some_and(is_in_case);
            self.event[self.rules.width - 1] = f64::from(is_last);
            count((!self.is_skipped.is_set(words)).then_some(&self.event));
            self.rows.remove_row(row as usize);
        }
        if let Some(&(_, next)) = self.of_key.last().filter(|turn| turn.0 < self.horizon) {
            let rest = core::mem::take(&mut self.of_key);
            self.remaining.insert(next, rest);
        }
        self.progress.note_closed(opened);
        true
    }

    pub fn is_blank(&self) -> bool {
        self.progress == Progress::START && self.rows.live == 0
    }

    /// Why two stages cannot be joined if they may share keys: one's rows could belong to the other's cases.
    pub fn check_join(&self, other: &Self) -> Result<(), StateError> {
        if self.is_blank() || other.is_blank() || self.rows.live + other.rows.live == 0 {
            return Ok(());
        }
        Err(StateError::OpenCases)
    }

    /// Takes in a stage with the same rules, none of whose rows belongs with these.
    pub fn join_stage(&mut self, other: &Self) {
        self.progress.join_progress(&other.progress);
        self.rows.add_rows_of(&other.rows);
    }

    /// Fills `of_key` with the held rows of a row's key.
    #[inline]
    fn gather_key_of(&mut self, row: u32) {
        if let Some(remaining) = self.remaining.remove(&row) {
            self.of_key = remaining;
            return;
        }
        let rows = &self.rows;
        let all = rows.with_key(0, rows.key_of(row as usize, 0));
        let live = all.filter(|&row| rows.is_live(row));
        self.of_key.clear();
        (self.of_key).extend(live.map(|row| (rows.time_of(row), row as u32)));
        self.of_key.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// A row opens at most one case, so the cases are counted only when there could be too many.
    /// Near the limit they are counted each time that the rows have grown by a small part.
    #[cold]
    fn check_limit(&mut self, key: Key, time: i64) -> Result<(), TooManyOpen> {
        if self.rows.count >= MAX_HELD_ROWS {
            return Err(TooManyOpen);
        }
        if self.rows_until_count == 0 {
            let open = self.open_cases_with(Some((key, time)));
            let room = self.max_open.checked_sub(open).ok_or(TooManyOpen)?;
            self.rows_until_count = 1 + room.max((self.rows.live as u64 / 16).saturating_sub(64));
        }
        self.rows_until_count -= 1;
        Ok(())
    }

    fn open_cases_with(&self, new: Option<(Key, i64)>) -> u64 {
        let rows = &self.rows;
        let held = (rows.live_rows()).map(|row| (rows.key_of(row, 0), rows.time_of(row)));
        let mut all = Vec::from_iter(held.chain(new));
        all.sort_unstable();
        let mut last_in_case = None;
        let opens = |&(key, time): &(Key, i64)| {
            let opens = last_in_case < Some((key, time));
            if opens {
                last_in_case = Some((key, deadline(time, self.rules.within)));
            }
            opens
        };
        all.into_iter().filter(opens).count() as u64
    }
}
