//! Tallies to test with, and the definitions of `docs/bounds.md` with no shortcuts.

use std::sync::LazyLock;

use fairc::__private::runtime::{Bounds, Curve, Scale, Tally, Term};

pub const DELTA: f64 = 0.05;
pub const TRUTH: Scale = Scale::TRUTH;

/// Whole values from 0 to 10.
pub const SCORE: Scale = Scale {
    offset: 0,
    span: 10,
    unit: 1.0,
};

/// `hits` ones among `count` truth values.
pub fn rate(hits: u64, count: u64) -> Tally {
    Tally {
        count,
        sum: hits.into(),
        squares: 0,
    }
}

/// Each value, as many times as its count says.
pub fn tally(scale: Scale, values: &[(f64, u64)]) -> Tally {
    let mut tally = Tally::default();
    for &(value, count) in values {
        let steps = scale.steps(value);
        tally.count += count;
        tally.sum += u128::from(steps) * u128::from(count);
        tally.squares += u128::from(scale.square(steps)) * u128::from(count);
    }
    tally
}

pub fn rate_curve((hits, count): (u64, u64)) -> Curve {
    Curve::bernoulli(rate(hits, count), TRUTH)
}

pub fn rate_term(weight: f64, (hits, count): (u64, u64)) -> Term {
    Term::new(weight, rate(hits, count), TRUTH, true)
}

pub fn half_width(bounds: Bounds) -> f64 {
    (bounds.high - bounds.low) / 2.0
}

/// Asserts that `outer` holds `inner`, and is wider by at most that share.
#[track_caller]
pub fn assert_just_holds(outer: Bounds, inner: Bounds, excess: f64) {
    assert!(
        outer.low <= inner.low && inner.high <= outer.high,
        "{outer:?} misses some of {inner:?}"
    );
    assert!(
        half_width(outer) <= (1.0 + excess) * half_width(inner),
        "{outer:?} is much wider than {inner:?}"
    );
}

/// `steps + 1` evenly spaced numbers.
pub fn grid(bounds: Bounds, steps: u32) -> impl Iterator<Item = f64> + Clone {
    let at = move |i| bounds.low + (bounds.high - bounds.low) * f64::from(i) / f64::from(steps);
    (0..=steps).map(move |i| at(i).min(bounds.high))
}

/// The least bounds that hold these numbers.
pub fn hull(values: impl IntoIterator<Item = f64>) -> Bounds {
    values
        .into_iter()
        .map(Bounds::point)
        .fold(Bounds::EMPTY, Bounds::hull)
}

/// The weight of the j-th bet of one sign.
pub fn bet_weight(j: i32) -> f64 {
    static WEIGHTS: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let raw = (0..40).map(|j| f64::from((j - 13).max(1)).powf(-1.5));
        let total = 2.0 * raw.clone().sum::<f64>();
        raw.map(|weight| weight / total).collect()
    });
    WEIGHTS[j as usize]
}

/// ln Σ w exp(f(λ)) over the grid of bets.
pub fn mixture(largest: f64, f: impl Fn(f64) -> f64) -> f64 {
    let term = |j, sign: f64| f(sign * largest / 1.6_f64.powi(j)) + bet_weight(j).ln();
    let terms: Vec<_> = (0..40)
        .flat_map(|j| [term(j, 1.0), term(j, -1.0)])
        .collect();
    let top = terms.iter().copied().fold(f64::MIN, f64::max);
    top + terms
        .iter()
        .map(|term| (term - top).exp())
        .sum::<f64>()
        .ln()
}

pub fn rate_evidence((hits, count): (u64, u64), m: f64) -> f64 {
    mixture(3.0, |bet| {
        bet * hits as f64 - count as f64 * (m * bet.exp_m1()).ln_1p()
    })
}

/// For values of [`SCORE`], against the mean `m`.
pub fn score_evidence(values: &[(f64, u64)], m: f64) -> f64 {
    let moment = |k| {
        values
            .iter()
            .map(|&(x, n)| n as f64 * ((x - m) / 10.0).powi(k))
            .sum::<f64>()
    };
    let (first, second) = (moment(1), moment(2));
    mixture(0.8, |bet| {
        bet * first + ((-bet.abs()).ln_1p() + bet.abs()) * second
    })
}

/// The chance of each number of hits in `count` trials.
pub fn binomial(count: u64, p: f64) -> Vec<f64> {
    let mut log_choose = 0.0;
    let power = |exponent: u64, log: f64| {
        if exponent == 0 {
            0.0
        } else {
            exponent as f64 * log
        }
    };
    (0..=count)
        .map(|k| {
            let chance = (log_choose + power(k, p.ln()) + power(count - k, (-p).ln_1p())).exp();
            log_choose += ((count - k) as f64 / (k + 1) as f64).ln();
            chance
        })
        .collect()
}

/// The point past which a standard normal tail is `tail`, by Simpson's rule and Newton's method.
pub fn upper_quantile(tail: f64) -> f64 {
    if tail > 0.5 {
        return -upper_quantile(1.0 - tail);
    }
    let mut z = (-2.0 * tail.ln()).sqrt();
    for _ in 0..8 {
        let step = 0.08 / (1.0 + z);
        let density = |i: u32| (-(step * f64::from(i)) * (z + 0.5 * step * f64::from(i))).exp();
        let mills: f64 = (0..100)
            .map(|i| step / 3.0 * (density(2 * i) + 4.0 * density(2 * i + 1) + density(2 * i + 2)))
            .sum();
        z += mills * ((mills / std::f64::consts::TAU.sqrt() / tail).ln() - 0.5 * z * z);
    }
    z
}

/// What G √(p(1 − p)/n) can be, for the normal G that is in its central 1 − `delta` and has the
/// same quantile as the misses.
pub fn normal_errors((hits, count): (u64, u64), p: f64, delta: f64) -> Bounds {
    let chances = binomial(count, p);
    let (fewer, rest) = chances.split_at(hits as usize);
    let quantile = |tail: f64| upper_quantile(tail.clamp(delta / 2.0, 1.0 - delta / 2.0));
    let (below, deviation) = (
        fewer.iter().sum::<f64>(),
        (p * (1.0 - p) / count as f64).sqrt(),
    );
    Bounds::new(
        deviation * quantile(below + rest[0]),
        deviation * quantile(below),
    )
}
