//! From 0 to 10¹⁵ events, at rates of 0 and 1 and at any δ, every interval of a spec is well formed.

use fairc::__private::model::forecast::Rates;
use fairc::__private::runtime::Interval;
use fairc::__private::spec::Overrides;

use crate::audit::{Audit, Report};

const CONFIDENCES: [&str; 3] = ["99.9999999999%", "95%", "50%"];

/// With two groups, and two events for an applicant, the last makes 10¹⁵ events.
const COUNTS: [u64; 5] = [0, 1, 2, 1000, 250_000_000_000_000];

const RATES: &str = "measure rate = a  measure gap = a - b  measure ratio = a / b
    measure product = a * b  measure share = a / (a + b)  measure repeated = a * (1 - a) - b
    measure odds = a / (1 - a) / (b / (1 - b))  measure pole = 1 / (a - b)
    measure spread = max(a, b, c) - min(a, b, c)  measure evenness = min(a, b) / max(a, b)
    measure behind = max(a, b, c) - a  measure over_highest = a / max(a, b, c)
    measure even = min(a, b, c) / max(a, b, c)  measure over_lowest = c / min(a, b)
    require four_fifths: ratio >= 0.8  require close: a >= 0.8 * b and abs(gap) < 0.1";

const SCORES: &str = "event { group: { A, B }, score: real in [0, 250000] }
    let a = E(score | A)  let b = E(score | B)
    measure mean = a  measure gap = a - b  measure ratio = a / b
    measure variance = E(score * score) - E(score) ^ 2
    measure against = a - E(score)  measure over_all = a / E(score)  measure within = P(A) * a - P(B) * b
    measure weighted = E(score | A by score) - E(score | B by 250000 - score)
    measure spread = max(g in group, P(g) > 0: E(score | g)) - min(g in group, P(g) > 0: E(score | g))
    measure rise = E(score@1 - score | A)  measure next = E(A -> score) - b";

#[test]
fn rates() {
    let methods = [
        "assume independent",
        "assume independent method classic",
        "assume markov",
        "assume markov method per_variable",
        "assume mixing 7.45",
        "assume mixing 7.45 method classic",
        "assume nothing",
    ];
    let groups = COUNTS.into_iter().flat_map(|count| {
        let mut hits = vec![0, count.min(1), count];
        hits.dedup();
        hits.into_iter().map(move |hits| (hits, count))
    });
    for settings in methods.into_iter().flat_map(at_every_confidence) {
        let audit = Audit::of_rates(&settings, RATES);
        let [firsts, seconds] = ["A", "B"]
            .map(|name| Vec::from_iter(groups.clone().map(|it| (it, audit.group(name, it)))));
        for (a, first) in &firsts {
            for (b, second) in &seconds {
                let report = audit.read(&[first, second]);
                assert_well_formed(&report, (&settings, a, b));
                let rate = (a.1 > 0).then(|| a.0 as f64 / a.1 as f64);
                assert_eq!(report.interval("rate").estimate, rate, "{settings}");
            }
        }
    }
}

#[test]
fn real_values() {
    let methods = [
        "independent",
        "independent method classic",
        "mixing 3",
        "nothing",
    ];
    let streams = ["0", "0.001", "250000"].map(|score| COUNTS.map(|count| (score, 2 * count)));
    let methods = methods.map(|method| format!("assume {method}"));
    for settings in methods.iter().flat_map(|it| at_every_confidence(it)) {
        // Guards need `tight`.
        let is_kept = |line: &&str| !(settings.contains("classic") && line.contains("P(g) > 0"));
        let items = Vec::from_iter(SCORES.lines().filter(is_kept)).join("\n");
        let audit = Audit::new(&format!("{items} {settings}"), Overrides::default());
        let [firsts, seconds] = ["A", "B"].map(|name| {
            let stream = |&(score, count)| audit.repeated(&format!("{name} {score}"), count);
            Vec::from_iter(streams.as_flattened().iter().map(stream).enumerate())
        });
        for (a, first) in &firsts {
            for (b, second) in &seconds {
                assert_well_formed(&audit.read(&[first, second]), (&settings, a, b));
            }
        }
    }
}

/// The paper's samplers cannot be merged, so a short run's counts are scaled up.
#[test]
fn samples() {
    let items = "measure gap = a - b  measure ratio = a / b  measure share = a * b / (a + b)";
    for settings in at_every_confidence("assume markov method classic") {
        let audit = Audit::of_rates(&settings, items);
        for events in [
            "A, Yes,",
            "A, Yes, B, No,",
            "A, No, B, Yes,",
            "A, No, B, No,",
        ] {
            let rates = Rates::of_pilot(&audit.program, &audit.watch(&events.repeat(20)).counts());
            for count in COUNTS {
                let report = audit.read_counts(&rates.counts(4 * count));
                assert_well_formed(&report, (&settings, events, count));
            }
        }
    }
}

fn at_every_confidence(settings: &str) -> Vec<String> {
    let both =
        |level| ["uniform", "pointwise"].map(|it| format!("{settings} confidence {level} {it}"));
    CONFIDENCES.into_iter().flat_map(both).collect()
}

#[track_caller]
fn assert_well_formed(report: &Report<'_>, case: impl std::fmt::Debug) {
    for (position, interval) in report.readings.intervals.iter().enumerate() {
        let Interval {
            estimate,
            low,
            high,
            ..
        } = *interval;
        let is_sound = low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY;
        assert!(
            is_sound && estimate.is_none_or(|it| it.is_finite() && (low..=high).contains(&it)),
            "quantity {position} is {interval:?} for {case:?}"
        );
    }
}
