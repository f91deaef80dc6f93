//! The evidence against a mean from its count and sum alone. It is convex.

use super::bets::{BET_COUNT, BET_WEIGHTS, Tangent, bet_sizes};
use super::float::{ln_1p, sqrt};
use super::round::ROUNDING;
use super::summary::Summary;

const BERNOULLI_BETS: [f64; BET_COUNT] = bet_sizes(3.0);

/// exp(λ) − 1 for each bet λ and for −λ, from the power series.
const BERNOULLI_GAINS: [(f64, f64); BET_COUNT] = {
    let mut gains = [(0.0, 0.0); BET_COUNT];
    let mut j = 0;
    while j < BET_COUNT {
        let (mut gain, mut power) = (0.0, 32);
        while power > 0 {
            gain = (1.0 + gain) * BERNOULLI_BETS[j] / power as f64;
            power -= 1;
        }
        gains[j] = (gain, -gain / (1.0 + gain));
        j += 1;
    }
    gains
};

/// A bet λ wins λS − n ln(1 − m + m exp(λ)) against the mean m.
pub fn bernoulli_tangent(summary: &Summary, m: f64) -> Tangent {
    let Summary { count, mean, .. } = *summary;
    // Against any mean, a bet and its opposite are worth at least 2 − nλ²/3 together. That is as
    // good as their exact value for most bets, which are far too small to tell means apart.
    let tiny = 0.02 / (count * (m - mean).abs() + sqrt(count));
    let large = BERNOULLI_BETS.partition_point(|&bet| bet > tiny);
    let small = BERNOULLI_BETS.iter().zip(&BET_WEIGHTS).skip(large);
    let rest = small
        .map(|(bet, weight)| weight * (2.0 - count * bet * bet * (1.0 / 3.0)))
        .sum();
    Tangent::of_largest(m, large, rest, |sign, j| {
        let (up, down) = BERNOULLI_GAINS[j];
        let gain = if sign > 0.0 { up } else { down };
        let x = m * gain;
        // The cubic is never below ln(1 + x), and here the difference does not matter.
        let close = count * (x * x) * (x * x) < 1e-5;
        let cost = if close {
            x * (1.0 - x * (0.5 - x * (1.0 / 3.0)))
        } else {
            ln_1p(x)
        };
        let prize = sign * BERNOULLI_BETS[j] * mean;
        let won = prize - cost - ROUNDING * (prize + cost).abs();
        (count * won, -count * gain / (1.0 + x))
    })
}
