//! Brings each follow-up to each case that it follows, exactly once.
//!
//! Most keys have few rows, and each pair of them is tried. A key with many on both sides would have
//! too many pairs, so its rows are sorted by time and swept.

use alloc::vec::Vec;
use core::ops::Range;

use super::index::LOOKUPS_AT_ONCE;
use super::kind::Kind;
use super::outcomes::Total;
use super::rows::Rows;
use super::{Fold, Key};

/// A key with more rows than this is swept.
const MAX_PAIRED: usize = 16;

/// The rows of one side that are new.
#[derive(Clone, Copy, PartialEq)]
enum NewSide {
    Cases,
    FollowUps,
}

impl Kind {
    /// Joins the new follow-ups, and the cases from `first_new` on. Returns how many rows it swept.
    pub fn join_with(&mut self, cases: &mut Rows, first_new: usize) -> usize {
        let mut swept = 0;
        if self.joined > 0 && first_new < cases.count {
            self.rows.update_indexes();
            swept += self.join_side(cases, NewSide::Cases, first_new..cases.count);
        }
        swept += self.join_side(cases, NewSide::FollowUps, self.joined..self.rows.count);
        self.joined = self.rows.count;
        swept
    }

    /// New cases meet the follow-ups that are not new, and new follow-ups meet all cases.
    #[inline(always)]
    fn join_side(&mut self, cases: &mut Rows, side: NewSide, new: Range<usize>) -> usize {
        let (mut others, mut crowded) = (Vec::new(), Vec::new());
        for row in new.clone() {
            let [(own, own_key), (other, other_key)] = self.sides(cases, side);
            if (row - new.start) & (LOOKUPS_AT_ONCE - 1) == 0 && new.len() > 1 {
                other.warm(
                    other_key,
                    (row..new.end).map(|row| own.key_of(row, own_key)),
                );
            }
            let key = own.key_of(row, own_key);
            others.clear();
            others.extend(other.with_key(other_key, key).take(MAX_PAIRED + 1));
            if others.len() > MAX_PAIRED {
                crowded.push((key, row));
                continue;
            }
            for &other in &others {
                match side {
                    NewSide::Cases if other < self.joined => self.pair(cases, row, other),
                    NewSide::Cases => {}
                    NewSide::FollowUps => self.pair(cases, other, row),
                }
            }
        }
        crowded.sort_unstable();
        let groups = crowded.chunk_by(|a, b| a.0 == b.0);
        groups.map(|new| self.join_crowd(cases, side, new)).sum()
    }

