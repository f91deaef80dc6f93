//! Reading a log in memory in every way that there is. The fuzz target shares this file.

use std::collections::BTreeMap;

use fairc::__private::driver::analyse;
use fairc::__private::events::{Batch, KeyedGap, Value};
use fairc::__private::log::{Options, ReadStatus, Reader, Skipped};
use fairc::__private::spec::{FieldType, Overrides, Schema};

/// All that a reader gives.
#[derive(Debug, Default, PartialEq)]
pub struct Reading {
    /// `None` for a row that was skipped. A count comes after the fields.
    pub rows: Vec<Option<Vec<Value>>>,
    /// The first row with each column and word for a missing value, among those that were kept.
    pub missing_words: BTreeMap<(String, String), usize>,
    /// Each with the number of kept rows before it.
    pub keyed_gaps: Vec<KeyedGap>,
    /// The first that were given.
    pub sample_keys: Vec<(usize, String)>,
    pub skipped: Skipped,
    pub error: Option<String>,
}

/// The schema of an `event` block with these fields.
#[track_caller]
pub fn schema(fields: &str) -> Schema {
    let text = format!("event {{ {fields} }}\nassume independent\nmeasure one = P(true)");
    let analysis = analyse(&text, &Overrides::default());
    let compiled = analysis.compiled;
    let compiled = compiled.unwrap_or_else(|| panic!("{text}\n{:#?}", analysis.diagnostics));
    compiled.program.schema.clone()
}

/// The same, where fields may be keys and the time may be optional, as in a follow-up.
#[track_caller]
pub fn keyed_schema(fields: &str) -> Schema {
    let mut schema = schema(
        &fields
            .replace(": key", ": bool")
            .replace("optional time", "time"),
    );
    for field in &mut schema.fields {
        if fields.contains(&format!("{}: key", field.name)) {
            field.ty = FieldType::Key;
        }
        field.optional |= fields.contains(&format!("{}: optional time", field.name));
    }
    schema
}

impl Reading {
    /// Reads by the full rules, and checks that nothing changes with the fast paths, with tiny
    /// batches, or with threads that take pieces of `piece` bytes.
    #[track_caller]
    pub fn in_every_way(log: &[u8], schema: &Schema, options: &Options, piece: u64) -> Self {
        let open = || Reader::from_bytes("log", log.to_vec(), schema, options);
        let read = |reader, rows| Self::default().finish(reader, schema, rows);
        let expected = read(open().without_fast_paths(), 4096);
        assert_eq!(read(open(), 4096), expected, "with the fast paths");
        assert_eq!(read(open(), 3), expected, "in tiny batches");

        let (mut reader, mut pieces) = (open().with_pieces_of(piece), Self::default());
        let observe = |piece: &mut Self, batch: &Batch| {
            piece.add(batch);
            true
        };
        reader.read_pieces(2, Self::default, observe, |piece, _| {
            for (word, row) in piece.missing_words {
                let row = pieces.rows.len() + row;
                pieces.missing_words.entry(word).or_insert(row);
            }
            pieces.add_keys(&piece.keyed_gaps, &piece.sample_keys);
            pieces.rows.extend(piece.rows);
            true
        });
        assert_eq!(pieces.finish(reader, schema, 4096), expected, "in pieces");
        expected
    }

    /// Adds all that a reader has left.
    pub fn finish(mut self, mut reader: Reader, schema: &Schema, max_rows: usize) -> Self {
        let mut batch = Batch::new(schema);
        self.error = loop {
            match reader.read(&mut batch, max_rows) {
                Ok(ReadStatus::More) => self.add(&batch),
                Ok(status) => break (status != ReadStatus::End).then(|| format!("{status:?}")),
                Err(error) => break Some(error.to_string()),
            }
        };
        self.skipped = reader.skipped().clone();
        self
    }

    /// Takes what later rows say of keys, before those rows are added.
    fn add_keys(&mut self, gaps: &[KeyedGap], samples: &[(usize, String)]) {
        if !gaps.is_empty() {
            let kept = self.rows.iter().flatten().count();
            self.keyed_gaps.extend(gaps.iter().map(|gap| KeyedGap {
                row: kept + gap.row,
                ..gap.clone()
            }));
        }
        if self.sample_keys.is_empty() {
            self.sample_keys = samples.to_vec();
        }
    }

    fn add(&mut self, batch: &Batch) {
        self.add_keys(&batch.keyed_gaps, &batch.sample_keys);
        let mut gaps = batch.gaps.iter().peekable();
        for row in 0..=batch.rows {
            while gaps.next_if_eq(&&row).is_some() {
                self.rows.push(None);
            }
            for found in batch.missing_words.iter().filter(|found| found.row == row) {
                let word = (found.column.clone(), found.word.clone());
                self.missing_words.entry(word).or_insert(self.rows.len());
            }
            if row < batch.rows {
                let count = batch.counts.get(row).map(|&n| Value::Number(n as f64));
                let values = batch.columns.iter().map(|column| column.get(row));
                self.rows.push(Some(values.chain(count).collect()));
            }
        }
    }
}
