//! The fixed grid of bets, and the weighted sum of what they win.

use super::float::{exp, ln};

/// How many bets there are of each sign.
pub const BET_COUNT: usize = 40;

/// Each bet's weight, from the largest bet down. With both signs they add up to just under 1.
pub const BET_WEIGHTS: [f64; BET_COUNT] = {
    let mut weights = [1.0; BET_COUNT];
    let (mut total, mut j) = (0.0, 0);
    while j < BET_COUNT {
        if j > 14 {
            // (j − 13)^−1.5, with the square root by Heron's method.
            let rank = (j - 13) as f64;
            let (mut root, mut round) = (rank, 0);
            while round < 8 {
                root = 0.5 * (root + rank / root);
                round += 1;
            }
            weights[j] = 1.0 / (rank * root);
        }
        total += weights[j];
        j += 1;
    }
    while j > 0 {
        j -= 1;
        weights[j] /= 2.000_000_000_001 * total;
    }
    weights
};

/// A bet that has won less than this, in logarithms, is left out. That only lowers the evidence.
const LOST: f64 = -12.0;

/// The sizes of the bets: each is 1/1.6 of the one before.
pub const fn bet_sizes(largest: f64) -> [f64; BET_COUNT] {
    let mut sizes = [largest; BET_COUNT];
    let mut j = 1;
    while j < BET_COUNT {
        sizes[j] = sizes[j - 1] / 1.6;
        j += 1;
    }
    sizes
}

/// A line that is nowhere above the evidence, and all but touches it at `at`.
#[derive(Clone, Copy, Debug)]
pub struct Tangent {
    pub at: f64,
    pub height: f64,
    pub slope: f64,
}

impl Tangent {
    /// The tangent to ln Σ w exp(f), where every f is convex.
    ///
    /// `winnings(sign, j)` gives at most f, and f's slope, for that bet. f is concave in the bet's
    /// size and 0 for no bet, so once a bet is lost all larger ones are.
    pub fn of_mixture(at: f64, winnings: impl Fn(f64, usize) -> (f64, f64)) -> Self {
        Self::of_largest(at, BET_COUNT, 0.0, winnings)
    }

    /// The same for the `count` largest bets, given that the others add at least `rest` to the sum.
    pub fn of_largest(
        at: f64,
        count: usize,
        rest: f64,
        winnings: impl Fn(f64, usize) -> (f64, f64),
    ) -> Self {
        // The sums are in units of exp(shift), which keeps them finite.
        let (mut shift, mut total, mut moment) = (0.0, rest, 0.0);
        for sign in [1.0, -1.0] {
            for (j, weight) in BET_WEIGHTS.iter().enumerate().take(count).rev() {
                let (won, slope) = winnings(sign, j);
                if won < LOST {
                    break;
                }
                if won > shift + 100.0 {
                    let shrink = exp(shift - won);
                    (shift, total, moment) = (won, total * shrink, moment * shrink);
                }
                let term = weight * exp_or_less(won - shift);
                total += term;
                moment += term * slope;
            }
        }
        if total == 0.0 {
            return Self {
                at,
                height: f64::NEG_INFINITY,
                slope: 0.0,
            };
        }
        // The margin is for the rounding of the sums, and so of the slope.
        let height = shift * (1.0 - 1e-12) + ln(total) - 1e-9;
        Self {
            at,
            height,
            slope: moment / total,
        }
    }

    /// The tangent to a weighted sum of two wealths, from theirs at one point.
    pub fn of_both(parts: [(f64, Self); 2]) -> Self {
        let [(_, first), (_, second)] = parts;
        let shift = first.height.max(second.height);
        if shift == f64::NEG_INFINITY {
            return first;
        }
        let [a, b] = parts.map(|(weight, part)| weight * exp(part.height - shift));
        Self {
            at: first.at,
            height: shift - 1e-12 * shift.abs() + ln(a + b) - 1e-9,
            slope: (a * first.slope + b * second.slope) / (a + b),
        }
    }

    /// Where the line reaches `level`.
    pub fn crossing(self, level: f64) -> f64 {
        self.at + (level - self.height) / self.slope
    }

    pub fn height_at(self, point: f64) -> f64 {
        self.height + self.slope * (point - self.at)
    }
}

/// Most bets are tiny, and for those a cubic that is never above exp is as good and faster.
fn exp_or_less(x: f64) -> f64 {
    if x.abs() < 0.05 {
        1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0)))
    } else {
        exp(x)
    }
}
