//! Folders of parts, whose names give columns.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray};

use crate::support::{Output, Sandbox};
use crate::{assert_estimate, assert_means, assert_says, gzip, input, means_by_sex, run_draft_in};

fn lake(files: &[(&str, &[u8])]) -> Sandbox {
    let sandbox = Sandbox::new().file("s.fair", means_by_sex("ok", "bool"));
    files
        .iter()
        .for_each(|(name, bytes)| add(&sandbox, name, bytes));
    sandbox
}

fn add(sandbox: &Sandbox, name: &str, bytes: &[u8]) {
    std::fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
    sandbox.write(name, bytes);
}

fn run(sandbox: &Sandbox, arguments: &str) -> Output {
    sandbox.run(&format!("run s.fair {arguments} --format json"))
}

/// A part with `rows` truth values, which are too varied to recur by chance.
fn part(seed: u64, rows: u64) -> Vec<u8> {
    let rows = (0..rows).map(|row| {
        format!(
            "{},{}\n",
            (seed + row).wrapping_mul(0x9e37_79b9_7f4a_7c15),
            row % 2
        )
    });
    format!("id,ok\n{}", String::from_iter(rows)).into()
}

#[test]
fn a_hive_folder_however_it_is_named() {
    let sandbox = lake(&[
        ("hive/_SUCCESS", b""),
        ("hive/sex=F/.part-0.parquet.crc", b"\0\x01"),
        ("hive/_temporary/0/part", b"ok\n0\n"),
        ("hive/sex=M/empty.csv", b""),
    ]);
    for name in ["hive/sex=F/part-0.parquet", "hive/sex=M/part-0.parquet"] {
        add(&sandbox, name, &input(name));
    }
    for logs in [
        "hive",
        "hive/",
        "hive/*",
        "hive/**/*.parquet",
        "hive/_SUCCESS hive/_temporary hive/sex=F hive/sex=M/part-0.parquet",
    ] {
        assert_eq!(assert_means(run(&sandbox, logs), 0.5, 1.0).stderr, "");
        let (_, report) = run_draft_in(&sandbox, &format!("{logs} --decision ok=true --group sex"));
        assert_estimate(&report, "impact", 0.5);
    }
    let plan = sandbox
        .run("plan s.fair --half-width 0.1 --log hive")
        .exits(0);
    assert_says(plan.stdout, "4 events");
}

#[test]
fn partition_values_are_columns_in_every_format() {
    let truths = [true, false, true, true].repeat(3000);
    let csv = format!(
        "ok\n{}",
        String::from_iter(truths.iter().map(|ok| format!("{ok}\n")))
    );
    let json = String::from_iter(truths.iter().map(|ok| format!("{{\"ok\": {ok}}}\n")));
    let parquet = crate::parquet::file(
        [("ok", Arc::new(BooleanArray::from(truths)) as ArrayRef)],
        5000,
    );
    let spec = r#"event { site: optional { York = "New York/NY", Rest = _ }, ok: bool, day: time, grade: int in [0, 20] }
        assume independent measure york = P(ok | York) measure mean = E(grade)"#;
    for bytes in [csv.as_bytes(), json.as_bytes(), &parquet, &gzip(&csv)] {
        let sandbox = lake(&[
            ("lake/day=2026-03-01/site=New%20York%2FNY/grade=2/a", bytes),
            (
                "lake/day=2026-03-02/site=__HIVE_DEFAULT_PARTITION__/grade=10/a",
                bytes,
            ),
        ]);
        sandbox.write("s.fair", spec);
        let output = run(&sandbox, "lake").exits(0);
        assert_estimate(&output, "york", 0.75);
        assert_estimate(&output, "mean", 6.0);
        assert_eq!(output.json()["missing"]["site"], 12_000);
        assert_estimate(
            &run(&sandbox, "lake --as-of 2026-03-01").exits(0),
            "mean",
            2.0,
        );
    }
}

#[test]
fn a_column_of_the_log_comes_before_that_of_its_folder() {
    let sandbox = lake(&[
        ("lake/sex=F/a.csv", b"sex,ok\nF,1\nM,0\n"),
        ("lake/sex=F/b.jsonl", b"{\"sex\": \"M\", \"ok\": 1}\n"),
    ]);
    assert_means(run(&sandbox, "lake"), 1.0, 0.5);
}

#[test]
fn a_bad_partition_value_makes_its_rows_bad() {
    let sandbox = lake(&[
        ("lake/sex=F/a.csv", b"ok\n1\n"),
        ("lake/sex=X/a.csv", b"ok\n1\n0\n"),
    ]);
    run(&sandbox, "lake")
        .exits(1)
        .says("lake/sex=X/a.csv, line 2, column \"sex\": \"X\" is unknown");
    assert_eq!(run(&sandbox, "lake --on-bad-row skip").json()["skipped"], 2);
}

