//! The evidence against a mean from its sum of squares too, by Fan, Grama and Liu's inequality.
//!
//! At a distance d from the estimate, a bet λ wins λnd − ψ(|λ|) times the squares about that mean.
//! That is not convex, but once d is known to be at most some reach, the reach can stand in for it there.

use super::bets::{BET_COUNT, BET_WEIGHTS, Tangent, bet_sizes};
use super::float::{ln, sqrt};
use super::round::ROUNDING;
use super::summary::Summary;

const VARIANCE_BETS: [f64; BET_COUNT] = bet_sizes(0.8);

/// ψ(λ) = −ln(1 − λ) − λ for each bet, from the power series and rounded up.
const VARIANCE_COSTS: [f64; BET_COUNT] = {
    let mut costs = [0.0; BET_COUNT];
    let mut j = 0;
    while j < BET_COUNT {
        let (bet, mut series, mut power) = (VARIANCE_BETS[j], 0.0, 200);
        while power > 1 {
            series = series * bet + 1.0 / power as f64;
            power -= 1;
        }
        costs[j] = series * bet * bet * (1.0 + ROUNDING);
        j += 1;
    }
    costs
};

/// At a distance d from the estimate, the squares are at most `scatter` + n(2 `tilt` d + `bend` d²).
#[derive(Clone, Copy, Debug)]
pub struct Squares {
    pub scatter: f64,
    /// These two add up to at most 1.
    pub tilt: f64,
    pub bend: f64,
}

impl Squares {
    /// Of values with equal weights.
    pub fn unweighted(scatter: f64) -> Self {
        Self {
            scatter,
            tilt: 0.0,
            bend: 1.0,
        }
    }
}

/// A line that is below the evidence within `reach` of the estimate.
pub fn variance_tangent(summary: &Summary, squares: Squares, reach: f64, m: f64) -> Tangent {
    let Summary { count, mean, .. } = *summary;
    let squares = squares.scatter + count * reach * (2.0 * squares.tilt + squares.bend * reach);
    Tangent::of_mixture(m, |sign, j| {
        let stake = count * VARIANCE_BETS[j];
        let prize = stake * (sign * (mean - m) - ROUNDING * (mean + m));
        (prize - VARIANCE_COSTS[j] * squares, -sign * stake)
    })
}

/// A distance from the estimate past which the evidence is above `level`, which is positive.
pub fn variance_reach(summary: &Summary, squares: Squares, level: f64) -> f64 {
    let Summary { count, mean, .. } = *summary;
    let mut reach = 1.0 - mean;
    // All bets but the largest win more the farther a mean is, so each gives a reach alone.
    for j in 1..BET_COUNT {
        let (bet, cost) = (VARIANCE_BETS[j], VARIANCE_COSTS[j]);
        let needed = (level - ln(BET_WEIGHTS[j]) + cost * squares.scatter) / count;
        let gain = bet - 2.0 * cost * squares.tilt;
        let discriminant = gain * gain - 4.0 * cost * squares.bend * needed;
        if discriminant > 0.0 {
            reach = reach.min(2.000_001 * needed / (gain + sqrt(discriminant)));
        }
    }
    // The evidence is the same on both sides, so one side's tangents shorten the reach for both.
    for _ in 0..32 {
        let tangent = variance_tangent(summary, squares, reach, mean + reach);
        let step = (tangent.height - level) / tangent.slope;
        if tangent.slope > 0.0 && step > 1e-6 * reach {
            reach -= step;
        } else {
            break;
        }
    }
    reach + ROUNDING * mean
}
