//! The chance that a positive outscores a negative, with ties as half.

use super::{Confidence, Ranks};
use crate::runtime::{Bounds, ROUNDING, ln, ln_1p};

/// NaN if there is none.
pub fn auc_estimate(positives: &Ranks, negatives: &Ranks) -> f64 {
    let [won, tied] = shares_of_pairs(positives, negatives);
    won + 0.5 * tied
}

/// Hoeffding's bound for U-statistics, given how many there are of each.
pub fn auc_bounds(positives: &Ranks, negatives: &Ranks, confidence: Confidence) -> Bounds {
    let fewer = positives.value_count().min(negatives.value_count());
    if fewer == 0 {
        return Bounds::new(0.0, 1.0);
    }
    let (count, epochs) = match (confidence.is_uniform, f64::from(fewer.ilog2())) {
        (true, epoch) => (1 << fewer.ilog2(), (epoch + 1.0) * (epoch + 2.0)),
        (false, _) => (fewer, 1.0),
    };
    let distance = ln(2.0 * epochs / confidence.delta) / count as f64;
    // Rounded values that share a bin may be in either order.
    let [won, tied] = shares_of_pairs(positives, negatives);
    let doubt = if positives.is_rounded() || negatives.is_rounded() {
        0.5 * tied
    } else {
        0.0
    };
    let estimate = Bounds::point(won + 0.5 * tied).widened(doubt + ROUNDING);
    Bounds::new(
        lowest_within(estimate.low, distance),
        1.0 - lowest_within(1.0 - estimate.high, distance),
    )
    .widened(ROUNDING)
    .cut_to(Bounds::new(0.0, 1.0))
}

/// The shares of all pairs in which the positive's bin is higher, and in which it is the same.
fn shares_of_pairs(positives: &Ranks, negatives: &Ranks) -> [f64; 2] {
    let shift = positives.shift.max(negatives.shift);
    let (mut won, mut tied) = (0_u128, 0_u128);
    for (bin, count) in positives.counted_bins() {
        let first = (bin << positives.shift) >> shift << shift;
        let [below, through] =
            [first, first + (1 << shift)].map(|place| negatives.about_before(place));
        won += u128::from(count) * u128::from(below);
        tied += u128::from(count) * u128::from(through - below);
    }
    let pairs = u128::from(positives.value_count()) * u128::from(negatives.value_count());
    [won, tied].map(|some| some as f64 / pairs as f64)
}

/// A mean below which every one is further than `distance` from the estimate, by Kullback and Leibler's divergence.
fn lowest_within(estimate: f64, distance: f64) -> f64 {
    let (mut rejected, mut kept) = (0.0, estimate.max(0.0));
    for _ in 0..64 {
        let mean = 0.5 * (rejected + kept);
        let gap = estimate - mean;
        let of_hits = estimate * ln_1p(gap / mean);
        let of_misses = (1.0 - estimate) * ln_1p(-gap / (1.0 - mean));
        let margin = ROUNDING * (of_hits - of_misses + distance);
        if of_hits + of_misses - margin > distance {
            rejected = mean;
        } else {
            kept = mean;
        }
    }
    rejected
}
