//! `fairc init`.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::support::{Output, Sandbox};
use crate::{assert_estimate, assert_says, seeded};

/// Forty applicants. Of the women a quarter are approved, and of the men half.
fn loans() -> String {
    let row = |n: usize| {
        let sex = ["F", "Male", "f", "Male"][n % 4];
        let status = [
            "approved", "approved", "denied", "approved", "denied", "denied", "denied", "denied",
        ][n % 8];
        let repaid = ["yes", "no", "NA"][n % 3];
        let band = ["<25", "25 - 45", ">45"][n / 14];
        let (income, day) = (900 + n * 137 % 1000, 1 + n % 28);
        format!(
            "{};{sex};{band};{income},5;{};{status};{repaid};2026-03-{day:02};note {n}\n",
            100 + n,
            n % 5
        )
    };
    let header = "Loan ID;Sex;Age band;Income (€);in;Status;repaid;Day;Note\n";
    format!(
        "Loans of March\n\n{header}{}",
        String::from_iter((0..40).map(row))
    )
}

/// As [`draft_in`], for one log.
#[track_caller]
pub fn draft(log: impl AsRef<[u8]>, flags: &str) -> (String, Output) {
    draft_in(&Sandbox::new().file("log", log), &format!("log {flags}"))
}

/// Drafts a spec, checks that it has no warning, and runs its own command.
#[track_caller]
pub fn draft_in(sandbox: &Sandbox, arguments: &str) -> (String, Output) {
    let spec = sandbox.run(&format!("init {arguments}")).exits(0).stdout;
    sandbox.write("audit.fair", &spec);
    sandbox.run("check audit.fair --deny-warnings").exits(0);
    sandbox.run("fmt --check audit.fair").exits(0);
    let command = spec
        .lines()
        .find_map(|line| line.strip_prefix("//     fairc "))
        .unwrap();
    let output = sandbox.run(&format!("{command} --format json"));
    assert!(
        matches!(output.status, Some(0 | 3 | 4)),
        "{spec}\n{}",
        output.stderr
    );
    (spec, output)
}

#[test]
fn a_first_look() {
    let (spec, output) = draft(loans(), "");
    insta::assert_snapshot!(spec);
    assert_eq!(output.json()["events"], 40);
}

#[test]
fn an_audit() {
    let (spec, output) = draft(
        loans(),
        "--decision status=approved --group sex --truth repaid",
    );
    insta::assert_snapshot!(spec);
    assert_estimate(&output, "impact", 0.5);
}

#[test]
fn a_table_with_no_header() {
    let (spec, output) = draft(
        "a 1 2.5\nb 0 ?\na 1 7.25\nb 1 3\n",
        "--decision column2 --group column1",
    );
    assert_says(spec, "// column3: optional real in [2, 8]");
    assert_estimate(&output, "parity", 0.5);
}

