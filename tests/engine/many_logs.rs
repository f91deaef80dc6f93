//! Many logs in one state, where each must be found among all the others.

use crate::logs::{HEADER, log, rows, sandbox};

const LOGS: u64 = 40;

fn listed(prefix: &str) -> String {
    let names: Vec<_> = (0..LOGS).map(|i| format!("{prefix}{i}.csv")).collect();
    names.join(" ")
}

#[test]
fn longer_copies_are_known_whatever_their_length_and_preamble() {
    let sandbox = sandbox();
    // The longer headers put the rows' start at many places, and the last far into its file.
    let text = |i: u64, more: u64| {
        let padding = if i == LOGS - 1 { 70_000 } else { i % 7 };
        let first = i * 1000;
        "x".repeat(padding as usize) + &log(first..first + 60 + 15 * i + more)
    };
    for i in 0..LOGS {
        sandbox.write(&format!("a{i}.csv"), text(i, 0));
        sandbox.write(&format!("b{i}.csv"), text(i, 2));
    }
    let events = 60 * LOGS + 15 * LOGS * (LOGS - 1) / 2;
    assert_eq!(sandbox.resume(&listed("a"))["events"], events);
    for prefix in ["b", "a"] {
        let report = sandbox.resume(&listed(prefix));
        assert_eq!(report["events"], events + 2 * LOGS);
        assert_eq!(report["warnings"].to_string(), "[]");
    }
}

#[test]
fn logs_with_the_same_few_rows_each_keep_their_own_place() {
    let sandbox = sandbox();
    for i in 0..LOGS {
        sandbox.write(&format!("a{i}.csv"), log(0..3));
    }
    assert_eq!(sandbox.resume(&listed("a"))["events"], 3 * LOGS);
    sandbox.append("a7.csv", rows(3..5));
    sandbox.write("a9.csv.1", log(0..4));
    sandbox.write("a9.csv", HEADER);
    assert_eq!(sandbox.resume(&listed("a"))["events"], 3 * LOGS + 3);
}

#[test]
fn an_unfinished_row_is_taken_back_after_other_logs_were_opened() {
    let sandbox = sandbox()
        .file("a.csv", log(0..50))
        .file("b.csv", log(50..90) + "90,A,4")
        .file("c.csv", HEADER);
    sandbox.resume("a.csv b.csv c.csv a.csv");
    sandbox.append("b.csv", "2\n");
    assert_eq!(
        sandbox.resume("a.csv b.csv c.csv"),
        sandbox.one_pass(&(log(0..90) + "90,A,42\n"))
    );
}
