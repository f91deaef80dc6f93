//! Telling a table's header from its titles and its rows.

use fairc::__private::log::Options;

use crate::{assert_says, read, read_with, skipping};

const FIELDS: &str = "group: { A, B }, ok: bool";
const CATCH_ALL: &str = r#"group: { A, Other = _ }, ok: { Yes = "1", No = _ }"#;

#[test]
fn a_missing_column_is_an_error_that_lists_the_others() {
    let error = read(FIELDS, "Title\nid;grupo;ok\n1;A;1\n2;B;0\n");
    assert_says(
        &error,
        r#"no column "group": the log has "id", "grupo", "ok""#,
    );
    assert_says(&error, r#"write `from "grupo"`"#);
}

#[test]
fn a_header_that_is_one_name_short_needs_row_names() {
    for log in [
        "group ok\n\"1\" A 1\n\"2\" B 0\n",
        "group,ok\n1,A,1\n2,B,0\n",
    ] {
        assert_eq!(read(FIELDS, log), "0,T 1,F");
    }
    assert_says(
        read(FIELDS, "group,ok\n1,A,1\n1,B,0\n"),
        "line 2: the row has 3 cells, where the table has 2",
    );
}

#[test]
fn skipping_every_line_is_an_error_that_says_so() {
    let options = Options {
        skip_lines: 5,
        ..Options::default()
    };
    assert_says(
        read_with(FIELDS, "group,ok\nA,1\n", &options),
        "nothing after the lines that --skip-lines",
    );
}

#[test]
fn an_exact_name_comes_before_a_loose_one() {
    assert_eq!(read(FIELDS, "Group,group,OK\nA,B,1\n"), "1,T");
}

#[test]
fn a_title_may_name_the_columns() {
    assert_eq!(
        read(FIELDS, "Decisions by group and ok\ngroup,ok\nA,1\nB,0\n"),
        "0,T 1,F"
    );
    assert_eq!(
        read(
            FIELDS,
            "Keys,group,ok,see below\nid,ok,group\n1,1,A\n2,0,B\n"
        ),
        "0,T 1,F"
    );
}

#[test]
fn a_doubled_column_must_agree_with_itself() {
    assert_eq!(read(FIELDS, "group,ok,ok\nA,1,1\nB,no,0\n"), "0,T 1,F");
    assert_says(
        read(FIELDS, "group,ok,ok\nA,1,1\nB,1,0\n"),
        r#"line 3, column "ok": the column is doubled"#,
    );
}

#[test]
fn joined_files_may_repeat_their_header() {
    for fields in [FIELDS, CATCH_ALL] {
        let events = read(
            fields,
            "id,group,ok\n1,A,1\n\u{feff}id,group,ok\n2,A,1\nID,Group,OK\n",
        );
        assert_eq!(events.split(' ').count(), 2, "{events}");
    }
}

#[test]
fn a_second_header_in_another_order_is_an_error_even_if_rows_may_be_skipped() {
    let logs = [
        "group,ok\nA,1\nok,group\n1,A\n",
        "group,ok,a,b\nA,1,x,x\na,b,group,ok\nx,x,A,1\n",
        "group,ok\nA,1\nid,group,ok\n7,A,1\n",
    ];
    for (log, fields) in logs
        .into_iter()
        .flat_map(|log| [(log, FIELDS), (log, CATCH_ALL)])
    {
        assert_says(
            read_with(fields, log, &skipping()),
            "line 3: a second header",
        );
    }
}

#[test]
fn a_row_may_spell_the_names_of_its_columns() {
    let fields = "male: { male, female }, approved: { approved, denied }";
    assert_eq!(
        read(fields, "male,approved\nmale,approved\nfemale,denied\n"),
        "0,0 1,1"
    );
    let with_id = "id,male,approved\n1,male,approved\nid,male,approved\n2,female,denied\n";
    assert_eq!(read(fields, with_id), "0,0 1,1");
    assert_eq!(read("y: bool", "y\ny\nn\ny\n"), "T F T");
    let numbered = r#"a: int in [0, 9] from "0", b: int in [0, 9] from "1""#;
    assert_eq!(read(numbered, "0,1\n5,5\n0,1\n"), "5,5 0,1");

    let fields = "male: { female, Other = _ }, approved: { denied, Other = _ }";
    let rows = "male,denied\nfemale,approved\n".repeat(2);
    assert_eq!(
        read(fields, format!("male,approved\n{rows}male,approved\n")),
        "1,0 0,1 1,0 0,1 1,1"
    );
}

#[test]
fn columns_have_numbers_where_there_is_no_header() {
    let fields = r#"group: { A, B } from "column1", ok: bool from "column2""#;
    assert_eq!(read(fields, "A,1\nB,0\nA,0\n"), "0,T 1,F 0,F");
}

#[test]
fn a_delimiter_inside_cells_does_not_mislead() {
    assert_eq!(
        read(FIELDS, "name;group;ok\nLee, A, B;A;1\nKim, B, A;B;0\n"),
        "0,T 1,F"
    );
    assert_eq!(
        read(FIELDS, "tags,group,ok\na;b;c;d,A,1\na|b|c|d,B,0\n"),
        "0,T 1,F"
    );
    assert_eq!(
        read(
            FIELDS,
            "note\tgroup\tok\n5\" nail\tA\t1\n\"Yes\" she said\tB\t0\n"
        ),
        "0,T 1,F"
    );
}

#[test]
fn empty_cells_are_an_event_only_if_every_field_is_optional() {
    let log = "group,ok\nA,1\n,\n\n";
    assert_eq!(read(FIELDS, log), "0,T");
    assert_eq!(
        read("group: optional { A, B }, ok: optional bool", log),
        "0,T -,-"
    );
}
