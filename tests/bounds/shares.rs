//! The coverage of measures whose weights the counts decide: a group against everyone, and strata.

use fairc::__private::runtime::{self, Bounds, Tally, Term};
use rand::RngExt;

use crate::audit::{Audit, POINTWISE};
use crate::outcomes::{Look, Misses, chances_of_two_groups, two_groups};
use crate::reference::*;

const EVENTS: u64 = 36;
/// The first group's share, and both rates.
const POPULATIONS: [(f64, [f64; 2]); 6] = [
    (0.5, [0.5, 0.5]),
    (0.7, [0.9, 0.1]),
    (0.5, [1.0, 0.0]),
    (0.03, [0.5, 0.97]),
    (0.97, [0.3, 0.8]),
    (0.3, [0.05, 0.4]),
];

#[test]
fn two_groups_are_covered_exactly() {
    type Truth = fn(f64, [f64; 2]) -> f64;
    let measures: [(&str, Truth); 4] = [
        ("a - P(granted)", |s, [p, q]| (1.0 - s) * (p - q)),
        ("a / P(granted)", |s, [p, q]| p / (s * p + (1.0 - s) * q)),
        ("P(A) * a + P(B) * b", |s, [p, q]| s * p + (1.0 - s) * q),
        (
            "2 * a * P(A | granted) / (a + P(A | granted))",
            |s, [p, q]| 2.0 * s * p / (s + s * p + (1.0 - s) * q),
        ),
    ];
    let items = (0..)
        .zip(measures)
        .map(|(at, it)| format!("measure m{at} = {}\n", it.0));
    let items = String::from_iter(items);
    for (settings, kept) in [(POINTWISE, 0.35), ("assume independent", 0.2)] {
        let audit = Audit::of_rates(settings, &items);
        let reports = Vec::from_iter(two_groups(EVENTS).map(|groups| audit.read_groups(&groups)));
        for (at, (formula, truth)) in measures.into_iter().enumerate() {
            let misses = POPULATIONS.map(|(share, rates)| {
                let looks = reports.iter().map(|report| {
                    let interval = report.interval(&format!("m{at}"));
                    vec![Look {
                        bounds: Bounds::new(interval.low, interval.high),
                        estimate: interval.estimate.unwrap_or(f64::NAN),
                        truth: truth(share, rates),
                    }]
                });
                Misses::of(
                    kept,
                    chances_of_two_groups(EVENTS, share, rates)
                        .into_iter()
                        .zip(looks),
                )
            });
            Misses::worst(misses).assert_calibrated(&format!("{formula}, {settings}"));
        }
    }
}

/// Each stratum's share, and the chance of a high value in each of its two groups. A tenth is in none.
const STRATA: [(f64, [f64; 2]); 5] = [
    (0.5, [0.6, 0.5]),
    (0.39, [0.2, 0.7]),
    (0.008, [1.0, 0.0]),
    (0.0015, [0.0, 1.0]),
    (0.0005, [0.5, 0.5]),
];

#[test]
fn tiny_strata_are_covered() {
    type Bound = fn(&[Tally], &mut [Term], f64) -> Bounds;
    let bounds = [
        ("pointwise", runtime::strata_pointwise as Bound, &[4000][..]),
        (
            "uniform",
            runtime::strata_uniform,
            &[30, 250, 1000, 2000, 4000],
        ),
    ];
    for ((name, bound, times), two_valued) in bounds.iter().flat_map(|it| [(it, true), (it, false)])
    {
        // Values are 0 or 10, or else 3 or 9.
        let (low, rise) = if two_valued { (0.0, 10.0) } else { (3.0, 6.0) };
        let truth = rise
            * STRATA
                .iter()
                .map(|(share, [p, q])| share * (p - q))
                .sum::<f64>();
        let misses = Misses::simulated(0.15, 200, |random| {
            let (mut cells, mut looks) = ([[(0, 0); 2]; STRATA.len()], Vec::new());
            for events in 1..=4000 {
                let (mut rest, group) = (random.random::<f64>(), random.random_range(0..2));
                let is_it = |stratum: &(f64, _)| {
                    rest -= stratum.0;
                    rest < 0.0
                };
                if let Some(stratum) = STRATA.iter().position(is_it) {
                    cells[stratum][group].0 +=
                        u64::from(random.random_bool(STRATA[stratum].1[group]));
                    cells[stratum][group].1 += 1;
                }
                if !times.contains(&events) {
                    continue;
                }
                let shares = cells.map(|[a, b]| rate(a.1 + b.1, events));
                let term = |weight, (highs, count): (u64, u64)| {
                    let values = tally(SCORE, &[(low + rise, highs), (low, count - highs)]);
                    Term::new(weight, values, SCORE, two_valued)
                };
                let mut terms = cells.map(|[a, b]| [term(1.0, a), term(-1.0, b)]);
                let bounds = bound(&shares, terms.as_flattened_mut(), DELTA);
                // Empty cells leave no estimate, so the middle stands in.
                looks.push(Look {
                    bounds,
                    estimate: bounds.low + half_width(bounds),
                    truth,
                });
            }
            looks
        });
        misses.assert_calibrated(&format!("strata, {name}, two values {two_valued}"));
    }
}
