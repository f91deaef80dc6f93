//! Files beside a state that fairc did not make.

use std::fs::{self, File};

use crate::logs::{log, sandbox};
use crate::running::{FOLLOW, Running};
use crate::support::Sandbox;

const IN_USE: &str = "another process is using the state";

fn names(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn none_is_removed_or_changed() {
    // The last is the name of the state's draft: fa2f7875 is the CRC-32 of `Cargo`.
    let files = [
        ("Cargo.lock", "version = 4\n"),
        ("joined.lock", ""),
        (".fairc-Cargo", "notes"),
        (".fairc-fa2f7875.draft", "notes"),
    ];
    let sandbox = sandbox().file("log.csv", log(0..5));
    for (name, contents) in files {
        sandbox.write(name, contents);
    }
    let mut expected = names(&sandbox);
    sandbox.run("run pairs.fair log.csv --state Cargo").exits(0);
    sandbox.run("merge pairs.fair Cargo -o joined").exits(0);
    sandbox.run("merge pairs.fair joined -o Cargo").exits(0);
    for (name, contents) in files {
        assert_eq!(sandbox.read(name), contents.as_bytes());
    }
    expected.extend(["Cargo", "joined"].map(String::from));
    expected.sort();
    assert_eq!(names(&sandbox), expected);
}

#[test]
fn a_log_a_folder_or_a_link_may_have_the_name_of_a_lock() {
    let sandbox = sandbox().file("log.lock", log(0..5));
    fs::create_dir(sandbox.path("folder.lock")).unwrap();
    std::os::unix::fs::symlink("absent", sandbox.path("link.lock")).unwrap();
    for state in ["log", "folder", "link"] {
        let command = format!("run pairs.fair log.lock --state {state} --format json");
        assert_eq!(sandbox.run(&command).exits(0).json()["events"], 5);
    }
    assert_eq!(sandbox.read("log.lock"), log(0..5).as_bytes());
    assert!(sandbox.path("folder.lock").is_dir());
    assert!(sandbox.path("link.lock").is_symlink() && !sandbox.path("absent").exists());
}

#[test]
fn writers_exclude_each_other_while_another_program_replaces_its_lock_file() {
    let sandbox = sandbox().file("log.csv", log(0..5));
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(5);
    sandbox.write("new", "version = 4\n");
    sandbox.rename("new", "s.state.lock");
    let second = sandbox.run("run pairs.fair log.csv --state s.state");
    second.exits(1).says(IN_USE);
    running.stop("TERM");
    assert_eq!(sandbox.read("s.state.lock"), b"version = 4\n");
}

/// Version 0.1.0 locks an empty `STATE.lock`, and a crash leaves it there.
#[test]
fn the_first_version_and_this_one_exclude_each_other() {
    let sandbox = sandbox().file("log.csv", log(0..5));
    let lock = File::create(sandbox.path("s.state.lock")).unwrap();
    lock.lock().unwrap();
    let refused = sandbox.run("run pairs.fair log.csv --state s.state");
    refused.exits(1).says(IN_USE);
    lock.unlock().unwrap();
    let running = Running::start(&sandbox, FOLLOW);
    running.wait_for_saved(5);
    assert!(lock.try_lock().is_err());
}

#[test]
fn what_a_crash_leaves_is_cleared_by_the_next_run() {
    let sandbox = sandbox().file("log.csv", log(0..5));
    Running::start(&sandbox, FOLLOW).wait_for_saved(5);
    sandbox.write(".fairc-18fb5468.draft", &sandbox.read("s.state")[..20]);
    sandbox.resume("log.csv");
    let expected = [
        "err",
        "log.csv",
        "out",
        "pairs.fair",
        "rates.fair",
        "s.state",
    ];
    assert_eq!(names(&sandbox), expected);
}
