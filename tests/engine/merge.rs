//! `fairc merge`.

use fairc::__private::interpret::Monitor;

use crate::logs::{log, rows, sandbox};
use crate::streams::program;
use crate::support::Sandbox;

fn pieces(spec: &str) -> Sandbox {
    let sandbox = sandbox();
    for (name, ids) in [
        ("a", 0..900),
        ("b", 900..901),
        ("c", 901..901),
        ("d", 901..2000),
    ] {
        sandbox.write(&format!("{name}.csv"), log(ids));
        sandbox.run(&format!("run {spec} {name}.csv --state {name}.state"));
    }
    sandbox
}

#[test]
fn consecutive_pieces_give_the_report_of_one_pass() {
    let sandbox = pieces("pairs.fair");
    let output = sandbox.run("merge pairs.fair a.state b.state c.state d.state --format json -o s.state --report page.html");
    assert_eq!(output.exits(0).json(), sandbox.one_pass(&log(0..2000)));
    assert!(sandbox.read("page.html").starts_with(b"<!"));
    sandbox.append("d.csv", rows(2000..2100));
    assert_eq!(
        sandbox.resume("a.csv b.csv c.csv d.csv"),
        sandbox.one_pass(&log(0..2100))
    );
}

#[test]
fn independent_pieces_join_in_any_order_and_into_one_of_them() {
    let sandbox = pieces("rates.fair");
    let expected = sandbox
        .run("run rates.fair a.csv b.csv d.csv")
        .exits(3)
        .stdout;
    assert_eq!(
        sandbox
            .run("merge rates.fair d.state a.state b.state -o a.state")
            .exits(3)
            .stdout,
        expected
    );
    assert_eq!(
        sandbox.run("merge rates.fair a.state").exits(3).stdout,
        expected
    );
    sandbox
        .run("merge rates.fair a.state d.state")
        .says("counted twice");
    sandbox
        .run("merge rates.fair d.state d.state")
        .says("counted twice");
}

#[test]
fn a_bare_monitor_and_the_command_read_each_others_states() {
    let sandbox = pieces("pairs.fair");
    let program = program(&String::from_utf8(sandbox.read("pairs.fair")).unwrap());
    sandbox.write(
        "bare.state",
        Monitor::restore(program, &sandbox.read("a.state"))
            .unwrap()
            .save(),
    );
    let output = sandbox.run("merge pairs.fair bare.state b.state --format json");
    assert_eq!(output.json(), sandbox.one_pass(&log(0..901)));
}

#[test]
fn a_refusal_says_why() {
    let sandbox = Sandbox::new()
        .example("lending.fair")
        .file("log.csv", "state\nA\nGrantA\nRepay\n");
    for name in ["a", "b"] {
        sandbox
            .run(&format!(
                "run lending.fair log.csv --method classic --state {name}.state"
            ))
            .exits(4);
    }
    sandbox
        .run("merge lending.fair a.state --method classic")
        .exits(4);
    sandbox
        .run("merge lending.fair a.state b.state --method classic -o c.state")
        .exits(1)
        .says("cannot merge b.state")
        .says("at random");
    assert!(!sandbox.path("c.state").exists());
    sandbox
        .run("merge lending.fair absent.state")
        .exits(1)
        .says("cannot read absent.state");
}

#[test]
fn a_state_and_its_own_later_self_are_warned_of() {
    let sandbox = pieces("rates.fair");
    sandbox.write("copy.state", sandbox.read("a.state"));
    sandbox.append("a.csv", rows(5000..5010));
    sandbox.run("run rates.fair a.csv --state a.state");
    sandbox
        .run("merge rates.fair copy.state a.state")
        .says("have both read");
    assert_eq!(
        sandbox
            .run("merge rates.fair a.state b.state c.state d.state")
            .stderr,
        ""
    );
}
