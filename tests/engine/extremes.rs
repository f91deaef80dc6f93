//! Many entries that share one `min` or `max`.

use fairc::__private::events::Value;
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::runtime::Interval;

use crate::streams::{Row, observed, program};

fn spec(groups: u32, settings: &str, measures: &str) -> String {
    let variants = Vec::from_iter((0..groups).map(|i| format!("G{i}"))).join(", ");
    format!(
        "event {{ g: {{ {variants} }}, ok: bool }} {settings}
        measure rate[x in g] = P(ok | x) {measures}"
    )
}

/// Group i has 40 rows, of which `hits(i)` are hits.
fn hits(group: u32) -> u32 {
    5 + (7 * group) % 31
}

/// The intervals of the spec's last measure.
fn intervals(groups: u32, settings: &str, measures: &str) -> Vec<Interval> {
    let program = program(&spec(groups, settings, measures));
    let row = |group, i| Some(vec![Value::Variant(group), Value::Truth(i < hits(group))]);
    let rows: Vec<Row> = (0..groups)
        .flat_map(|group| (0..40).map(move |i| row(group, i)))
        .collect();
    let counts = observed(&Monitor::new(program.clone()), &rows).counts();
    let all = evaluate(&program, &counts).intervals;
    let entries = &program.measures.last().unwrap().entries;
    entries.iter().map(|id| all[id.0]).collect()
}

/// An extreme that only one measure uses is planned as part of that measure.
#[test]
fn sharing_changes_no_interval() {
    let forms = [
        "rate[x] / max(z in g: rate[z])",
        "rate[x] - min(z in g: rate[z])",
        "(rate[x] + P(ok)) * max(z in g: 1 - rate[z])",
        "P(x) - max(z in g: rate[z]) + rate[G1] - rate[G2]",
    ];
    for settings in [
        "assume nothing",
        "assume independent confidence 90% pointwise",
    ] {
        for form in forms {
            let shared = intervals(18, settings, &format!("measure m[x in g] = {form}"));
            for group in [0, 4, 13] {
                let alone = format!("measure m[x in {{ G{group} }}] = {form}");
                let (alone, shared) = (intervals(18, settings, &alone)[0], shared[group]);
                let parts = |x: Interval| [x.estimate.unwrap(), x.low, x.high];
                let mut pairs = parts(alone).into_iter().zip(parts(shared));
                // A search for a range stops short of its ends by a little.
                assert!(
                    pairs.all(|(a, b)| (a - b).abs() < 2e-3),
                    "{form}: {alone:?}, {shared:?}"
                );
            }
        }
    }
}

#[test]
fn fourteen_hundred_groups_are_compared_with_the_highest() {
    let measures = "measure impact[x in g] = rate[x] / max(z in g: rate[z])
        require each[x in g]: abs(impact[x] - 1) <= 0.2
        require all_at_once: all(x in { G1, G2, G3 }: rate[x] >= 0.8 * max(z in g: rate[z]))";
    let impacts = intervals(1400, "assume independent", measures);
    assert_eq!(impacts.len(), 1400);
    for (group, impact) in (0..).zip(impacts) {
        let expected = f64::from(hits(group)) / 35.0;
        assert!((impact.estimate.unwrap() - expected).abs() < 1e-12);
    }
}
