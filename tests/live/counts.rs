//! Windows and periods hold what a plain count gives.

use std::collections::BTreeMap;

use fairc::__private::calendar::Period;
use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::{Counts, Monitor, MonitorError, evaluate};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::streams::{Random, monitor};

const HOUR: i64 = 3_600_000_000;
const EVENT: &str = "event { at: time, state: { Low, High } }";

/// The time and whether the state is `High`; `None` for a gap.
type Row = Option<(i64, bool)>;

fn log(rows: usize, random: &mut Random) -> Vec<Row> {
    let mut time = -40 * HOUR;
    let row = |_| {
        time += random.random_range(0..HOUR / 6);
        random
            .random_bool(0.98)
            .then(|| (time, random.random_bool(0.4)))
    };
    (0..rows).map(row).collect()
}

fn observe(monitor: &mut Monitor, rows: &[Row]) -> Result<(), MonitorError> {
    let schema = monitor.program().schema.clone();
    let mut batch = Batch::new(&schema);
    for row in rows {
        match *row {
            Some((time, is_high)) => batch.push(
                &schema,
                &[Value::Number(time as f64), Value::Variant(is_high.into())],
            ),
            None => batch.gaps.push(batch.rows),
        }
    }
    monitor.observe(&batch)
}

/// In one pass, through a state after each piece, and where that is possible by merging the pieces' states.
fn each_way(blank: &Monitor, rows: &[Row], random: &mut Random) -> Monitor {
    let reopened =
        |monitor: &Monitor| Monitor::restore(blank.program().clone(), &monitor.save()).unwrap();
    let [mut whole, mut resumed, mut merged] = [(); 3].map(|()| blank.fresh(0));
    observe(&mut whole, rows).unwrap();
    let mut rest = rows;
    while !rest.is_empty() {
        let longest = [2, 300][random.random_range(0..2)];
        let piece = rest
            .split_off(..random.random_range(0..=longest.min(rest.len())))
            .unwrap();
        observe(&mut resumed, piece).unwrap();
        resumed = reopened(&resumed);
        if blank.program().is_mergeable() {
            let mut alone = blank.fresh(0);
            observe(&mut alone, piece).unwrap();
            merged.merge(&reopened(&alone)).unwrap();
        }
    }
    assert!(resumed.save() == whole.save());
    assert!(!blank.program().is_mergeable() || merged.save() == whole.save());
    whole
}

fn estimate(monitor: &Monitor, counts: &Counts) -> Option<f64> {
    let program = monitor.program();
    evaluate(program, counts).intervals[program.measures[0].entries[0].0].estimate
}

#[track_caller]
fn assert_is_rate(estimate: Option<f64>, values: impl Iterator<Item = bool>) {
    let values = Vec::from_iter(values);
    let rate = values.iter().filter(|&&value| value).count() as f64 / values.len() as f64;
    assert!(
        estimate.map_or(values.is_empty(), |estimate| (estimate - rate).abs()
            < 1e-12),
        "{estimate:?} for {rate}"
    );
}

#[test]
fn a_window_of_time_holds_its_buckets_in_any_order() {
    let blank = monitor(&format!(
        "{EVENT} assume independent measure m = recent(P(High), 16 hours)"
    ));
    for seed in 0..20 {
        let random = &mut Random::seed_from_u64(seed);
        let mut rows = log(random.random_range(5..1500), random);
        if seed % 2 == 0 {
            rows.shuffle(random);
        }
        let mut monitor = each_way(&blank, &rows, random);
        let latest = rows.iter().flatten().map(|row| row.0).max().unwrap();
        for now in [latest, latest + 7 * HOUR, latest + 17 * HOUR] {
            monitor.advance(now).unwrap();
            let (start, counts) = ((now.div_euclid(HOUR) - 16) * HOUR, monitor.counts());
            let inside = rows.iter().flatten().filter(|row| row.0 >= start);
            let stretch = &counts.stretches[0];
            assert_eq!(
                (stretch.events, stretch.since),
                (inside.clone().count() as u64, Some(start))
            );
            assert_is_rate(estimate(&monitor, &counts), inside.map(|row| row.1));
        }
        assert!(matches!(
            monitor.advance(latest),
            Err(MonitorError::BeforeClock { .. })
        ));
    }
}

#[test]
fn a_window_of_events_holds_the_pairs_that_end_in_it() {
    let blank = monitor(&format!(
        "{EVENT} assume markov measure m = recent(P(Low -> High), 100 events)"
    ));
    for seed in 0..20 {
        let random = &mut Random::seed_from_u64(seed);
        let rows = log(random.random_range(5..1500), random);
        let monitor = each_way(&blank, &rows, random);
        let events = Vec::from_iter((0..rows.len()).filter(|&row| rows[row].is_some()));
        let bucket = |position: usize| position * 16 / 100;
        let is_inside = |position: &usize| bucket(*position) + 16 >= bucket(events.len() - 1);
        let inside = Vec::from_iter(
            (0..events.len())
                .filter(is_inside)
                .map(|position| events[position]),
        );
        let counts = monitor.counts();
        assert_eq!(counts.stretches[0].events, inside.len() as u64);
        let leaves_low = |row: &usize| *row > 0 && rows[row - 1].is_some_and(|earlier| !earlier.1);
        let successors = inside
            .into_iter()
            .filter(leaves_low)
            .map(|row| rows[row].unwrap().1);
        assert_is_rate(estimate(&monitor, &counts), successors);
    }
}

#[test]
fn a_pair_belongs_to_the_period_of_its_last_event_and_a_step_to_that_of_its_first() {
    for (assumption, owner) in [("independent", 1), ("markov", 0)] {
        let mut blank = monitor(&format!(
            "{EVENT} assume {assumption} measure m = P(Low -> High)"
        ));
        blank.count_periods(Period::Hour).unwrap();
        for seed in 0..10 {
            let random = &mut Random::seed_from_u64(seed);
            let mut rows = log(600, random);
            if seed % 2 == 0 {
                rows.shuffle(random);
            }
            let monitor = each_way(&blank, &rows, random);
            let mut events = BTreeMap::new();
            rows.iter()
                .flatten()
                .for_each(|row| *events.entry(row.0.div_euclid(HOUR) * HOUR).or_insert(0) += 1);
            let periods = monitor.periods();
            assert!(
                periods
                    .iter()
                    .map(|(times, counts)| (times.start, counts.events))
                    .eq(events)
            );
            for (times, counts) in periods {
                let pairs = rows
                    .windows(2)
                    .filter_map(|pair| Some([pair[0]?, pair[1]?]));
                let own = pairs.filter(|pair| !pair[0].1 && times.contains(&pair[owner].0));
                assert_is_rate(estimate(&monitor, &counts), own.map(|pair| pair[1].1));
            }
        }
    }
}

#[test]
fn too_many_periods_leave_the_monitor_as_it_was() {
    let mut monitor = monitor(&format!("{EVENT} assume independent measure m = P(High)"));
    monitor.count_periods(Period::Hour).unwrap();
    let rows = Vec::from_iter((0..10_001).map(|hour| Some((hour * HOUR, true))));
    observe(&mut monitor, &rows[..9_990]).unwrap();
    let before = monitor.save();
    let refusal = observe(&mut monitor, &rows[9_990..])
        .unwrap_err()
        .to_string();
    assert_eq!(
        refusal,
        "there are more than 10,000 periods; use a longer one, such as `day`"
    );
    assert!(monitor.save() == before);
    let refusal = monitor.count_periods(Period::Day).unwrap_err().to_string();
    assert!(
        refusal.contains("a state's period cannot change"),
        "{refusal}"
    );
}