#[test]
fn keys_that_only_later_objects_have() {
    let objects = [
        r#"{"ok": true}"#,
        r#"{"ok": false, "user": {"sex": "x"}, "tags": ["a"]}"#,
    ];
    for log in [objects.join("\n"), format!("[{}]", objects.join(","))] {
        let (spec, output) = draft(log, "");
        assert_says(
            &spec,
            r#"user_sex: optional { X = "x", Other = _ } from "user.sex""#,
        );
        assert_says(&spec, r#""tags": it holds lists or objects"#);
        assert_eq!(output.json()["missing"]["user_sex"], 1);
    }
}

#[test]
fn bad_rows_and_options_reach_the_command_in_the_draft() {
    let (_, output) = draft("g:ok:n\na:1:3\nb\nb:0:4\n", "--delimiter : --count n");
    let report = output.json();
    assert_eq!(
        (&report["events"], &report["skipped"]),
        (&7.into(), &1.into())
    );
}

#[test]
fn a_guess_comes_with_a_warning() {
    let sandbox = Sandbox::new().file("log", loans());
    sandbox
        .run("init log --decision status --group sex")
        .exits(0)
        .says("`status == Approved` is a guess");
    sandbox
        .run("init log --decision repaid --group sex --group in")
        .exits(0);
}

#[test]
fn a_number_with_a_doubtful_mark_comes_with_a_warning() {
    let sandbox = Sandbox::new().file("log", "ok;pay\n1;1,250\n0;2,125\n");
    let guessed = sandbox
        .run("init log")
        .exits(0)
        .says("takes \"1,250\" for a whole number");
    assert_says(guessed.stdout, "pay: int in [1200, 2200]");
    let told = sandbox.run("init log --decimal-mark comma").exits(0);
    assert_says(told.stdout, "pay: real in [1.2, 2.2]");
    assert_eq!(told.stderr, "");
}

#[test]
fn roles_that_cannot_be_filled() {
    let sandbox = Sandbox::new().file("log", loans()).file("old.fair", "mine");
    let init = |flags: &str| sandbox.run(&format!("init log {flags}"));
    init("--decision outcome --group sex")
        .exits(1)
        .says("no column \"outcome\": the log has \"Loan ID\"");
    init("--decision status=ok --group sex")
        .exits(1)
        .says("it has \"approved\", \"denied\"");
    init("--decision sex --group sex")
        .exits(1)
        .says("two roles");
    init("--decision status").exits(2).says("--group");
    init("-o old.fair").exits(1).says("exists");
    assert_eq!(sandbox.read("old.fair"), b"mine");
}

#[test]
fn any_names_and_values_give_a_draft_that_checks_and_runs() {
    let texts = [
        "event",
        "P",
        "E",
        "min",
        "g",
        "self",
        "Self",
        "type",
        "a b",
        "a_b",
        "A-B",
        "2nd",
        "性别",
        "é",
        "É",
        "%",
        "_",
        "a\"b",
        "a\\b",
        "a\nb",
        "rate",
        "Other",
        "true",
        "-1",
        "1",
        "1.0",
        "0.5",
        "1e30",
        "1,234",
        "",
        "NA",
        "missing",
        "sex",
        "\u{202e}x",
        "😀",
    ];
    let names = subsequence(texts.to_vec(), 3).prop_shuffle();
    let values = [(); 3].map(|()| prop::collection::vec(select(texts.to_vec()), 3));
    proptest!(seeded(60), |(names in names, values in values)| {
        let line = |cells: [&str; 3], last: &str| {
            cells.map(|cell| format!("\"{}\",", cell.replace('"', "\"\""))).concat() + last + "\n"
        };
        let row = |n: usize| line([0, 1, 2].map(|at| values[at][(n + at * n / 3) % 3]), ["1", "0"][n % 2]);
        let log = line([names[0], names[1], names[2]], "ok") + &String::from_iter((0..12).map(row));
        prop_assert_eq!(&draft(log, "").1.json()["events"], 12);
    });
}

#[test]
fn a_draft_does_not_take_a_thousand_for_one() {
    let log = "ok,pay\n1,1.000\n0,950\n";
    assert_says(
        draft(log, "").0,
        r#""pay": "1.000" is ambiguous without --decimal-mark"#,
    );
    assert_says(draft(log, "--decimal-mark comma").0, "seen: 950 to 1000");
}

#[test]
fn a_numbered_column_stays_apart_from_a_value_that_starts_with_a_digit() {
    let (spec, _) = draft(
        "10th,1\nHS,0\n".repeat(5),
        "--decision column2 --group column1",
    );
    assert_says(spec, r#"Column1Is10th = "10th""#);
}

#[test]
fn a_table_saved_as_one_json_object_is_not_taken_for_a_row_in_silence() {
    let complaints = |log: &str| Sandbox::new().file("log", log).run("init log").stderr;
    for table in [
        r#"{"data": [{"sex": "F"}, {"sex": "M"}]}"#,
        r#"{"count": 2, "results": [{"sex": "F"}, {"sex": "M"}]}"#,
        r#"{"sex": {"0": "F", "1": "M"}}"#,
        r#"{"sex": ["F", "M"]}"#,
    ] {
        assert_says(complaints(table), "one object a row");
    }
    assert_eq!(complaints(r#"[{"sex": "F"}, {"sex": "M"}]"#), "");
}
