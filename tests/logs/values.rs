//! Single cells: numbers, variants and missing values.

use fairc::__private::log::{DecimalMark, Options};

use crate::{assert_says, read, read_with, run, skipping};

const REAL: &str = "x: real in [-1e9, 1e9]";
const INT: &str = "x: int in [-1000000000, 1000000000]";

/// A table of an unread column and `x`.
fn column(delimiter: char, cells: &[&str]) -> String {
    let rows = cells.iter().map(|cell| format!("r{delimiter}{cell}\n"));
    format!("id{delimiter}x\n{}", String::from_iter(rows))
}

#[test]
fn numbers_as_programs_write_them() {
    let cells = [
        "7",
        "+7",
        "-0",
        "007",
        "1e3",
        ".5",
        "5.",
        "−2",
        "123456789",
        "1.5E-2",
    ];
    assert_eq!(
        read(REAL, column(',', &cells)),
        "7 7 0 7 1000 0.5 5 -2 123456789 0.015"
    );
    for cell in [
        "12abc", "1..2", "1 2", "0x10", "--1", "5kg", "1_000", "-", ".",
    ] {
        assert_says(read(REAL, column(',', &[cell])), "is not a number");
    }
}

#[test]
fn other_numbers_settle_an_ambiguous_one() {
    assert_eq!(read(REAL, column(';', &["1,234", "0,5"])), "1.234 0.5");
    assert_eq!(read(REAL, column(';', &["1,234", "0.5"])), "1234 0.5");
    assert_eq!(read(REAL, column(';', &["1.234", "0,5"])), "1234 0.5");
    assert_eq!(
        read(REAL, column(';', &["1.234", "1.234.567"])),
        "1234 1234567"
    );
    assert_eq!(
        read(INT, column(';', &["1,234", "12,34,567"])),
        "1234 1234567"
    );
    assert_eq!(read(REAL, column(',', &["1.234"])), "1.234");
}

#[test]
fn a_number_that_nothing_settles_is_an_error_with_a_way_out() {
    for (cell, point, comma) in [("1,234", "1234", "1.234"), ("1.234", "1.234", "1234")] {
        let log = column(';', &[cell]);
        assert_says(
            read(REAL, &log),
            &format!("line 2, column \"x\": \"{cell}\" is ambiguous"),
        );
        assert_says(read(REAL, &log), "--decimal-mark");
        for (mark, expected) in [(DecimalMark::Point, point), (DecimalMark::Comma, comma)] {
            let options = Options {
                decimal_mark: Some(mark),
                ..Options::default()
            };
            assert_eq!(read_with(REAL, &log, &options), expected);
        }
    }
    assert_says(
        read(REAL, column(';', &["0.5", "0,5", "1,234"])),
        "is ambiguous",
    );
}

#[test]
fn a_number_out_of_range_is_shown_as_it_was_read() {
    let error = read("x: real in [0, 100]", column(';', &["0,5", "1.000"]));
    assert_says(
        error,
        "\"1.000\", read as 1000, is out of the range [0, 100]",
    );
}

#[test]
fn a_late_number_with_the_other_mark_is_an_error() {
    let mut cells = vec!["1.234"; 1500];
    cells.push("0,5");
    assert_says(
        read(REAL, column('\t', &cells)),
        "line 1502, column \"x\": \"0,5\" does not have the decimal mark",
    );
}

#[test]
fn an_exact_spelling_comes_before_a_loose_one() {
    let field = r#"x: { Lower = "ab", Upper = "AB", One = "1", Padded = "01" }"#;
    assert_eq!(
        read(field, column(',', &["ab", "AB", " AB ", "1", "01"])),
        "0 1 1 2 3"
    );
    for cell in ["Ab", "1.0"] {
        assert_says(
            read(field, column(',', &[cell])),
            "matches more than one variant",
        );
    }
}

