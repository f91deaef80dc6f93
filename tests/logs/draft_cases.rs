//! `fairc init` with `--key` and `--with`.

use crate::drafts::draft_in;
use crate::support::{Sandbox, public_data};
use crate::{assert_estimate, assert_says};

const AUDIT: &str = "--decision approved=yes --group sex";

/// Sixty interleaved applicants. Of the thirty women ten are refused, and of the men five.
fn steps() -> String {
    let row = |step: usize, n: usize| {
        let last = if n.is_multiple_of(6) || n % 12 == 1 {
            "refused"
        } else {
            "granted"
        };
        let (stage, sex) = (["applied", "checked", last][step], ["F", "M"][n % 2]);
        format!(
            "A{n},2026-03-{:02},{stage},{sex},{}\n",
            1 + step + n / 3,
            n % 7 * step
        )
    };
    let rows = (0..3).flat_map(|step| (0..60).map(move |n| row(step, n)));
    format!("Applicant,day,stage,sex,fee\n{}", String::from_iter(rows))
}

/// Sixty loans of January, and a default five days later for each third. A last one is in March.
fn loans() -> Sandbox {
    let day = |n: usize| 1 + n / 3;
    let loan = |n| {
        let (sex, approved) = (["F", "M"][n % 2], ["yes", "no"][n / 2 % 2]);
        format!("{n},{},2026-01-{:02},{sex},{approved}\n", 7 * n, day(n))
    };
    let default = |n| {
        format!(
            "{},{}.0,2026-01-{:02},{}\n",
            n / 3,
            7 * n,
            day(n) + 5,
            ["yes", "no"][n % 2]
        )
    };
    let defaults = String::from_iter((0..60).step_by(3).map(default));
    Sandbox::new()
        .file(
            "loans",
            format!(
                "index,loan,day,sex,approved\n{}",
                String::from_iter((0..60).map(loan))
            ),
        )
        .file(
            "defaults",
            format!("index,loan,on,settled\n{defaults}20,1,2026-03-01,no\n"),
        )
}

#[test]
fn sequences_are_measured_where_they_part() {
    let (spec, output) = draft_in(&Sandbox::new().file("log", steps()), "log --key applicant");
    insta::assert_snapshot!(spec);
    assert_estimate(&output, "checked_to_refused[F]", 10.0 / 30.0);
    assert_estimate(&output, "gap_checked_to_refused", 5.0 / 30.0);
    assert_eq!(output.json()["cases"]["closed"], 60);
}

#[test]
fn a_decision_names_the_step_that_is_judged() {
    let sandbox = Sandbox::new().file("log", steps());
    let (_, output) = draft_in(
        &sandbox,
        "log --key applicant --decision stage=granted --group sex",
    );
    assert_estimate(&output, "after_checked[M]", 25.0 / 30.0);
    assert_eq!(output.verdict("four_fifths_after_checked"), "undecided");
    draft_in(
        &sandbox,
        "log --key applicant --decision fee --group sex --group stage",
    );
    draft_in(&sandbox, "log --key applicant --group fee");
}

#[test]
fn sequences_need_no_times_groups_or_categories() {
    let rows = |row: &dyn Fn(usize) -> String| String::from_iter((0..40).map(row));
    let truths = rows(&|n| format!("{{\"key\": {}, \"max\": {}}}\n", n % 10, n >= 20));
    let (_, output) = draft_in(&Sandbox::new().file("log", truths), "log --key key");
    assert_estimate(&output, "max_2_rises", 0.5);
    let numbers = format!(
        "by,score\n{},1\n",
        rows(&|n| format!("u{},{}\n", n % 10, n * 7 % 31))
    );
    let (spec, output) = draft_in(&Sandbox::new().file("log", numbers), "log --key by");
    assert_says(spec, "skips 1 row with no key");
    assert_eq!(output.json()["skipped"], 1);
}

#[test]
fn a_follow_up_gives_the_truth() {
    let (spec, output) = draft_in(&loans(), &format!("loans --with default=defaults {AUDIT}"));
    insta::assert_snapshot!(spec);
    assert_estimate(&output, "default_rate", 1.0 / 3.0);
    assert_eq!(output.json()["follow_ups"]["default"]["matched"], 20);
}

#[test]
fn the_truth_can_be_named() {
    for (truth, condition) in [
        ("default=yes", "any(default)"),
        ("default=no", "not any(default)"),
        ("settled=yes", "default.settled"),
        ("settled", "default.settled"),
    ] {
        let arguments = format!("loans --key loan --with default=defaults {AUDIT} --truth {truth}");
        assert_says(
            draft_in(&loans(), &arguments).0,
            &format!("let qualified = {condition}\n"),
        );
    }
}

