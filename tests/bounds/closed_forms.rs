//! The bounds that are formulas.

use std::f64::consts::PI;

use fairc::__private::runtime::{self, Bounds, Windows};

use crate::reference::*;

const UNIT: Bounds = Bounds::new(0.0, 1.0);

#[track_caller]
fn assert_radius(bounds: Bounds, middle: f64, radius: f64) {
    let expected = Bounds::new(middle - radius, middle + radius);
    crate::reference::assert_just_holds(bounds, expected, 1e-11);
}

#[test]
fn hoeffding_and_the_stitched_bound_are_the_papers() {
    let (scores, t) = (tally(SCORE, &[(2.0, 3000), (6.0, 1000)]), 4000.0);
    let hoeffding = |delta: f64| (100.0 / (2.0 * t) * (2.0 / delta).ln()).sqrt();
    assert_radius(
        runtime::hoeffding_pointwise(scores, SCORE, DELTA),
        3.0,
        hoeffding(DELTA),
    );
    let spent = 6.0 * DELTA / (PI * PI * t * t);
    assert_radius(
        runtime::hoeffding_uniform(scores, SCORE, DELTA),
        3.0,
        hoeffding(spent),
    );
    let epochs = 2.0 * (PI * (1.0 + (100.0 * t).ln()) / 6.0_f64.sqrt()).ln();
    let stitched = (1.064 * 100.0 * t * (epochs + (2.0 / DELTA).ln())).sqrt() / t;
    assert_radius(runtime::stitched(scores, SCORE, DELTA), 3.0, stitched);
}

#[test]
fn a_window_average_has_the_papers_error() {
    let (t, tau) = (1e6_f64 + 1.0, 7.45);
    let error = |log: f64| (log * t * 4.0 * 9.0 * tau / (2.0 * (t - 1.0).powi(2))).sqrt();
    let windows = Windows::new(1_000_000, 2, 2, 1_000_001, 0, 9.0 * tau);
    let hits = rate(400_000, 500_000);
    assert_radius(
        windows.pointwise(hits, TRUTH, UNIT, DELTA),
        0.4,
        error((2.0 / DELTA).ln()),
    );
    let log = (PI * PI * t * t / (3.0 * DELTA)).ln();
    assert_radius(
        windows.uniform(hits.ones(), TRUTH, UNIT, DELTA),
        0.5,
        error(log),
    );
}

#[test]
fn gaps_take_up_positions_but_add_no_windows() {
    let windows = Windows::new(8000, 2, 1, 9001, 999, 1.0);
    let deviation = ((2.0 / DELTA).ln() * 10_000.0 * 4.0 / 2.0).sqrt();
    assert_radius(
        windows.pointwise(rate(4000, 8000), TRUTH, UNIT, DELTA),
        0.5,
        deviation / 8000.0,
    );
}

#[test]
fn the_bounds_for_mixing_follow_their_definitions() {
    let (positions, k) = (1_000_000, 16.0_f64);
    let largest = 4.0 / (k + 4.0);
    let pointwise = (0..40).map(|j| {
        let size = 3.0 * 2_f64.powi(j) * ((2.0 / DELTA).ln() / (k * 1e6)).sqrt();
        let weight = 0.5 / f64::from(if j == 39 { 40 } else { (j + 1) * (j + 2) });
        (size.min(largest), weight)
    });
    let uniform = (0..40).map(|j| (largest / 1.6_f64.powi(j), bet_weight(j)));
    let bounds = [
        (
            runtime::mixing_pointwise as fn(_, _, _, _, _) -> _,
            Vec::from_iter(pointwise),
        ),
        (runtime::mixing_uniform, Vec::from_iter(uniform)),
    ];
    let samples: [&[(f64, u64)]; 3] = [
        &[(10.0, 200_000), (0.0, 300_000)],
        &[(10.0, 19_990), (0.0, 10)],
        &[(6.0, 300_000), (7.0, 100_000)],
    ];
    for ((bound, bets), values) in bounds
        .iter()
        .flat_map(|it| samples.map(|values| (it, values)))
    {
        // Against a mean that is too low. For one that is too high, `side` mirrors it and the values.
        let rejects = |m: f64, side: f64| {
            let share = |x: f64| 0.5 + side * (x / 10.0 - 0.5);
            let total = |of: &dyn Fn(f64) -> f64| {
                values
                    .iter()
                    .map(|it| it.1 as f64 * of(share(it.0)))
                    .sum::<f64>()
            };
            let (m, n, sum) = (share(m), total(&|_| 1.0), total(&|x| x));
            let squares = total(&|x| (x - m).powi(2));
            let wealth = bets.iter().map(|&(bet, weight)| {
                let damped = bet / (1.0 + bet * k);
                let first = sum * (damped * (1.0 - m)).ln_1p() + (n - sum) * (-bet * m).ln_1p();
                let second = (bet + damped) * (sum - n * m) / 2.0
                    - (bet - damped) * (n * squares).sqrt() / 2.0
                    + ((-bet).ln_1p() + bet) * squares;
                weight * first.max(second).exp() / (1.0 + bet * (k + 1.0))
            });
            wealth.sum::<f64>() > 1.0 / DELTA
        };
        let bounds: Bounds = bound(tally(SCORE, values), SCORE, positions, k as u64, DELTA);
        let searched = bounds
            .widened(0.1 * half_width(bounds))
            .cut_to(SCORE.limits());
        let left = grid(searched, 1000).filter(|&m| !rejects(m, 1.0) && !rejects(m, -1.0));
        assert_just_holds(bounds, hull(left), 0.01);
    }
}