#[test]
fn parts_are_read_in_the_order_of_their_numbers() {
    let sandbox = lake(&[
        ("lake/month=10/a", b"x\n3\n"),
        ("lake/month=2/part-10", b"x\n2\n"),
        ("lake/month=2/part-9", b"x\n1\n"),
    ]);
    sandbox.write(
        "s.fair",
        "event { x: int in [0, 9] } assume independent measure rises = P(x@1 > x)",
    );
    assert_estimate(&run(&sandbox, "lake").exits(0), "rises", 1.0);
}

#[test]
fn a_state_counts_each_part_once_in_any_order() {
    // The same bytes in two partitions are different events.
    let sandbox = lake(&[
        ("lake/sex=F/part-5.csv", &part(0, 40)),
        ("lake/sex=M/part-5.csv", &part(0, 40)),
    ]);
    let assert_events = |logs: &str, events: u64| {
        let output = run(&sandbox, &format!("{logs} --state lake/s.state")).exits(0);
        assert_eq!(
            (output.json()["events"].as_u64(), &*output.stderr),
            (Some(events), ""),
            "{logs}"
        );
    };
    assert_events("lake", 80);
    assert_events("lake/sex=M lake/sex=F", 80);
    add(&sandbox, "lake/sex=F/part-1.csv", &part(100, 10));
    add(&sandbox, "lake/sex=M/day=1/part-0.csv", b"ok\n1\n0\n");
    add(&sandbox, "lake/sex=M/day=2/part-0.csv", b"ok\n1\n0\n");
    assert_events("lake", 94);
    assert_events("lake/sex=M/day=2 lake/sex=F/part-5.csv lake/*", 94);
}

#[test]
fn a_folder_that_was_compacted_gets_a_lasting_warning() {
    let sandbox = lake(&[
        ("lake/sex=F/old.csv", &part(0, 40)),
        ("lake/sex=M/a.csv", &part(100, 9)),
    ]);
    run(&sandbox, "lake --state s.state").exits(0);
    std::fs::remove_file(sandbox.path("lake/sex=F/old.csv")).unwrap();
    assert_eq!(run(&sandbox, "lake --state s.state").exits(0).stderr, "");
    add(&sandbox, "lake/sex=F/new.csv", &part(7, 40));
    run(&sandbox, "lake --state s.state").exits(0);
    let output = run(&sandbox, "lake --state s.state").exits(0);
    assert_says(
        output.json()["warnings"].to_string(),
        "has lost parts that were counted and gained others",
    );
}

#[test]
fn folders_that_cannot_be_read_as_one_log() {
    let sandbox = lake(&[
        ("none/_SUCCESS", b""),
        ("delta/_delta_log/0.json", b"{}"),
        ("delta/a.csv", b"sex,ok\n"),
    ]);
    run(&sandbox, "none")
        .exits(1)
        .says("none: no log is found there");
    run(&sandbox, "delta/a.csv none/*.csv")
        .exits(1)
        .says("none/*.csv: no log is found there");
    for logs in ["delta", "delta/*", "delta/_delta_log delta/a.csv"] {
        run(&sandbox, logs).exits(1).says("a table of Delta Lake");
    }
    run(&sandbox, "none --follow")
        .exits(2)
        .says("--follow watches one file");
}

#[test]
fn a_draft_sees_every_log_and_leaves_out_a_column_that_one_lacks() {
    let sandbox = lake(&[
        ("a.csv", b"sex,ok,extra\nF,1,x\nF,0,y\n"),
        ("b.csv", b"ok;sex\n1;M\n"),
    ]);
    let (draft, report) = run_draft_in(&sandbox, "a.csv b.csv --decision ok=1 --group sex");
    assert_says(draft.stdout, "it is not in every log");
    assert_estimate(&report, "impact", 0.5);
}

#[test]
fn a_late_key_and_a_header_under_a_title_come_before_the_folder_too() {
    let late = "{\"ok\": 1}\n".repeat(30_000) + "{\"sex\": \"M\", \"ok\": 0}\n";
    let sandbox = lake(&[
        ("lake/sex=F/a.jsonl", late.as_bytes()),
        ("lake/sex=F/b.csv", b"Grouped by,ok\nsex,ok\nM,1\n"),
    ]);
    assert_means(run(&sandbox, "lake"), 1.0, 0.5);
}
