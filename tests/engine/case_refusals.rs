//! What `fairc run` and `fairc merge` refuse when a spec has keys.

use crate::cases::{JOIN, STEPS};
use crate::support::Sandbox;
use crate::support::outcomes::{FOLLOW_UPS, Logs, SEQUENCES, assert_mean};

fn sandbox() -> Sandbox {
    let plain = "event { at: time, score: int in [0, 99] } assume nothing measure mean = E(score)";
    Logs::random(1, 300)
        .sandbox()
        .file("plain.fair", plain)
        .file("finished.fair", FOLLOW_UPS.replace("within 2 days", ""))
        .file(
            "finished-steps.fair",
            SEQUENCES.replace("within 2 days", ""),
        )
}

#[test]
fn flags_that_do_not_suit_the_spec_are_wrong_usage() {
    let finished = JOIN.replace("join", "finished");
    let refused = [
        (
            "run join.fair events.csv --as-of now".to_owned(),
            "--with outcome=FILE",
        ),
        (
            format!("{JOIN} --as-of now --with outcomes=x.csv"),
            "named `outcomes`\n  help: the spec has `outcome`",
        ),
        (
            format!("{STEPS} --as-of now --with outcome=x.csv"),
            "no follow-up named `outcome`",
        ),
        (
            "run plain.fair events.csv --with outcome=x.csv".to_owned(),
            "help: declare it",
        ),
        (
            format!("{JOIN} --with outcomes.csv"),
            "the follow-up's name and its log",
        ),
        (format!("{JOIN} --as-of now --lateness 2"), "as in 90s"),
        (format!("{JOIN} --as-of now --lateness=-2h"), "as in 90s"),
        (
            format!("{JOIN} --as-of now --lateness 99999999w"),
            "longer than any two times",
        ),
        (format!("{finished} --lateness 2h"), "no `within`"),
        (
            "run plain.fair events.csv --max-open-cases 5".to_owned(),
            "no `key` field",
        ),
        (
            format!("{JOIN} --as-of now --count score"),
            "does not work with keys",
        ),
        (
            format!("{finished} --state s.state"),
            "`event outcome by id within 30 days`, or leave out --state",
        ),
        (
            "run finished-steps.fair events.csv --follow".to_owned(),
            "`event by id within 30 days`, or leave out --follow",
        ),
        (
            format!("{JOIN} --as-of 2025-01-05 --follow"),
            "`--as-of latest` or `--as-of now`",
        ),
        (
            format!("{JOIN} --as-of now --with outcome=./events.csv --state s.state"),
            "two kinds of event",
        ),
        (
            "run join.fair - --with outcome=- --as-of now".to_owned(),
            "only once",
        ),
        (
            format!("{JOIN} --as-of now --state outcomes.csv"),
            "would overwrite outcomes.csv",
        ),
        (
            format!("{JOIN} --as-of now --report outcomes.csv"),
            "would overwrite outcomes.csv",
        ),
    ];
    let sandbox = sandbox();
    for (command, complaint) in refused {
        sandbox.run(&command).exits(2).says(complaint);
    }
    assert!(!sandbox.path("s.state").exists());
}

#[test]
fn without_as_of_the_error_shows_the_latest_time_in_each_log() {
    let sandbox = sandbox().file("empty.csv", "id,at,amount\n");
    sandbox.report(JOIN, "--as-of latest --state s.state");
    let before = sandbox.read("s.state");
    sandbox.append("outcomes.csv", "1,2052-01-09,5\n");
    sandbox
        .run(&format!("{JOIN} --with outcome=empty.csv --with outcome=- --with outcome=gone.csv --state s.state"))
        .exits(2)
        .says("the latest time in events.csv is 2025-01-10T")
        .says("the latest time in outcomes.csv is 2052-01-09T00:00:00\n")
        .says("empty.csv has no row")
        .says("- is a pipe")
        .says("gone.csv");
    assert_eq!(sandbox.read("s.state"), before);
}

