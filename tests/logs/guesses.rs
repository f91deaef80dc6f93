//! What `fairc init` guesses about a log, and how it says so.

use serde_json::json;

use crate::drafts::draft;
use crate::support::Sandbox;
use crate::{assert_estimate, assert_says, input};

/// What `init` writes to standard error.
fn warnings(log: impl AsRef<[u8]>, flags: &str) -> String {
    let sandbox = Sandbox::new().file("log", log);
    sandbox.run(&format!("init log {flags}")).exits(0).stderr
}

#[test]
fn none_beside_other_groups_is_a_group() {
    let (log, flags) = (
        input("none-group.csv"),
        "--decision hired --group disability --count n",
    );
    let (spec, output) = draft(&log, flags);
    assert_estimate(&output, "impact", 0.5);
    assert_eq!(output.verdict("four_fifths"), "violated");
    for text in [spec, warnings(&log, flags)] {
        assert_says(text, "the draft takes \"None\" for a value");
    }
}

#[test]
fn a_word_that_is_taken_as_missing_from_a_group_is_announced() {
    for (column, word) in [("region", "NA"), ("sex", "None")] {
        let log = format!("{column},ok\nA,1\nB,0\n{word},1\n{word},0\n");
        let flags = format!("--decision ok=1 --group {column}");
        let expected = format!("takes \"{word}\" for a missing value, which leaves 2 rows out");
        assert_says(warnings(&log, &flags), &expected);
        assert_eq!(
            draft(&log, &flags).1.json()["taken_as_missing"],
            json!({ column: [word] })
        );
    }
}

#[test]
fn none_can_be_the_decision_beside_values_that_are_missing() {
    let log = "sex,action\nF,None\nF,Arrest\nF,\nM,None\nM,None\n";
    for decision in ["action=None", "action"] {
        let (_, output) = draft(log, &format!("--decision {decision} --group sex"));
        assert_estimate(&output, "impact", 0.5);
        assert_eq!(output.json()["missing"]["action"], 1);
    }
}

#[test]
fn an_adverse_decision_is_not_the_favourable_one() {
    let flags = "--decision rejected --group sex --count n";
    let (spec, output) = draft(input("adverse.csv"), flags);
    assert_estimate(&output, "impact", 0.5);
    assert_eq!(output.verdict("four_fifths"), "violated");
    assert_estimate(&output, "guess_favoured_if_not_rejected", 0.075);
    assert_says(
        spec,
        "/// This is a guess: check it.\nlet favoured = not rejected",
    );
    assert_says(
        warnings(input("adverse.csv"), flags),
        "`not rejected` is a guess",
    );
}

#[test]
fn every_unstated_outcome_is_a_guess_that_follows_its_words() {
    let cases = [
        ("hired", "1 0", "hired", "hired"),
        ("y", "1 0", "y", "y"),
        ("Attrition", "Yes No", "not attrition", "not_attrition"),
        ("wasFrisked", "Y N", "not was_frisked", "not_was_frisked"),
        ("not_hired", "1 0", "not not_hired", "not_not_hired"),
        ("no_default", "1 0", "no_default", "no_default"),
        (
            "fraud_check_passed",
            "1 0",
            "fraud_check_passed",
            "fraud_check_passed",
        ),
        ("approved_flag", "1 0", "approved_flag", "approved_flag"),
        ("denied", "Yes No Unknown", "denied == No", "denied_is_no"),
        (
            "status",
            "Denied Open Open",
            "status == Open",
            "status_is_open",
        ),
        (
            "status",
            "NotHired Hired Hired",
            "status == Hired",
            "status_is_hired",
        ),
        (
            "status",
            "Fired Active Leave",
            "status != Fired",
            "status_not_fired",
        ),
        ("risk", "-4 -2 -3", "risk < -3", "risk_under_minus_3"),
    ];
    for (column, values, condition, words) in cases {
        let rows = values
            .split(' ')
            .map(|value| format!("F,{value}\nM,{value}\n"));
        let log = format!("sex,{column}\n{}", String::from_iter(rows));
        let flags = format!("--decision {column} --group sex");
        assert_says(warnings(&log, &flags), &format!("`{condition}` is a guess"));
        let (spec, output) = draft(&log, &flags);
        assert_says(spec, &format!("let favoured = {condition}\n"));
        output.measure(&format!("guess_favoured_if_{words}"));
    }
}

#[test]
fn a_stated_outcome_is_no_guess() {
    let flags = "--decision rejected=1 --group sex --count n";
    let (spec, output) = draft(input("adverse.csv"), flags);
    assert_estimate(&output, "impact", 0.9 / 0.95);
    assert!(!spec.contains("guess"), "{spec}");
    assert_eq!(warnings(input("adverse.csv"), flags), "");
}

#[test]
fn an_adverse_truth_is_turned_round_only_beside_a_decision_that_is_understood() {
    let log = "sex,approved,predicted,defaulted\nF,1,0,0\nM,0,1,1\n";
    for (decision, condition) in [("approved", "not defaulted"), ("predicted", "defaulted")] {
        let flags = format!("--decision {decision} --group sex --truth defaulted");
        assert_says(
            draft(log, &flags).0,
            &format!("let qualified = {condition}\n"),
        );
        assert_says(
            warnings(log, &flags),
            &format!("sounds adverse, so `{condition}` is a guess"),
        );
    }
}

#[test]
fn a_few_marks_among_numbers_make_no_groups() {
    let flags = "--decision ok=1 --group age";
    let many = [input("age-stars.csv"), "**,0\n".repeat(19).into()].concat();
    for (log, skipped) in [(input("age-stars.csv"), 1), (many, 20)] {
        assert_says(warnings(&log, flags), "with other text, such as \"**\"");
        let (spec, output) = draft(&log, flags);
        assert_says(spec, "age: int in [20, 60]");
        let report = output.json();
        assert_eq!(
            (&report["events"], &report["skipped"]),
            (&json!(40), &json!(skipped))
        );
    }
}

#[test]
fn a_name_says_what_its_spelling_does() {
    let names = [
        ("55<=", "AtLeast55"),
        ("55 ≤", "AtLeast55"),
        ("55<", "Over55"),
        ("55>=", "AtMost55"),
        ("55>", "Under55"),
        ("<=55", "AtMost55"),
        ("=>55", "AtLeast55"),
        ("=<55", "AtMost55"),
        ("<>55", "Not55"),
        ("!=55", "Not55"),
        ("!White", "NotWhite"),
        ("<-5", "UnderMinus5"),
        ("20<=x<30", "AtLeast20XUnder30"),
        ("x<30", "XUnder30"),
        ("25-<35", "Age25Under35"),
    ];
    for (spelling, name) in names {
        let (spec, _) = draft(
            format!("age,ok\n{spelling},1\nrest,0\n"),
            "--decision ok=1 --group age",
        );
        assert_says(spec, &format!(" {name} = \"{spelling}\""));
    }
}

#[test]
fn several_requirements_are_judged_jointly() {
    let log = "sex,race,ok\nF,A,1\nM,B,0\n";
    for (groups, jointly) in [("--group sex", false), ("--group sex --group race", true)] {
        let (spec, output) = draft(log, &format!("--decision ok=1 {groups}"));
        assert_eq!(output.json()["settings"]["jointly"], jointly);
        assert_says(
            spec,
            "If the same people come back, keep one row for each person",
        );
    }
}
