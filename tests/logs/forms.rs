//! One log, saved in every form, gives one report.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int32Array, RecordBatch, StringArray};
use arrow_ipc::CompressionType;
use arrow_ipc::writer::{FileWriter, IpcWriteOptions, StreamWriter};

use crate::packing::zip;
use crate::support::{Output, Sandbox};
use crate::workbooks::{FORMATS, staff};
use crate::{assert_estimate, compressed, gzip, run};

const SPEC: &str = r#"
event {
    region: { South = "Süd", North = "Nord" } from "person.région",
    approved: bool,
    amount: real in [0, 5000],
    age: optional int in [18, 99],
}
assume independent
measure gap = P(approved | South) - P(approved | North)
measure mean_amount = E(amount)
measure mean_age = E(age)
"#;
const NAMES: [&str; 4] = ["person.région", "approved", "amount", "age"];
const ROWS: [[&str; 4]; 5] = [
    ["Süd", "true", "1250.5", "30"],
    ["Nord", "false", "80.25", ""],
    ["Süd", "false", "2000", "41"],
    ["Nord", "true", "0.75", "25"],
    ["Süd", "true", "1234.5", "64"],
];

/// The table, with each cell of its rows rewritten.
fn table_of(delimiter: &str, cell: impl Fn(usize, &str) -> String) -> String {
    let line = |row: [&str; 4]| [0, 1, 2, 3].map(|at| cell(at, row[at])).join(delimiter) + "\n";
    NAMES.join(delimiter) + "\n" + &ROWS.map(line).concat()
}

fn table(delimiter: &str) -> String {
    table_of(delimiter, |_, text| text.to_owned())
}

fn replaced(old: &str, new: &str) -> String {
    table_of(",", |_, text| {
        if text == old { new } else { text }.to_owned()
    })
}

