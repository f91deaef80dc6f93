//! Rows of totals, which are no cases.

use crate::drafts::draft;
use crate::support::Sandbox;
use crate::{assert_estimate, assert_says, input, read, read_with, run, skipping};

const SALARY: &str = "salary: int in [0, 1000000]";

#[test]
fn a_catch_all_takes_no_total() {
    let spec = format!(
        "event {{ sex: {{ F, Rest = _ }}, {SALARY} }} assume independent measure rest = E(salary | Rest)"
    );
    run(&spec, input("totals.csv"), "")
        .exits(1)
        .says("line 6, column \"sex\": \"Grand Total\" seems to mark a row of totals");
    let skipped = run(&spec, input("totals.csv"), "--on-bad-row skip").exits(0);
    assert_estimate(&skipped, "rest", 65_000.0);

    let fields = format!("sex: {{ F, Rest = _ }}, {SALARY}");
    for label in ["TOTAL", " Total: ", "M Total", "Subtotal", "Gesamtergebnis"] {
        let table = format!("sex,salary\nM,5\n{label},5\nF,2\n");
        assert_eq!(read_with(&fields, table, &skipping()), "1,5 skipped 0,2");
        let lines = format!("{{\"sex\": \"{label}\", \"salary\": 5}}\n");
        assert_says(read(&fields, lines), "row of totals");
    }
}

#[test]
fn the_margins_of_a_table_of_counts_are_totals() {
    let spec =
        "event { sex: { F, Rest = _ }, ok: bool } assume independent measure m = P(ok | Rest)";
    let log = "sex,ok,n\nF,1,9\nM,1,1\nM,0,3\nTotal,1,10\nTotal,0,3\n";
    run(spec, log, "--count n").exits(1).says("row of totals");
    assert_estimate(&run(spec, log, "--count n --on-bad-row skip"), "m", 0.25);
}

#[test]
fn a_total_is_known_by_a_label_that_no_field_reads() {
    let log = "name,sex,salary\nAnn,F,4\nBob,M,6\n\"Total\",,10\n";
    for sex in ["", "sex: optional { F, M },", "sex: { F, M },"] {
        assert_says(
            read(&format!("{sex} {SALARY}"), log),
            "line 4: \"Total\" seems to mark a row of totals",
        );
    }
}

#[test]
fn total_can_be_an_ordinary_value() {
    let log = "disability,hired,salary\nPartial,1,4\nTotal,0,6\n";
    assert_eq!(
        read("disability: { Partial, Rest = _ }, hired: bool", log),
        "0,T 1,F"
    );
    assert_eq!(
        read(&format!("disability: {{ Partial, Total }}, {SALARY}"), log),
        "0,4 1,6"
    );
    assert_eq!(
        read(SALARY, "firm,sex,salary\nShell,M,4\nTotal,F,6\n"),
        "4 6"
    );

    let numbered = "id,disability\n1,Partial\n2,Partial\n3,Total\n4,Partial\n";
    assert!(!draft(numbered, "").0.contains("of totals"));
    let (spec, output) = draft(log, "--decision hired=1 --group disability");
    assert_says(spec, "takes a row with \"Total\" for a case");
    assert_estimate(&output, "rate[Total]", 0.0);
}

#[test]
fn a_draft_leaves_totals_out_and_says_so() {
    let sandbox = Sandbox::new().file("log", input("totals.csv"));
    sandbox
        .run("init log -o s.fair")
        .exits(0)
        .says("1 row of totals, marked \"Grand Total\"");
    sandbox
        .run("run s.fair log")
        .exits(1)
        .says("\"Grand Total\" seems to mark");
    let table = String::from_utf8(input("totals.csv")).unwrap();
    let logs = [
        table.clone(),
        table.replace("Grand Total", "Total"),
        table.replace("Grand Total", "All"),
        "sex,salary\nF,40000\nF,50000\nF Total,90000\nM,65000\nM Total,65000\nTotal,155000\n".into(),
        "name,sex,salary\nA,F,45000\nB,M,60000\nC,M,70000\nD,F,45000\nE,F,45000\nG,F,45000\nTotal,,310000\n".into(),
    ];
    for log in logs {
        let (spec, output) = draft(&log, "");
        assert!(!spec.contains("optional"), "{spec}");
        assert_estimate(&output, "mean_salary[M]", 65_000.0);
    }
}