#[test]
fn a_state_is_refused_by_a_spec_with_other_cases() {
    let sandbox = sandbox().file("longer.fair", FOLLOW_UPS.replace("2 days", "3 days"));
    sandbox.report(JOIN, "--as-of latest --state join.state");
    sandbox.report(STEPS, "--as-of latest --state steps.state");
    sandbox.report(
        "run plain.fair events.csv",
        "--format json --state plain.state",
    );
    for pair in [
        "plain.fair join",
        "join.fair plain",
        "steps.fair join",
        "join.fair steps",
        "longer.fair join",
    ] {
        let output = sandbox.run(&format!("merge {pair}.state"));
        output.exits(1).says("other keys, deadlines or follow-ups");
    }
}

#[test]
fn states_with_open_cases_are_not_merged() {
    let sandbox = sandbox();
    for (command, name) in [(JOIN, "join"), (STEPS, "steps")] {
        sandbox.report(command, &format!("--as-of latest --state {name}.state"));
        let output = sandbox.run(&format!("merge {name}.fair {name}.state {name}.state"));
        output
            .exits(1)
            .says("open cases cannot be merged")
            .says("into one state");
    }
}

#[test]
fn a_state_cannot_go_back_in_time() {
    let sandbox = sandbox();
    sandbox.report(JOIN, "--as-of 2025-01-20 --state s.state");
    let before = sandbox.read("s.state");
    for command in [&format!("{JOIN} --state"), "merge join.fair"] {
        let output = sandbox.run(&format!("{command} s.state --as-of 2025-01-19"));
        output
            .exits(1)
            .says("before the latest time in the state s.state, 2025-01-20");
    }
    assert_eq!(sandbox.read("s.state"), before);
}

#[test]
fn a_state_does_not_read_a_file_as_another_kind_later() {
    let both = "id,at,group,score,amount\n1,2025-01-01,A,1,1\n";
    let sandbox = sandbox().file("both.csv", both);
    sandbox.report(
        "run join.fair both.csv --with outcome=outcomes.csv",
        "--format json --as-of latest --state s.state",
    );
    sandbox
        .run("run join.fair events.csv --with outcome=both.csv --as-of latest --state s.state")
        .exits(1)
        .says("has read both.csv as unnamed events");
}

#[test]
fn the_limit_on_open_cases_names_its_flag() {
    for command in [JOIN, STEPS] {
        let sandbox = sandbox();
        let output = sandbox.run(&format!("{command} --as-of latest --max-open-cases 20"));
        output
            .exits(1)
            .says("the limit of 20")
            .says("--max-open-cases");
        sandbox.report(command, "--as-of latest --max-open-cases 300");
    }
}

#[test]
fn latest_follow_ups_that_tie_and_disagree_stop_the_run_unless_they_are_skipped() {
    let sandbox = sandbox()
        .file(
            "join.fair",
            format!("{FOLLOW_UPS} measure last = E(outcome.amount)"),
        )
        .file(
            "events.csv",
            "id,at,group,score\na,2025-01-01,A,1\nb,2025-01-01,A,2\n",
        )
        .file(
            "outcomes.csv",
            "id,at,amount\na,2025-01-02,7\nb,2025-01-02,5\nb,2025-01-02,6\n",
        );
    sandbox.report(JOIN, "--as-of 2025-01-02 --state s.state");
    let (before, flags) = (
        sandbox.read("s.state"),
        "--as-of 2025-01-09 --state s.state",
    );
    sandbox
        .run(&format!("{JOIN} {flags}"))
        .exits(1)
        .says("row 3 of the `outcome` follow-ups")
        .says("2025-01-02 00:00:00")
        .says("--on-bad-row skip");
    assert_eq!(sandbox.read("s.state"), before);
    let report = sandbox.report(JOIN, &format!("{flags} --on-bad-row skip"));
    assert_mean(&report, "last", [7]);
    assert_mean(&report, "came", [1]);
}
