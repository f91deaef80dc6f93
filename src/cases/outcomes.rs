//! What a case keeps of its follow-ups of one kind.

use alloc::vec::Vec;

use super::layout::{Layout, Slot};
use super::{Fold, KindRules, Outcome};
use crate::runtime::TIMES;

/// Enough bits to number the rows of any log.
pub const ROW_NUMBER_BITS: u32 = 44;

/// The slots of one kind in a case's row.
#[derive(Clone, Debug)]
pub struct Outcomes {
    /// Whether a row that may have been its follow-up was skipped.
    is_damaged: Slot,
    /// Where some outcome is the latest follow-up's: its time, counted from just before the
    /// earliest, and the number of a row at that time which disagrees.
    latest: Option<(Slot, Slot)>,
    folded: Vec<Folded>,
}

#[derive(Clone, Debug)]
struct Folded {
    outcome: Outcome,
    /// The value so far. A sum has its low half here.
    value: Slot,
    high_half: Slot,
    /// Whether a follow-up gave a missing value.
    is_unknown: Slot,
}

/// What some follow-ups give one outcome. It can be added to and taken from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Total {
    units: i128,
    unknown: i64,
}

impl Total {
    /// Adds one follow-up's value, or with a `sign` of −1 takes it away.
    #[inline]
    pub fn add_value(&mut self, fold: Fold, value: f64, sign: i64) {
        let units = match fold {
            Fold::Sum { unit, .. } => (value / unit) as i128,
            _ => i128::from(value == 1.0),
        };
        self.units = self.units.wrapping_add(units * i128::from(sign));
        self.unknown += sign * i64::from(value.is_nan());
    }
}

impl Outcomes {
    pub fn new(kind: &KindRules, layout: &mut Layout) -> Self {
        let has_latest = kind.outcomes.iter().any(|it| it.fold == Fold::Latest);
        Self {
            is_damaged: layout.add_number(kind.name, 0, 1),
            latest: has_latest.then(|| {
                let time = layout.add_number(kind.name, 1, 54);
                (time, layout.add_number(kind.name, 2, ROW_NUMBER_BITS))
            }),
            folded: Vec::from_iter(kind.outcomes.iter().map(|it| Folded::new(it, layout))),
        }
    }

    #[inline]
    pub fn damage(&self, case: &mut [u64]) {
        self.is_damaged.store(case, 1);
    }

    /// Adds follow-ups, given what they make of the outcome at each position.
    #[inline]
    pub fn add_totals(&self, case: &mut [u64], total: impl Fn(usize) -> Total) {
        for (position, folded) in self.folded.iter().enumerate() {
            if folded.outcome.fold != Fold::Latest {
                folded.add_total(case, total(position));
            }
        }
    }

    /// Offers a follow-up as the latest, by the code of each outcome's value. `rival` is the number
    /// of a row that is known to tie with it and disagree, or else 0.
    #[inline]
    pub fn offer_latest(
        &self,
        case: &mut [u64],
        time: i64,
        [number, rival]: [u64; 2],
        code: impl Fn(usize) -> u64,
    ) {
        let Some((latest, tie)) = self.latest else {
            return;
        };
        let time = time.abs_diff(TIMES.start) + 1;
        let all = self.folded.iter().enumerate();
        let mut values = all.filter(|(_, it)| it.outcome.fold == Fold::Latest);
        if time > latest.read(case) {
            latest.store(case, time);
            tie.store(case, rival);
            values.for_each(|(position, it)| it.value.store(case, code(position)));
        } else if time == latest.read(case) && !tie.is_set(case) {
            let agrees = values.all(|(position, it)| it.value.read(case) == code(position));
            tie.store(case, if agrees { rival } else { number });
        }
    }

    /// Fills in the fields of a closed case. If its latest follow-ups tie and disagree, the kind is
    /// missing, and the result is their time and the number of one.
    #[inline]
    pub fn finish_case(&self, case: &[u64], known: usize, event: &mut [f64]) -> Option<(i64, u64)> {
        for folded in &self.folded {
            event[folded.outcome.column.field] = folded.result(case);
        }
        let is_damaged = self.is_damaged.is_set(case);
        let tied = (self.latest).filter(|(_, tie)| tie.is_set(case) && !is_damaged);
        let is_known = !is_damaged && tied.is_none();
        event[known] = if is_known { 1.0 } else { f64::NAN };
        let time = |latest: Slot| (TIMES.start + latest.read(case) as i64 - 1).min(TIMES.end);
        tied.map(|(latest, tie)| (time(latest), tie.read(case)))
    }
}

impl Folded {
    fn new(outcome: &Outcome, layout: &mut Layout) -> Self {
        let name = outcome.column.name;
        let value = match outcome.fold {
            Fold::Any | Fold::None => layout.add_number(name, 0, 1),
            Fold::Count => layout.add_number(name, 0, 32),
            Fold::Sum { .. } => layout.add_number(name, 0, 64),
            Fold::Latest => layout.add_column(&outcome.column),
        };
        Self {
            outcome: outcome.clone(),
            value,
            high_half: match outcome.fold {
                Fold::Sum { .. } => layout.add_number(name, 1, 64),
                _ => value,
            },
            is_unknown: layout.add_number(name, 2, 1),
        }
    }

    #[inline]
    fn add_total(&self, case: &mut [u64], total: Total) {
        self.is_unknown.increase(case, total.unknown as u64);
        if let Fold::Sum { .. } = self.outcome.fold {
            let sum = self.units(case).wrapping_add(total.units);
            self.value.store(case, sum as u64);
            self.high_half.store(case, (sum >> 64) as u64);
        } else {
            self.value.increase(case, total.units as u64);
        }
    }

    #[inline]
    fn units(&self, case: &[u64]) -> i128 {
        i128::from(self.high_half.read(case) as i64) << 64 | i128::from(self.value.read(case))
    }

    #[inline]
    fn result(&self, case: &[u64]) -> f64 {
        let value = self.value.read(case);
        match self.outcome.fold {
            _ if self.is_unknown.is_set(case) => f64::NAN,
            Fold::Any | Fold::Count => value as u32 as f64,
            Fold::None => f64::from(value == 0),
            Fold::Sum { unit, low, high } => (self.units(case) as f64 * unit).max(low).min(high),
            Fold::Latest => self.outcome.column.value(value),
        }
    }
}
