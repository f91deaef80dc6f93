//! Which bound and which share of δ a stretch gets.

use fairc::__private::driver::analyse;
use fairc::__private::explain::Explanation;
use fairc::__private::interpret::evaluate;
use fairc::__private::runtime::{Scale, bernoulli_evidence};
use fairc::__private::spec::Overrides;
use rand::SeedableRng;

use crate::streams::*;

/// ln 2 / 2 × (1 / ln(i + 1) − 1 / ln(i + 2)), as the manual has it.
fn share(start: f64) -> f64 {
    2_f64.ln() / 2.0 * (1.0 / (start + 1.0).ln() - 1.0 / (start + 2.0).ln())
}

#[test]
fn a_window_is_uniform_under_pointwise_and_splits_delta_with_the_whole_stream() {
    let rate = "P(ok | A)";
    let mut monitor = monitor(&format!(
        "event {{ group: {{ A, B }}, ok: bool }} assume independent confidence 90% pointwise
        measure window = recent({rate}, 1600 events)
        measure sum = window + recent({rate}, 3200 events) + 0 * {rate}"
    ));
    decide(&mut monitor, 5000, FAIR, &mut Random::seed_from_u64(0));
    let (program, counts) = (monitor.program(), monitor.counts());
    let intervals = evaluate(program, &counts).intervals;
    let [window, sum] = [0, 1].map(|item| intervals[program.measures[item].entries[0].0]);
    // The last event is in bucket 49 of 100 events, and in bucket 24 of 200.
    let low = |scope: usize, delta| {
        bernoulli_evidence(counts.stretches[scope].tallies[0], Scale::TRUTH, delta).low
    };
    assert!((window.low - low(0, 0.1 * share(33.0))).abs() < 1e-9);
    assert!((sum.low - low(0, 0.05 * share(33.0)) - low(1, 0.05 * share(8.0))).abs() < 1e-9);
}

#[test]
fn a_rate_less_its_recent_self_does_not_cancel() {
    let random = &mut Random::seed_from_u64(0);
    let mut monitor = monitor(&format!(
        "{GAP} measure moved = recent(gap, 1600 events) - gap"
    ));
    decide(&mut monitor, 3300, [0.0, 0.0], random);
    decide(&mut monitor, 1700, [1.0, 0.0], random);
    let program = monitor.program();
    let intervals = evaluate(program, &monitor.counts()).intervals;
    let [gap, moved] = [0, 1].map(|item| intervals[program.measures[item].entries[0].0]);
    assert!((moved.estimate.unwrap() - (1.0 - gap.estimate.unwrap())).abs() < 1e-12);
    assert!(moved.low > 0.5);
}

#[test]
fn explain_shows_the_stretches_and_their_shares() {
    let spec = format!(
        "{GAP} confidence 95% uniform jointly measure window = recent(gap, 1600 events) {STEADY}"
    );
    let compiled = analyse(&spec, &Overrides::default()).compiled.unwrap();
    let text = Explanation::new(&compiled.spec, &compiled.plan, &compiled.program).to_string();
    let lately = text.split_once("require steady").unwrap().1;
    // Under `jointly` it has a third of δ.
    for line in [
        "at δ = 0.01667",
        "δ × 0.5 for the one that starts after 0 events",
        "δ × 0.185 for the one that starts after 256 events",
    ] {
        assert!(lately.contains(line), "{text}");
    }
    assert!(
        text.contains("δ × 0.185 for the one that starts after 100 events"),
        "{text}"
    );
}
