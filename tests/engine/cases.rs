//! `fairc run` and `fairc merge` with keys, against a naive join.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::support::outcomes::{DAY, FOLLOW_UPS, Logs, SEQUENCES, START, assert_mean};
use crate::support::{Sandbox, public_data};

pub const JOIN: &str = "run join.fair events.csv --with outcome=outcomes.csv --format json";
pub const STEPS: &str = "run steps.fair events.csv --format json";

impl Sandbox {
    #[track_caller]
    pub fn report(&self, command: &str, flags: &str) -> Value {
        self.run(&format!("{command} {flags}")).exits(0).json()
    }
}

#[test]
fn finished_logs_in_any_order_give_the_counts_of_a_join() {
    for seed in 0..4 {
        let mut logs = Logs::random(seed, 900);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        logs.events.shuffle(&mut random);
        logs.outcomes.shuffle(&mut random);
        let (sandbox, end) = (logs.sandbox(), START + 7 * DAY);
        let (early, report) = (logs.before(end), sandbox.report(JOIN, "--as-of 2025-01-07"));
        early.assert_joined(&report, end);
        let later = [
            logs.events.len() - early.events.len(),
            logs.outcomes.len() - early.outcomes.len(),
        ];
        assert_eq!(report["skipped"], later[0] + later[1]);
        let report = sandbox.report(STEPS, "--as-of 2025-01-07");
        early.assert_stepped(&report, end);
        assert_eq!(report["skipped"], later[0]);
        early.assert_joined(
            &sandbox.report(JOIN, "--as-of 2025-01-07 --lateness 36h"),
            end - DAY * 3 / 2,
        );
        logs.assert_joined(&sandbox.report(JOIN, "--as-of now"), i64::MAX);
    }
}

#[test]
fn an_outcome_log_that_lags_closes_nothing_early() {
    let mut logs = Logs::random(1, 600);
    logs.outcomes = logs.before(START + 5 * DAY).outcomes;
    let latest = logs.outcomes.last().unwrap().at;
    logs.assert_joined(&logs.sandbox().report(JOIN, "--as-of latest"), latest);
}

#[test]
fn threads_change_no_report_and_no_state() {
    let logs = Logs::random(2, 330_000);
    let sandbox = logs.sandbox();
    assert!(sandbox.read("outcomes.csv").len() > 4 << 20);
    for command in [JOIN, STEPS] {
        let [one, three] = [1, 3].map(|threads| {
            let flags = format!(
                "--as-of latest --every 100000 --threads {threads} --state {threads}.state"
            );
            let reports = sandbox.run(&format!("{command} {flags}")).exits(0).stdout;
            let state = sandbox.read(&format!("{threads}.state"));
            std::fs::remove_file(sandbox.path(&format!("{threads}.state"))).unwrap();
            (reports, state)
        });
        assert!(one == three && one.0.lines().count() >= 3);
    }
    logs.assert_joined(
        &sandbox.report(JOIN, "--as-of 2025-01-10 --threads 3"),
        START + 10 * DAY,
    );
}

#[test]
fn a_state_that_is_resumed_each_day_gives_the_report_of_one_pass() {
    let logs = Logs::random(3, 3000);
    let sandbox = logs.sandbox();
    let timed =
        "measure fresh = recent(P(any(outcome)), 3 days) measure now = recent(E(score), 3 days)
        require calm: lately(P(any(outcome)) >= 0)";
    sandbox.write("join.fair", format!("{FOLLOW_UPS} {timed}"));
    for day in 1..=12 {
        logs.before(START + day * DAY).write(&sandbox);
        for (command, state) in [(JOIN, "join"), (STEPS, "steps")] {
            let command = format!("{command} --per day --as-of 2025-01-{day:02}");
            let resumed = sandbox
                .run(&format!("{command} --state {state}.state"))
                .json();
            assert_eq!(resumed, sandbox.run(&command).json(), "{command}");
            let merge =
                format!("merge {state}.fair {state}.state --format json --as-of 2025-01-{day:02}");
            assert_eq!(resumed, sandbox.run(&merge).json(), "{merge}");
        }
    }
}

