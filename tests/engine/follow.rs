//! `fairc run --follow`.

use std::thread::sleep;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::logs::{HEADER, LZ4, log, rows, sandbox};
use crate::running::{FOLLOW, Running};

#[test]
fn a_hundred_kills_lose_nothing_and_repeat_nothing() {
    let sandbox = sandbox().file("log.csv", "");
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let state = || std::fs::read(sandbox.path("s.state")).ok();
    // Each of ten files is written in 50 parts, cut at any byte, and then rotated.
    for file in 0..10 {
        let text = log(file * 3000..(file + 1) * 3000);
        let mut parts = text.as_bytes().chunks(text.len().div_ceil(50));
        for run in 0..10 {
            sandbox.append("log.csv", parts.next().unwrap());
            let before = state();
            let mut running = Running::start(&sandbox, FOLLOW);
            // On a busy machine no run would otherwise live to save.
            if (file + run) % 4 == 0 {
                running.wait_until(|| state() != before);
            }
            let longest_pause = [500, 3000, 30_000][random.random_range(0..3)];
            for part in parts.by_ref().take(4) {
                sandbox.append("log.csv", part);
                sleep(Duration::from_micros(random.random_range(0..longest_pause)));
            }
            running.assert_is_alive();
        }
        sandbox.rename("log.csv", &format!("log.csv-2026010{file}"));
        sandbox.write("log.csv", "");
    }
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_until(|| !running.text("out").is_empty());
    assert_eq!(running.stop("TERM").1, sandbox.one_pass(&log(0..30_000)));
    // Two specs, eleven logs, two outputs and the state: no draft and no lock is left, unless a
    // kill came before a lock was signed.
    let is_unsigned = |file: &std::fs::DirEntry| {
        file.path().extension() == Some("lock".as_ref()) && file.metadata().unwrap().len() == 0
    };
    let files = std::fs::read_dir(sandbox.path("")).unwrap().flatten();
    assert_eq!(files.filter(|file| !is_unsigned(file)).count(), 16);
}

#[test]
fn a_writer_need_not_notice_rotation() {
    let sandbox = sandbox().file("log.csv", "");
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(0);
    sandbox.rename("log.csv", "empty");
    sandbox.write("log.csv", log(0..10));
    running.wait_for_saved(10);
    sandbox.write("log.csv.1", log(0..10));
    sandbox.write("log.csv", rows(10..15));
    running.wait_for_saved(15);
    sandbox.rename("log.csv", "elsewhere");
    sandbox.write("log.csv", rows(15..20));
    running.wait_for_saved(20);
    assert_eq!(running.stop("TERM").1, sandbox.one_pass(&log(0..20)));
}

#[test]
fn a_log_is_followed_through_half_lines_rotation_and_truncation() {
    let sandbox = sandbox();
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_until(|| running.text("err").contains("waiting for log.csv"));
    let (first, rest) = (log(0..11), rows(11..20));
    let (start, end) = first.split_at(first.len() - 2);
    sandbox.write("log.csv", start);
    running.wait_for_saved(10);
    sandbox.append("log.csv", end);

    // The writer goes on with the renamed file for a moment.
    sandbox.rename("log.csv", "elsewhere");
    sandbox.write("log.csv", "");
    sleep(Duration::from_millis(150));
    sandbox.append("elsewhere", rest.trim_end());
    sandbox.append("log.csv", log(20..30));
    running.wait_for_saved(30);

    // Rows that only the copy has are read from there.
    sandbox.write("log.csv.1", log(20..35));
    sandbox.write("log.csv", log(35..40));
    running.wait_for_saved(40);

    sandbox.write("new", log(35..50));
    sandbox.rename("new", "log.csv");
    running.wait_for_saved(50);
    let (status, report) = running.stop("INT");
    assert_eq!(
        (status.code(), report),
        (Some(0), sandbox.one_pass(&log(0..50)))
    );
}

#[test]
fn a_successor_with_the_same_rows_is_a_new_log() {
    let sandbox = sandbox().file("log.csv", log(0..500));
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(500);
    sandbox.rename("log.csv", "elsewhere");
    sandbox.write("log.csv", log(0..500));
    running.wait_for_saved(1000);
    drop(running);
    sandbox.rename("log.csv", "log.csv.1");
    sandbox.write("log.csv", log(0..500));
    Running::start(&sandbox, FOLLOW).wait_for_saved(1500);
}