#[test]
fn long_codes_are_told_apart() {
    let field = r#"x: { A = "9007199254740993", B = "9007199254740992", C = "0123456789abcdefghijklmX", D = _ }"#;
    let cells = [
        "9007199254740993.0",
        "9007199254740992",
        "0123456789abcdefghijklmX",
        "0123456789abcdefghijklmY",
    ];
    assert_eq!(read(field, column(',', &cells)), "0 1 2 3");
}

#[test]
fn a_variant_may_be_spelled_like_a_missing_value() {
    let field = r#"x: optional { Namibia = "NA", None, Other = _ }"#;
    assert_eq!(
        read(field, column(',', &["NA", "none", "N/A", "", "?", "DE"])),
        "0 1 - - - 2"
    );
}

#[test]
fn the_catch_all_does_not_take_a_damaged_variant() {
    let field = r#"x: { South = "Süd", Other = _ }"#;
    assert_says(read(field, column(',', &["SÃ¼d"])), "in another encoding");
    assert_says(read(field, b"id,x\nr,S\x9fd\n"), "in another encoding");
    assert_says(read(field, column(',', &["'Süd'"])), "stray quotes");
    for marked in ["Süd.", "süd;"] {
        assert_says(read(field, column(',', &[marked])), "a stray mark");
    }
    assert_eq!(read(field, column(',', &["Südost."])), "1");
    assert_says(read(field, column(',', &[""])), "the value is missing");
}

#[test]
fn more_spellings_than_are_remembered() {
    let others: Vec<_> = (0..3000)
        .map(|n| format!("{}{n}", "other value, ".repeat(n % 3)))
        .collect();
    let cells: Vec<_> = others.iter().flat_map(|other| ["A", other]).collect();
    assert_eq!(
        read("x: { A, Other = _ }", column(';', &cells)),
        ["0 1"; 3000].join(" ")
    );
}

#[test]
fn a_point_before_three_digits_is_no_guess_in_a_whole_field() {
    for delimiter in [',', '\t'] {
        for cell in ["1.000", "-25.000", "1.234"] {
            let error = read(INT, column(delimiter, &[cell, "950"]));
            assert_says(&error, &format!("\"{cell}\" is ambiguous"));
            assert_says(&error, "--decimal-mark comma");
        }
    }
    assert_says(read(INT, r#"{"x": "1.000"}"#), "is ambiguous");
    let log = column('\t', &["1.234", "1.000", "7"]);
    assert_eq!(read_with(INT, &log, &skipping()), "skipped skipped 7");
    let with = |mark| {
        let options = Options {
            decimal_mark: Some(mark),
            ..Options::default()
        };
        read_with(INT, &log, &options)
    };
    assert_eq!(with(DecimalMark::Comma), "1234 1000 7");
    assert_says(
        with(DecimalMark::Point),
        "pass --decimal-mark comma; for fractions",
    );
}

#[test]
fn a_whole_number_may_have_a_point_that_is_not_in_doubt() {
    assert_eq!(read(INT, column(',', &["1.0", "1.00", "1.0000"])), "1 1 1");
    assert_eq!(read(INT, column(',', &["1.000", "0.000"])), "1 0");
    assert_eq!(read(INT, column(',', &["1.000", "1234.000"])), "1 1234");
    assert_eq!(
        read(INT, column(',', &["1.000", "1.000.000"])),
        "1000 1000000"
    );
    assert_eq!(read(INT, "unread,x\n0.250,1.000\n"), "1");
    assert_eq!(read(INT, r#"{"x": 1.000}"#), "1");
}

#[test]
fn a_count_with_a_point_needs_its_mark() {
    let spec = "event { y: bool } assume independent measure m = P(y)";
    let count = |flags| run(spec, "y,c\n1,1.000\n0,950\n", &format!("--count c {flags}"));
    assert_says(count("").stderr, "\"1.000\" is ambiguous");
    assert_eq!(count("--decimal-mark comma").json()["events"], 1950);
    assert_eq!(count("--decimal-mark point").json()["events"], 951);
}