#[test]
fn windows_of_closed_cases_end_where_the_closed_cases_do() {
    let logs = Logs::random(4, 900);
    let spec = format!(
        "{FOLLOW_UPS} measure fresh = recent(P(any(outcome)), 16 hours) measure now = recent(E(score), 16 hours)"
    );
    let report = logs
        .sandbox()
        .file("join.fair", spec)
        .report(JOIN, "--as-of 2025-01-07");
    let [events, closed] = [&report["stretches"][0], &report["stretches"][1]];
    assert_eq!(
        [&events["over"], &closed["over"]],
        [&Value::Null, &json!("closed_cases")]
    );
    for (stretch, day) in [(events, 7), (closed, 5)] {
        let since = stretch["since"].as_str().unwrap();
        assert_eq!(since[..11], format!("2025-01-{day:02}T"));
        let start = START + (day - 1) * DAY + 3600 * since[11..13].parse::<i64>().unwrap();
        let inside = logs
            .events
            .iter()
            .filter(|row| (start..START + day * DAY).contains(&row.at));
        assert_eq!(stretch["events"], inside.count());
    }
}

#[test]
fn two_logs_can_be_read_at_any_byte_of_their_writing() {
    let mut logs = Logs::random(5, 12);
    (logs.events.iter_mut().chain(&mut logs.outcomes)).for_each(|row| row.id %= 2);
    let sandbox = logs
        .sandbox()
        .file("events.csv", "")
        .file("outcomes.csv", "");
    let (events, outcomes) = (logs.events_csv(), logs.outcomes_csv());
    let flags = "--as-of latest --on-bad-row skip";
    for (i, byte) in events.bytes().enumerate() {
        sandbox.append("events.csv", [byte]);
        sandbox.write(
            "outcomes.csv",
            &outcomes[..outcomes.len() * (i + 1) / events.len()],
        );
        sandbox.run(&format!("{JOIN} {flags} --state join.state"));
        sandbox.run(&format!("{STEPS} {flags} --state steps.state"));
    }
    let [joined, stepped] = [(JOIN, "join"), (STEPS, "steps")]
        .map(|(command, state)| sandbox.report(command, &format!("{flags} --state {state}.state")));
    logs.assert_joined(&joined, logs.outcomes.last().unwrap().at);
    logs.assert_stepped(&stepped, logs.events.last().unwrap().at);
    assert_eq!([&joined["skipped"], &stepped["skipped"]], [0, 0]);
}

#[test]
fn exports_that_never_end_their_last_line_are_counted_once() {
    let logs = Logs::random(6, 600);
    let sandbox = logs.sandbox();
    let mut sizes = Vec::new();
    for day in 1..=14 {
        let mut export = logs.before(START + day * DAY);
        export.outcomes = logs.before(START + day.min(3) * DAY).outcomes;
        sandbox.write("events.csv", export.events_csv().trim_end());
        sandbox.write("outcomes.csv", export.outcomes_csv().trim_end());
        let report = sandbox.report(JOIN, &format!("--as-of 2025-01-{day:02} --state s.state"));
        export.assert_joined(&report, START + day * DAY);
        sizes.push(sandbox.read("s.state").len());
    }
    assert!(
        sizes[9] < sizes[3] * 3 / 2 && sizes[13] < sizes[9],
        "{sizes:?}"
    );
}

#[test]
fn rows_that_were_half_written_when_the_clock_moved_are_not_late() {
    let logs = Logs::random(12, 300).before(START + 6 * DAY);
    let (events, outcomes) = (logs.events_csv(), logs.outcomes_csv());
    for (cut, on_bad_row) in [(2, "stop"), (9, "stop"), (9, "skip"), (5, "skip")] {
        let sandbox = logs
            .sandbox()
            .file("events.csv", &events[..events.len() - cut]);
        sandbox.write("outcomes.csv", &outcomes[..outcomes.len() - cut]);
        let flags = |state| format!("--as-of 2025-01-09 --on-bad-row {on_bad_row} --state {state}");
        sandbox.report(JOIN, &flags("join.state"));
        sandbox.report(STEPS, &flags("steps.state"));
        logs.write(&sandbox);
        logs.assert_joined(&sandbox.report(JOIN, &flags("join.state")), START + 9 * DAY);
        logs.assert_stepped(
            &sandbox.report(STEPS, &flags("steps.state")),
            START + 9 * DAY,
        );
    }
}

