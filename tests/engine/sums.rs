//! Sums of reals are rounded from left to right, whatever their columns are called.

use crate::support::Sandbox;

const NAMES: [[&str; 3]; 5] = [
    ["a", "b", "c"],
    ["p", "q", "r"],
    ["z", "y", "x"],
    ["rent", "food", "fuel"],
    ["one", "two", "three"],
];

/// `$0`, `$1` and `$2` stand for the columns, whose one row is 0.1, 0.2 and 0.3.
fn audit(names: [&str; 3], tops: [f64; 3], measures: &str) -> Sandbox {
    let fields = [0, 1, 2].map(|i| format!("${i}: real in [0, {}]", tops[i]));
    let spec = format!(
        "event {{ {} }} assume independent {measures}",
        fields.join(", ")
    );
    let named = (0..3).fold(spec, |spec, i| spec.replace(&format!("${i}"), names[i]));
    let log = format!("{}\n0.1,0.2,0.3\n", names.join(","));
    Sandbox::new().file("spec.fair", named).file("log.csv", log)
}

fn estimates(sandbox: &Sandbox, flags: &str) -> Vec<f64> {
    let output = sandbox.run(&format!("run spec.fair log.csv --format json {flags}"));
    let report = output.exits(0).json();
    let measures = report["measures"].as_array().unwrap().iter();
    measures
        .map(|it| it["estimate"].as_f64().unwrap())
        .collect()
}

#[test]
fn the_written_order_decides() {
    let (forwards, backwards) = (0.1 + 0.2 + 0.3, 0.3 + 0.2 + 0.1);
    assert!(forwards > 0.6 && backwards <= 0.6);
    let measures =
        "measure forwards = P($0 + $1 + $2 <= 0.6) measure backwards = P($2 + $1 + $0 <= 0.6)
        measure listed = P(sum(x in { $0, $1, $2 }: x) <= 0.6) measure mean = E($0 + $1 + $2)
        measure merged = E($0) + E($1) + E($2)";
    for names in NAMES {
        // The second ranges decide the comparison in one order, and not in the other.
        for tops in [[1.0; 3], [0.1, 0.2, 0.3]] {
            let sandbox = audit(names, tops, measures);
            let found = estimates(&sandbox, "--state saved");
            assert_eq!(found[..3], [0.0, 1.0, 0.0], "{names:?} {tops:?}");
            assert!(tops[0] < 1.0 || found[3..] == [forwards; 2], "{names:?}");
            assert_eq!(estimates(&sandbox, "--state saved"), found);
        }
    }
}

#[test]
fn another_order_keeps_a_state_usable() {
    let tops = [0.1, 0.2, 0.3];
    let first = audit(NAMES[0], tops, "measure m = E($0 + $1 + $2)");
    let saved = estimates(&first, "--state saved");
    let edited = audit(NAMES[0], tops, "measure m = E($2 + $1 + $0)");
    edited.write("saved", first.read("saved"));
    let resumed = edited.run("merge spec.fair saved --format json").exits(0);
    assert!((resumed.measure("m")["estimate"].as_f64().unwrap() - saved[0]).abs() < 1e-15);
}
