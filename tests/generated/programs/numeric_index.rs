//! Reads the entries of indices over numbers.

#[allow(dead_code)]
mod monitor;

use monitor::{Event, Monitor, Verdict};

fn main() {
    let mut monitor = Monitor::new();
    for n in (-2..=1).cycle().take(4000) {
        monitor.observe(&Event { n, ok: true }).unwrap();
    }
    let (measures, requirements) = (monitor.measures(), monitor.requirements());
    let estimates = [-3, -2, -1, 0, 1].map(|t: i64| measures.above(t, true).estimate);
    assert_eq!(estimates, [None, Some(0.75), Some(0.5), Some(0.25), None]);
    assert_eq!(measures.above(-1, false).estimate, None);
    assert_eq!(measures.above(i64::MAX, true).high, f64::INFINITY);
    let verdicts = [-1, 0, 1].map(|t| requirements.some(t));
    assert_eq!(
        verdicts,
        [Verdict::Holds, Verdict::Violated, Verdict::Undecided]
    );
}