#[test]
fn an_unfinished_row_stays_counted_when_only_the_other_log_is_read_again() {
    let logs = Logs::random(7, 300);
    let early = logs.before(START + 5 * DAY);
    let (events, outcomes) = (early.events_csv(), early.outcomes_csv());
    let sandbox = logs.sandbox().file("events.csv", events.trim_end());
    sandbox.write("outcomes.csv", &outcomes[..outcomes.len() - 2]);
    sandbox.report(JOIN, "--as-of latest --state s.state");
    std::fs::remove_file(sandbox.path("events.csv")).unwrap();
    sandbox.write(
        "next.csv",
        "id,at,group,score\n".to_owned() + &logs.events_csv()[events.len()..],
    );
    sandbox.write("outcomes.csv", logs.outcomes_csv());
    let report = sandbox.report(
        &JOIN.replace("events.csv", "next.csv"),
        "--as-of latest --state s.state",
    );
    logs.assert_joined(&report, logs.outcomes.last().unwrap().at);
}

#[test]
fn an_error_in_a_log_closes_no_case() {
    let logs = Logs::random(8, 300);
    let sandbox = logs.sandbox();
    let whole = logs.outcomes_csv();
    let middle = whole[..whole.len() / 2].rfind('\n').unwrap() + 1;
    sandbox.write(
        "outcomes.csv",
        format!("{}1,{START},oops\n", &whole[..middle]),
    );
    let flags = "--as-of 2025-01-10 --state s.state";
    sandbox
        .run(&format!("{JOIN} {flags}"))
        .exits(1)
        .says("outcomes.csv");
    let saved = sandbox.report("merge join.fair s.state", "--format json");
    assert_eq!(saved["cases"], json!({ "closed": 0, "open": 300 }));
    sandbox.write("outcomes.csv", whole);
    logs.assert_joined(&sandbox.report(JOIN, flags), START + 10 * DAY);
}

#[test]
fn a_late_row_gets_a_lasting_warning_unless_lateness_allows_for_it() {
    for (lateness, late) in [("0", 1), ("3d", 0)] {
        let logs = Logs::random(9, 300).before(START + 6 * DAY);
        let (sandbox, flags) = (
            logs.sandbox(),
            format!("--as-of 2025-01-06 --state s.state --lateness {lateness}"),
        );
        sandbox.report(JOIN, &flags);
        sandbox.append("outcomes.csv", format!("1,{},5\n", START + 4 * DAY));
        sandbox.report(JOIN, &flags);
        let report = sandbox.report(JOIN, &flags);
        assert_eq!(report["follow_ups"]["outcome"]["late"], late);
        assert_eq!(
            report["warnings"].to_string().contains("--lateness"),
            late == 1
        );
    }
}

#[test]
fn skipped_rows_of_sequences_are_counted_whether_or_not_their_case_has_closed() {
    let rows = [
        "a,2025-01-01,A,1",
        "a,2025-01-02,A,bad",
        "a,2025-01-03,A,3",
        ",2025-01-03,A,4",
        "b,2025-01-08,A,5",
        "b,2025-01-08,A,bad",
    ];
    let sandbox = Sandbox::new().file("steps.fair", SEQUENCES);
    sandbox.write(
        "events.csv",
        format!("id,at,group,score\n{}\n", rows.join("\n")),
    );
    let run = sandbox.report(
        STEPS,
        "--as-of 2025-01-09 --on-bad-row skip --state s.state",
    );
    assert_eq!(
        [&run["events"], &run["skipped"], &run["waiting_events"]],
        [2, 3, 1]
    );
    assert_mean(&run, "next", []);
    assert_eq!(
        run,
        sandbox.report(
            "merge steps.fair s.state",
            "--format json --as-of 2025-01-09"
        )
    );
}

