//! What the function of a quantity reads. Its methods are copied only where they are needed.

use super::{
    Bounds, Estimate, Interval, Scale, Since, Tally, Term, Windows, extreme_of, start_share,
    window_positions,
};

/// The means of one quantity, numbered from 0.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub monitor: &'a super::Monitor,
    /// The position of each in `REGISTERS`, or that of a finished measure in `QUANTITIES`.
    pub ids: &'a [usize],
    /// The intervals that are already known, which are the first in `QUANTITIES`.
    pub finished: &'a [Interval],
}

impl Inputs<'_> {
    #[inline]
    pub fn tally(self, k: usize) -> Tally {
        self.monitor.tally(self.ids[k])
    }

    #[inline]
    pub fn scale(self, k: usize) -> Scale {
        super::KEYS[self.ids[k]].scale
    }

    #[inline]
    pub fn mean(self, k: usize) -> Estimate {
        Estimate::mean(self.tally(k), self.scale(k))
    }

    pub fn weighted_term(self, k: usize, weight: f64) -> Term {
        let two_valued = super::REGISTERS[self.ids[k]].two_valued;
        Term::new(weight, self.tally(k), self.scale(k), two_valued)
    }

    /// How many windows of this length the stream has room for, kept or not.
    pub fn positions(self, arity: u64) -> u64 {
        window_positions(self.monitor.events(), self.monitor.gaps(), arity)
    }

    /// The windows that mean `k` counts, of whose events a function reads `read`.
    pub fn complete_windows(self, k: usize, arity: usize, read: usize, dependence: f64) -> Windows {
        let (events, gaps) = (self.monitor.events(), self.monitor.gaps());
        Windows::new(self.tally(k).count, arity, read, events, gaps, dependence)
    }

    /// The interval of an earlier quantity.
    pub fn finished(self, k: usize) -> Interval {
        let id = self.ids[k];
        let known = self.finished.get(id).copied();
        known.unwrap_or_else(|| self.monitor.interval(id, &[]))
    }

    /// The highest or lowest of what quantity `k` reads, apart from the quantities `without`.
    pub fn other_members(self, k: usize, is_max: bool, without: &[usize]) -> Bounds {
        let ids = super::QUANTITIES[self.ids[k]].1;
        let members = Self { ids, ..self };
        let is_other = |member: &usize| without.iter().all(|&k| self.ids[k] != ids[*member]);
        let others = (0..ids.len()).filter(is_other);
        extreme_of(is_max, others.map(|member| members.finished(member)))
    }
}

/// The means of one quantity or claim over a stretch, numbered from 0.
#[derive(Clone, Copy)]
pub struct Scoped<'a> {
    pub since: &'a Since<'a>,
    /// The stretch's share of δ.
    pub share: f64,
    /// The positions in `REGISTERS` of what the stretch holds.
    registers: &'a [usize],
    /// The position of each mean among those, or that of a finished measure in `QUANTITIES`.
    ids: &'a [usize],
}

impl<'a> Scoped<'a> {
    #[inline]
    pub fn new(since: &'a Since<'a>, registers: &'a [usize], share: f64) -> Self {
        Self {
            since,
            share,
            registers,
            ids: &[],
        }
    }

    /// The same with the share of δ of its start, which a screen is not given.
    pub fn at_its_share(self) -> Self {
        let share = start_share(self.since.start);
        Self { share, ..self }
    }

    #[inline]
    pub fn reading(self, ids: &'a [usize]) -> Self {
        Self { ids, ..self }
    }

    #[inline]
    pub fn tally(self, k: usize) -> Tally {
        self.since.register(self.ids[k])
    }

    #[inline]
    pub fn scale(self, k: usize) -> Scale {
        super::KEYS[self.registers[self.ids[k]]].scale
    }

    pub fn mean(self, k: usize) -> Estimate {
        Estimate::mean(self.tally(k), self.scale(k))
    }

    /// The interval of another quantity over the same stretch.
    pub fn finished(self, k: usize) -> Interval {
        self.in_table(super::QUANTITIES[self.ids[k]].1[1])
    }

    /// The interval of the quantity at this position of `IN_SCOPE`.
    pub fn in_table(self, position: usize) -> Interval {
        let (compute, ids) = super::IN_SCOPE[position];
        compute(self.reading(ids))
    }
}
