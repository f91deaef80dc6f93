//! Bad outcomes come much sooner than good ones, and the intervals still hold.

use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::evaluate;
use fairc::__private::runtime::Interval;
use rand::{RngExt, SeedableRng};

use crate::streams::{Random, monitor};
use crate::support::cases::*;

const DEFAULT_RATE: f64 = 0.3;
const RUNS: u64 = 100;
/// With a true rate of δ = 0.2, more runs than this miss with a chance under 0.1%.
const MOST_MISSES: usize = 33;

/// Each second's rows. Five loans a second; a default comes within 5 seconds, and a repayment after 50 to 100.
fn seconds(seed: u64) -> Vec<Vec<Call>> {
    let (mut random, mut seconds) = (Random::seed_from_u64(seed), vec![Vec::new(); 300]);
    for id in 0..1000 {
        let (opened, defaults) = (id / 5, random.random_bool(DEFAULT_RATE));
        let known = opened + random.random_range(if defaults { 0..=5 } else { 50..=100 });
        let fields = |second: usize| {
            vec![
                Some(id as f64),
                Some(second as f64 * 1e6),
                Some(defaults.into()),
            ]
        };
        seconds[opened].push(Call::Row {
            kind: None,
            fields: fields(opened)[..2].into(),
        });
        seconds[known].push(Call::Row {
            kind: Some(0),
            fields: fields(known),
        });
    }
    seconds
}

/// The runs in which some interval, of those that `watch` gives, misses.
fn misses(watch: impl Fn(Vec<Vec<Call>>) -> Vec<Interval>) -> usize {
    let misses = |interval: &Interval| !(interval.low..=interval.high).contains(&DEFAULT_RATE);
    (0..RUNS)
        .filter(|&seed| watch(seconds(seed)).iter().any(misses))
        .count()
}

fn at_deadlines(guarantee: &str, looks: fn(usize) -> bool) -> usize {
    let program = compile(&format!(
        "event {{ loan: key, at: time }}
        event outcome by loan within 100 seconds {{ loan: key, at: time, defaulted: bool }}
        assume independent confidence 80% {guarantee} measure rate = P(outcome.defaulted)"
    ));
    misses(|seconds| {
        let (mut staged, mut intervals) = (Staged::new(&program), Vec::new());
        for (second, rows) in seconds.iter().enumerate() {
            rows.iter().for_each(|row| staged.call(row));
            staged.call(&Call::Advance(second as i64 * SECOND + 1));
            intervals.extend(looks(second).then(|| staged.measure("rate").1));
        }
        assert_eq!(staged.measure("rate").0, 1000);
        intervals
    })
}

fn on_arrival(guarantee: &str, looks: fn(usize) -> bool) -> usize {
    let blank = monitor(&format!(
        "event {{ defaulted: bool }} assume independent confidence 80% {guarantee} measure rate = P(defaulted)"
    ));
    misses(|seconds| {
        let (mut monitor, mut intervals, program) = (blank.fresh(0), Vec::new(), blank.program());
        for (second, rows) in seconds.iter().enumerate() {
            let mut batch = Batch::new(&program.schema);
            for row in rows {
                if let Call::Row {
                    kind: Some(_),
                    fields,
                } = row
                {
                    batch.push(&program.schema, &[Value::Truth(fields[2] == Some(1.0))]);
                }
            }
            monitor.observe(&batch).unwrap();
            intervals
                .extend(looks(second).then(|| evaluate(program, &monitor.counts()).intervals[0]));
        }
        intervals
    })
}

type Looks = (&'static str, fn(usize) -> bool);
const LOOKS: [Looks; 2] = [
    ("uniform", |second| second % 4 == 0),
    ("pointwise", |second| second == 150),
];

#[test]
fn cases_counted_at_their_deadline_miss_no_more_often_than_delta() {
    for (guarantee, looks) in LOOKS {
        let misses = at_deadlines(guarantee, looks);
        assert!(misses <= MOST_MISSES, "{guarantee}: {misses} of {RUNS}");
    }
}

#[test]
fn outcomes_counted_as_they_arrive_miss_too_often() {
    for (guarantee, looks) in LOOKS {
        let misses = on_arrival(guarantee, looks);
        assert!(misses > MOST_MISSES, "{guarantee}: {misses} of {RUNS}");
    }
}
