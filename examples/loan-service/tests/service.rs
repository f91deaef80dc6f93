//! The service as a whole, on the sample applications.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

const APPLICATIONS: &str = include_str!("../applications.csv");

fn new_state(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::remove_file(&path).ok();
    fs::remove_file(path.with_added_extension("repayments")).ok();
    path
}

/// The replies and the log.
fn serve(state: &Path, applications: &str) -> (String, String) {
    serve_on_day(state, 0, applications)
}

fn serve_on_day(state: &Path, day: u16, requests: &str) -> (String, String) {
    let input = state.with_extension("csv");
    fs::write(&input, requests).unwrap();
    let mut service = Command::new(env!("CARGO_BIN_EXE_loan-service"));
    service
        .arg(state)
        .arg(day.to_string())
        .stdin(File::open(input).unwrap());
    let output = service.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr))
}

#[test]
fn notices_that_a_policy_blind_to_groups_still_favours_one() {
    let (replies, log) = serve(&new_state("whole"), APPLICATIONS);
    let rate = |group| {
        let pairs = APPLICATIONS.lines().zip(replies.lines());
        let own: Vec<_> = pairs.filter(|pair| pair.0.starts_with(group)).collect();
        own.iter().filter(|pair| pair.1 == "approved").count() as f64 / own.len() as f64
    };
    assert!(log.contains("four_fifths: violated"), "{log}");
    let impact = format!("impact: {:.4} in", rate("B") / rate("A"));
    assert!(log.contains(&impact), "{log}");
}

#[test]
fn a_long_fair_past_does_not_hide_a_change() {
    let state = new_state("changed");
    let fair = "A,50000,1000\nB,50000,1000\nA,0,1000\nB,0,1000\n".repeat(64 * 500);
    serve(&state, &fair);
    let (_, log) = serve(&state, &"A,50000,1000\nB,0,1000\n".repeat(128));
    let alarm = "after 128256 decisions four_fifths_now is violated over 256\n";
    assert!(log.contains(alarm), "{log}");
    assert!(log.contains("four_fifths: holds"), "{log}");
}

#[test]
fn a_restart_loses_nothing() {
    let (unbroken, restarted) = (new_state("unbroken"), new_state("restarted"));
    let (first, rest) = APPLICATIONS.split_at(APPLICATIONS.rfind("\nB").unwrap() + 1);
    serve(&unbroken, APPLICATIONS);
    serve(&restarted, first);
    serve(&restarted, rest);
    assert_eq!(fs::read(unbroken).unwrap(), fs::read(restarted).unwrap());
}

#[test]
fn an_invalid_application_is_not_counted() {
    let (replies, log) = serve(&new_state("invalid"), "C,1,1\nA,1,200000\nA,50000,1000\n");
    let expected =
        "invalid: not a value of `group`\ninvalid: `amount` is outside its range\napproved\n";
    assert_eq!(replies, expected);
    assert!(log.starts_with("events: 1\n"), "{log}");
}

#[test]
fn a_repayment_counts_for_its_decision_once_90_days_have_passed() {
    let state = new_state("repaid");
    serve(&state, &"A,50000,1000\n".repeat(4));
    let (replies, log) = serve_on_day(&state, 30, "repaid,2\nrepaid,9\nB,50000,1000\n");
    assert_eq!(replies, "repaid in time\noverdue or unknown\napproved\n");
    assert!(log.contains("cases: 0 closed, 5 open"), "{log}");
    let (replies, log) = serve_on_day(&state, 91, "repaid,3\n");
    assert_eq!(replies, "overdue or unknown\n");
    let expected = "cases: 4 closed, 1 open\nrepayment_rate[A]: 0.2500 in";
    assert!(log.contains(expected), "{log}");
}
