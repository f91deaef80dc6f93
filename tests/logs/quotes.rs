//! Tables that quote nothing, and hold quotes all the same.

use fairc::__private::log::{Options, Quote};

use crate::support::Sandbox;
use crate::{assert_estimate, assert_says, drafts, input, read, read_with, run, skipping};

const FIELDS: &str = "sex: { F, M }, ok: bool";

fn quoting(quote: Quote) -> Options {
    Options {
        quote: Some(quote),
        ..Options::default()
    }
}

#[test]
fn quotes_that_hide_rows_are_an_error_even_if_rows_may_be_skipped() {
    let log = String::from_utf8(input("unquoted.tsv")).unwrap();
    for delimiter in ["\t", ",", ";", "|"] {
        let log = log.replace('\t', delimiter);
        let error = read_with(FIELDS, &log, &skipping());
        assert_says(&error, "line 2: a quote here joins 4 lines");
        assert_says(&error, "--quote none");
        assert_eq!(
            read_with(FIELDS, &log, &quoting(Quote::None)),
            "0,T 1,T 0,F 1,T 1,F"
        );
        assert_eq!(read_with(FIELDS, &log, &quoting(Quote::Double)), "0,T 1,F");
    }
    assert_says(
        read("sex: { F, M }", "sex,note\nF,\"big\nM,27\"\n"),
        "--quote none",
    );
    assert_says(
        read(FIELDS, "sex\tok\tnote\nF\t1\t\"big\nM\t1\tx\n"),
        "--quote none",
    );
}

#[test]
fn a_cell_of_several_lines_with_commas_is_still_one_cell() {
    let log = "sex,ok,address\nF,1,\"12 Main St\nSpringfield, IL, 62701\"\nM,0,x\n";
    assert_eq!(read(FIELDS, log), "0,T 1,F");
}

#[test]
fn with_no_quoting_a_quote_is_part_of_its_cell() {
    let fields = r#"size: { Quoted = "\"big\"", Bare = "big" }"#;
    let log = "size,n\n\"big\",1\nbig,2\n";
    assert_eq!(read_with(fields, log, &quoting(Quote::None)), "0 1");
}

#[test]
fn the_flag_reaches_a_draft_and_applies_only_to_tables() {
    let sandbox = Sandbox::new().file("log", input("unquoted.tsv"));
    sandbox.run("init log").exits(1).says("--quote none");
    let (_, output) = drafts::draft(
        input("unquoted.tsv"),
        "--quote none --decision ok=1 --group sex",
    );
    assert_eq!(output.json()["events"], 5);
    assert_estimate(&output, "rate[M]", 2.0 / 3.0);
    let spec = "event { ok: bool } assume independent measure m = P(ok)";
    run(spec, "{\"ok\": true}\n", "--quote none")
        .exits(1)
        .says("--quote does not apply to JSON");
}
