//! Histograms give the report of one pass, however a log is split, before and after they round.

use serde_json::Value;

use crate::support::Sandbox;

const SPEC: &str = "
event { group: { A, B }, pay: real in [0, 1000000], ok: bool }
assume independent
measure middle = median(pay)
measure tenth[g in group] = quantile(0.1, pay | group == g)
measure above = P(pay > median(pay) | A)
measure quarter = P(A | in_quantiles(pay, 0, 0.25))
measure ranking = auc(pay, ok)
measure top = max(g in group, P(group == g) >= 0.2: tenth[g])
require low: top <= 10
";

/// The pays 0.1, 1.1, 2.1, … each once, in a scattered order. A tenth of them are of group B.
fn log(rows: std::ops::Range<u64>, all: u64) -> String {
    let row = |i: u64| {
        let k = i * 7919 % all;
        let group = if k % 10 == 5 { "B" } else { "A" };
        format!("{group},{k}.1,{},{:60}\n", u8::from(k >= all / 2), "")
    };
    format!("group,pay,ok,padding\n{}", String::from_iter(rows.map(row)))
}

/// Checks merging, resuming and threads against one pass, and gives its sandbox and report.
fn however_split(all: u64, cuts: [u64; 2]) -> (Sandbox, Value) {
    let sandbox = Sandbox::new()
        .file("s.fair", SPEC)
        .file("all.csv", log(0..all, all));
    let report = |command: &str| {
        let report = sandbox.run(&format!("{command} --format json")).json();
        ["events", "measures", "requirements"].map(|key| report[key].clone())
    };
    let one_pass = report("run s.fair all.csv --threads 1");
    assert_eq!(report("run s.fair all.csv --threads 3"), one_pass);
    let mut resumed = None;
    for (piece, rows) in [0..cuts[0], cuts[0]..cuts[1], cuts[1]..all]
        .into_iter()
        .enumerate()
    {
        sandbox.write("grown.csv", log(0..rows.end, all));
        resumed = Some(report("run s.fair grown.csv --state grown.state"));
        sandbox.write(&format!("{piece}.csv"), log(rows, all));
        report(&format!("run s.fair {piece}.csv --state {piece}.state"));
    }
    assert_eq!(resumed.unwrap(), one_pass);
    assert_eq!(report("merge s.fair 0.state 1.state 2.state"), one_pass);
    assert_eq!(report("merge s.fair 2.state 0.state 1.state"), one_pass);
    let [_, measures, _] = one_pass;
    (sandbox, measures)
}

#[test]
fn exact_histograms_give_the_report_of_one_pass() {
    let (_, measures) = however_split(1001, [1, 640]);
    assert_eq!(measures[0]["estimate"], 500.1);
    assert_eq!(measures[5]["estimate"], 1.0);
    assert!(!measures.to_string().contains("rounded"));
}

/// In the first split only the whole is rounded. In the second, one piece is too.
#[test]
fn rounded_histograms_give_the_report_of_one_pass_and_say_so() {
    however_split(120_001, [40_000, 80_000]);
    let (sandbox, measures) = however_split(130_001, [7, 110_000]);
    let number = |key| measures[0][key].as_f64().unwrap();
    assert!((number("estimate") - 65_000.1).abs() < 4.0, "{measures}");
    assert!(number("low") < 65_000.1 && 65_000.1 < number("high"));
    assert_eq!(measures[0]["rounded"], true);
    // Group B has 13,000 values, which stay exact.
    assert!(measures[2]["rounded"].is_null());
    let table = sandbox
        .run("merge s.fair grown.state --report page.html")
        .stdout;
    for text in [table, String::from_utf8(sandbox.read("page.html")).unwrap()] {
        assert!(text.contains("the estimate is rounded"), "{text}");
    }
}
