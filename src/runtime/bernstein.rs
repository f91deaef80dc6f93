//! Bernstein's inequality, with a variance that is itself bounded from the data.

use super::bounds::Bounds;
use super::float::{ln, sqrt};
use super::round::ROUNDING;
use super::summary::Summary;
use super::tally::{Scale, Tally};

/// The pointwise interval of a mean of independent values.
pub fn empirical_bernstein(tally: Tally, scale: Scale, delta: f64) -> Bounds {
    let summary = Summary::new(tally, scale);
    let variance = variance_limit(&summary, 0.1 * delta);
    summary.values(bernstein_shares(&summary, variance, 0.9 * delta))
}

/// At least the variance of one share, except with probability `delta`.
pub fn variance_limit(summary: &Summary, delta: f64) -> f64 {
    variance_by_pairs(summary, summary.tally.count / 2, delta)
}

/// The same, as sure as so many disjoint pairs of values make it.
pub fn variance_by_pairs(summary: &Summary, pairs: u64, delta: f64) -> f64 {
    let pairs = pairs as f64;
    if pairs == 0.0 || summary.count == 0.0 {
        return 0.25;
    }
    let observed = summary.scatter() / (summary.count - 1.0);
    let deviation = positive_root(sqrt(-ln(delta) / pairs), observed);
    (deviation * deviation).min(0.25)
}

/// The means that Bernstein's inequality leaves, if one share's variance is at most `variance`.
pub fn bernstein_shares(summary: &Summary, variance: f64, delta: f64) -> Bounds {
    let Summary { count, mean, .. } = *summary;
    if count == 0.0 {
        return Bounds::new(0.0, 1.0);
    }
    let rate = 2.0 * ln(2.0 / delta) / count;
    let by_data = positive_root(rate / 3.0, rate * variance);
    // A mean m also has a variance of at most m(1 − m), which is the better bound for few values.
    let [down, up] = [-1.0, 1.0].map(|side| {
        let shrunk = rate / (1.0 + rate);
        let linear = shrunk * (1.0 / 3.0 + side * (1.0 - 2.0 * mean) + ROUNDING);
        by_data.min(positive_root(linear, shrunk * mean * (1.0 - mean))) + ROUNDING * mean
    });
    Bounds::new((mean - down).max(0.0), (mean + up).min(1.0))
}

/// At least the largest t with t² ≤ `linear` t + `constant`, and at least 0.
pub fn positive_root(linear: f64, constant: f64) -> f64 {
    let half = 0.5 * linear;
    let root = sqrt((half * half + constant).max(0.0));
    (half + root + ROUNDING * (half.abs() + root)).max(0.0)
}
