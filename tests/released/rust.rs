//! The Rust APIs: the builder, and the modules that it generates.

use std::io::Read;
use std::process::Command;

use fairc::{Builder, Error, Guarantee, Method};

use crate::support::Sandbox;
use crate::with_files;

#[track_caller]
fn succeed(sandbox: &Sandbox, command: &mut Command) {
    let output = command.current_dir(sandbox.path("")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}\n{errors:.8000}");
}

#[test]
fn a_program_builds_and_runs_and_a_released_monitor_reads_new_states() {
    let mut released = String::new();
    flate2::read::GzDecoder::new(&include_bytes!("programs/windows_v1.rs.gz")[..])
        .read_to_string(&mut released)
        .unwrap();
    let sandbox = with_files()
        .file("windows_v1.rs", released)
        .file("user.rs", include_str!("programs/user.rs"));
    let builder = Builder::new().deny_warnings(true).out_dir(sandbox.path(""));
    for name in ["loans", "names", "windows"] {
        let module = builder.build(sandbox.path(&format!("{name}.fair")));
        assert_eq!(module.unwrap(), sandbox.path(&format!("{name}.rs")));
    }
    let classic = builder.method(Method::Classic);
    classic.build(sandbox.path("chain.fair")).unwrap();
    let flags = ["--edition=2021", "-Dwarnings", "user.rs"];
    succeed(&sandbox, Command::new("rustc").args(flags));
    let program = sandbox.path("user");
    succeed(&sandbox, Command::new(&program).arg("new.state"));

    // The program hands this state to the released monitor. Now it is one that the command saved.
    let log = String::from_utf8(sandbox.read("loans.csv")).unwrap();
    let first_rows: String = log.split_inclusive('\n').take(701).collect();
    sandbox.write("first.csv", first_rows);
    std::fs::remove_file(sandbox.path("windows-v1.state")).unwrap();
    let save = "run windows.fair first.csv --state windows-v1.state";
    sandbox.run(save).exits(0);
    succeed(&sandbox, Command::new(&program).arg("new.state"));
}

#[test]
fn the_builder_keeps_its_options() {
    fn is_error(_: &(impl std::error::Error + Send + Sync + 'static)) {}
    let sandbox = with_files();
    let builder = Builder::default()
        .no_std(true)
        .method(Method::Tight)
        .confidence(0.99)
        .guarantee(Guarantee::Uniform)
        .seed(1)
        .deny_warnings(true)
        .out_dir(sandbox.path("out"));
    let module = builder.build(sandbox.path("variables.fair")).unwrap();
    assert!(std::fs::read_to_string(module).unwrap().contains("libm::"));
    let other = builder
        .method(Method::PerVariable)
        .guarantee(Guarantee::Pointwise);
    assert!(other.build(sandbox.path("chain.fair")).is_ok());
    let error: Error = fairc::build(sandbox.path("mistaken.fair")).unwrap_err();
    is_error(&error);
}