const DEFAULTS: &str = "event { id: key, at: time }
    event default by id within 30 days { id: key, at: time }
    assume independent measure rate = P(any(default))";

#[test]
fn dates_that_follow_times_of_day_get_a_warning() {
    let loans = "id,at\n1,2025-01-01T10:00\n2,2025-01-02T10:00\n";
    for (defaults, has_defaulted, is_warned) in [
        ("id,at\n1,2025-01-01\n2,2025-01-30\n", [0, 1], true),
        (
            "id,at\n1,2025-01-01T11:00\n2,2025-01-30T11:00\n",
            [1, 1],
            false,
        ),
    ] {
        let sandbox = Sandbox::new()
            .file("s.fair", DEFAULTS)
            .file("l.csv", loans)
            .file("d.csv", defaults);
        let report = sandbox.report(
            "run s.fair l.csv --with default=d.csv",
            "--format json --as-of 2025-02-02",
        );
        assert_mean(&report, "rate", has_defaulted);
        assert_eq!(
            report["warnings"].to_string().contains("same precision"),
            is_warned
        );
    }
}

#[test]
fn a_clock_far_past_the_logs_gets_a_warning() {
    let sandbox = Sandbox::new()
        .file("s.fair", DEFAULTS)
        .file("l.csv", "id,at\n1,2025-01-01\n2,2025-03-01\n")
        .file("d.csv", "id,at\n1,2025-01-20\n");
    for (as_of, is_warned) in [("2025-03-01", false), ("2025-12-31", true)] {
        let report = sandbox.report(
            "run s.fair l.csv --with default=d.csv",
            &format!("--format json --as-of {as_of}"),
        );
        assert_eq!(
            report["warnings"]
                .to_string()
                .contains("no row after 2025-03-01"),
            is_warned
        );
    }
}

#[test]
fn skipped_follow_ups_are_not_forgotten_between_runs() {
    let run = "run s.fair l.csv --with default=d.csv --on-bad-row skip --state s.state";
    let (loans, defaults) = ("id,at\n1,2025-01-01\n", "id,at\n1,2025-01-20\n2,oops\n");
    let sandbox = Sandbox::new()
        .file("s.fair", DEFAULTS)
        .file("l.csv", loans)
        .file("d.csv", defaults);
    sandbox.report(run, "--format json --as-of 2025-03-01");
    // The skipped row may be this loan's default, so the loan is left out.
    let sandbox = sandbox.file("l.csv", format!("{loans}2,2025-04-01\n"));
    assert_mean(
        &sandbox.report(run, "--format json --as-of 2025-06-01"),
        "rate",
        [1],
    );
}

#[test]
fn one_finished_file_can_be_both_logs() {
    let spec = "event { id: key, approved: bool } event default by id { id: key, at: optional time from \"defaulted_on\" }
        assume independent measure rate = P(any(default) | approved)";
    let log = "id,approved,defaulted_on\n1,true,2025-03-01\n2,true,\n3,false,\n4,true,\n";
    let sandbox = Sandbox::new().file("s.fair", spec).file("l.csv", log);
    let report = sandbox.report("run s.fair l.csv --with default=l.csv", "--format json");
    assert_mean(&report, "rate", [1, 0, 0]);
    assert_eq!(report["follow_ups_without_time"], json!({ "default": 3 }));
    assert_eq!(report["warnings"], json!([]));
}