#[test]
fn follow_ups_can_be_several_and_need_no_times() {
    let sandbox = loans()
        .file("a", "ref,label\n0,good\n7,bad\n14,good\n")
        .file("b", "ref,label\n21,bad\n");
    let arguments = "loans --key loan --with Event=a --with default=defaults --with Event=b";
    let (spec, output) = draft_in(&sandbox, arguments);
    assert_says(&spec, "takes column \"ref\" for the key");
    assert!(!spec.contains("--as-of"), "{spec}");
    assert_estimate(&output, "event_value_rate", 4.0 / 60.0);
    draft_in(&sandbox, &format!("{arguments} {AUDIT} --truth label=good"));
}

#[test]
fn labels_that_disagree_are_announced_and_skipped() {
    let sandbox = loans().file("labels", "loan,repaid\n0,yes\n0,no\n7,yes\n");
    let (spec, _) = draft_in(
        &sandbox,
        &format!("loans --with label=labels {AUDIT} --truth repaid=yes"),
    );
    assert_says(spec, "rows of one key disagree");
}

#[test]
fn a_key_alone_can_open_a_case() {
    let sandbox = loans().file("keys", "loan\n0\n7\n14\n21\n");
    let (_, output) = draft_in(&sandbox, "keys --with default=defaults");
    assert_estimate(&output, "default_rate", 0.5);
}

#[test]
fn one_file_can_be_both_logs() {
    let row = |n: usize| {
        let defaulted = if n.is_multiple_of(4) {
            format!("2026-{:02}-03", 1 + n / 4)
        } else {
            String::new()
        };
        format!(
            "L{n},2026-{:02}-01,{},{defaulted}\n",
            1 + n / 4,
            ["F", "M"][n % 2]
        )
    };
    let log = format!(
        "loan,granted_on,sex,defaulted_on\n{}",
        String::from_iter((0..40).map(row))
    );
    let (spec, output) = draft_in(&Sandbox::new().file("log", log), "log --with default=log");
    assert_says(spec, "defaulted_on: optional time,");
    assert_estimate(&output, "default_by_sex[F]", 0.5);
}

#[test]
fn what_cannot_be_drafted_is_explained() {
    let sandbox = loans()
        .file("steps", steps())
        .file("other", "name,x\nAnn,1\nBo,2\n")
        .file("still", "id,sex\n1,F\n2,M\n1,F\n2,M\n1,F\n")
        .file("rounded", "id,ok\n1.2E+15,yes\n1.3E+15,no\n");
    for (arguments, message) in [
        ("loans --key loan", "no two rows have the same key"),
        ("loans --key lone", "no column \"lone\""),
        ("still --key id", "no column changes"),
        ("rounded --key id", "may have lost digits"),
        (
            "steps --key applicant --group applicant",
            "named for two roles",
        ),
        (
            "steps --key applicant --group sex --decision stage",
            "--decision COLUMN=VALUE",
        ),
        (
            "steps --key applicant --group sex --decision stage=applied",
            "no step leads to",
        ),
        (
            "steps --key applicant --group sex --decision stage=granted --truth fee",
            "add --with",
        ),
        ("loans --with x=other", "pass --key"),
        (
            "loans --key loan --with x=other",
            "other: no column \"loan\"",
        ),
        ("loans --with x=absent", "absent"),
        ("loans --with defaults", "give a name and a log"),
        ("loans --key loan --count index", "cannot be used with"),
        (
            &format!("loans --with x=defaults {AUDIT} --truth paid"),
            "defaults: no column \"paid\"",
        ),
        (
            &format!("loans --with x=defaults {AUDIT} --truth x=often"),
            "--truth x=yes",
        ),
    ] {
        let output = sandbox.run(&format!("init {arguments}")).says(message);
        assert!(matches!(output.status, Some(1 | 2)), "{arguments}");
    }
}

#[test]
#[ignore = "needs the public decision logs"]
fn the_public_logs_are_drafted() {
    let sandbox = Sandbox::new().copy(public_data("lending-steps.csv.gz"));
    let (_, output) = draft_in(&sandbox, "lending-steps.csv.gz --key applicant");
    let denied = "gap_request_appointment_to_appointment_denied";
    assert_estimate(&output, denied, 599.0 / 3001.0 - 363.0 / 6999.0);

    let sandbox = (sandbox.copy(public_data("compas-screenings.csv")))
        .copy(public_data("compas-reoffences.csv"));
    let roles = "--with reoffence=compas-reoffences.csv --decision decile_score --group race";
    let (spec, _) = draft_in(&sandbox, &format!("compas-screenings.csv {roles}"));
    sandbox.write(
        "audit.fair",
        spec.replace("within 365 days", "within 730 days"),
    );
    let with = "--with reoffence=compas-reoffences.csv --as-of 2016-04-01";
    let output = sandbox.run(&format!(
        "run audit.fair compas-screenings.csv {with} --format json"
    ));
    assert_estimate(&output, "reoffence_rate", 2209.0 / 6217.0);
}
