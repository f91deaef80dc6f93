//! The evidence against an average of drifting means, from the squares about a fixed centre.
//!
//! It is mixed with the evidence from the sum alone, which is better for values near both ends of the scale.

use super::bernoulli::bernoulli_tangent;
use super::bets::Tangent;
use super::summary::Summary;
use super::variance::{Squares, variance_tangent};

/// The centres up to ½. With their mirror images there are 11.
const CENTRES: [f64; 6] = [0.0, 0.03125, 0.0625, 0.125, 0.25, 0.5];
const CENTRE_WEIGHT: f64 = 0.02;
const SUM_WEIGHT: f64 = 1.0 - 11.0 * CENTRE_WEIGHT;

/// Of the centres it takes the one nearest to the estimate. Leaving out the others only lowers the evidence.
pub fn centred_tangent(summary: &Summary, squares: Squares, m: f64) -> Tangent {
    let distances = CENTRES.map(|centre| (summary.mean - centre).abs());
    let distance = distances.into_iter().fold(1.0, f64::min);
    Tangent::of_both([
        (SUM_WEIGHT, bernoulli_tangent(summary, m)),
        (
            CENTRE_WEIGHT,
            variance_tangent(summary, squares, distance, m),
        ),
    ])
}
