//! A quantile's estimate and interval.

use super::histogram::{place_of, value_at};
use super::{Confidence, Ranks};
use crate::runtime::{Bounds, Estimate};

/// A share of the values, such as 0.5 for the median. The exact one is from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub nearest: f64,
    pub low: f64,
    pub high: f64,
}

impl Level {
    /// This share of a count. It is whole where exact arithmetic's would be, as for 7% of 100.
    pub fn part_of(self, count: u64) -> f64 {
        let part = self.nearest * count as f64;
        let whole = (part + 0.5) as u64 as f64;
        let is_whole = (part - whole).abs() <= 2.0 * f64::EPSILON * whole;
        if is_whole { whole } else { part }
    }
}

/// Where the true quantile is.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    /// Its first and last possible place.
    pub places: [u64; 2],
    /// About the ranks of those.
    pub ranks: [u64; 2],
}

impl Ranks {
    /// Between the two nearest values, as NumPy's default has it. There must be a value.
    pub fn interpolated(&self, level: Level) -> f64 {
        let (ranks, part) = self.neighbours_of(level);
        let [low, high] = ranks.map(|rank| self.value_of_rank(rank));
        if part < 0.5 {
            low + (high - low) * part
        } else {
            high - (high - low) * (1.0 - part)
        }
    }

    /// The estimate, which in a rounded histogram may be anywhere in the bins that it was read from.
    pub fn quantile_estimate(&self, level: Level, limits: Bounds) -> Estimate {
        if self.value_count() == 0 {
            return Estimate::NONE;
        }
        let nearest = self.interpolated(level).max(limits.low).min(limits.high);
        if !self.is_rounded() {
            return Estimate::near(nearest);
        }
        let [low, high] = self.neighbours_of(level).0.map(|rank| self.places_at(rank));
        Estimate::new(nearest, value_at(low[0]), value_at(high[1]))
    }

    /// The first place that equals the estimate and the first above it, in bins that have lost `shift` bits.
    pub fn places_tied_with(&self, level: Level, limits: Bounds, shift: u32) -> [u64; 2] {
        let place = place_of(self.interpolated(level).max(limits.low).min(limits.high));
        let ranks = self.neighbours_of(level).0;
        let [low, high] = ranks.map(|rank| self.places_at(rank)[0] >> shift);
        match shift {
            0 => [place, place + 1],
            _ if low == high => [low << shift, (low + 1) << shift],
            _ => [place.max((low + 1) << shift).min(high << shift); 2],
        }
    }

    /// The ranks on each side of a level, and how far it is from the first to the second.
    fn neighbours_of(&self, level: Level) -> ([u64; 2], f64) {
        let last = self.value_count() - 1;
        let position = level.part_of(last);
        let rank = (position as u64).min(last);
        let part = position - rank as f64;
        ([rank, last.min(rank + u64::from(part > 0.0))], part)
    }

    /// At the true quantile t, the share up to t is at least the level, and the share below t at
    /// most. A count that rules out the first is too low for t, and one that rules out the second
    /// is too high.
    pub fn locate(&self, level: Level, limits: Bounds, confidence: Confidence) -> Located {
        let count = self.value_count();
        let rate = |hits| confidence.of_rate(hits, count - hits);
        let too_low = last_that(count, |hits| rate(hits).high < level.low);
        let too_high = last_that(count, |misses| rate(count - misses).low > level.high);
        let [lowest, highest] = [limits.low, limits.high].map(place_of);
        let first = too_low.map_or(lowest, |hits| self.places_at(hits)[0].max(lowest));
        let last = too_high.map_or(highest, |misses| {
            self.places_at(count - misses - 1)[1].min(highest)
        });
        Located {
            places: [first, last],
            ranks: [
                too_low.unwrap_or(0),
                count.saturating_sub(too_high.unwrap_or(0) + 1),
            ],
        }
    }
}

impl Located {
    pub fn as_values(self) -> Bounds {
        Bounds::new(value_at(self.places[0]), value_at(self.places[1]))
    }
}

/// By bisection, a high number below `end` that has passed a test which low ones pass.
fn last_that(mut end: u64, passes: impl Fn(u64) -> bool) -> Option<u64> {
    let (mut start, mut passed) = (0, None);
    while start < end {
        let middle = start + (end - start) / 2;
        if passes(middle) {
            (start, passed) = (middle + 1, Some(middle));
        } else {
            end = middle;
        }
    }
    passed
}
