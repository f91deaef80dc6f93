//! Monitors, and decisions about two groups. The benchmark of delays uses this file too.

#![allow(dead_code, reason = "each user takes its own part")]

use fairc::__private::driver::analyse;
use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::runtime::Verdict;
use fairc::__private::spec::Overrides;
use rand::RngExt;
pub use rand_xoshiro::Xoshiro256PlusPlus as Random;

pub const GAP: &str =
    "event { group: { A, B }, ok: bool } assume independent measure gap = P(ok | A) - P(ok | B)";
pub const STEADY: &str = "require steady: lately(abs(gap) <= 0.05)";
pub const FAIR: [f64; 2] = [0.5, 0.5];
pub const BIASED: [f64; 2] = [0.6, 0.4];

#[track_caller]
pub fn monitor(spec: &str) -> Monitor {
    let analysis = analyse(spec, &Overrides::default());
    let compiled = analysis
        .compiled
        .unwrap_or_else(|| panic!("{:#?}", analysis.diagnostics));
    Monitor::new(compiled.program)
}

/// Counts decisions on two equal groups with these rates.
pub fn decide(monitor: &mut Monitor, events: u64, rates: [f64; 2], random: &mut Random) {
    let schema = monitor.program().schema.clone();
    let mut batch = Batch::new(&schema);
    for _ in 0..events {
        let group = random.random_range(0..2);
        let ok = random.random_bool(rates[group as usize]);
        batch.push(&schema, &[Value::Variant(group), Value::Truth(ok)]);
    }
    monitor.observe(&batch).unwrap();
}

/// A monitor of `GAP` and a requirement after this many fair events. The last 50,000 are drawn, and any
/// before those come as a state with equal counts.
pub fn after_fair_events(requirement: &str, events: u64, random: &mut Random) -> Monitor {
    let (mut counted, each) = (monitor(GAP), events.saturating_sub(50_000) / 4);
    let schema = counted.program().schema.clone();
    let mut batch = Batch::new(&schema);
    for kind in 0..4 {
        batch.push(
            &schema,
            &[Value::Variant(kind / 2), Value::Truth(kind % 2 == 0)],
        );
        batch.counts.push(each);
    }
    counted.observe(&batch).unwrap();
    let program = monitor(&format!("{GAP} {requirement}")).program().clone();
    let mut resumed = Monitor::restore(program, &counted.save()).unwrap();
    decide(&mut resumed, events - 4 * each, FAIR, random);
    resumed
}

pub fn verdict(monitor: &Monitor) -> Verdict {
    evaluate(monitor.program(), &monitor.counts()).verdicts[0]
}

/// The events at these rates until the first alarm of a `lately`.
pub fn delay_of_alarm(monitor: &mut Monitor, rates: [f64; 2], random: &mut Random) -> u64 {
    let change = monitor.events();
    loop {
        decide(monitor, 2048, rates, random);
        if let Some(alarm) = monitor.counts().stretches[0].alarms.first() {
            return alarm.from.events - change;
        }
    }
}

pub fn median(mut values: Vec<u64>) -> u64 {
    values.sort();
    values[values.len() / 2]
}