    /// The table with the new rows and then the other, each with the position of the key.
    #[inline]
    fn sides<'a>(&'a self, cases: &'a Rows, side: NewSide) -> [(&'a Rows, usize); 2] {
        match side {
            NewSide::Cases => [(cases, self.rules.opening_key), (&self.rows, 0)],
            NewSide::FollowUps => [(&self.rows, 0), (cases, self.rules.opening_key)],
        }
    }

    #[inline]
    fn pair(&mut self, cases: &mut Rows, case: usize, follow_up: usize) {
        let (first, last) = self.times_for(cases.time_of(case));
        let (time, row) = (self.rows.time_of(follow_up), self.rows.row(follow_up));
        let is_in_time = (first..=last).contains(&time) || self.slots.has_any_time.is_set(row);
        if !is_in_time || !cases.is_live(case) || !self.rows.is_live(follow_up) {
            return;
        }
        let case = cases.row_mut(case);
        if self.slots.is_skipped.is_set(row) {
            return self.outcomes.damage(case);
        }
        self.outcomes.add_totals(case, |outcome| {
            let mut total = Total::default();
            self.add_to_total(&mut total, follow_up, outcome, 1);
            total
        });
        self.offer_row(case, follow_up, 0);
        self.note_matched(follow_up);
    }

    /// Joins the new rows of one key, and returns how many rows that took.
    fn join_crowd(&mut self, cases: &mut Rows, side: NewSide, new: &[(Key, usize)]) -> usize {
        let [(own, _), (other, other_key)] = self.sides(cases, side);
        let mut others = Vec::from_iter(other.with_key(other_key, new[0].0));
        let swept = others.len() + new.len();
        others.retain(|&row| other.is_live(row) && (side != NewSide::Cases || row < self.joined));
        others.sort_unstable_by_key(|&row| (other.time_of(row), row));
        let mut new = Vec::from_iter(new.iter().map(|it| it.1));
        new.sort_by_key(|&row| own.time_of(row));
        match side {
            NewSide::Cases => self.sweep(cases, &new, others),
            NewSide::FollowUps => self.sweep(cases, &others, new),
        }
        swept
    }

    /// Both lists are in order of time, so each case's follow-ups are a run that only moves on.
    fn sweep(&mut self, cases: &mut Rows, of_key: &[usize], mut follow_ups: Vec<usize>) {
        let (slots, rows) = (&self.slots, &self.rows);
        let (mut skipped, mut damages_all) = (Vec::new(), false);
        follow_ups.retain(|&row| {
            let is_skipped = slots.is_skipped.is_set(rows.row(row));
            skipped.extend(is_skipped.then(|| rows.time_of(row)));
            damages_all |= slots.has_any_time.is_set(rows.row(row));
            !is_skipped
        });
        let mut totals = Vec::from_iter(slots.values.iter().map(|_| Total::default()));
        let (mut start, mut end, mut rival) = (0, 0, 0);
        for &case in of_key {
            let (first, last) = self.times_for(cases.time_of(case));
            while end < follow_ups.len() && self.rows.time_of(follow_ups[end]) <= last {
                let row = follow_ups[end];
                self.add_to_totals(&mut totals, row, 1);
                if self.rows.time_of(row) >= first {
                    self.note_matched(row);
                }
                rival = self.rival_of(row, follow_ups[..end].last().copied(), rival);
                end += 1;
            }
            while start < end && self.rows.time_of(follow_ups[start]) < first {
                self.add_to_totals(&mut totals, follow_ups[start], -1);
                start += 1;
            }
            let case = cases.row_mut(case);
            self.outcomes.add_totals(case, |outcome| totals[outcome]);
            if start < end {
                self.offer_row(case, follow_ups[end - 1], rival);
            }
            let next_skipped = skipped.get(skipped.partition_point(|&time| time < first));
            if damages_all || next_skipped.is_some_and(|&time| time <= last) {
                self.outcomes.damage(case);
            }
        }
    }

    /// The number of the first row at this one's time that disagrees with an earlier one, or else 0.
    /// `known` is the same for the row before.
    fn rival_of(&self, row: usize, before: Option<usize>, known: u64) -> u64 {
        let Some(before) = before.filter(|&it| self.rows.time_of(it) == self.rows.time_of(row))
        else {
            return 0;
        };
        let (row, before) = (self.rows.row(row), self.rows.row(before));
        let mut values = self.slots.values.iter().zip(&self.rules.outcomes);
        let differs =
            values.any(|(slot, it)| it.fold == Fold::Latest && slot.read(row) != slot.read(before));
        match known {
            0 if differs => self.slots.number.read(row),
            known => known,
        }
    }

    fn add_to_totals(&self, totals: &mut [Total], follow_up: usize, sign: i64) {
        for (outcome, total) in totals.iter_mut().enumerate() {
            self.add_to_total(total, follow_up, outcome, sign);
        }
    }

    #[inline]
    fn add_to_total(&self, total: &mut Total, follow_up: usize, outcome: usize, sign: i64) {
        let code = self.slots.values[outcome].read(self.rows.row(follow_up));
        let outcome = &self.rules.outcomes[outcome];
        total.add_value(outcome.fold, outcome.column.value(code), sign);
    }

    #[inline]
    fn offer_row(&self, case: &mut [u64], follow_up: usize, rival: u64) {
        let (time, row) = (self.rows.time_of(follow_up), self.rows.row(follow_up));
        let code = |outcome: usize| self.slots.values[outcome].read(row);
        let numbers = [self.slots.number.read(row), rival];
        self.outcomes.offer_latest(case, time, numbers, code);
    }

    #[inline]
    fn note_matched(&mut self, follow_up: usize) {
        let row = self.rows.row_mut(follow_up);
        if self.slots.is_unmatched.is_set(row) {
            self.slots.is_unmatched.store(row, 0);
            self.matches.matched += 1;
            self.matches.unmatched = self.matches.unmatched.saturating_sub(1);
        }
    }
}
