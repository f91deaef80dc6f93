//! Money, percentages, and the user's own codes for a missing value.

use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, StringArray};
use fairc::__private::log::Options;

use crate::support::Sandbox;
use crate::{
    assert_means, assert_says, input, means_by_sex, read, read_with, run, run_draft, skipping,
};

const REAL: &str = "x: real in [-1e7, 1e7]";

/// A table of one column beside a label, with every cell in quotes.
fn column(cells: &[&str]) -> String {
    "n,x\n".to_owned() + &String::from_iter(cells.iter().map(|cell| format!("a,\"{cell}\"\n")))
}

fn missing(codes: &[&str]) -> Options {
    Options {
        missing: codes.iter().map(|&code| code.to_owned()).collect(),
        ..Options::default()
    }
}

#[test]
fn salaries_with_a_currency_sign() {
    for ty in ["real in [0, 1e6]", "int in [0, 1e6]"] {
        assert_means(
            run(&means_by_sex("salary", ty), input("currency.csv"), ""),
            40_000.0,
            60_000.0,
        );
    }
    let (draft, _) = run_draft(input("currency.csv"), "--pay salary --group sex");
    assert_says(draft.stdout, "// seen: 40000 to 60000");
}

#[test]
fn the_ways_to_write_money() {
    for (cells, expected) in [
        (
            &["($1,200)", "-$5", "$-5", "$ (7.50)", "$ -", "12"][..],
            "-1200 -5 -5 -7.5 0 12",
        ),
        (&["£40,000", "£0.99", "+£3"], "40000 0.99 3"),
        (
            &["40.000 €", "1.234,50\u{a0}€", "-3€", "(5 €)"],
            "40000 1234.5 -3 -5",
        ),
        (&["R$ 1.234,56", "R$ 2.000"], "1234.56 2000"),
        (&["CHF 1'200.50", "30 CHF"], "1200.5 30"),
        (&["₹12,34,567"], "1234567"),
        (&["12,5 %", "(3%)", "-0,25%"], "12.5 -3 -0.25"),
    ] {
        assert_eq!(read(REAL, column(cells)), expected);
    }
    for cell in [
        "$",
        "$$5",
        "$5€",
        "-$-5",
        "$5%",
        "(5)",
        "$inf",
        "5 dollars",
        "-%",
    ] {
        assert_says(read(REAL, column(&[cell])), "is not a number");
    }
    assert_says(read("x: bool", column(&["$1"])), "is not a truth value");
}

#[test]
fn money_with_three_digits_after_its_only_mark_is_not_guessed() {
    for cell in ["40.000 €", "$1.234", "1,234 €", "€40,000"] {
        assert_says(read(REAL, column(&[cell])), "is ambiguous");
    }
}

#[test]
fn percentages_are_the_numbers_shown() {
    assert_means(
        run(
            &means_by_sex("raise", "real in [0, 100]"),
            input("percent.csv"),
            "",
        ),
        11.75,
        8.75,
    );
    let (draft, _) = run_draft(input("percent.csv"), "--score raise --group sex");
    assert_says(draft.stdout, "// seen: 8.5 to 12.5");
}

#[test]
fn a_column_has_one_unit() {
    let many = |cell| [cell; 300];
    for (first, last, message) in [
        (
            "$5",
            "£5",
            "\"£5\" is not in $, as earlier values are\n  help: convert the column",
        ),
        (
            "5%",
            "5",
            "\"5\" is not a percentage, as earlier values are",
        ),
        (
            "5",
            "5%",
            "\"5%\" is a percentage, and earlier values have no %",
        ),
        ("$5", "5%", "\"5%\" is not in $"),
    ] {
        let cells = [&many(first)[..], &[last]].concat();
        assert_says(
            read(REAL, column(&cells)),
            &format!("line 302, column \"x\": {message}"),
        );
        assert!(read_with(REAL, column(&cells), &skipping()).ends_with("5 5 skipped"));
        let objects = String::from_iter(cells.iter().map(|cell| {
            format!(
                "{{\"x\": {}}}\n",
                if *cell == "5" {
                    "5".to_owned()
                } else {
                    format!("{cell:?}")
                }
            )
        }));
        assert_says(read(REAL, objects), message);
        let texts: ArrayRef = Arc::new(StringArray::from(cells));
        assert_says(
            read(REAL, crate::parquet::file([("x", texts)], 7)),
            &format!("row 301, column \"x\": {message}"),
        );
    }
    let late = [&many("")[..], &many("5"), &["5%"]].concat();
    assert_says(
        read("x: optional real in [0, 9]", column(&late)),
        "line 602",
    );
}

