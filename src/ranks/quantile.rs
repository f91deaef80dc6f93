//! A quantile's estimate and interval.

use super::histogram::{place_of, value_at};
use super::{Confidence, Ranks};
use crate::runtime::Bounds;

/// A share of the values, such as 0.5 for the median. The exact one is from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub nearest: f64,
    pub low: f64,
    pub high: f64,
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
        let last = self.value_count() - 1;
        let position = last as f64 * level.nearest;
        let rank = (position as u64).min(last);
        let (low, high) = (
            self.value_of_rank(rank),
            self.value_of_rank(last.min(rank + 1)),
        );
        let part = position - rank as f64;
        if part < 0.5 {
            low + (high - low) * part
        } else {
            high - (high - low) * (1.0 - part)
        }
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
