//! Tables as Spark, R, databases and Markdown write them, and items of lists.

use std::sync::Arc;

use arrow_array::types::Int64Type;
use arrow_array::{ArrayRef, ListArray, NullArray, RecordBatch};
use arrow_ipc::writer::StreamWriter;

use crate::{assert_means, assert_says, input, means_by_sex, read, run, run_draft};

const FIELDS: &str = r#"team: optional { Sales = "Sales|EU", Staff = "人事 HR" }, ok: bool"#;

#[test]
fn each_sample_gives_its_rates_and_a_draft_that_runs() {
    for (name, events, f, m) in [
        ("backslashes.csv", 5, 0.5, 2.0 / 3.0),
        ("row-names.tsv", 3, 0.5, 0.0),
        ("psql.txt", 3, 0.5, 1.0),
        ("markdown.txt", 3, 0.5, 1.0),
    ] {
        assert_means(run(&means_by_sex("ok", "bool"), input(name), ""), f, m);
        let (_, report) = run_draft(input(name), "--decision ok --group sex");
        assert_eq!(
            (
                report.json()["events"].as_u64(),
                report.json()["skipped"].as_u64()
            ),
            (Some(events), Some(0)),
            "{name}"
        );
    }
}

#[test]
fn backslashes_escape_only_where_quotes_make_no_sense_otherwise() {
    let fields =
        r#"note: { Said = "say \"hi\", ok", Folder = "C:\\dir\\", Plain = "plain" }, ok: bool"#;
    let rows = r#""say \"hi\", ok",1
plain,0
"C:\\dir\\",1
"#;
    assert_eq!(
        read(fields, format!("note,ok\n{}", rows.repeat(50))),
        ["0,T 2,F 1,T"; 50].join(" ")
    );
    assert_eq!(
        read(
            fields,
            "note,ok\n\"C:\\dir\\\",1\n\"say \"\"hi\"\", ok\",0\n"
        ),
        "1,T 0,F"
    );
}

#[test]
fn a_late_backslash_gets_an_error_that_names_the_option() {
    let log = format!(
        "sex,ok,note\n{}F,0,\"12\\\"\"\nM,1,\"a\"\n",
        "F,1,plain\n".repeat(2000)
    );
    let spec = means_by_sex("ok", "bool");
    run(&spec, &log, "").exits(1).says("--quote backslash");
    assert_means(run(&spec, &log, "--quote backslash"), 2000.0 / 2001.0, 1.0);
}

#[test]
fn row_names_are_announced_and_a_stray_cell_is_no_row_name() {
    let spec = means_by_sex("ok", "bool");
    for log in [
        "sex ok\n1 F 1\n3 M 0\n",
        "\"sex\",\"ok\"\n\"Ann\",\"F\",1\n\"Bo\",\"M\",0\n",
    ] {
        assert_means(run(&spec, log, ""), 1.0, 0.0).says("taken for a row's name, as R writes it");
    }
    run(&spec, "sex,ok\nF,1,x\nM,0,y\n", "")
        .exits(1)
        .says("the row has 3 cells");
}

#[test]
fn the_tables_of_databases() {
    let boxed = "┌──────────┬────┐\n│   team   │ ok │\n├──────────┼────┤\n│ Sales|EU │ 1  │\n│ 人事 HR  │ 0  │\n│          │ 1  │\n└──────────┴────┘\n";
    for log in [
        "db=# select team, ok from log;\n   team   | ok \n----------+----\n Sales|EU | t\n 人事 HR  | f\n          | t\n(3 rows)\n\nTime: 0.3 ms\n",
        "+----------+----+\n| team     | ok |\n+----------+----+\n| Sales|EU |  1 |\n| 人事 HR  |  0 |\n| NULL     |  1 |\n+----------+----+\n3 rows in set (0.00 sec)\n",
        "team      ok\n--------  --\nSales|EU  1 \n人事 HR   0 \n          1 \n",
        "# Results\n\nteam | ok\n:--- | --:\nSales\\|EU | 1\n人事 HR | 0\nNA | 1\n\nSome prose.\n",
        "|team|ok|\r\n|-|-|\r\n|Sales\\|EU|1|\r\n|人事 HR|0|\r\n||1|",
        boxed,
    ] {
        assert_eq!(read(FIELDS, log), "0,T 1,F -,T", "{log}");
    }
    assert_eq!(
        read("ok: optional bool", " ok \n----\n t\n \n f\n(3 rows)\n\n"),
        "T - F"
    );
}