fn objects() -> [String; 5] {
    ROWS.map(|[region, approved, amount, age]| {
        let age = if age.is_empty() { String::new() } else { format!(", \"age\": {age}") };
        format!(r#"{{"person": {{"région": "{region}"}}, "approved": {approved}, "amount": {amount}{age}}}"#)
    })
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[track_caller]
fn assert_same(logs: impl IntoIterator<Item = impl AsRef<[u8]>>, flags: &str) {
    // Only the words that a report names as missing depend on the form.
    let results = |output: Output| {
        let mut report = output.json();
        report["taken_as_missing"].take();
        report
    };
    let expected = results(run(SPEC, table(","), "").exits(0));
    for log in logs {
        let (output, text) = (
            run(SPEC, &log, flags),
            String::from_utf8_lossy(log.as_ref()),
        );
        assert_eq!(output.status, Some(0), "{text}\n{}", output.stderr);
        assert_eq!(results(output), expected, "{text}");
    }
}

#[test]
fn the_plain_form_gives_the_counted_values() {
    let output = run(SPEC, table(","), "").exits(0);
    assert_estimate(&output, "gap", 2.0 / 3.0 - 0.5);
    assert_estimate(&output, "mean_age", 40.0);
    let amount = output.measure("mean_amount")["estimate"].as_f64().unwrap();
    assert!((amount - 4566.0 / 5.0).abs() < 1e-3, "{amount}");
    assert_eq!(output.json()["missing"]["age"], 1);
}

#[test]
fn formats() {
    let (lines, array) = (objects().join("\n"), format!("[{}]", objects().join(",")));
    let parsed: serde_json::Value = serde_json::from_str(&array).unwrap();
    let pretty = serde_json::to_string_pretty(&parsed).unwrap();
    let spread = parsed
        .as_array()
        .unwrap()
        .iter()
        .map(|object| format!("{object:#}\n"));
    let escaped = lines.replace('ü', "\\u00fc").replace('é', "\\u00e9");
    let flat = lines.replace("\": {\"r", ".r").replace("\"},", "\",");
    let texts = [
        table(","),
        lines.clone(),
        array.clone(),
        pretty,
        spread.collect(),
        escaped,
        flat,
    ];
    assert_same(&texts, "");
    assert_same(texts.map(gzip), "");
    assert_same([table(",")], "--input-format csv");
    assert_same([lines], "--input-format jsonl");
    assert_same([array], "--input-format json");
}

#[test]
fn archives() {
    let (plain, [first, second]) = (
        table(","),
        ["person.région,appro", &table(",")[20..]].map(str::to_owned),
    );
    assert_same(compressed(&plain), "");
    let joined = compressed(&first).into_iter().zip(compressed(&second));
    assert_same(joined.map(|(first, second)| [first, second].concat()), "");
    assert_same(
        [
            [gzip(&plain), vec![0; 10_000]].concat(),
            [gzip(&first), vec![0; 3], gzip(&second)].concat(),
            zip(&[
                ("__MACOSX/._log.csv", b"\0\x05"),
                ("export/log.csv", plain.as_bytes()),
            ]),
            zip(&[("log.csv.gz", &gzip(&plain))]),
            [vec![0; 300_000], plain.clone().into()].concat(),
        ],
        "",
    );
}

#[test]
fn workbooks() {
    assert_same(FORMATS.map(staff), "");
    assert_same(
        [gzip(staff("ods")), zip(&[("staff.xlsx", &staff("xlsx"))])],
        "--sheet form",
    );
}

#[test]
fn tables_of_other_programs() {
    let (bars, quoted) = (table(" | "), table_of(",", |_, text| format!("\"{text}\"")));
    let (header, rows) = bars.split_once('\n').unwrap();
    let framed = String::from_iter(rows.lines().map(|row| format!("| {row} |\n")));
    let named = String::from_iter(table("\t").lines().zip(0..).map(|(line, at)| match at {
        0 => format!("{line}\n"),
        _ => format!("{at}\t{line}\n"),
    }));
    let psql = format!("{header}\n---+---+---+---\n{rows}(5 rows)\n");
    assert_same(
        [
            &format!("| {header} |\n|---|---|---|---|\n{framed}"),
            &psql,
            &named,
        ],
        "",
    );
    assert_same([utf16(&format!("\u{feff}{psql}"), u16::to_le_bytes)], "");
    assert_same([quoted], "--quote backslash");
    assert_same(
        [table_of(",", |at, text| {
            if at == 2 {
                format!("${text}")
            } else {
                text.to_owned()
            }
        })],
        "",
    );
}

#[test]
fn parquet_and_arrow() {
    let cells = |at: usize| ROWS.iter().map(move |row| row[at]);
    let columns: [ArrayRef; 4] = [
        Arc::new(StringArray::from_iter_values(cells(0))),
        Arc::new(BooleanArray::from_iter(
            cells(1).map(|text| text.parse::<bool>().ok()),
        )),
        Arc::new(Float64Array::from_iter(
            cells(2).map(|text| text.parse::<f64>().ok()),
        )),
        Arc::new(Int32Array::from_iter(
            cells(3).map(|text| text.parse::<i32>().ok()),
        )),
    ];
    let frame = RecordBatch::try_from_iter(NAMES.into_iter().zip(columns.clone())).unwrap();
    let packed = IpcWriteOptions::default().try_with_compression(Some(CompressionType::LZ4_FRAME));
    let mut feather =
        FileWriter::try_new_with_options(Vec::new(), &frame.schema(), packed.unwrap()).unwrap();
    let mut stream = StreamWriter::try_new(Vec::new(), &frame.schema()).unwrap();
    for part in [frame.slice(0, 2), frame.slice(2, 3)] {
        feather.write(&part).unwrap();
        stream.write(&part).unwrap();
    }
    let (feather, stream) = (feather.into_inner().unwrap(), stream.into_inner().unwrap());
    assert_same([&feather, &stream], "");
    for joined in [feather.repeat(2), stream.repeat(2)] {
        run(SPEC, joined, "")
            .exits(1)
            .says("more follows the end of the Arrow data");
    }
    run(SPEC, &feather[..feather.len() - 20], "")
        .exits(1)
        .says("the Arrow file is cut off or damaged");
    let file = crate::parquet::file(NAMES.into_iter().zip(columns), 2);
    assert_same([gzip(&file), file.clone()], "");
    assert_same([&file], "--input-format parquet");
    let sandbox = Sandbox::new().file("s.fair", SPEC);
    let others = [
        feather,
        stream,
        staff("xlsx"),
        table(";").into_bytes(),
        gzip(objects().join("\n")),
    ];
    for log in others.into_iter().chain(compressed(&file)).chain([file]) {
        let piped = sandbox
            .run_with_input("run s.fair - --format json", log)
            .exits(0);
        assert_eq!(piped.json(), run(SPEC, table(","), "").json());
    }
}

#[test]
fn a_format_that_is_given_overrides_the_content() {
    run(SPEC, table(","), "--input-format jsonl")
        .exits(1)
        .says("line 1: invalid JSON");
    run(SPEC, table(","), "--input-format parquet")
        .exits(1)
        .says("Parquet");
    run(SPEC, objects().join("\n"), "--input-format csv")
        .exits(1)
        .says("no columns");
    run(SPEC, objects().join("\n"), "--delimiter ;")
        .exits(1)
        .says("--delimiter does not apply to JSON");
}

#[test]
fn encodings_and_line_ends() {
    for text in [table(","), objects().join("\n")] {
        let marked = format!("\u{feff}{text}");
        assert_same(
            [
                &marked,
                &text.replace('\n', "\r\n"),
                &text.replace('\n', "\r"),
                text.trim_end(),
            ],
            "",
        );
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(
                [
                    utf16(&marked, bytes),
                    utf16(&text, bytes),
                    gzip(utf16(&marked, bytes)),
                ],
                "",
            );
        }
        assert_same([encoding_rs::WINDOWS_1252.encode(&text).0], "");
        assert_same(
            [encoding_rs::MACINTOSH.encode(&text).0],
            "--encoding macintosh",
        );
    }
}

#[test]
fn separators() {
    assert_same([";", "\t", "|", ", ", " | "].map(table), "");
    assert_same(
        [" ", "    "].map(|spaces| replaced("", "NA").replace(',', spaces)),
        "",
    );
    assert_same([table(":")], "--delimiter :");
    assert_same([table_of(",", |_, text| format!("\"{text}\""))], "");
    assert_same([table(",").replace('\n', ",\n")], "");
    assert_same([format!("sep=;\n{}", table(";"))], "");
}

#[test]
fn decimal_commas_and_thousands_marks() {
    let commas = table_of(";", |_, text| text.replace('.', ","));
    let marked = |text: &str, mark: &str| {
        text.replace("12", &format!("1{mark}2"))
            .replace("2000", &format!("2{mark}000"))
    };
    assert_same(
        [".", " ", "\u{a0}", "'"].map(|mark| marked(&commas, mark)),
        "",
    );
    assert_same([commas, marked(&table("\t"), ",")], "");
    assert_same(
        [table_of(",", |_, text| {
            format!("\"{}\"", marked(text, ","))
        })],
        "",
    );
}

#[test]
fn headers() {
    let plain = table(",");
    let rows = plain.split_once('\n').unwrap().1;
    let titled = format!("Loans by region\n\"Made on 1 May, 2026\",,,\n\n{plain}");
    let doubled = plain
        .lines()
        .map(|line| format!("{line},{line}\n"))
        .collect();
    let reversed = plain
        .lines()
        .map(|line| Vec::from_iter(line.rsplit(',')).join(",") + "\n");
    let spaced = format!("\n{}  \n,,,\n", plain.replace('\n', "\n\n"));
    assert_same([titled, doubled, reversed.collect(), spaced], "");
    let columns = format!("--columns {}", NAMES.join(","));
    assert_same([rows, &plain], &columns);
    assert_same(
        [format!("a,b,c,d\nnotes\n{rows}")],
        &format!("{columns} --skip-lines 2"),
    );
    run(SPEC, rows, "").exits(1).says("pass --columns");
}

#[test]
fn loose_matches() {
    let plain = table(",");
    let decomposed = plain.replace('ü', "u\u{308}").replace('é', "e\u{301}");
    let padded = table_of(",", |_, text| format!(" {text}\u{a0}"));
    let numbers = table_of(",", |at, text| {
        if at == 3 && !text.is_empty() {
            format!("{text}.0")
        } else {
            text.into()
        }
    });
    assert_same([plain.to_uppercase(), decomposed, padded, numbers], "");
    assert_same(
        [objects()
            .join("\n")
            .replace("approved", " Approved")
            .replace("30", "\"30\"")],
        "",
    );
}

#[test]
fn truth_values() {
    let pairs = [
        ("TRUE", "False"),
        ("Yes", "NO"),
        ("t", "F"),
        ("Y", "n"),
        ("1", "0"),
    ];
    assert_same(
        pairs.map(|(yes, no)| table(",").replace("true", yes).replace("false", no)),
        "",
    );
}

#[test]
fn missing_values() {
    assert_same(
        ["NA", "N/A", "NaN", "nan", "null", "NULL", "None", "?", " "]
            .map(|word| replaced("", word)),
        "",
    );
    let with = |value| {
        objects()
            .join("\n")
            .replace("80.25", &format!("80.25, \"age\": {value}"))
    };
    assert_same(["null", "NaN", "\"\"", "\"NA\""].map(with), "");
}
