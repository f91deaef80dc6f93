//! Archives and small workbooks, made in memory. The fuzz target shares this file.

use std::io::{Cursor, Write};

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (name, bytes) in entries {
        archive.start_file(*name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook with one sheet, which has these `<row>` elements.
pub fn xlsx(rows: &[u8]) -> Vec<u8> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{SCHEMA}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let sheets = format!(
        r#"<workbook xmlns:r="{SCHEMA}"><sheets><sheet name="One" r:id="a"/></sheets></workbook>"#
    );
    let sheet = [b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat();
    zip(&[
        ("[Content_Types].xml", b"<Types/>"),
        (
            "_rels/.rels",
            relation("officeDocument", "xl/workbook.xml").as_bytes(),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            relation("worksheet", "worksheets/one.xml").as_bytes(),
        ),
        ("xl/workbook.xml", sheets.as_bytes()),
        ("xl/worksheets/one.xml", &sheet),
    ])
}

/// The same for OpenDocument, with `<table:table-row>` elements.
pub fn ods(rows: &[u8]) -> Vec<u8> {
    let content = [
        b"<office:body><table:table table:name=\"One\">",
        rows,
        b"</table:table></office:body>",
    ]
    .concat();
    zip(&[
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", &content),
    ])
}

/// The rows of an `.xlsx` sheet of one column: numbers, `=N` for a formula with that result, or text.
pub fn sheet_of(cells: &[&str]) -> Vec<u8> {
    let row = |cell: &&str| match cell.strip_prefix('=') {
        Some(result) => format!("<row><c><f>B1</f><v>{result}</v></c></row>"),
        None if cell.parse::<f64>().is_ok() => format!("<row><c><v>{cell}</v></c></row>"),
        None => format!(
            r#"<row><c t="inlineStr"><is><t>{}</t></is></c></row>"#,
            cell.trim_start_matches('\'')
        ),
    };
    String::from_iter(cells.iter().map(row)).into()
}
