//! Signals, locks, permissions and `--listen`.

use std::fs::{self, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use crate::logs::{log, rows, sandbox};
use crate::running::{FOLLOW, Running};

#[test]
fn a_signal_saves_what_a_quiet_pipe_has_sent() {
    for (signal, number) in [("INT", 2), ("TERM", 15)] {
        let sandbox = sandbox();
        let mut running = Running::start(
            &sandbox,
            "run pairs.fair - --state s.state --every 40 --format json",
        );
        running
            .0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(log(0..40).as_bytes())
            .unwrap();
        running.wait_until(|| !running.text("out").is_empty());
        assert_eq!(running.stop(signal).0.signal(), Some(number));
        assert_eq!(
            sandbox.run("merge pairs.fair s.state --format json").json(),
            sandbox.one_pass(&log(0..40))
        );
    }
}

#[test]
fn two_processes_cannot_write_one_state() {
    let sandbox = sandbox().file("log.csv", log(0..5));
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(5);
    std::os::unix::fs::symlink("s.state", sandbox.path("link")).unwrap();
    for command in [
        "run pairs.fair log.csv --state s.state",
        "run pairs.fair log.csv --state link",
        "merge pairs.fair s.state -o s.state",
    ] {
        sandbox
            .run(command)
            .exits(1)
            .says("another process is using the state");
    }
    drop(running);
    assert_eq!(sandbox.resume("log.csv")["events"], 5);
}

#[test]
fn metrics_keep_up_with_the_log() {
    for flag in ["--follow", ""] {
        let sandbox = sandbox().file("log.csv", log(0..4321));
        let running = Running::start(
            &sandbox,
            &format!("run pairs.fair log.csv --listen 0 --format json {flag}"),
        );
        running.wait_until(|| {
            running.text("err").contains("/metrics") && !running.text("out").is_empty()
        });
        let address = running.text("err").split('/').nth(2).unwrap().to_owned();
        let has_events = |events: &str| {
            let (mut stream, mut answer) = (
                std::net::TcpStream::connect(&address).unwrap(),
                String::new(),
            );
            stream.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
            stream.read_to_string(&mut answer).unwrap();
            answer
                .lines()
                .any(|line| line.starts_with("fairc_events_total") && line.ends_with(events))
        };
        running.wait_until(|| has_events(" 4321"));
        if !flag.is_empty() {
            sandbox.append("log.csv", rows(4321..4322));
            running.wait_until(|| has_events(" 4322"));
        }
        assert_eq!(running.stop("TERM").0.code(), Some(0));
    }
}

#[test]
fn an_unwritable_folder_leaves_the_earlier_state() {
    const NOBODY: u32 = 65_534;
    let sandbox = sandbox().file("log.csv", log(0..50));
    sandbox.resume("log.csv");
    sandbox.append("log.csv", rows(50..90));
    // Root can write anywhere, so another user runs a copy that it can reach.
    let copy = Command::new("cp")
        .arg(env!("CARGO_BIN_EXE_fairc"))
        .arg(sandbox.path("fairc"))
        .status();
    assert!(copy.unwrap().success());
    let set_mode = |name: &str, mode| {
        fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap()
    };
    let mut command = Command::new(sandbox.path("fairc"));
    command
        .args("run pairs.fair log.csv --state s.state".split(' '))
        .current_dir(sandbox.path(""));
    if sandbox.path("log.csv").metadata().unwrap().uid() == 0 {
        command.uid(NOBODY);
    }
    let before = sandbox.read("s.state");
    // A killed run leaves its lock file, and then only the save fails.
    for (left, complaint) in [
        ("notes", "write beside"),
        (".fairc-18fb5468.lock", "save the state"),
    ] {
        sandbox.write(left, "");
        ["fairc", "pairs.fair", "log.csv", "s.state", left, ""]
            .iter()
            .for_each(|name| set_mode(name, 0o555));
        let output = command.output().unwrap();
        set_mode("", 0o700);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            message.starts_with(&format!(
                "error: cannot {complaint} s.state: Permission denied"
            )),
            "{message}"
        );
        assert_eq!(
            (output.status.code(), sandbox.read("s.state")),
            (Some(1), before.clone())
        );
    }
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..90)));
}
