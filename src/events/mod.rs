//! Events by column: what logs and models produce and the interpreter consumes.

mod missing_words;

pub use missing_words::{MissingWord, MissingWords};

use crate::cases::Key;
use crate::spec::{FieldType, Schema};

/// Consecutive events, valid for their schema. Clear it and fill it again to allocate nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Batch {
    /// The number of rows, which is the length of every column.
    pub rows: usize,
    /// One for each field of the schema.
    pub columns: Vec<Column>,
    /// For each row that was skipped, how many kept rows of this batch came before it. Sorted;
    /// a position repeats when several rows in a row were skipped. No window spans one.
    pub gaps: Vec<usize>,
    /// How many events each row stands for. Empty if each stands for one.
    pub counts: Vec<u64>,
    /// The first row of the log with each word that stands for a missing value, and perhaps later ones.
    pub missing_words: Vec<MissingWord>,
    /// Those of the gaps whose rows have a key that can be read, and are not after `--as-of`. In order.
    pub keyed_gaps: Vec<KeyedGap>,
    /// For each key field, its position and the text of some row's key, to show in a warning.
    /// A log gives it at least with its first row.
    pub sample_keys: Vec<(usize, String)>,
}

/// What can be read of a skipped row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyedGap {
    /// How many kept rows of the batch came before it.
    pub row: usize,
    /// Each with the position of its field.
    pub keys: Vec<(usize, Key)>,
    pub time: Option<i64>,
}

/// One field of every row.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// A missing value is held as the field's lowest: `false`, the low end or the first variant.
    pub values: Values,
    /// For an optional field, whether each value is missing. Otherwise empty.
    pub missing: Vec<bool>,
}

/// A column's values.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Truths(Vec<bool>),
    /// Of an `int` or a `real` field, or the microseconds of a `time`.
    Numbers(Vec<f64>),
    /// Positions among the field's variants.
    Variants(Vec<u32>),
    Keys(Vec<Key>),
}

/// One field of one event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Missing,
    Truth(bool),
    Number(f64),
    Variant(u32),
    Key(Key),
}

impl Batch {
    /// No events yet.
    pub fn new(schema: &Schema) -> Self {
        let column = |ty: &FieldType| Column {
            values: match ty {
                FieldType::Bool => Values::Truths(Vec::new()),
                FieldType::Int { .. } | FieldType::Real { .. } | FieldType::Time(_) => {
                    Values::Numbers(Vec::new())
                }
                FieldType::Key => Values::Keys(Vec::new()),
                FieldType::Variants(_) => Values::Variants(Vec::new()),
            },
            missing: Vec::new(),
        };
        let columns = schema
            .fields
            .iter()
            .map(|field| column(&field.ty))
            .collect();
        Self {
            rows: 0,
            columns,
            gaps: Vec::new(),
            counts: Vec::new(),
            missing_words: Vec::new(),
            keyed_gaps: Vec::new(),
            sample_keys: Vec::new(),
        }
    }

    /// Drops every row and gap, and keeps the memory.
    pub fn clear(&mut self) {
        self.truncate(0);
        self.gaps.clear();
        self.keyed_gaps.clear();
        self.sample_keys.clear();
    }

    /// Keeps the first `rows` rows, and the gaps up to their end.
    pub fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
        self.counts.truncate(rows);
        self.gaps.retain(|&gap| gap <= rows);
        let keyed = self.keyed_gaps.partition_point(|gap| gap.row <= rows);
        self.keyed_gaps.truncate(keyed);
        self.missing_words.retain(|found| found.row < rows);
        for column in &mut self.columns {
            column.missing.truncate(rows);
            match &mut column.values {
                Values::Truths(values) => values.truncate(rows),
                Values::Numbers(values) => values.truncate(rows),
                Values::Variants(values) => values.truncate(rows),
                Values::Keys(values) => values.truncate(rows),
            }
        }
    }

    /// Adds one event, whose values the caller has checked against `schema`.
    pub fn push(&mut self, schema: &Schema, event: &[Value]) {
        self.rows += 1;
        for ((column, field), &value) in self.columns.iter_mut().zip(&schema.fields).zip(event) {
            if field.optional {
                column.missing.push(value == Value::Missing);
            }
            match (&mut column.values, value, &field.ty) {
                (Values::Truths(values), _, _) => values.push(value == Value::Truth(true)),
                (Values::Variants(values), Value::Variant(position), _) => values.push(position),
                (Values::Variants(values), _, _) => values.push(0),
                (Values::Numbers(values), Value::Number(number), _) => values.push(number),
                (Values::Numbers(values), _, ty) => values.push(ty.range().low),
                (Values::Keys(values), Value::Key(key), _) => values.push(key),
                (Values::Keys(values), _, _) => values.push(Key::default()),
            }
        }
    }

    /// Adds one event in the form of [`Column::number`].
    #[inline]
    pub fn push_numbers(&mut self, schema: &Schema, event: &[f64]) {
        self.rows += 1;
        for ((column, field), &number) in self.columns.iter_mut().zip(&schema.fields).zip(event) {
            if field.optional {
                column.missing.push(number.is_nan());
            }
            match &mut column.values {
                Values::Truths(values) => values.push(number == 1.0),
                Values::Variants(values) => values.push(number as u32),
                Values::Numbers(values) if number.is_nan() => values.push(field.ty.range().low),
                Values::Numbers(values) => values.push(number),
                Values::Keys(values) => values.push(Key::default()),
            }
        }
    }
}

impl KeyedGap {
    pub fn key(&self, field: usize) -> Option<Key> {
        let found = self.keys.iter().find(|(own, _)| *own == field);
        found.map(|&(_, key)| key)
    }
}

impl Column {
    /// One row's value.
    pub fn get(&self, row: usize) -> Value {
        match &self.values {
            _ if self.missing.get(row) == Some(&true) => Value::Missing,
            Values::Truths(values) => Value::Truth(values[row]),
            Values::Numbers(values) => Value::Number(values[row]),
            Values::Variants(values) => Value::Variant(values[row]),
            Values::Keys(values) => Value::Key(values[row]),
        }
    }

    /// One row's value as a number: 0 or 1 for a truth value, a variant's position, or NaN if it is missing.
    #[inline]
    pub fn number(&self, row: usize) -> f64 {
        match &self.values {
            _ if self.missing.get(row) == Some(&true) => f64::NAN,
            Values::Truths(values) => values[row].into(),
            Values::Numbers(values) => values[row],
            Values::Variants(values) => values[row].into(),
            Values::Keys(_) => 0.0,
        }
    }

    /// One row's value in a column of keys.
    #[inline]
    pub fn key(&self, row: usize) -> Key {
        match &self.values {
            Values::Keys(values) => values[row],
            _ => Key::default(),
        }
    }
}
