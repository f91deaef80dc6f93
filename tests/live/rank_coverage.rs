//! The intervals of quantiles, cut rates, `auc` and guarded extremes miss no more often than δ.

use fairc::__private::events::Batch;
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::runtime::{Interval, Scale, Tally, clopper_pearson};
use rand::{RngExt, SeedableRng};

use crate::streams::{Random, monitor};

const DELTA: f64 = 0.2;
const RUNS: u64 = 100;
/// With a true rate of δ, more runs than this miss with a chance under 0.1%.
const MOST_MISSES: usize = 33;

/// Draws whether the group is B, `x` and `y`.
type Draw = fn(&mut Random) -> [f64; 3];

/// B has 3%. Four values, and the median falls exactly between two of them. `y` is as likely as x / 4.
const HEAVY_TIES: Draw = |random| {
    let x = [1.0, 1.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0, 3.0, 4.0][random.random_range(0..10)];
    [
        random.random_bool(0.03).into(),
        x,
        random.random_bool(x / 4.0).into(),
    ]
};
const OF_HEAVY_TIES: [(&str, f64); 8] = [
    ("median(x)", 2.0),
    ("quantile(0.9, x | B)", 3.0),
    ("P(x > median(x) | A)", 0.5),
    ("quantile(0.6, x)", 3.0),
    (
        "P(y | x >= quantile(0.3, x))",
        (0.3 * 0.5 + 0.4 * 0.75 + 0.1) / 0.8,
    ),
    (
        "P(y | in_quantiles(x, 0, 0.25))",
        (0.2 * 0.25 + 0.05 * 0.5) / 0.25,
    ),
    (
        "P(y | in_quantiles(x, 0.45, 0.95))",
        (0.05 * 0.5 + 0.4 * 0.75 + 0.05) / 0.5,
    ),
    // Positives have 0.05, 0.15, 0.3 and 0.1 at the four values, and negatives 0.15, 0.15, 0.1 and 0.
    (
        "auc(x, y)",
        (0.05 * 0.075 + 0.15 * 0.225 + 0.3 * 0.35 + 0.1 * 0.4) / (0.6 * 0.4),
    ),
];

/// x is 1/u² for a uniform u, so it has no mean. `y` is as likely as 1 − u.
const LONG_TAIL: Draw = |random| {
    let u: f64 = random.random();
    [
        random.random_bool(0.03).into(),
        (1.0 / (u * u)).min(1e12),
        random.random_bool(1.0 - u).into(),
    ]
};
const OF_LONG_TAIL: [(&str, f64); 6] = [
    ("median(x)", 4.0),
    ("quantile(0.99, x)", 1e4),
    ("median(x | A) - median(x | B)", 0.0),
    ("P(y | in_quantiles(x, 0.25, 0.5))", 0.375),
    ("P(in_quantiles(x, 0.75, 1) | y)", 1.0 - 0.75 * 0.75),
    ("auc(x, y | A)", 5.0 / 6.0),
];

/// B has a tenth, close around the median of all. So its rate turns on where the median is.
const AROUND_THE_MEDIAN: Draw = |random| {
    let is_b = random.random_bool(0.1);
    [
        is_b.into(),
        random.random_range(if is_b { 4.9..5.1 } else { 0.0..10.0 }),
        0.0,
    ]
};

/// A fifth of the values are so close around the median that rounding puts them in one bin. Among
/// those, `y` holds of the higher half.
const CLUSTERED: Draw = |random| {
    let (u, is_close): (f64, _) = (random.random(), random.random_bool(0.2));
    let x = if is_close {
        5.1 + 1e-9 * (u - 0.5)
    } else {
        10.2 * u
    };
    [is_close.into(), x, (u > 0.5).into()]
};

fn blank(guarantee: &str, items: impl Iterator<Item = impl std::fmt::Display>) -> Monitor {
    let items = items
        .enumerate()
        .map(|(at, item)| format!("measure m{at} = {item}\n"));
    monitor(&format!(
        "event {{ g: {{ A, B }}, x: real in [0, 1e12], y: bool }} assume independent confidence 80% {guarantee} {}",
        String::from_iter(items)
    ))
}

/// One run's intervals at each look.
fn run(blank: &Monitor, draw: Draw, looks: &[u64], seed: u64) -> Vec<Vec<Interval>> {
    let (mut monitor, program, random) = (
        blank.fresh(0),
        blank.program(),
        &mut Random::seed_from_u64(seed),
    );
    let look = |&events: &u64| {
        let mut batch = Batch::new(&program.schema);
        (monitor.events()..events).for_each(|_| batch.push_numbers(&program.schema, &draw(random)));
        monitor.observe(&batch).unwrap();
        let intervals = evaluate(program, &monitor.counts()).intervals;
        program
            .measures
            .iter()
            .map(|item| intervals[item.entries[0].0])
            .collect()
    };
    looks.iter().map(look).collect()
}

fn holds(interval: Interval, truth: f64) -> bool {
    (interval.low..=interval.high).contains(&truth)
}

