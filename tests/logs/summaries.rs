//! Tables of applicants and hires.

use crate::support::Sandbox;
use crate::{assert_estimate, input, run, run_draft};

const SPEC: &str = "event { race: { White, Black }, hired: bool } assume independent
    measure white = P(hired | White) measure black = P(hired | Black)";
const FLAGS: &str = "--count applicants --of-which hired";

#[test]
fn a_summary_gives_the_report_of_its_events() {
    let output = run(SPEC, input("summary.csv"), FLAGS).exits(0);
    assert_estimate(&output, "white", 0.45);
    assert_estimate(&output, "black", 0.25);
    let events = [
        ("White,1\n", 90),
        ("White,0\n", 110),
        ("Black,1\n", 30),
        ("Black,0\n", 90),
    ];
    let events = "race,hired\n".to_owned() + &events.map(|(row, times)| row.repeat(times)).concat();
    assert_eq!(output.json(), run(SPEC, events, "").json());
}

#[test]
fn the_error_without_the_options_names_them() {
    run(SPEC, input("summary.csv"), "")
        .exits(1)
        .says("pass --count with the column that counts them all, and --of-which hired");
}

#[test]
fn a_part_is_a_count_and_at_most_the_whole() {
    for (row, message) in [
        (
            "White,5,6",
            "line 2, column \"hired\": \"6\" is more than the row's count, 5",
        ),
        ("White,100,45%", "\"45%\" is not a count of events"),
        ("White,5,0.5", "\"0.5\" is not a count of events"),
        ("White,5,", "is not a count of events"),
        ("Total,320,120", "row of totals"),
    ] {
        run(SPEC, format!("race,applicants,hired\n{row}\n"), FLAGS)
            .exits(1)
            .says(message);
    }
    run(SPEC, "", "--count applicants --of-which race")
        .exits(2)
        .says("--of-which needs a `bool` field that reads the column \"race\"");
    run(SPEC, "", "--of-which hired").exits(2).says("--count");
}

#[test]
fn a_draft_takes_the_part_for_the_decision_and_leaves_out_the_total() {
    let log = [input("summary.csv"), b"Total,320,120\n".to_vec()].concat();
    let (_, report) = run_draft(log, &format!("{FLAGS} --group race"));
    assert_eq!(report.json()["events"], 320);
    assert_estimate(&report, "impact", 0.25 / 0.45);
}

#[test]
fn a_state_remembers_the_part_and_plan_reads_it() {
    let sandbox = Sandbox::new()
        .file("s.fair", SPEC)
        .file("log", input("summary.csv"));
    sandbox
        .run(&format!("run s.fair log --state s.state {FLAGS}"))
        .exits(0);
    sandbox
        .run("run s.fair log --state s.state --count applicants")
        .exits(1)
        .says(FLAGS);
    let plan = sandbox
        .run(&format!("plan s.fair --half-width 0.01 --log log {FLAGS}"))
        .exits(0);
    assert!(plan.stdout.contains("320 events"), "{}", plan.stdout);
}

#[test]
fn a_draft_skips_a_count_that_was_suppressed() {
    let log = [input("summary.csv"), b"Black,100,<5\n".to_vec()].concat();
    let (draft, report) = run_draft(log, &format!("{FLAGS} --group race"));
    draft.says("the draft's command skips 1 row");
    assert_eq!(
        report.says("\"<5\" is not a count of events").json()["events"],
        320
    );
}
