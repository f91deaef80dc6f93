//! Random tables, against the `csv-core` crate and against the full rules.

use fairc::__private::events::Value;
use fairc::__private::log::{Delimiter, Options, Quote};
use proptest::prelude::*;
use proptest::sample::select;

use crate::reading::{Reading, schema};
use crate::{seeded, skipping};

const FIELDS: &str = r#"kind: { Plain = "p", Split = "a,b;c", Said = "say \"x\"", Lines = "l\nm" }, n: int in [0, 999999999999]"#;
const KINDS: [&str; 4] = ["p", "a,b;c", "say \"x\"", "l\nm"];

/// Unread text, which may look like whole rows.
fn note() -> impl Strategy<Value = String> {
    let parts = select(
        &[
            "x",
            "some longer words",
            ",",
            ";",
            "\t",
            "\"",
            "\n",
            "\r\n",
            "\r",
            "é",
            "\nx,p,x,1\n",
        ][..],
    );
    prop::collection::vec(parts, 0..6).prop_map(|parts| parts.concat())
}

fn rows() -> impl Strategy<Value = Vec<([String; 4], u8)>> {
    let number =
        (0..12_u32, any::<u64>()).prop_map(|(digits, n)| (n % 10_u64.pow(digits)).to_string());
    let cells = [
        note().boxed(),
        select(&KINDS[..]).prop_map(String::from).boxed(),
        note().boxed(),
        number.boxed(),
    ];
    prop::collection::vec((cells, any::<u8>()), 0..60)
}

/// The bits of a row's style say which cells have needless quotes, and how its line ends.
fn written(rows: &[([String; 4], u8)], delimiter: char) -> String {
    let mut text = ["before", "kind", "after", "n\n"].join(&delimiter.to_string());
    for (cells, style) in rows {
        for (at, cell) in cells.iter().enumerate() {
            text.extend((at > 0).then_some(delimiter));
            if style >> at & 1 == 1 || cell.contains([delimiter, '"', '\n', '\r']) {
                text += &format!("\"{}\"", cell.replace('"', "\"\""));
            } else {
                text += cell;
            }
        }
        text += ["\n", "\n", "\n", "\r\n", "\r\n", "\r", "\n\n", "\r\r\n"][usize::from(style >> 5)];
    }
    text
}

fn events_by_csv_core(mut text: &[u8], delimiter: char) -> Vec<Option<Vec<Value>>> {
    let mut reader = csv_core::ReaderBuilder::new()
        .delimiter(delimiter as u8)
        .build();
    let (mut cells, mut buffer) = (Vec::new(), [0; 1024]);
    while let (csv_core::ReadFieldResult::Field { .. }, read, len) =
        reader.read_field(text, &mut buffer)
    {
        cells.push(String::from_utf8(buffer[..len].to_vec()).unwrap());
        text = &text[read..];
    }
    let event = |row: &[String]| {
        let kind = KINDS.iter().position(|kind| *kind == row[1]).unwrap();
        Some(vec![
            Value::Variant(kind as u32),
            Value::Number(row[3].parse().unwrap()),
        ])
    };
    cells.chunks(4).skip(1).map(event).collect()
}

#[test]
fn well_formed_tables_have_the_cells_that_csv_core_finds() {
    let schema = schema(FIELDS);
    proptest!(seeded(300), |(rows in rows(), delimiter in select(&[',', ';', '\t', '|'][..]), piece in 8..400_u64)| {
        let text = written(&rows, delimiter);
        let reading = Reading::in_every_way(text.as_bytes(), &schema, &Options::default(), piece);
        prop_assert_eq!(reading.error, None);
        prop_assert_eq!(reading.rows.len(), rows.len());
        prop_assert_eq!(reading.rows, events_by_csv_core(text.as_bytes(), delimiter));
    });
}

#[test]
fn large_tables_lose_nothing_at_the_edges_of_buffers() {
    let schema = schema(FIELDS);
    proptest!(seeded(3), |(rows in rows(), piece in 100_000..300_000_u64)| {
        let rows: Vec<_> = rows.iter().cycle().take(15_000).cloned().collect();
        let good = written(&rows, ',');
        let line = good.replace("\r\n", "\n").matches(['\n', '\r']).count() + 1;
        let text = format!("{good}x,p,x,-1\n");
        let reading = Reading::in_every_way(text.as_bytes(), &schema, &Options::default(), piece);
        prop_assert!(reading.rows == events_by_csv_core(good.as_bytes(), ','));
        let place = format!("log, line {line}, column \"n\"");
        prop_assert!(reading.error.unwrap().starts_with(&place));
    });
}

#[test]
fn broken_tables_read_the_same_in_every_way() {
    let schema = schema("a: optional { p, Other = _ }, b: optional real in [0, 2000]");
    let parts = [
        "p,1,x\n",
        "q,0.5,\n",
        "\"p\",2,\"x\"\r\n",
        "p",
        "a",
        "b",
        "c",
        ",",
        ",",
        "\"",
        "\"\"",
        "\n",
        "\r",
        " ",
        "1",
        "1.234",
        "\"1,5\"",
        "a,b,c\n",
        "NA",
        "\0",
        "e",
    ];
    let body = prop::collection::vec(select(parts.to_vec()), 0..80);
    let options = |quote| Options {
        delimiter: Some(Delimiter::COMMA),
        quote,
        ..skipping()
    };
    let quotes = select(vec![None, Some(Quote::Double), Some(Quote::None)]);
    let kept = std::cell::Cell::new(0);
    proptest!(seeded(1000), |(body in body, piece in 4..100_u64, quote in quotes)| {
        let text = format!("a,b,c\n{}", body.concat());
        let reading = Reading::in_every_way(text.as_bytes(), &schema, &options(quote), piece);
        prop_assert_eq!(reading.skipped.total(), reading.rows.iter().filter(|row| row.is_none()).count() as u64);
        kept.set(kept.get() + reading.rows.iter().flatten().count());
    });
    assert!(
        kept.get() > 1000,
        "only {} good rows were tried",
        kept.get()
    );
}
