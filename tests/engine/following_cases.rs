//! `--follow` on the logs of several kinds at once.

use std::io::Write;
use std::thread::sleep;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::cases::JOIN;
use crate::running::Running;
use crate::support::Sandbox;
use crate::support::outcomes::{DAY, Logs, START};

/// Waits until the saved state's report is as wanted, and gives it.
#[track_caller]
fn saved(running: &Running, sandbox: &Sandbox, is_wanted: impl Fn(&Value) -> bool) -> Value {
    let report = || {
        sandbox
            .run("merge join.fair s.state --format json")
            .stdout
            .parse::<Value>()
    };
    running.wait_until(|| report().is_ok_and(|report| is_wanted(&report)));
    report().unwrap()
}

fn follow_ups_in(report: &Value) -> usize {
    let counts = report["follow_ups"]["outcome"]
        .as_object()
        .unwrap()
        .values();
    counts.map(|count| count.as_u64().unwrap() as usize).sum()
}

#[test]
fn two_logs_lose_nothing_and_repeat_nothing_through_a_hundred_kills() {
    let logs = Logs::random(1, 9000);
    let sandbox = logs
        .sandbox()
        .file("events.csv", "")
        .file("outcomes.csv", "");
    let command = format!("{JOIN} --follow --state s.state --as-of latest");
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let state = || std::fs::read(sandbox.path("s.state")).ok();
    // Each day's two files are written in 30 parts, cut at any byte, and then rotated.
    for day in 0..10 {
        let mut today = logs.before(START + (day + 1) * DAY);
        for rows in [&mut today.events, &mut today.outcomes] {
            rows.retain(|row| row.at >= START + day * DAY);
        }
        let texts = [
            ("events.csv", today.events_csv()),
            ("outcomes.csv", today.outcomes_csv()),
        ];
        let write = |part: usize, which: usize| {
            let (name, text) = &texts[which];
            sandbox.append(
                name,
                &text[text.len() * part / 30..text.len() * (part + 1) / 30],
            );
        };
        for run in 0..10 {
            let (before, first) = (state(), random.random_range(0..2));
            write(3 * run, first);
            let mut running = Running::start(&sandbox, &command);
            // On a busy machine no run would otherwise live to save.
            if run % 4 == 1 {
                running.wait_until(|| state() != before);
            }
            let longest_pause = [500, 3000, 30_000][random.random_range(0..3)];
            for (part, which) in [
                (1, first),
                (0, 1 - first),
                (1, 1 - first),
                (2, 1 - first),
                (2, first),
            ] {
                write(3 * run + part, which);
                sleep(Duration::from_micros(random.random_range(0..longest_pause)));
            }
            running.assert_is_alive();
        }
        for (name, _) in &texts {
            sandbox.rename(name, &format!("{name}-2025010{day}"));
            sandbox.write(name, "");
        }
    }
    let running = Running::start(&sandbox, &command);
    running.wait_until(|| !running.text("out").is_empty());
    let report = running.stop("TERM").1;
    logs.assert_joined(&report, logs.outcomes.last().unwrap().at);
    assert_eq!(report["warnings"].to_string(), "[]");
}

#[test]
fn no_case_closes_until_every_log_has_appeared() {
    let logs = Logs::random(2, 300);
    let sandbox = logs.sandbox();
    sandbox.rename("outcomes.csv", "aside");
    let running = Running::start(
        &sandbox,
        &format!("{JOIN} --follow --state s.state --as-of now"),
    );
    let report = saved(&running, &sandbox, |report| report["events"] == 300);
    assert_eq!(report["cases"]["open"], 300);
    assert!(running.text("err").contains("waiting for outcomes.csv"));
    sandbox.rename("aside", "outcomes.csv");
    saved(&running, &sandbox, |report| report["cases"]["open"] == 0);
    logs.assert_joined(&running.stop("TERM").1, i64::MAX);
}

#[test]
fn an_open_pipe_takes_turns_with_a_log_that_is_rotated() {
    let logs = Logs::random(3, 600);
    let early = logs.before(START + 5 * DAY);
    let sandbox = early.sandbox();
    let command = JOIN.replace("outcomes.csv", "-") + " --follow --state s.state --as-of latest";
    let mut running = Running::start(&sandbox, &command);
    let mut pipe = running.0.stdin.take().unwrap();
    pipe.write_all(early.outcomes_csv().as_bytes()).unwrap();
    let has_closed = |report: &Value| report["cases"]["closed"] != 0;
    let report = saved(&running, &sandbox, |it| {
        follow_ups_in(it) == early.outcomes.len() && has_closed(it)
    });
    early.assert_joined(&report, early.outcomes.last().unwrap().at);

    pipe.write_all(&logs.outcomes_csv().as_bytes()[early.outcomes_csv().len()..])
        .unwrap();
    saved(&running, &sandbox, |it| {
        follow_ups_in(it) == logs.outcomes.len()
    });
    sandbox.rename("events.csv", "events.csv.1");
    sandbox.write(
        "events.csv",
        "id,at,group,score\n".to_owned() + &logs.events_csv()[early.events_csv().len()..],
    );
    let closed = logs.sandbox().report(JOIN, "--as-of latest")["cases"].clone();
    saved(&running, &sandbox, |report| report["cases"] == closed);
    logs.assert_joined(&running.stop("TERM").1, logs.outcomes.last().unwrap().at);
}
