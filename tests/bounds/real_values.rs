//! Weighted means, and real values under `nothing`: against their definitions, and their coverage.

use fairc::__private::runtime::{self, Bounds, Scale, Tally};
use rand::RngExt;

use crate::outcomes::{Look, Misses, chances_of_two_groups, two_groups};
use crate::reference::*;

/// A weight, a value, and how many events have them.
type Cell = (f64, f64, u64);

fn whole_scale(low: f64, high: f64) -> Scale {
    Scale {
        offset: low as i64,
        span: (high - low) as u64,
        unit: 1.0,
    }
}

/// For whole weights up to `heaviest`, and whole values from `low` to `high`.
fn weighted(cells: &[Cell], heaviest: f64, (low, high): (f64, f64)) -> Bounds {
    let sums = |power: i32, is_valued: bool| -> (Tally, Scale) {
        let of = |w: f64, x: f64| w.powi(power) * if is_valued { x } else { 1.0 };
        let scale = whole_scale(of(heaviest, low).min(0.0), of(heaviest, high));
        (
            tally(
                scale,
                &Vec::from_iter(cells.iter().map(|it| (of(it.0, it.1), it.2))),
            ),
            scale,
        )
    };
    let cross = ((low, high) != (0.0, 1.0)).then(|| sums(2, true));
    runtime::weighted_curve(sums(1, true), sums(1, false), cross, whole_scale(low, high))
        .interval(DELTA)
}

fn weighted_estimate(cells: &[Cell]) -> f64 {
    let total = |of: fn(&Cell) -> f64| {
        cells
            .iter()
            .map(|it| it.0 * of(it) * it.2 as f64)
            .sum::<f64>()
    };
    total(|it| it.1) / total(|_| 1.0)
}

#[test]
fn a_weighted_interval_holds_every_mean_that_its_evidence_leaves() {
    // The last number is how much wider it may be: both ends take the squares of the worse side.
    let samples: [(&[Cell], (f64, f64), f64); 4] = [
        (
            &[
                (1.0, 1.0, 9000),
                (1.0, 0.0, 3000),
                (9.0, 1.0, 200),
                (10.0, 0.0, 700),
            ],
            (0.0, 1.0),
            0.04,
        ),
        (
            &[
                (2.0, -3.0, 5000),
                (7.0, 4.0, 2500),
                (10.0, 7.0, 100),
                (0.0, 7.0, 900),
            ],
            (-3.0, 7.0),
            0.04,
        ),
        (
            &[(10.0, 1002.0, 800), (10.0, 1009.0, 300)],
            (1000.0, 1010.0),
            0.04,
        ),
        (&[(1.0, 0.0, 300), (10.0, 1.0, 2)], (0.0, 1.0), 0.3),
    ];
    for (cells, (low, high), excess) in samples {
        let evidence = |r: f64| {
            let scaled = |cell: &Cell| cell.0 / 10.0 * (cell.1 - r) / (high - low);
            let [first, second] = [1, 2].map(|k| {
                cells
                    .iter()
                    .map(|it| it.2 as f64 * scaled(it).powi(k))
                    .sum::<f64>()
            });
            mixture(0.8, |bet| {
                bet * first + ((-bet.abs()).ln_1p() + bet.abs()) * second
            })
        };
        let left = grid(Bounds::new(low, high), 10_000).filter(|&r| evidence(r) <= -DELTA.ln());
        assert_just_holds(weighted(cells, 10.0, (low, high)), hull(left), excess);
    }
}

#[test]
fn one_huge_weight_is_covered_exactly() {
    // The first group weighs 1,000 and the second 1. In most samples the rarest is never seen.
    let cells = |[a, b]: [(u64, u64); 2]| {
        [
            (1000.0, 1.0, a.0),
            (1000.0, 0.0, a.1 - a.0),
            (1.0, 1.0, b.0),
            (1.0, 0.0, b.1 - b.0),
        ]
    };
    let reports = two_groups(50)
        .map(cells)
        .map(|it| (weighted(&it, 1000.0, (0.0, 1.0)), weighted_estimate(&it)));
    let reports = Vec::from_iter(reports);
    for (share, [p, q]) in [(0.005, [1.0, 0.1]), (0.02, [0.0, 0.9]), (0.6, [0.5, 0.0])] {
        let truth = (1000.0 * share * p + (1.0 - share) * q) / (1000.0 * share + 1.0 - share);
        let looks = reports.iter().map(|&(bounds, estimate)| {
            vec![Look {
                bounds,
                estimate,
                truth,
            }]
        });
        let runs = chances_of_two_groups(50, share, [p, q])
            .into_iter()
            .zip(looks);
        Misses::of(0.2, runs).assert_calibrated(&format!("a huge weight in {share}"));
    }
}