#[test]
fn the_unit_holds_from_log_to_log_and_from_run_to_run() {
    let sandbox = Sandbox::new()
        .file("s.fair", means_by_sex("pay", "real in [0, 99]"))
        .file("us.csv", "sex,pay\nF,$5\n")
        .file("uk.csv", "sex,pay\nM,£6\n");
    sandbox
        .run("run s.fair us.csv uk.csv")
        .exits(1)
        .says("uk.csv, line 2, column \"pay\": \"£6\" is not in $");
    sandbox
        .run("init us.csv uk.csv --pay pay --group sex")
        .exits(1)
        .says("\"£6\" is in another unit");
    sandbox.run("run s.fair us.csv --state s.state").exits(0);
    sandbox
        .run("run s.fair uk.csv --state s.state")
        .exits(1)
        .says("is not in $");
    sandbox.write("us.csv", "sex,pay\nF,$5\nM,7 €\n");
    sandbox
        .run("run s.fair us.csv --state s.state")
        .exits(1)
        .says("line 3");
}

#[test]
fn codes_for_a_missing_value() {
    let (spec, log) = (
        means_by_sex("salary", "optional real in [0, 1e6]"),
        input("missing-codes.csv"),
    );
    run(&spec, &log, "")
        .exits(1)
        .says("help: if it stands for a missing value, pass --missing .\n");
    run(&spec, &log, "--missing .")
        .exits(1)
        .says("pass --missing Exempt");
    let output = assert_means(
        run(&spec, &log, "--missing . --missing exempt"),
        40_000.0,
        60_000.0,
    );
    assert_eq!(output.json()["missing"]["salary"], 2);
    assert_says(
        output.json()["taken_as_missing"].to_string(),
        r#"[".","Exempt"]"#,
    );
    let (_, report) = run_draft(
        &log,
        "--pay salary --group sex --missing . --missing Exempt",
    );
    assert_eq!(report.json()["missing"]["salary"], 2);
}

#[test]
fn a_code_that_is_a_number_matches_by_value_in_every_format() {
    let numbers = [[7, 99, -999]; 40].concat();
    let expected = ["7 - -"; 40].join(" ");
    let column: ArrayRef = Arc::new(Int64Array::from(numbers.clone()));
    for log in [
        format!(
            "x\n{}",
            String::from_iter(numbers.iter().map(|it| format!("{it}\n")))
        )
        .into_bytes(),
        String::from_iter(numbers.iter().map(|it| format!("{{\"x\": {it}.0}}\n"))).into_bytes(),
        crate::parquet::file([("x", column)], 50),
    ] {
        assert_eq!(
            read_with(
                "x: optional int in [0, 120]",
                log,
                &missing(&["99", "-999"])
            ),
            expected
        );
    }
    assert_says(
        read("x: int in [0, 120]", "x\n-999\n"),
        "pass --missing -999, and write `optional`",
    );
}

#[test]
fn a_code_can_be_for_one_column_and_yields_to_a_listed_variant() {
    let fields = "a: optional int in [0, 9], b: optional int in [0, 9], c: optional { Nine = \"9\", Rest = _ }";
    let log = "a,b,c\n9,9,9\n1,8,8\n";
    assert_eq!(read_with(fields, log, &missing(&["A=9"])), "-,9,0 1,8,1");
    assert_eq!(read_with(fields, log, &missing(&["9", "8"])), "-,-,0 1,-,-");
    let spec = means_by_sex("salary", "optional real in [0, 1e6]");
    run(&spec, "sex,salary\n", "--missing salry=9")
        .exits(2)
        .says("--missing names the column \"salry\", which no field reads");
}

#[test]
fn a_code_matches_once_the_decimal_mark_has_settled_the_number() {
    let log = column(&["9,999", "$9,999", "1,002.5"]);
    assert_eq!(
        read_with("x: optional real in [0, 1e6]", log, &missing(&["9999"])),
        "- - 1002.5"
    );
}

#[test]
fn other_numbers_do_not_make_thousands_of_money_a_fraction() {
    assert_says(read(REAL, column(&["50.000 €", "40.000"])), "is ambiguous");
    assert_says(read(REAL, column(&["$40,000", "$1,50"])), "is ambiguous");
    assert_says(read(REAL, "x;share\n$40,000;0,5\n"), "is ambiguous");
}

#[test]
fn a_draft_drops_the_code_for_a_column_that_it_omits() {
    let (draft, _) = run_draft(
        "sex,pay,x\nF,1,.\nM,99,.\nM,2,.\n",
        "--missing x=. --missing pay=99",
    );
    assert_says(
        draft.stdout,
        "fairc run audit.fair log --missing 'pay=99'\n",
    );
}
