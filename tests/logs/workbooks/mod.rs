//! Workbooks. `write.py` makes those in this folder.

use fairc::__private::log::Options;

use crate::packing::{sheet_of, xlsx};
use crate::support::in_crate;
use crate::{
    assert_estimate, assert_means, assert_says, input, means_by_sex, read, read_with, run,
    run_draft, skipping,
};

pub const FORMATS: [&str; 3] = ["xlsx", "xls", "ods"];

pub fn staff(format: &str) -> Vec<u8> {
    std::fs::read(in_crate(&format!("tests/logs/workbooks/staff.{format}"))).unwrap()
}

fn in_sheet(name: &str) -> Options {
    let mut options = Options::default();
    options.sheet.name = Some(name.to_owned());
    options
}

#[test]
fn the_sheet_that_has_the_columns_is_read() {
    let spec = means_by_sex("salary", "real in [0, 1e6]");
    assert_means(run(&spec, input("pay.xlsx"), ""), 45_000.0, 65_000.0);
    let (_, report) = run_draft(input("pay.xlsx"), "--pay salary --group sex");
    assert_eq!(report.json()["events"], 4);
}

#[test]
fn formulas_percentages_money_and_truth_values() {
    let fields = r#"sex: { F, M }, raise: real in [-100, 100], base: int in [0, 1e5],
        pay: real in [0, 1e5] from "Annual\npay", stayed: bool, level: optional real in [0, 9]"#;
    for format in FORMATS {
        let expected = "0,7,40000,42800,T,1.234 1,12.5,60000,67500,F,2 0,-0.5,50000,49750,T,-";
        assert_eq!(read(fields, staff(format)), expected, "{format}");
    }
}

#[test]
fn dates_are_times_in_the_zone_of_their_field() {
    let fields = r#"sex: { F, M }, hired: time in "Europe/Paris""#;
    let expected = read(
        fields,
        "sex,hired\nF,2026-03-03T23:00Z\nM,2026-03-14T13:05Z\nF,2025-12-30T23:00Z\n",
    );
    for format in FORMATS {
        assert_eq!(read(fields, staff(format)), expected, "{format}");
    }
}

#[test]
fn a_number_keeps_its_point_whatever_mark_text_has() {
    let spec =
        "event { level: optional real in [0, 2000] } assume independent measure mean = E(level)";
    let output = run(spec, staff("xlsx"), "--decimal-mark comma").exits(0);
    assert_estimate(&output, "mean", 1.617);
    let text = xlsx(&sheet_of(&["x", "2.5", "'1,234"]));
    assert_says(
        read("x: real in [0, 2000]", text),
        "cell A3, column \"x\": \"1,234\" is ambiguous",
    );
}

#[test]
fn a_key_that_has_lost_digits_is_refused() {
    let schema = crate::reading::keyed_schema("id: key");
    let reading = crate::Reading::in_every_way(&staff("xlsx"), &schema, &Options::default(), 16);
    let as_text = crate::Reading::in_every_way(b"id\n7\n007\n", &schema, &Options::default(), 16);
    assert_eq!(reading.rows, as_text.rows);
    assert_says(reading.error.unwrap(), "may have lost digits of the key");
}

#[test]
fn an_error_cell_is_bad_and_is_named_by_its_sheet_and_cell() {
    for format in FORMATS {
        assert_says(
            read("share: real in [0, 1]", staff(format)),
            "log, sheet \"Broken\", cell B3, column \"share\": the cell holds the error \"#DIV/0!\"",
        );
        assert_says(
            read("team: { A, Other = _ }", staff(format)),
            "cell A4, column \"team\": the cell holds",
        );
        assert_eq!(
            read_with("share: real in [0, 1]", staff(format), &skipping()),
            "0.5 skipped 0.25"
        );
        let missing = Options {
            missing: vec!["#DIV/0!".to_owned()],
            ..Options::default()
        };
        assert_eq!(
            read_with("share: optional real in [0, 1]", staff(format), &missing),
            "0.5 - 0.25"
        );
        assert_says(
            read("base: int in [0, 50000]", staff(format)),
            "sheet \"Staff\", cell E5",
        );
    }
}

