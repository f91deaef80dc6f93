//! Files that are huge, broken or no logs at all get a clear answer within a memory cap.

#![cfg(target_os = "linux")]

use std::process::Command;
use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array};

use crate::packing::{ods, xlsx, zip};
use crate::support::{Output, Sandbox};
use crate::workbooks::{FORMATS, staff};
use crate::{compressed, gzip};

const SPEC: &str =
    "event { ok: bool }\nassume independent\nmeasure rate = P(ok)\nrequire high: rate > 0.5";
/// In KiB. Most of it is the stack that checking a spec reserves.
const CAP: usize = 96 << 10;
const MIB: usize = 1 << 20;

fn capped(arguments: &str, log: &[u8]) -> Output {
    capped_in(
        &Sandbox::new().file("s.fair", SPEC).file("log", log),
        arguments,
    )
}

fn capped_in(sandbox: &Sandbox, arguments: &str) -> Output {
    let output = Command::new("sh")
        .args([
            "-c",
            &format!("ulimit -d {CAP} && exec \"$0\" {arguments}"),
            env!("CARGO_BIN_EXE_fairc"),
        ])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

fn run(log: impl AsRef<[u8]>) -> Output {
    capped("run s.fair log --format json --threads 2", log.as_ref())
}

#[track_caller]
fn assert_refused(log: impl AsRef<[u8]>, message: &str) {
    let output = run(&log).exits(1).says(message);
    assert!(
        output.stdout.is_empty() && output.stderr.len() < 1000,
        "{output:?}"
    );
    let drafted = capped("init log", log.as_ref());
    assert!(matches!(drafted.status, Some(0 | 1)), "{drafted:?}");
}

#[test]
fn a_row_past_the_limit() {
    let (limit, long) = (
        "the row is longer than the limit of 16 MiB",
        "x".repeat(17 * MIB),
    );
    assert_refused(
        format!("note,ok\na,1\n{long},1\n"),
        &format!("line 3: {limit}"),
    );
    assert_refused(
        format!("{{\"ok\": 1}}\n{{\"note\": \"{long}\"}}\n"),
        &format!("line 2: {limit}"),
    );
    assert_refused(format!("[{{\"ok\": 1}}, {{\"note\": \"{long}\"}}]"), limit);
    assert_refused(&long, &format!("line 1: {limit}"));
}

#[test]
fn a_row_just_within_the_limit() {
    let output = run(format!("note,ok\n\"{}\",1\n", "x".repeat(16 * MIB - 8))).exits(4);
    assert_eq!(output.json()["events"], 1);
}

#[test]
fn a_gigabyte_of_one_row_in_a_small_gzip_file() {
    let log = [gzip("note,ok\n"), gzip(vec![b'x'; MIB]).repeat(1024)].concat();
    assert_refused(log, "longer than the limit");
}

#[test]
fn millions_of_cells() {
    let cells = "a,".repeat(2 * MIB);
    assert_refused(
        format!("note,ok\na,1\n{cells}\n"),
        "line 3: the row has 2097153 cells",
    );
    assert_refused(
        format!("ok,{cells}\n1\n"),
        "past the limit of 100000 columns",
    );
}

#[test]
fn an_unclosed_quote() {
    let log = |rows| {
        format!(
            "note,ok\na,1\n\"b,1\n{}",
            "some words to fill a line,1\n".repeat(rows)
        )
    };
    assert_refused(log(10), "line 3: a quote opens here and is not closed");
    assert_refused(
        log(MIB),
        "line 3: the row is longer than the limit of 16 MiB\n  help: look for an unclosed quote",
    );
    assert_refused("\"note,ok\n", "a quote opens here");
}

#[test]
fn json_nested_100_000_deep() {
    let limit = "the limit of 256 levels";
    assert_refused(
        format!(
            "{{\"ok\": 1, \"a\": {}{}}}\n",
            "[".repeat(100_000),
            "]".repeat(100_000)
        ),
        limit,
    );
    assert_refused("{\"a\":".repeat(100_000), limit);
    assert_refused(format!("[{}", "{\"a\":".repeat(100_000)), limit);
    assert_refused("[".repeat(100_000), "expected an object");
}

#[test]
fn a_gzip_file_that_is_cut_off_or_damaged() {
    let rows = (0..20_000).map(|row| format!("{row},{}\n", row % 2));
    let mut whole = gzip(format!("id,ok\n{}", String::from_iter(rows)));
    for len in [2, 12, whole.len() / 2, whole.len() - 1] {
        assert_refused(&whole[..len], "the gzip file is cut off or damaged");
    }
    let small = gzip("id,ok\n1,1\n2,0\n");
    assert_refused(
        &small[..small.len() - 1],
        "the gzip file is cut off or damaged",
    );
    let checksum = whole.len() - 6;
    whole[checksum] ^= 1;
    assert_refused(whole, "the gzip file is cut off or damaged");
}

#[test]
fn a_parquet_file_that_is_cut_off() {
    let column: ArrayRef = Arc::new(Int64Array::from_iter_values((0..1000).map(|row| row % 2)));
    let whole = crate::parquet::file([("ok", column)], 100);
    for len in [4, whole.len() / 2, whole.len() - 1] {
        assert_refused(&whole[..len], "the Parquet file is cut off or damaged");
    }
}

#[test]
fn a_binary_file() {
    let noise =
        (0..100_000_u64).map(|n| (n * n).wrapping_mul(0x9e37_79b9_7f4a_7c15).to_be_bytes()[0]);
    assert_refused(Vec::from_iter(noise), "this is a binary file");
    assert_refused(b"7z\xbc\xaf\x27\x1c\0\x04", "this is a 7-Zip archive");
}

#[test]
fn an_archive_or_a_workbook_that_is_cut_off_or_damaged() {
    let rows = (0..5000).map(|row| format!("{row},{}\n", row % 2));
    let log = format!("id,ok\n{}", String::from_iter(rows));
    let archive = zip(&[("log.csv", log.as_bytes())]);
    for whole in compressed(&log)
        .into_iter()
        .chain(FORMATS.map(staff))
        .chain([archive.clone()])
    {
        for len in [9, whole.len() / 2, whole.len() * 9 / 10] {
            assert_refused(&whole[..len], "file is cut off or damaged");
        }
    }
    assert_refused(gzip(&archive[..100]), "file is cut off or damaged");
    let mut damaged = archive;
    damaged[500] ^= 1;
    assert_refused(damaged, "file is cut off or damaged");
    assert_refused(
        zip(&[("a.csv", b"ok\n"), ("b.csv", b"ok\n")]),
        "the archive holds 2 files: \"a.csv\", \"b.csv\"",
    );
    assert_refused(
        gzip(gzip(gzip(gzip("ok\n1\n")))),
        "an archive in too many others",
    );
}

#[test]
fn an_archive_or_a_workbook_that_unpacks_past_the_limit() {
    const REFUSAL: &str = "it unpacks past the limit";
    let [zeros, ..] = compressed(vec![0; MIB]);
    assert_refused(zeros.repeat(100_000), REFUSAL);
    let wide = b"<row r=\"1\"><c r=\"A1\" t=\"str\"><v>ok</v></c></row><row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    assert_refused(xlsx(wide), REFUSAL);
    let repeated = format!(
        r#"<table:table-row table:number-rows-repeated="999999999"><table:table-cell table:number-columns-repeated="2" office:value-type="string" office:string-value="{}"/></table:table-row>"#,
        "x".repeat(9999)
    );
    capped("run s.fair log --sheet One", &ods(repeated.as_bytes()))
        .exits(1)
        .says(REFUSAL);
    let log = "ok\n".to_owned() + &"1\n".repeat(1000);
    for packed in compressed(&log)
        .into_iter()
        .chain([gzip(&log), zip(&[("log", log.as_bytes())])])
    {
        capped("run s.fair log --max-unpacked 1K", &packed)
            .exits(1)
            .says("raise the limit, as in --max-unpacked");
        capped("run s.fair log --max-unpacked 2K", &packed).exits(0);
    }
}

#[test]
fn a_cell_of_many_megabytes() {
    let cell = format!(
        "<row><c t=\"str\"><v>{}</v></c></row>",
        "x".repeat(17 * MIB)
    );
    assert_refused(xlsx(cell.as_bytes()), "a cell is longer than any can be");
}

#[test]
fn a_folder_that_links_to_itself() {
    let sandbox = Sandbox::new().file("s.fair", SPEC);
    std::fs::create_dir_all(sandbox.path("lake/inner")).unwrap();
    sandbox.write("lake/a.csv", "ok\n1\n");
    for name in ["lake/inner/up", "lake/inner/up2"] {
        std::os::unix::fs::symlink("..", sandbox.path(name)).unwrap();
    }
    for command in ["run s.fair lake", "init lake", "run s.fair 'lake/**/*.csv'"] {
        capped_in(&sandbox, command)
            .exits(1)
            .says("lake/inner/up: a link leads back to lake");
    }
}

#[test]
fn an_empty_file() {
    for log in [
        &b""[..],
        b"\n \r\n",
        b"\xef\xbb\xbf",
        b"\xff\xfe",
        &gzip(""),
        &[0; 5000],
    ] {
        assert_refused(log, "log: the log is empty");
    }
}

#[test]
fn a_header_with_no_rows() {
    for log in ["id,ok\n", "id,ok", "[]"] {
        let output = run(log).exits(4);
        assert_eq!(output.json()["events"], 0);
        assert!(output.measure("rate")["estimate"].is_null());
        capped("init log", log.as_bytes())
            .exits(1)
            .says("the log has no rows");
    }
}
