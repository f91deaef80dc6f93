//! One inequality for a whole weighted sum of independent means, or for a ratio of two.

use super::bernstein::positive_root;
use super::bounds::Bounds;
use super::float::{ln, sqrt};
use super::normal::{normal_quantile, rough_quantile};
use super::sum_test::{Inequality, SumTest};
use super::term::Term;

/// The pointwise interval of a weighted sum. The weights may have been rounded to nearest.
pub fn linear(terms: &mut [Term], delta: f64) -> Bounds {
    let each = delta / terms.len() as f64;
    let Some(inequality) = choose_inequality(terms, delta, Term::lever) else {
        return weighted_sum(terms, |term| term.alone(each));
    };
    let confining = confining_share(terms) * each;
    terms.iter_mut().for_each(|term| term.confine(confining));
    let [below, above] = [-1.0, 1.0].map(|side| SumTest::new(terms, inequality, side).deviation());
    let sum = weighted_sum(terms, Term::observed) + Bounds::new(-below, above);
    sum.cut_to(weighted_sum(terms, Term::confined))
}

/// The pointwise interval of one mean over another. Neither is negative; their weights are ignored.
pub fn ratio(mut top: Term, mut bottom: Term, delta: f64) -> Bounds {
    let Some(inequality) = choose_inequality(&[top, bottom], delta, |_| 1.0) else {
        return (top.alone(0.5 * delta) / bottom.alone(0.5 * delta)).max(Bounds::point(0.0));
    };
    let confining = 0.5 * confining_share(&[top, bottom]) * delta;
    top.confine(confining);
    bottom.confine(confining);
    let inverse = Bounds::new(lowest_ratio(bottom, top, inequality), f64::INFINITY);
    Bounds::new(
        lowest_ratio(top, bottom, inequality),
        (Bounds::point(1.0) / inverse).high,
    )
}

/// A ratio below which every one is rejected.
pub fn lowest_ratio(top: Term, bottom: Term, inequality: Inequality) -> f64 {
    let mut rejected = (top.confined() / bottom.confined()).low.max(0.0);
    let mut kept = (top.observed() / bottom.observed())
        .high
        .min(64.0 * rejected);
    for _ in 0..18 {
        let middle = 0.5 * rejected + 0.5 * kept;
        if rejects_ratio(top, bottom, inequality, middle) {
            rejected = rejected.max(middle);
        } else {
            kept = middle;
        }
    }
    rejected
}

/// Whether every ratio up to this one is rejected.
pub fn rejects_ratio(mut top: Term, mut bottom: Term, inequality: Inequality, ratio: f64) -> bool {
    (top.weight, bottom.weight) = (-1.0, ratio);
    let gap = (top.observed() - Bounds::point(ratio) * bottom.observed()).low;
    SumTest::new(&[top, bottom], inequality, 1.0).rejects_from(gap)
}

/// The share of δ that bounds the means and their variances. Those bounds matter more for few values.
fn confining_share(terms: &[Term]) -> f64 {
    if terms.iter().any(|term| term.summary.count < 1000.0) {
        0.2
    } else {
        0.05
    }
}

/// Which inequality to use, or none for the box of the means' own intervals. The counts decide,
/// never the outcomes: for rates, by the widths that they would give if every rate were ½.
fn choose_inequality(
    terms: &[Term],
    delta: f64,
    lever: impl Fn(&Term) -> f64,
) -> Option<Inequality> {
    if terms.iter().any(|term| term.summary.count == 0.0) {
        return None;
    }
    let level = ln(0.5 * (1.0 - confining_share(terms)) * delta);
    let bernstein = Inequality::Bernstein(-2.0 * level);
    if terms.iter().any(|term| !term.two_valued) {
        return Some(bernstein);
    }
    let alone = rough_quantile(ln(0.5 * delta / terms.len() as f64));
    let (mut by_box, mut variance, mut steps, mut step) = (0.0, 0.0, 0.0, 0.0_f64);
    for term in terms {
        let (lever, count) = (lever(term).abs(), term.summary.count);
        by_box += 0.5 * lever * (alone / sqrt(count + alone * alone) + 1.0 / count).min(1.0);
        variance += 0.25 * lever * lever / count;
        (steps, step) = (steps + lever / count, step.max(lever / count));
    }
    let z = normal_quantile(level);
    let by_normal = z * sqrt(variance) + 1.5 * steps;
    let by_bernstein = positive_root(-2.0 * level * step / 3.0, -2.0 * level * variance);
    if by_box < by_normal.min(by_bernstein) {
        None
    } else if by_normal < by_bernstein {
        Some(Inequality::Normal(z))
    } else {
        Some(bernstein)
    }
}

pub fn weighted_sum(terms: &[Term], mean: impl Fn(&Term) -> Bounds) -> Bounds {
    terms.iter().fold(Bounds::point(0.0), |sum, term| {
        let weight = Bounds::new(term.weight.next_down(), term.weight.next_up());
        sum + weight * mean(term)
    })
}