#[test]
fn states_whose_cases_have_all_closed_can_be_merged() {
    let (first, mut second) = (Logs::random(10, 300), Logs::random(11, 300));
    (second.events.iter_mut().chain(&mut second.outcomes)).for_each(|row| row.id += 1000);
    let sandbox = first.sandbox();
    for (logs, name) in [(&first, "a"), (&second, "b")] {
        logs.write(&sandbox);
        sandbox.report(
            JOIN,
            &format!("--as-of 2025-02-01 --state join-{name}.state"),
        );
        sandbox.report(
            STEPS,
            &format!("--as-of 2025-02-01 --state steps-{name}.state"),
        );
    }
    let both = Logs {
        events: [first.events, second.events].concat(),
        outcomes: [first.outcomes, second.outcomes].concat(),
    };
    let merged = |it| {
        sandbox.report(
            &format!("merge {it}.fair {it}-a.state {it}-b.state"),
            "--format json",
        )
    };
    both.assert_joined(&merged("join"), i64::MAX);
    both.assert_stepped(&merged("steps"), i64::MAX);
    assert_eq!(merged("steps")["skipped"], 0);
}

/// `total` ones among `count` values.
fn ones(total: u64, count: u64) -> impl Iterator<Item = u64> {
    (0..count).map(move |at| u64::from(at < total))
}

#[test]
#[ignore = "needs the public decision logs"]
fn compas_reoffences_are_joined_to_their_screenings() {
    let spec = r#"
        event { defendant: key, at: time from "screened_on", score: int in [1, 10] from "decile_score",
            race: { Black = "African-American", White = "Caucasian", Other = _ } }
        event reoffence by defendant within 730 days { defendant: key, at: time from "offence_on" }
        assume independent
        measure rate = P(any(reoffence))
        measure flagged = P(score >= 5 | Black)
        measure false_alarms[r in race] = P(score >= 5 | race == r and not any(reoffence))"#;
    let sandbox = Sandbox::new().file("s.fair", spec);
    let sandbox = sandbox
        .copy(public_data("compas-screenings.csv"))
        .copy(public_data("compas-reoffences.csv"));
    let command = "run s.fair compas-screenings.csv --with reoffence=compas-reoffences.csv";
    let report = sandbox.report(command, "--as-of 2016-04-01 --format json");
    assert_mean(&report, "rate", ones(2209, 6217));
    assert_mean(&report, "flagged", ones(2174, 3696));
    assert_mean(&report, "false_alarms[Black]", ones(831, 1824));
    assert_mean(&report, "false_alarms[White]", ones(358, 1498));
    assert_eq!(
        report["follow_ups"]["reoffence"],
        json!({ "matched": 3471 - 265, "unmatched": 265, "late": 0 })
    );
    let table = sandbox.run(&format!("{command} --as-of 2016-04-01")).stdout;
    assert!(
        table.contains("6,217 cases opened by 2014-04-02; 997 are still open\n"),
        "{table}"
    );
    assert_mean(
        &sandbox.report(command, "--as-of latest --format json"),
        "rate",
        ones(2197, 6188),
    );
}

#[test]
#[ignore = "needs the public decision logs"]
fn interleaved_applicants_are_followed_one_by_one() {
    let spec = r#"
        event by applicant { applicant: key, at: time from "time", protected: bool, activity: {
            Request = "Request Appointment", Denied = "Appointment Denied",
            Submit = "Submit File to Underwriter", Sign = "Sign Loan Agreement", Other = _ } }
        assume markov
        measure denied[p in protected] = P(Request and protected == p -> Denied)
        measure signed[p in protected] = P(Submit and protected == p -> Sign)"#;
    let sandbox = Sandbox::new().copy(public_data("lending-steps.csv.gz"));
    for (deadline, flags) in [("", ""), ("within 30 days", "--as-of 2015-03-01")] {
        sandbox.write(
            "s.fair",
            spec.replace("by applicant", &format!("by applicant {deadline}")),
        );
        let report = sandbox.report("run s.fair lending-steps.csv.gz --format json", flags);
        assert_mean(&report, "denied[true]", ones(599, 3001));
        assert_mean(&report, "denied[false]", ones(363, 6999));
        assert_mean(&report, "signed[true]", ones(166, 1442));
        assert_mean(&report, "signed[false]", ones(2129, 5640));
        assert_eq!(
            [
                &report["events"],
                &report["skipped"],
                &report["cases"]["closed"]
            ],
            [58_822, 0, 10_000]
        );
    }
}
