//! Quantiles, cut rates and `auc` equal plain computations, however the events are split.

use fairc::__private::calendar::Period;
use fairc::__private::events::Batch;
use fairc::__private::interpret::{Counts, Monitor, MonitorError, evaluate};
use fairc::__private::runtime::Interval;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::streams::{Random, monitor};

const SPEC: &str =
    "event { at: time, g: { A, B }, x: real in [-1000, 1000], y: bool } assume independent
    measure middle = median(x | A)
    measure tenth = quantile(0.1, x)
    measure scoring = P(x > median(x) | A)
    measure low_among = P(y | x <= quantile(0.3, x | B))
    measure second_quarter = P(A | in_quantiles(x, 0.25, 0.5))
    measure ranking = auc(x, y | B)";

/// The time, whether the group is B, `x` and `y`.
type Row = [f64; 4];

/// `distinct` says about how many values of `x` there are.
fn rows(count: usize, distinct: i64, random: &mut Random) -> Vec<Row> {
    let row = |_| {
        let x = random.random_range(-distinct..distinct) as f64 * (100.0 / distinct as f64);
        let (is_b, y) = (random.random_bool(0.5), random.random_bool(0.5 + x / 250.0));
        [
            f64::from(random.random_range(0..2)) * 86_400e6,
            is_b.into(),
            x,
            y.into(),
        ]
    };
    (0..count).map(row).collect()
}

fn counted(blank: &Monitor, rows: &[Row]) -> Monitor {
    let (mut monitor, schema) = (blank.fresh(0), &blank.program().schema);
    let mut batch = Batch::new(schema);
    rows.iter().for_each(|row| batch.push_numbers(schema, row));
    monitor.observe(&batch).unwrap();
    monitor
}

fn intervals(monitor: &Monitor, counts: &Counts) -> Vec<Interval> {
    let all = evaluate(monitor.program(), counts).intervals;
    Vec::from_iter(
        monitor
            .program()
            .measures
            .iter()
            .map(|item| all[item.entries[0].0]),
    )
}