#[test]
fn each_change_of_verdict_is_reported() {
    let sandbox = sandbox().file("log.csv", HEADER);
    let running = Running::start(&sandbox, "run rates.fair log.csv --follow --format json");
    running.wait_until(|| !running.text("out").is_empty());
    sandbox.append(
        "log.csv",
        "0,A,1\n0,B,1\n".repeat(1000) + &"0,A,99\n0,B,1\n".repeat(1000),
    );
    running.wait_until(|| running.text("out").contains("violated"));
    let verdict = |line: &str| line.parse::<Value>().unwrap()["requirements"][0]["verdict"].clone();
    let verdicts: Vec<_> = running.text("out").lines().map(verdict).collect();
    assert_eq!(verdicts, ["undecided", "holds", "undecided", "violated"]);
    assert!(
        running
            .text("err")
            .contains("`fair` went from undecided to violated")
    );
    assert_eq!(running.stop("TERM").0.code(), Some(3));
}

#[test]
fn a_truncation_back_to_the_header_loses_no_rows() {
    let sandbox = sandbox().file("log.csv", HEADER);
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(0);
    sleep(Duration::from_millis(20));
    // The rows came, were copied and went, all between two looks.
    sandbox.write("copy", log(0..50));
    sandbox.rename("copy", "log.csv.1");
    running.wait_for_saved(50);
    sandbox.append("log.csv", rows(50..80));
    running.wait_for_saved(80);
    assert_eq!(running.stop("TERM").1, sandbox.one_pass(&log(0..80)));
}

#[test]
fn an_export_that_is_written_anew_in_place_adds_only_its_new_rows() {
    let sandbox = sandbox().file("log.csv", log(0..1000));
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(1000);
    sandbox.write("log.csv", "");
    running.wait_until(|| running.text("err").contains("truncated"));
    for part in [log(0..0), rows(0..500), rows(500..2000)] {
        sleep(Duration::from_millis(120));
        sandbox.append("log.csv", part);
    }
    running.wait_for_saved(2000);
    assert_eq!(running.stop("TERM").1, sandbox.one_pass(&log(0..2000)));
}

#[test]
fn a_signal_ends_the_wait_for_a_named_pipes_writer() {
    let sandbox = sandbox();
    let made = std::process::Command::new("mkfifo")
        .arg(sandbox.path("log.csv"))
        .status();
    assert!(made.unwrap().success());
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(0);
    assert_eq!(running.stop("TERM").1["events"], 0);
}

#[test]
fn a_truncation_whose_copy_is_out_of_reach_is_warned_of_for_good() {
    let copies = [
        ("old/log.csv.1", log(0..30).into_bytes()),
        ("log.csv.1.lz4", LZ4.to_vec()),
    ];
    for (name, copy) in &copies {
        for (read, later) in [(20, 0), (20, 5), (0, 0)] {
            let sandbox = sandbox().file("log.csv", log(0..read));
            std::fs::create_dir(sandbox.path("old")).unwrap();
            let running = Running::start(&sandbox, FOLLOW);
            running.wait_for_saved(read);
            // The last rows came, were copied and went, all between two looks.
            sandbox.write(name, copy);
            sandbox.write("log.csv", rows(30..30 + later));
            let saved = || sandbox.run("merge pairs.fair s.state --format json").json();
            let warns = |report: &Value| report["warnings"].to_string().contains("are missed");
            running.wait_until(|| warns(&saved()) && saved()["events"] == read + later);
            assert!(warns(&running.stop("TERM").1), "{name}");
            assert!(warns(&sandbox.resume("log.csv")), "{name}");
        }
    }
}

#[test]
fn a_log_that_is_renamed_and_packed_with_lz4_loses_nothing() {
    let sandbox = sandbox().file("log.csv", log(0..20));
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(20);
    sandbox.append("log.csv", rows(20..30));
    sandbox.rename("log.csv", "log.csv.1");
    sandbox.write("log.csv.1.lz4", LZ4);
    std::fs::remove_file(sandbox.path("log.csv.1")).unwrap();
    sandbox.write("log.csv", log(30..40));
    running.wait_for_saved(40);
    assert_eq!(running.stop("TERM").1, sandbox.one_pass(&log(0..40)));
}

#[test]
fn a_truncation_between_two_runs_is_warned_of_too() {
    let sandbox = sandbox().file("log.csv", log(0..20));
    sandbox.resume("log.csv");
    sandbox.write("log.csv", "");
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_until(|| !running.text("out").is_empty());
    sandbox.append("log.csv", log(30..90));
    running.wait_for_saved(80);
    running.wait_until(|| {
        running
            .text("err")
            .contains("warning: log.csv was truncated")
    });
    let warnings = running.stop("TERM").1["warnings"].to_string();
    assert!(warnings.contains("are missed"), "{warnings}");
}
