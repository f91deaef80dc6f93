//! A sum over strata of each one's share times a weighted sum of means within it, for independent events.
//!
//! `shares` has the rate of each stratum, and `terms` equally many terms for each. A further stratum,
//! whose sum is 0, has the events that are in none.

use super::bernstein::{positive_root, variance_by_pairs};
use super::binomial::clopper_pearson;
use super::bounds::Bounds;
use super::curve::{bernoulli_evidence, variance_evidence};
use super::float::ln;
use super::linear::{linear, weighted_sum};
use super::round::ROUNDING;
use super::summary::Summary;
use super::tally::{Scale, Tally};
use super::term::Term;

/// Each margin that the uniform bound tries is this many times the next.
const MARGIN_STEP: f64 = 1.1;
/// Half of the uniform test's δ goes to so many of the widest margins.
const LIKELY_MARGINS: f64 = 30.0;

/// The sum at the observed shares, as a weighted sum, and then the error of those shares.
pub fn strata_pointwise(shares: &[Tally], terms: &mut [Term], delta: f64) -> Bounds {
    let (each, count) = (terms.len() / shares.len(), shares[0].count as f64);
    let for_term = 0.05 * delta / terms.len() as f64;
    terms.iter_mut().for_each(|term| term.confine(for_term));
    let for_share = 0.05 * delta / (shares.len() + 1) as f64;
    let sums = || {
        terms
            .chunks(each)
            .map(|terms| weighted_sum(terms, Term::confined))
    };
    let values = sums().fold(Bounds::point(0.0), Bounds::hull);
    let centre = sum_at_estimates(shares, terms);
    let span = (values - Bounds::point(values.low)).high;
    let (mut by_box, mut variance) = (Bounds::point(0.0), 0.0);
    for (share, sum) in with_the_rest(shares).zip(sums().chain([Bounds::point(0.0)])) {
        let share = clopper_pearson(share, Scale::TRUTH, for_share);
        let distance = (sum - Bounds::point(centre)).abs().high / span;
        by_box = by_box + share * sum;
        variance += share.high * distance * distance;
    }
    if count == 0.0 {
        return by_box;
    }
    let rate = 2.0 * ln(2.0 / (0.1 * delta)) / count;
    let of_shares = 1.000_001 * span * positive_root(rate / 3.0, rate * variance.min(0.25));

    // The terms with data move to the front, and the others may be anywhere on their scales.
    let (mut with_data, mut rest) = (0, Bounds::point(0.0));
    for position in 0..terms.len() {
        let term = &mut terms[position];
        term.weight *= shares[position / each].sum as f64 / count;
        let whole = weighted_sum(&[*term], |term| term.summary.scale.limits());
        rest = rest.widened(ROUNDING * whole.abs().high);
        if term.summary.count == 0.0 {
            rest = rest + whole;
        } else {
            let Summary { tally, scale, .. } = term.summary;
            *term = Term::new(term.weight, tally, scale, term.two_valued);
            terms.swap(with_data, position);
            with_data += 1;
        }
    }
    if with_data > 0 {
        rest = rest + linear(&mut terms[..with_data], 0.8 * delta);
    }
    rest.widened(of_shares).cut_to(by_box)
}

/// The observed sums at the true shares, and then the error of those sums, which is a reverse martingale.
pub fn strata_uniform(shares: &[Tally], terms: &mut [Term], delta: f64) -> Bounds {
    let (each, for_term) = (terms.len() / shares.len(), 0.2 * delta / terms.len() as f64);
    let for_share = 0.1 * delta / (shares.len() + 1) as f64;
    let range = |terms: &[Term]| terms.iter().map(|it| it.lever().abs()).sum::<f64>();
    let widest = terms
        .chunks(each)
        .map(range)
        .fold(f64::MIN_POSITIVE, f64::max);
    let centre = Bounds::point(sum_at_estimates(shares, terms));
    let (mut by_box, mut observed) = (Bounds::point(0.0), centre);
    // In multiples of `widest`: the variance, the most that one value moves the sum, and what has no data.
    let (mut variance, mut step, mut unknown) = (0.0, 0.0_f64, 0.0);
    for (share, terms) in with_the_rest(shares).zip(terms.chunks(each).chain([&[][..]])) {
        let share = bernoulli_evidence(share, Scale::TRUTH, for_share);
        let mut sum = Bounds::point(0.0);
        for term in terms {
            let (mean, of_one) = confined_always(term, for_term);
            sum = sum + weighted_sum(&[*term], |_| mean);
            let (lever, count) = (share.high * term.lever().abs() / widest, term.summary.count);
            if count == 0.0 {
                unknown += lever;
            } else {
                variance += lever * lever * of_one / count;
                step = step.max(lever / count);
            }
        }
        by_box = by_box + share * sum;
        observed = observed + share * (weighted_sum(terms, Term::observed) - centre);
    }
    let mut margin = 1.0;
    for j in 0..512 {
        let rank = LIKELY_MARGINS + f64::from(j);
        let rate = 2.0 * ln(2.0 * rank * (rank + 1.0) / (LIKELY_MARGINS * 0.7 * delta));
        let needed = unknown + positive_root(rate * step / 3.0, rate * variance);
        if 1.000_001 * needed > margin / MARGIN_STEP {
            break;
        }
        margin /= MARGIN_STEP;
    }
    observed.widened(1.000_001 * margin * widest).cut_to(by_box)
}

/// Bounds on a mean, and on the variance of one share, which ever fail with probability at most `delta`.
fn confined_always(term: &Term, delta: f64) -> (Bounds, f64) {
    let Summary { tally, scale, .. } = term.summary;
    let (mean, by_scatter) = if term.two_valued {
        (bernoulli_evidence(tally, scale, delta), 0.25)
    } else {
        // The bound for the count 2ʲ holds for all later counts at once.
        let doublings = tally.count.max(2).ilog2();
        let chance = 0.5 * delta / f64::from(doublings * (doublings + 1));
        let pairs = tally.count.min(1 << doublings) / 2;
        let variance = variance_by_pairs(&term.summary, pairs, chance);
        (variance_evidence(tally, scale, 0.5 * delta), variance)
    };
    let limits = scale.limits();
    let shares =
        (mean - Bounds::point(limits.low)).widened(scale.cut()) / Bounds::point(scale.width());
    let widest = Bounds::point(0.5).cut_to(shares).low;
    (mean, by_scatter.min(widest * (1.0 - widest) + ROUNDING))
}

/// Any number would do in its place, but the bounds are narrowest about this one.
fn sum_at_estimates(shares: &[Tally], terms: &[Term]) -> f64 {
    let strata = shares.iter().zip(terms.chunks(terms.len() / shares.len()));
    let part = |(share, terms): (&Tally, _)| {
        share.sum as f64 / share.count.max(1) as f64 * weighted_sum(terms, Term::observed).low
    };
    strata.map(part).sum()
}

/// The strata's rates, and then that of being in none.
fn with_the_rest(shares: &[Tally]) -> impl Iterator<Item = Tally> {
    let count = u128::from(shares[0].count);
    let sum = shares
        .iter()
        .fold(count, |rest, share| rest.saturating_sub(share.sum));
    shares.iter().copied().chain([Tally { sum, ..shares[0] }])
}
