//! A highest mean against a lowest, from bounds on pairs of groups: what both guarantees share.
//!
//! Two means are *apart* by their difference, or by their ratio negated, so more is always farther.

use super::bounds::Bounds;
use super::float::sqrt;

/// Which pairs of groups are compared, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pairing {
    /// The lowest over the highest, where none is negative. Otherwise the highest less the lowest.
    pub is_ratio: bool,
    pub anchor: Anchor,
    /// Whether the pair that is truly farthest apart is the same at all times and for all data.
    pub is_fixed: bool,
}

/// Whether the first group takes the place of one extreme of the listed groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Neither,
    AsHighest,
    AsLowest,
}

/// One group, with its evidence or its term.
#[derive(Clone, Copy, Debug)]
pub struct Rival<T> {
    pub mean: T,
    /// Whether the `min` or `max` has it, and it has passed its guard.
    is_listed: bool,
    /// Its own interval, once that has been computed.
    pub own: Bounds,
    pub estimate: f64,
    /// Pointwise: ends that are at least as far apart as those of any pair that it is in.
    pub loose: Bounds,
}

impl<T> Rival<T> {
    pub fn new(mean: T, is_listed: bool) -> Self {
        Self {
            mean,
            is_listed,
            own: Bounds::ALL,
            estimate: 0.0,
            loose: Bounds::ALL,
        }
    }
}

impl Pairing {
    /// How many pairs there would be if every guard passed.
    pub fn pair_count(self, groups: usize) -> f64 {
        let others = groups.max(2) as f64 - 1.0;
        match self.anchor {
            Anchor::Neither => 0.5 * others * (others + 1.0),
            Anchor::AsHighest | Anchor::AsLowest => others,
        }
    }

    /// Whether a group can be the high one of a pair, and whether it can be the low one.
    pub fn places<T>(self, rivals: &[Rival<T>], position: usize) -> (bool, bool) {
        let is_listed = rivals[position].is_listed;
        match self.anchor {
            Anchor::Neither => (is_listed, is_listed),
            Anchor::AsHighest => (position == 0, is_listed),
            Anchor::AsLowest => (is_listed, position == 0),
        }
    }

    pub fn highs<T>(self, rivals: &[Rival<T>]) -> impl Iterator<Item = usize> + '_ {
        (0..rivals.len()).filter(move |&position| self.places(rivals, position).0)
    }

    pub fn lows<T>(self, rivals: &[Rival<T>]) -> impl Iterator<Item = usize> + '_ {
        (0..rivals.len()).filter(move |&position| self.places(rivals, position).1)
    }

    /// Holds how far apart two values are.
    pub fn apart(self, high: f64, low: f64) -> Bounds {
        let (high, low) = (Bounds::point(high), Bounds::point(low));
        if self.is_ratio {
            -(low / high)
        } else {
            high - low
        }
    }

    /// A guess at the high and the low group whose bound ends farthest apart, on the side of that sign.
    /// No guarantee rests on it. A pair's margin is taken as the root of the squares of their own.
    pub fn likeliest<T>(self, rivals: &[Rival<T>], side: f64) -> Option<(usize, usize)> {
        let score = |high: usize, low: usize| {
            let (high, low) = (&rivals[high], &rivals[low]);
            let above = high.own.end(side) - high.estimate;
            let below = low.own.end(-side) - low.estimate;
            let lesser = (above / below).abs().min((below / above).abs()).min(1.0);
            let part = sqrt(1.0 + lesser * lesser) / (1.0 + lesser);
            let apart = self.apart(high.estimate + part * above, low.estimate + part * below);
            apart.end(side)
        };
        let best = |positions: &mut dyn Iterator<Item = usize>, score: &dyn Fn(usize) -> f64| {
            let scored = positions.map(|position| (score(position), position));
            Some(scored.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
        };
        let partner = |high| {
            best(&mut self.lows(rivals).filter(|&low| low != high), &|low| {
                score(high, low)
            })
        };
        let start = &mut self
            .highs(rivals)
            .filter(|&high| self.lows(rivals).any(|low| low != high));
        let mut high = best(start, &|high| rivals[high].own.end(side))?;
        for _ in 0..2 {
            let low = partner(high)?;
            let others = &mut self.highs(rivals).filter(|&high| high != low);
            high = best(others, &|high| score(high, low))?;
        }
        Some((high, partner(high)?))
    }

    /// The measure's bounds, given that its pair is from `least` to `most` apart.
    pub fn of_apart<T>(self, rivals: &[Rival<T>], least: f64, most: f64) -> Bounds {
        let highest = self
            .highs(rivals)
            .map(|it| rivals[it].own.low)
            .reduce(f64::max);
        let lowest = self
            .lows(rivals)
            .map(|it| rivals[it].own.high)
            .reduce(f64::min);
        let Some((highest, lowest)) = highest.zip(lowest) else {
            return Bounds::ALL;
        };
        let mut apart = Bounds::new(least.max(self.apart(highest, lowest).low).min(most), most);
        // A group that can take both places may be compared with itself.
        if self.highs(rivals).any(|it| self.places(rivals, it).1) {
            apart = apart.max(self.apart(1.0, 1.0));
        }
        if self.is_ratio {
            (-apart).max(Bounds::point(0.0))
        } else {
            apart
        }
    }
}