#[test]
fn a_drawn_table_keeps_its_line_numbers_and_loses_no_row() {
    assert_says(
        read(
            "ok: bool",
            "| a | ok |\n|---|----|\n| x | 1  |\n|---|----|\n",
        ),
        "line 4, column \"ok\": \"----\" is not",
    );
    assert_says(
        read("ok: bool", "| a | ok |\n|---|----|\n| x | 1  |\n| y"),
        "line 4: the row is cut short",
    );
    assert_says(
        read(
            "ok: optional bool",
            " note | ok \n------+----\n two +| t\n more | \n(1 row)\n",
        ),
        "its footer counts 1 row, but it shows 2",
    );
}

#[test]
fn a_line_under_a_title_makes_no_drawn_table() {
    for title in [
        "Report\n------\n",
        "Our report\n--- ------\n",
        " Report\n---------\n",
        "+--------+\n| Report |\n+--------+\n",
        "ok report\n-- ------\n\n",
    ] {
        assert_eq!(
            read("ok: bool", format!("{title}sex,ok\nF,1\nM,0\n")),
            "T F",
            "{title}"
        );
    }
}

#[test]
fn an_item_of_a_list() {
    let fields = r#"second: optional int in [0, 9] from "features.1""#;
    assert_eq!(read(fields, input("arrays.jsonl")), "1 0 0");
    let lists = ["[5]", "[5, 6]", "null", "[5, 7, 8]", "[]"].repeat(20);
    let expected = ["- 6 - 7 -"; 20].join(" ");
    assert_eq!(
        read(
            fields,
            String::from_iter(
                lists
                    .iter()
                    .map(|list| format!("{{\"features\": {list}}}\n"))
            )
        ),
        expected
    );
    let typed = lists
        .iter()
        .map(|list| serde_json::from_str::<Option<Vec<Option<i64>>>>(list).unwrap());
    let column: ArrayRef = Arc::new(ListArray::from_iter_primitive::<Int64Type, _, _>(typed));
    assert_eq!(
        read(fields, crate::parquet::file([("features", column)], 30)),
        expected
    );
    assert_eq!(
        read(
            r#"ok: bool from "a.1.ok""#,
            "{\"a\": [{\"ok\": 0}, {\"ok\": 1}]}\n".repeat(3)
        ),
        "T T T"
    );
    let (draft, _) = run_draft(input("arrays.jsonl"), "--decision ok --group features.1");
    assert_says(draft.stdout, "from \"features.1\"");
}

#[test]
fn a_column_of_nulls_may_stand_for_a_struct() {
    let frame = RecordBatch::try_from_iter_with_nullable([(
        "user",
        Arc::new(NullArray::new(2)) as ArrayRef,
        true,
    )])
    .unwrap();
    let mut writer = StreamWriter::try_new(Vec::new(), &frame.schema()).unwrap();
    writer.write(&frame).unwrap();
    let file = writer.into_inner().unwrap();
    assert_eq!(
        read(r#"sex: optional { F, M } from "user.sex""#, &file),
        "- -"
    );
    assert_says(
        read(r#"sex: { F, M } from "user.sex""#, &file),
        "the value is missing",
    );
}

#[test]
fn a_table_inside_a_cell_is_text() {
    let log = "ok,note\n1,\"see\n| a | ok |\n|---|---|\n| 1 | 0 |\n\"\n0,x\n";
    assert_eq!(read("ok: bool", log), "T F");
}

#[test]
fn a_wrapped_value_is_no_row_and_a_short_row_is_no_prose() {
    let (rule, fields) = ("+----+---+\n", "ok: optional bool");
    let parted =
        |rows: [&str; 2]| format!("{rule}| ok | n |\n{rule}{}{rule}{}{rule}", rows[0], rows[1]);
    let (one, wrapped) = ("| 1  | a |\n", "| 0  | a |\n|    | b |\n");
    assert_eq!(read(fields, parted([one, one]).repeat(2)), "T T T T");
    for log in [
        parted([one, wrapped]),
        parted([wrapped, one]),
        "ok  n\n--  -\n1   a\n    b\n\n0   c\n".to_owned(),
    ] {
        assert_says(read(fields, log), "some have several lines");
    }
    assert_says(
        read(fields, "n|ok\n---|---\na|1\n\nb\nc|0\n"),
        "line 5 stands between the rows",
    );
}
