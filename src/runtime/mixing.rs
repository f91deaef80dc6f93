//! A mean of windows that are read off a hidden chain, of which only the mixing time is known.

use super::bets::{BET_COUNT, BET_WEIGHTS};
use super::bounds::Bounds;
use super::float::{exp, ln, ln_1p, sqrt};
use super::round::ROUNDING;
use super::summary::Summary;
use super::tally::{Scale, Tally};

/// The pointwise interval. `positions` counts every place where a window ends, kept or not, and
/// `memory` is K, the most that the past moves the expected sum of the future.
pub fn mixing_pointwise(
    tally: Tally,
    scale: Scale,
    positions: u64,
    memory: u64,
    delta: f64,
) -> Bounds {
    let memory = memory.max(1) as f64;
    let mut size = 3.0 * sqrt(ln(2.0 / delta) / (memory * positions.max(1) as f64));
    let (mut bets, mut count) = ([(0.0, 0.0); BET_COUNT], 0);
    while count + 1 < BET_COUNT && size < largest_chain_bet(memory) {
        let rank = (count + 1) as f64;
        bets[count] = (size, 0.5 / (rank * (rank + 1.0)));
        (size, count) = (2.0 * size, count + 1);
    }
    // The last bet takes all the weight that is left.
    let last = size.min(largest_chain_bet(memory));
    bets[count] = (last, 0.5 / (count + 1) as f64);
    chain_interval(&Summary::new(tally, scale), &bets[..=count], memory, delta)
}

/// The uniform interval; see [`mixing_pointwise`]. Its bets do not depend on the positions.
pub fn mixing_uniform(tally: Tally, scale: Scale, _: u64, memory: u64, delta: f64) -> Bounds {
    let memory = memory.max(1) as f64;
    let mut size = 1.6 * largest_chain_bet(memory);
    let bets = BET_WEIGHTS.map(|weight| {
        size /= 1.6;
        (size, weight)
    });
    chain_interval(&Summary::new(tally, scale), &bets, memory, delta)
}

fn largest_chain_bet(memory: f64) -> f64 {
    (4.0 / (memory + 4.0)).min(0.8)
}

/// `bets` are the sizes and weights for one end.
fn chain_interval(summary: &Summary, bets: &[(f64, f64)], memory: f64, delta: f64) -> Bounds {
    let Summary { count, mean, .. } = *summary;
    if count == 0.0 {
        return summary.scale.limits();
    }
    let scatter = (summary.tally.squares > 0).then(|| summary.scatter());
    let [down, up] = [(mean, 1.0 - mean), (1.0 - mean, mean)].map(|(hits, misses)| {
        let test = ChainTest {
            count,
            hits,
            misses,
            scatter,
            memory,
            bets,
            delta,
        };
        test.nearest_rejected() + ROUNDING * mean
    });
    summary.values(Bounds::new((mean - down).max(0.0), (mean + up).min(1.0)))
}

/// Tests the means below the estimate. For those above, hits and misses change places.
struct ChainTest<'a> {
    count: f64,
    /// The estimate, and one less the estimate.
    hits: f64,
    misses: f64,
    /// `None` for a rate.
    scatter: Option<f64>,
    memory: f64,
    bets: &'a [(f64, f64)],
    delta: f64,
}

impl ChainTest<'_> {
    /// The least distance that was seen to be rejected, or else that to the end of the scale.
    fn nearest_rejected(&self) -> f64 {
        let effort = self.memory * ln(2.0 / self.delta) / self.count;
        let (mut kept, mut rejected) = (0.0, sqrt(effort * self.hits * self.misses) + effort);
        while rejected < self.hits && !self.rejects_distance(rejected) {
            (kept, rejected) = (rejected, 2.0 * rejected);
        }
        rejected = rejected.min(self.hits);
        for _ in 0..12 {
            let middle = 0.5 * (kept + rejected);
            if self.rejects_distance(middle) {
                rejected = middle;
            } else {
                kept = middle;
            }
        }
        rejected
    }

    fn rejects_distance(&self, distance: f64) -> bool {
        // Smaller bets have won next to nothing, and leaving them out only lowers the sum.
        let matters = |bet: &&(f64, f64)| bet.0 * self.count * distance > 0.5;
        let wealth = self.bets.iter().filter(matters).map(|&(size, weight)| {
            weight * exp(self.won_against(distance, size)) / (1.0 + size * (self.memory + 1.0))
        });
        wealth.sum::<f64>() * self.delta > 1.0 + 1e-9
    }

    /// At most the logarithm of what a bet wins.
    fn won_against(&self, distance: f64, size: f64) -> f64 {
        let (count, damped) = (self.count, size / (1.0 + size * self.memory));
        let gain = self.hits * ln_1p(damped * (self.misses + distance));
        let loss = -self.misses * ln_1p(-size * (self.hits - distance));
        let by_sum =
            count * (gain - loss - ROUNDING * (gain + loss + size * self.misses * self.hits));
        let Some(scatter) = self.scatter else {
            return by_sum;
        };
        let squares = scatter + count * distance * distance;
        // A series that is never below ψ: its terms from the third on are at most λᵏ/3.
        let cost = size * size * (0.5 + size / (3.0 * (1.0 - size)));
        let gain = 0.5 * (size + damped) * count * distance;
        let loss = 0.5 * (size * damped * self.memory) * sqrt(count * squares) + cost * squares;
        by_sum.max(gain - loss - ROUNDING * (gain + loss))
    }
}

/// How many windows of this length a stream has room for, kept or not.
pub fn window_positions(events: u64, gaps: u64, arity: u64) -> u64 {
    events.saturating_add(gaps).saturating_sub(arity - 1)
}