fn plain_quantile<'a>(rows: impl Iterator<Item = &'a Row>, level: f64) -> f64 {
    let mut values = Vec::from_iter(rows.map(|row| row[2]));
    values.sort_by(f64::total_cmp);
    let position = level * (values.len() - 1) as f64;
    let [low, high] = [position.floor(), position.ceil()].map(|rank| values[rank as usize]);
    low + (high - low) * position.fract()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn plain_estimates(rows: &[Row]) -> [f64; 6] {
    let of = |is_b: f64| rows.iter().filter(move |row| row[1] == is_b);
    let (median, cut) = (
        plain_quantile(rows.iter(), 0.5),
        plain_quantile(of(1.0), 0.3),
    );
    // The part of each row's tie that lies between the ranks of the second quarter.
    let count = rows.len() as f64;
    let in_quarter = |row: &Row| {
        let ranks = [f64::lt, f64::le]
            .map(|test| rows.iter().filter(|it| test(&it[2], &row[2])).count() as f64);
        (ranks[1].min(0.5 * count) - ranks[0].max(0.25 * count)).max(0.0) / (ranks[1] - ranks[0])
    };
    let scores = |y: f64| of(1.0).filter(move |row| row[3] == y).map(|row| row[2]);
    let pairs = scores(1.0)
        .flat_map(|a| scores(0.0).map(move |b| f64::from(a > b) + 0.5 * f64::from(a == b)));
    [
        plain_quantile(of(0.0), 0.5),
        plain_quantile(rows.iter(), 0.1),
        mean(of(0.0).map(|row| f64::from(row[2] > median))),
        mean(rows.iter().filter(|row| row[2] <= cut).map(|row| row[3])),
        of(0.0).map(in_quarter).sum::<f64>() / (0.25 * count),
        mean(pairs),
    ]
}

#[track_caller]
fn assert_plain(intervals: Vec<Interval>, rows: &[Row]) {
    for (position, (interval, expected)) in intervals.iter().zip(plain_estimates(rows)).enumerate()
    {
        assert!(
            (interval.estimate.unwrap() - expected).abs() < 1e-9,
            "{position}: {interval:?} {expected}"
        );
    }
}

#[test]
fn estimates_are_the_plain_ones_in_all_and_in_each_period() {
    let mut blank = monitor(SPEC);
    blank.count_periods(Period::Day).unwrap();
    for seed in 0..12 {
        let random = &mut Random::seed_from_u64(seed as u64);
        let rows = rows(
            [90, 701, 1200][seed % 3],
            [1, 4, 50, 1 << 40][seed % 4],
            random,
        );
        let (first, rest) = rows.split_at(rows.len() / 3);
        let mut monitor =
            Monitor::restore(blank.program().clone(), &counted(&blank, first).save()).unwrap();
        monitor.merge(&counted(&blank, rest)).unwrap();
        assert_plain(intervals(&monitor, &monitor.counts()), &rows);
        for (times, counts) in monitor.periods() {
            let own = rows.iter().filter(|row| times.contains(&(row[0] as i64)));
            assert_plain(intervals(&monitor, &counts), &Vec::from_iter(own.copied()));
        }
    }
}

#[test]
fn any_split_in_any_order_gives_the_state_of_one_pass() {
    let (blank, random) = (monitor(SPEC), &mut Random::seed_from_u64(1));
    for (count, is_rounded) in [
        (3000, false),
        (100_000, false),
        (100_001, true),
        (260_000, true),
    ] {
        let mut rows = rows(count, 1 << 50, random);
        let (whole, mut merged) = (counted(&blank, &rows), blank.fresh(0));
        assert_eq!(
            whole.counts().ranks.iter().any(|it| it.is_rounded()),
            is_rounded
        );
        let exact = plain_quantile(rows.iter(), 0.1);
        let tenth = intervals(&whole, &whole.counts())[1];
        assert!((tenth.estimate.unwrap() - exact).abs() < if is_rounded { 0.02 } else { 1e-9 });
        rows.shuffle(random);
        let mut rest = &rows[..];
        for length in [0, 1, count / 2, 700, count] {
            let piece = counted(&blank, rest.split_off(..length.min(rest.len())).unwrap());
            merged
                .merge(&Monitor::restore(blank.program().clone(), &piece.save()).unwrap())
                .unwrap();
        }
        assert!(merged.save() == whole.save(), "{count}");
    }
}

#[test]
fn a_counted_row_is_as_many_rows() {
    let (blank, random) = (monitor(SPEC), &mut Random::seed_from_u64(2));
    let (rows, mut table) = (rows(60, 9, random), blank.fresh(0));
    let mut batch = Batch::new(&blank.program().schema);
    rows.iter()
        .for_each(|row| batch.push_numbers(&blank.program().schema, row));
    batch.counts = (0..60).map(|row| row % 4).collect();
    table.observe(&batch).unwrap();
    let repeated = rows
        .iter()
        .zip(&batch.counts)
        .flat_map(|(row, &count)| vec![*row; count as usize]);
    assert_eq!(
        table.counts(),
        counted(&blank, &Vec::from_iter(repeated)).counts()
    );
}

#[test]
fn a_state_serves_another_level_and_not_another_value() {
    let spec = |measure| {
        monitor(&format!(
            "event {{ at: time, g: {{ A, B }}, x: real in [-1000, 1000], y: bool }} assume independent measure m = {measure}"
        ))
    };
    let rows = rows(200, 50, &mut Random::seed_from_u64(3));
    let state = counted(&spec("median(x)"), &rows).save();
    let resumed = Monitor::restore(spec("quantile(0.9, x)").program().clone(), &state).unwrap();
    let estimate = intervals(&resumed, &resumed.counts())[0].estimate.unwrap();
    assert!((estimate - plain_quantile(rows.iter(), 0.9)).abs() < 1e-9);
    let refused = Monitor::restore(spec("median(abs(x))").program().clone(), &state);
    assert_eq!(
        refused.unwrap_err(),
        MonitorError::NeverCounted(vec!["the values of abs(x)".to_owned()])
    );
}

/// For 100 values, tables of the binomial give the 40th and the 61st at 95%.
#[test]
fn the_intervals_of_a_median_and_of_auc_are_the_textbook_ones() {
    let blank = monitor(&format!("{SPEC} confidence 95% pointwise"));
    let ordered = Vec::from_iter((1..=100).map(|x| [0.0, 0.0, f64::from(x), 0.0]));
    let monitor = counted(&blank, &ordered);
    let middle = intervals(&monitor, &monitor.counts())[0];
    assert_eq!(
        (middle.low, middle.estimate, middle.high),
        (40.0, Some(50.5), 61.0)
    );

    // With every pair won, the divergence from m is −ln m.
    let apart = Vec::from_iter((1..=100).map(|x| [0.0, 1.0, f64::from(x), f64::from(x > 60)]));
    let monitor = counted(&blank, &apart);
    let all = intervals(&monitor, &monitor.counts());
    assert!((all[5].low - 0.025_f64.powf(1.0 / 40.0)).abs() < 1e-9 && all[5].high == 1.0);
    assert_eq!(
        (all[0].low, all[0].estimate, all[0].high),
        (-1000.0, None, 1000.0)
    );
}

#[test]
fn a_guard_is_decided_by_the_estimates() {
    let blank = monitor(
        "event { at: time, g: { A, B, C }, x: real in [0, 1], y: bool } assume independent
        measure rate[h in g] = P(y | g == h)
        measure highest = max(h in g, P(g == h) >= 0.02: rate[h])
        measure evenness = min(h in g, P(g == h) >= 0.02: rate[h]) / highest
        measure spread = highest - min(h in g, P(g == h) >= 0.02: rate[h])
        measure of_none = 1 / max(h in g, P(g == h) > 1: rate[h])
        measure root = sqrt(rate[A])",
    );
    // A quarter of A have `y`, and all of B. C is empty.
    for (of_b, expected) in [(6, [1.0, 0.25, 0.75]), (5, [0.25, 1.0, 0.0])] {
        let a = (0..300 - of_b).map(|row| [0.0, 0.0, 0.0, f64::from(row < 73)]);
        let monitor = counted(
            &blank,
            &Vec::from_iter(a.chain((0..of_b).map(|_| [0.0, 1.0, 0.0, 1.0]))),
        );
        let all = intervals(&monitor, &monitor.counts());
        for (interval, expected) in all[1..].iter().zip(expected) {
            assert!(
                (interval.estimate.unwrap() - expected).abs() < 0.003,
                "{interval:?}"
            );
        }
        assert_eq!(
            (all[4].estimate, all[5].estimate),
            (None, all[0].estimate.map(f64::sqrt))
        );
        assert!((all[5].low - all[0].low.sqrt()).abs() < 1e-12 && all[2].high <= 1.0);
    }
}

#[test]
fn rounding_keeps_a_tie_on_one_side_of_a_cut() {
    let blank = monitor(
        "event { at: time, g: { A, B }, x: real in [0, 1000], y: bool } assume independent
        measure above = P(x > median(x) | A)
        measure at_least = P(x >= median(x) | B)
        measure ratio = median(x | B) / median(x | A)",
    );
    // A has nine rows in ten. Of each group 60% have the tied value, and the others are distinct and above it.
    for tied in [0.0, 50.7] {
        let row = |row: u32| {
            let x = if row / 10 % 5 < 3 {
                tied
            } else {
                60.0 + f64::from(row) / 1000.0
            };
            [0.0, f64::from(row.is_multiple_of(10)), x, 0.0]
        };
        let monitor = counted(&blank, &Vec::from_iter((0..300_000).map(row)));
        let all = intervals(&monitor, &monitor.counts());
        assert_eq!([all[0].estimate, all[1].estimate], [Some(0.4), Some(1.0)]);
        assert_eq!(all[2].estimate.is_none(), tied == 0.0);
    }
}

#[test]
fn a_band_ends_between_rows_where_exact_arithmetic_has_it() {
    let blank = monitor(
        "event { at: time, g: { A, B }, x: real in [0, 100], y: bool } assume independent
        measure share = P(B | in_quantiles(x, 0, 0.07))",
    );
    let rows = (0..100).map(|row| [0.0, f64::from(row >= 7), f64::from(row), 0.0]);
    let monitor = counted(&blank, &Vec::from_iter(rows));
    assert_eq!(
        intervals(&monitor, &monitor.counts())[0].estimate,
        Some(0.0)
    );
}
