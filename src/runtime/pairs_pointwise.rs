//! A highest mean against a lowest, from one-sided tests of pairs of independent means.

use super::bounds::Bounds;
use super::float::ln;
use super::linear::{lowest_ratio, rejects_ratio};
use super::normal::normal_quantile;
use super::pairs::{Anchor, Pairing, Rival};
use super::sum_test::{Inequality, SumTest};
use super::term::Term;

/// So many pairs for each group get a test of their own. Any further ones keep their loose bounds.
const TESTS_PER_GROUP: usize = 32;

/// The terms' weights are 1.
pub fn pairs_pointwise(rivals: &mut [Rival<Term>], pairing: Pairing, delta: f64) -> Bounds {
    // The groups' own intervals bound their variances, and are the better bound beside a tiny group.
    // That matters less the more a fixed pair gains on them, which grows with the groups.
    let own_share = match pairing.is_fixed {
        true => (0.6 / rivals.len() as f64).clamp(0.04, 0.2),
        false => 0.5,
    };
    let (rest, pairs) = ((1.0 - own_share) * delta, pairing.pair_count(rivals.len()));
    // With no anchor, either group of a pair may be tried as the high one.
    let orders = if pairing.anchor == Anchor::Neither {
        2.0
    } else {
        1.0
    };
    let chances = if pairing.is_fixed {
        [0.4 * rest / (orders * pairs), 0.6 * rest]
    } else {
        [0.5 * rest / pairs; 2]
    };
    let are_rates = rivals.iter().all(|rival| rival.mean.two_valued);
    let [inner, outer] = chances.map(|chance| match are_rates {
        true => Inequality::Normal(normal_quantile(ln(chance))),
        false => Inequality::Bernstein(-2.0 * ln(chance)),
    });
    let own = own_share * delta / rivals.len() as f64;
    for rival in rivals.iter_mut() {
        rival.mean.confine(own);
        (rival.own, rival.estimate) = (rival.mean.confined(), rival.mean.observed().low);
        rival.loose = loose_bounds(rival.mean, outer);
    }
    let least = pairing
        .likeliest(rivals, -1.0)
        .map_or(f64::NEG_INFINITY, |(high, low)| {
            // With the two in each other's places, a difference changes its sign and a ratio is inverted.
            let swapped = most_by_test(rivals[low].mean, rivals[high].mean, pairing, inner);
            match pairing.is_ratio {
                true => pairing.apart((-swapped).max(0.0), 1.0).low,
                false => -swapped,
            }
        });
    pairing.of_apart(rivals, least, most_of_any_pair(rivals, pairing, outer))
}

/// A pair's deviation is at most the sum of these of its two groups.
fn loose_bounds(term: Term, inequality: Inequality) -> Bounds {
    if term.summary.count == 0.0 {
        return term.confined();
    }
    let [below, above] =
        [-1.0, 1.0].map(|side| SumTest::new(&[term], inequality, side).loose_deviation());
    term.observed() + Bounds::new(-below, above)
}

/// Starts with the likeliest pair, and tests only those whose loose bounds reach past the most so far.
fn most_of_any_pair(rivals: &[Rival<Term>], pairing: Pairing, inequality: Inequality) -> f64 {
    let Some((high, low)) = pairing.likeliest(rivals, 1.0) else {
        return f64::NEG_INFINITY;
    };
    let untested = |high: &Rival<Term>, low: &Rival<Term>| {
        let by_own = pairing.apart(high.own.high, low.own.low).high;
        by_own.min(pairing.apart(high.loose.high, low.loose.low).high)
    };
    let tested = |high: &Rival<Term>, low: &Rival<Term>| {
        most_by_test(high.mean, low.mean, pairing, inequality).min(untested(high, low))
    };
    let lowest = pairing.lows(rivals).map(|low| rivals[low].loose.low);
    let lowest = lowest.fold(f64::INFINITY, f64::min);
    let mut most = tested(&rivals[high], &rivals[low]);
    let mut tests_left = TESTS_PER_GROUP * rivals.len();
    for first in pairing.highs(rivals) {
        let high = &rivals[first];
        if pairing.apart(high.loose.high, lowest).high <= most {
            continue;
        }
        for low in pairing.lows(rivals).filter(|&low| low != first) {
            let (low, loose) = (&rivals[low], untested(high, &rivals[low]));
            if loose <= most {
                continue;
            }
            if tests_left == 0 {
                most = loose;
                continue;
            }
            tests_left -= 1;
            // One test at the ratio so far is far quicker than a search for the pair's own.
            let can_skip = pairing.is_ratio && most < 0.0 && have_data(high.mean, low.mean);
            if !(can_skip && rejects_ratio(low.mean, high.mean, inequality, -most)) {
                most = most.max(tested(high, low));
            }
        }
    }
    most
}

/// The most that one pair is apart.
fn most_by_test(high: Term, mut low: Term, pairing: Pairing, inequality: Inequality) -> f64 {
    if !have_data(high, low) {
        return f64::INFINITY;
    }
    if pairing.is_ratio {
        return -lowest_ratio(low, high, inequality);
    }
    low.weight = -1.0;
    let deviation = SumTest::new(&[high, low], inequality, 1.0).deviation();
    (high.observed() - low.observed()).widened(deviation).high
}

fn have_data(high: Term, low: Term) -> bool {
    high.summary.count > 0.0 && low.summary.count > 0.0
}