#[track_caller]
fn assert_covers(guarantee: &str, looks: &[u64], draw: Draw, truths: &[(&str, f64)]) {
    let blank = blank(guarantee, truths.iter().map(|it| it.0));
    let runs = Vec::from_iter((0..RUNS).map(|seed| run(&blank, draw, looks, seed)));
    for (at, (item, truth)) in truths.iter().enumerate() {
        let misses = runs
            .iter()
            .filter(|run| run.iter().any(|look| !holds(look[at], *truth)))
            .count();
        assert!(
            misses <= MOST_MISSES,
            "{item}, {guarantee} at {looks:?}: {misses} of {RUNS}"
        );
    }
}

#[test]
fn with_heavy_ties_long_tails_and_tiny_groups() {
    let near_the_median = [("P(x > median(x) | B)", 0.5)];
    for (draw, truths) in [
        (HEAVY_TIES, &OF_HEAVY_TIES[..]),
        (LONG_TAIL, &OF_LONG_TAIL),
        (AROUND_THE_MEDIAN, &near_the_median),
    ] {
        assert_covers("pointwise", &[20], draw, truths);
        assert_covers("pointwise", &[1000], draw, truths);
        assert_covers("uniform", &[3, 10, 30, 100, 300, 1000], draw, truths);
    }
}

#[test]
fn the_intervals_close_in_on_the_true_values() {
    for (draw, truths) in [
        // No sample can place a quantile that falls exactly between two values, as the first three do.
        (HEAVY_TIES, &OF_HEAVY_TIES[3..]),
        (LONG_TAIL, &OF_LONG_TAIL),
    ] {
        let blank = blank("uniform", truths.iter().map(|it| it.0));
        for (interval, (item, truth)) in run(&blank, draw, &[90_000], 0)[0].iter().zip(truths) {
            let is_narrow =
                interval.high - interval.low < if *truth == 0.0 { 2.0 } else { 0.6 * truth };
            assert!(
                holds(*interval, *truth) && is_narrow,
                "{item}: {interval:?}"
            );
        }
    }
}

#[test]
fn with_a_rounded_histogram() {
    let truths = [
        ("median(x)", 5.1),
        ("P(x > median(x) | B)", 0.5),
        ("auc(x, y)", 1.0),
    ];
    for guarantee in ["pointwise", "uniform"] {
        let blank = blank(guarantee, truths.iter().map(|it| it.0));
        let runs =
            Vec::from_iter((0..10).map(|seed| run(&blank, CLUSTERED, &[260_000], seed).remove(0)));
        // Rounding moves each estimate by far more than chance does.
        assert!(runs.iter().all(
            |run| (run[0].estimate.unwrap() - 5.1).abs() > 1e-8 && run[2].estimate < Some(0.99)
        ));
        for (at, (item, truth)) in truths.iter().enumerate() {
            assert!(runs.iter().all(|run| holds(run[at], *truth)), "{item}");
        }
    }
}

#[test]
fn a_cut_rate_misses_too_often_if_the_median_is_taken_as_known() {
    let blank = blank("pointwise", ["P(x > median(x) | B)", "P(B)"].iter());
    let misses = (0..RUNS).filter(|&seed| {
        let [rate, share] = [0, 1].map(|at| {
            run(&blank, AROUND_THE_MEDIAN, &[1000], seed)[0][at]
                .estimate
                .unwrap()
        });
        let (count, sum) = (
            (1000.0 * share).round() as u64,
            (1000.0 * share * rate).round() as u128,
        );
        !clopper_pearson(
            Tally {
                count,
                sum,
                squares: 0,
            },
            Scale::TRUTH,
            DELTA,
        )
        .holds(0.5)
    });
    assert!(misses.count() > MOST_MISSES);
}

/// B has exactly the guard's share, and the higher rate. The target is B's rate in just the runs where it passes.
#[test]
fn with_a_group_at_the_edge_of_a_guard() {
    let draw: Draw = |random| {
        let is_b = random.random_bool(0.02);
        [
            is_b.into(),
            0.0,
            random.random_bool(if is_b { 0.7 } else { 0.3 }).into(),
        ]
    };
    let extreme = |name| format!("{name}(h in g, P(g == h) >= 0.02: P(y | g == h))");
    let items = [
        "P(B)".to_owned(),
        extreme("max"),
        format!("{} / {}", extreme("min"), extreme("max")),
    ];
    for (guarantee, looks) in [
        ("pointwise", &[2000][..]),
        ("uniform", &[50, 100, 200, 400, 800, 2000]),
    ] {
        let blank = blank(guarantee, items.iter());
        let runs = Vec::from_iter((0..RUNS).map(|seed| run(&blank, draw, looks, seed)));
        let has_passed = |look: &Vec<Interval>| look[0].estimate >= Some(0.02);
        assert!(
            (30..70).contains(
                &runs
                    .iter()
                    .filter(|run| run.last().is_some_and(has_passed))
                    .count()
            )
        );
        for (at, truths) in [(1, [0.3, 0.7]), (2, [1.0, 0.3 / 0.7])] {
            let misses =
                |look: &Vec<Interval>| !holds(look[at], truths[usize::from(has_passed(look))]);
            assert!(runs.iter().filter(|run| run.iter().any(misses)).count() <= MOST_MISSES);
        }
    }
}
