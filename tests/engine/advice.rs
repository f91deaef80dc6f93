//! What the commands say of uses that void a guarantee or a format.

use crate::support::Sandbox;

fn with_spec(assumption: &str, measure: &str) -> Sandbox {
    let spec = format!("event {{ ok: bool }} assume {assumption} measure m = {measure}");
    Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", "ok,n\n1,5\n0,7\n1,2\n")
}

#[test]
fn run_and_plan_refuse_the_same_counted_rows() {
    for command in [
        "run spec.fair log.csv",
        "plan spec.fair --half-width 0.1 --log log.csv",
    ] {
        let run = |sandbox: Sandbox| sandbox.run(&format!("{command} --count n"));
        run(with_spec("independent", "P(ok)")).exits(0);
        run(with_spec("nothing", "P(ok)"))
            .exits(2)
            .says("assumes `nothing`");
        run(with_spec("independent", "P(ok -> ok)"))
            .exits(2)
            .says("windows of 2 events");
    }
}

#[test]
fn several_reports_are_no_exposition() {
    let sandbox = with_spec("independent", "P(ok)");
    let run = |flags: &str| {
        sandbox.run(&format!(
            "run spec.fair log.csv --format prometheus {flags}"
        ))
    };
    run("--every 2").exits(0).says("not valid exposition");
    assert_eq!(run("").stderr, "");
}

#[test]
fn a_merge_under_mixing_must_be_of_one_run() {
    for (assumption, is_told) in [("mixing 3", true), ("nothing", false)] {
        let sandbox = with_spec(assumption, "P(ok)").file("later.csv", "ok\n0\n");
        sandbox.run("run spec.fair log.csv --state a").exits(0);
        sandbox.run("run spec.fair later.csv --state b").exits(0);
        let merged = sandbox.run("merge spec.fair a b").exits(0);
        assert_eq!(merged.stderr.contains("separate streams"), is_told);
    }
}

#[test]
fn a_note_fails_no_check() {
    let sandbox = with_spec("nothing", "P(ok then ok)");
    sandbox
        .run("check --deny-warnings spec.fair")
        .exits(0)
        .says("note[N101]");
    let report = sandbox.run("check --format json spec.fair").json();
    assert!(report["warnings"] == 0 && report["diagnostics"][0]["severity"] == "note");
}