#[test]
fn weights_that_follow_the_values_are_covered_in_long_runs() {
    let kinds = [
        (1.0, 2.0, 0.6),
        (3.0, 9.0, 0.3),
        (8.0, 0.0, 0.095),
        (20.0, 10.0, 0.005),
    ];
    let truth = weighted_estimate(&kinds.map(|(w, x, chance)| (w, x, (1000.0 * chance) as u64)));
    let misses = Misses::simulated(0.3, 200, |random| {
        let (mut cells, mut looks) = (kinds.map(|(w, x, _)| (w, x, 0)), Vec::new());
        for events in 1..=16_384_u32 {
            let draw = random.random::<f64>();
            cells[[0.6, 0.9, 0.995].partition_point(|&edge| edge < draw)].2 += 1;
            if events.is_power_of_two() {
                let (bounds, estimate) = (
                    weighted(&cells, 20.0, (0.0, 10.0)),
                    weighted_estimate(&cells),
                );
                looks.push(Look {
                    bounds,
                    estimate,
                    truth,
                });
            }
        }
        looks
    });
    misses.assert_calibrated("weights, a whole run");
}

#[test]
fn centres_follow_their_definition() {
    let halves = [0.0, 1.0 / 32.0, 1.0 / 16.0, 0.125, 0.25];
    let centres = [&halves[..], &[0.5], &halves.map(|it| 1.0 - it)].concat();
    let samples: [&[(f64, u64)]; 4] = [
        &[(0.0, 3000), (1.0, 5000), (10.0, 10)],
        &[(7.0, 20_000), (8.0, 30_000)],
        &[(0.0, 400), (10.0, 300), (5.0, 1)],
        &[(3.0, 12)],
    ];
    for values in samples {
        let total = |of: &dyn Fn(f64) -> f64| {
            values
                .iter()
                .map(|&(x, n)| n as f64 * of(x / 10.0))
                .sum::<f64>()
        };
        let (count, sum) = (total(&|_| 1.0), total(&|x| x));
        let squares = Vec::from_iter(centres.iter().map(|c| total(&|x| (x - c).powi(2))));
        let wealth = |m: f64| {
            let by_sum = mixture(3.0, |bet| bet * sum - count * (m * bet.exp_m1()).ln_1p());
            let about = |squares| {
                mixture(0.8, |bet| {
                    bet * (sum - count * m) + ((-bet.abs()).ln_1p() + bet.abs()) * squares
                })
            };
            0.78 * by_sum.exp() + squares.iter().map(|it| 0.02 * about(it).exp()).sum::<f64>()
        };
        let bounds = runtime::centred_evidence(tally(SCORE, values), SCORE, DELTA);
        let searched = bounds
            .widened(0.1 * half_width(bounds))
            .cut_to(SCORE.limits());
        let left = grid(searched, 400).filter(|&m| wealth(m / 10.0) <= 1.0 / DELTA);
        assert_just_holds(bounds, hull(left), 0.05);
        let by_sum = runtime::bernoulli_evidence(tally(SCORE, values), SCORE, DELTA);
        assert!(half_width(bounds) <= 1.04 * half_width(by_sum));
    }
}

#[test]
fn centres_cover_a_mean_that_drifts_and_steers() {
    // Each gives the chance of the higher of two values, from the event's number and the error so far.
    type Draw = fn(u32, f64) -> f64;
    let drifts: [(&str, Draw); 3] = [
        ("steady", |_, _| 0.5),
        ("waves", |events, _| {
            0.5 + 0.45 * (f64::from(events) / 300.0).sin()
        }),
        ("steering", |_, error| if error > 0.0 { 0.5 } else { 0.02 }),
    ];
    for (name, drift) in drifts {
        let misses = Misses::simulated(0.25, 200, |random| {
            let (mut highs, mut expected, mut looks) = (0, 0.0, Vec::new());
            for events in 1..=8192_u32 {
                let chance = drift(events, highs as f64 - expected);
                (highs, expected) = (
                    highs + u64::from(random.random_bool(chance)),
                    expected + chance,
                );
                if events.is_power_of_two() {
                    let values = tally(SCORE, &[(4.0, highs), (1.0, u64::from(events) - highs)]);
                    let [estimate, truth] =
                        [highs as f64, expected].map(|it| 1.0 + 3.0 * it / f64::from(events));
                    looks.push(Look {
                        bounds: runtime::centred_evidence(values, SCORE, DELTA),
                        estimate,
                        truth,
                    });
                }
            }
            looks
        });
        misses.assert_calibrated(&format!("centres, {name}"));
    }
}
