//! The events from some start on.

use super::float::{ln, ln_1p, sqrt};
use super::summary::Summary;
use super::{Bounds, Interval, NO_TIME, Scale, Tally};

/// Some registers over a stretch, as the difference of two copies.
#[derive(Clone, Copy, Debug)]
pub struct Since<'a> {
    /// For `lately`, the blocks before it.
    pub start: u64,
    pub events: u64,
    /// When it starts, or [`NO_TIME`].
    pub time: i64,
    pub later: &'a [Tally],
    pub earlier: &'a [Tally],
    /// Where each register is in the copies. With none, `later` is the stretch's own tallies.
    pub columns: &'a [usize],
}

impl<'a> Since<'a> {
    /// A stretch of no events.
    pub const NOTHING: Self = Self::of_tallies(0, NO_TIME, &[]);

    pub const fn of_tallies(events: u64, time: i64, tallies: &'a [Tally]) -> Self {
        Self {
            start: 0,
            events,
            time,
            later: tallies,
            earlier: &[],
            columns: &[],
        }
    }

    #[inline]
    pub fn register(&self, k: usize) -> Tally {
        match self.columns.get(k) {
            Some(&column) => self.later[column].minus(self.earlier[column]),
            None => self.later.get(k).copied().unwrap_or(Tally::EMPTY),
        }
    }

    /// At most ln(1 / share) of its start, with no logarithm to compute.
    #[inline]
    pub fn least_cost(&self) -> f64 {
        let bits = self.start.saturating_add(1).ilog2();
        core::f64::consts::LN_2 * f64::from(bits + 2 * bits.max(1).ilog2())
    }
}

/// The share of δ for start `i`. Start 0 gets a half, and all later ones add up to the other half.
pub fn start_share(i: u64) -> f64 {
    if i == 0 {
        return 0.5;
    }
    // (ln 2 / 2)(1/ln(i + 1) − 1/ln(i + 2)), without the cancellation, and rounded down.
    let next = i as f64 + 1.0;
    let share = 0.5 * core::f64::consts::LN_2 * ln_1p(1.0 / next) / (ln(next) * ln(next + 1.0));
    share * (1.0 - 1e-12)
}

/// Means against which the evidence is at most `level`: a cheap part of the true interval.
/// It is empty if there is no data.
#[inline(always)]
pub fn inner_bounds(tally: Tally, scale: Scale, level: f64) -> Bounds {
    if tally.count == 0 {
        return Bounds::EMPTY;
    }
    // Converting 64 bits is several times as fast.
    let sum = i64::try_from(tally.sum).map_or_else(|_| wide_float(tally.sum), |sum| sum as f64);
    let (each, span) = (1.0 / tally.count as i64 as f64, scale.span as i64 as f64);
    let mean = sum * each / span.max(1.0);
    let near = mean.min(1.0 - mean);
    let wald = sqrt(2.0 * level * each * near * (1.0 - near));
    let outwards = wald * near / (wald + near + f64::MIN_POSITIVE);
    // Close to an end of the scale, the evidence allows more on the other side.
    let inwards = 0.25 * level * each;
    let (down, up) = match inwards > outwards {
        false => (outwards, outwards),
        true => lopsided(mean, outwards, inwards),
    };
    let (down, up) = match tally.squares {
        0 => (down, up),
        _ => within_scatter(tally, scale, level, (down, up)),
    };
    let value = |share: f64| (scale.offset as f64 + share * span) * scale.unit;
    Bounds::new(value(mean - down), value(mean + up))
}

/// A formula's range over some [`inner_bounds`], as an interval that claims can be tried on.
#[inline]
pub fn inner_interval(inputs: &[Bounds], range: Bounds) -> Interval {
    if inputs.contains(&Bounds::EMPTY) {
        return Interval::UNKNOWN;
    }
    Interval::of_range(range)
}

/// Cuts those distances to what the squares allow: no bet wins more than nd, nor than (nd)² over twice the scatter.
#[cold]
fn within_scatter(tally: Tally, scale: Scale, level: f64, (down, up): (f64, f64)) -> (f64, f64) {
    let scatter = Summary::new(tally, scale).scatter();
    let most = sqrt(2.0 * level * scatter).max(level) / tally.count as f64;
    (down.min(most), up.min(most))
}

#[cold]
fn wide_float(sum: u128) -> f64 {
    sum as f64
}

/// How far below and above a mean its inner bounds lie.
#[cold]
fn lopsided(mean: f64, outwards: f64, inwards: f64) -> (f64, f64) {
    let inwards = inwards.min(0.25).max(outwards);
    if mean < 0.5 {
        (outwards, inwards)
    } else {
        (inwards, outwards)
    }
}