#[test]
fn text_keeps_its_quotes_and_lines() {
    let fields = r#"note: optional { Lines = "two\nlines", Quote = "a \"quote\", & more" }"#;
    for format in FORMATS {
        assert_eq!(read(fields, staff(format)), "0 1 -", "{format}");
    }
}

#[test]
fn cells_formatted_in_two_currencies_are_an_error() {
    for format in FORMATS {
        assert_says(
            read("fee: int in [0, 99]", staff(format)),
            "cell D4, column \"fee\": \"30£\" is not in €",
        );
    }
}

#[test]
fn a_formula_with_no_result_is_not_taken_for_a_missing_value() {
    let unsolved = std::fs::read(in_crate("tests/logs/workbooks/unsolved.xlsx")).unwrap();
    assert_says(
        read("share: optional real in [0, 1]", unsolved),
        "cell B2, column \"share\": the formula has no stored result\n  help: open the workbook",
    );
    let spec = "event { x: int in [0, 9] } assume independent measure mean = E(x)";
    run(spec, xlsx(&sheet_of(&["x", "=0", "=0"])), "")
        .exits(0)
        .says("every formula's stored result is 0");
    assert_eq!(
        run(spec, xlsx(&sheet_of(&["x", "=0", "=1"])), "")
            .exits(0)
            .stderr,
        ""
    );
}

#[test]
fn sheets_that_fit_equally_need_a_name() {
    for format in FORMATS {
        let log = staff(format);
        assert_says(
            read("ok: bool", &log),
            "the sheets \"2025\", \"2026\" fit the spec equally well\n  help: choose one with --sheet",
        );
        assert_eq!(read_with("ok: bool", &log, &in_sheet("2026")), "T T F");
        assert_says(
            read_with("ok: bool", &log, &in_sheet("2027")),
            "no sheet \"2027\": the workbook has \"Notes\", \"Staff\"",
        );
        assert_says(
            read("team: { A }, shares: bool", &log),
            "sheet \"Broken\": no column \"shares\"",
        );
        assert_says(
            read("nothing: bool", &log),
            "no sheet has a header with \"nothing\"",
        );
    }
    assert_says(
        read_with("ok: bool", "ok\n1\n", &in_sheet("2026")),
        "--sheet does not apply",
    );
}

#[test]
fn a_draft_names_the_sheet_that_it_guessed() {
    for format in FORMATS {
        let (draft, report) = run_draft(staff(format), "--decision ok=1 --group year");
        assert_says(&draft.stderr, "the draft is for the sheet \"2026\"");
        assert_eq!(report.json()["events"], 3);
        let (draft, report) = run_draft(staff(format), "--pay base --group sex");
        assert!(!draft.stderr.contains("sheet"), "{}", draft.stderr);
        assert_eq!(report.json()["events"], 3);
    }
}

#[test]
fn a_state_counts_only_the_rows_that_a_workbook_has_gained() {
    let spec = "event { ok: bool } assume independent measure rate = P(ok)";
    let sandbox = crate::Sandbox::new().file("s.fair", spec);
    for (cells, events) in [
        (&["ok", "1", "0"][..], 2),
        (&["ok", "1", "0"], 2),
        (&["ok", "1", "0", "1"], 3),
    ] {
        sandbox.write("log.xlsx", xlsx(&sheet_of(cells)));
        let output = sandbox
            .run("run s.fair log.xlsx --state s.state --format json")
            .exits(0);
        assert_eq!(
            (output.json()["events"].as_u64(), &*output.stderr),
            (Some(events), "")
        );
    }
}

#[test]
fn a_state_tells_one_sheet_from_another() {
    let spec = "event { ok: bool } assume independent measure rate = P(ok)";
    let sandbox = crate::Sandbox::new()
        .file("s.fair", spec)
        .file("log", staff("xlsx"));
    sandbox
        .run("run s.fair log --state s --sheet 2025")
        .exits(0);
    let output = sandbox.run("run s.fair log --state s --sheet 2026 --format json");
    assert_eq!(output.says("it was counted in full").json()["events"], 5);
}
