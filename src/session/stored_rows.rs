//! A few rows of a log as a state holds them, by the names of their fields.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::cases::Key;
use crate::events::{Batch, KeyedGap, Value};
use crate::runtime::TIMES;
use crate::spec::{Field, FieldType, Schema};

/// What followed the last line end of one log.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoredRows {
    /// The name of the follow-up, or `None` for unnamed events.
    pub kind: Option<String>,
    pub log_size: Option<u64>,
    /// No row has an earlier time.
    pub earliest: Option<i64>,
    rows: Vec<Row>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Row {
    Kept(BTreeMap<String, Cell>),
    Skipped {
        keys: BTreeMap<String, [u64; 2]>,
        time: Option<i64>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Cell {
    Missing,
    Truth(bool),
    /// Its bits, which JSON keeps exactly.
    Number(u64),
    Variant(String),
    Key([u64; 2]),
}

impl StoredRows {
    pub fn new(
        kind: Option<&str>,
        schema: &Schema,
        batches: &[Batch],
        log_size: Option<u64>,
    ) -> Self {
        let rows = Vec::from_iter(batches.iter().flat_map(|batch| rows_of(schema, batch)));
        let clock = schema.clock().map(|(field, _)| &schema[field].name);
        let time = |row: &Row| match row {
            Row::Skipped { time, .. } => *time,
            Row::Kept(cells) => match cells.get(clock?)? {
                Cell::Number(bits) => Some(f64::from_bits(*bits) as i64),
                _ => None,
            },
        };
        Self {
            kind: kind.map(str::to_owned),
            log_size,
            earliest: rows.iter().filter_map(time).min(),
            rows,
        }
    }

    /// `None` unless they are valid for the schema.
    pub fn batch(&self, schema: &Schema) -> Option<Batch> {
        let mut batch = Batch::new(schema);
        for row in &self.rows {
            match row {
                Row::Kept(cells) => {
                    let value = |field: &Field| cells.get(&field.name)?.value(field);
                    let event = schema
                        .fields
                        .iter()
                        .map(value)
                        .collect::<Option<Vec<_>>>()?;
                    batch.push(schema, &event);
                }
                Row::Skipped { keys, time } => {
                    let key =
                        |(id, field): (usize, &Field)| Some((id, Key(*keys.get(&field.name)?)));
                    let keys = Vec::from_iter(schema.fields.iter().enumerate().filter_map(key));
                    let (row, time) = (batch.rows, time.filter(|time| TIMES.contains(time)));
                    batch.gaps.push(row);
                    batch
                        .keyed_gaps
                        .extend((!keys.is_empty()).then_some(KeyedGap { row, keys, time }));
                }
            }
        }
        Some(batch)
    }
}

impl Cell {
    fn new(field: &Field, value: Value) -> Self {
        match value {
            Value::Missing => Self::Missing,
            Value::Truth(truth) => Self::Truth(truth),
            Value::Number(number) => Self::Number(number.to_bits()),
            Value::Variant(position) => {
                Self::Variant(field.variants()[position as usize].name.clone())
            }
            Value::Key(key) => Self::Key(key.0),
        }
    }

    fn value(&self, field: &Field) -> Option<Value> {
        match (self, &field.ty) {
            (Self::Missing, _) => field.optional.then_some(Value::Missing),
            (Self::Truth(truth), FieldType::Bool) => Some(Value::Truth(*truth)),
            (Self::Key(words), FieldType::Key) => Some(Value::Key(Key(*words))),
            (Self::Variant(name), FieldType::Variants(variants)) => {
                let position = variants.iter().position(|variant| variant.name == *name)?;
                Some(Value::Variant(position as u32))
            }
            (
                Self::Number(bits),
                FieldType::Int { .. } | FieldType::Real { .. } | FieldType::Time(_),
            ) => {
                let (number, range) = (f64::from_bits(*bits), field.ty.range());
                let is_valid = (range.low..=range.high).contains(&number)
                    && (number.fract() == 0.0 || matches!(field.ty, FieldType::Real { .. }));
                is_valid.then_some(Value::Number(number))
            }
            _ => None,
        }
    }
}

fn rows_of(schema: &Schema, batch: &Batch) -> Vec<Row> {
    let (mut rows, mut keyed) = (Vec::new(), batch.keyed_gaps.iter().peekable());
    for row in 0..=batch.rows {
        for _ in batch.gaps.iter().filter(|&&gap| gap == row) {
            let gap = keyed.next_if(|gap| gap.row == row);
            let keys = gap.iter().flat_map(|gap| &gap.keys);
            rows.push(Row::Skipped {
                keys: keys
                    .map(|(field, key)| (schema.fields[*field].name.clone(), key.0))
                    .collect(),
                time: gap.and_then(|gap| gap.time),
            });
        }
        if row < batch.rows {
            let cells = schema.fields.iter().zip(&batch.columns);
            let cells = cells
                .map(|(field, column)| (field.name.clone(), Cell::new(field, column.get(row))));
            rows.push(Row::Kept(cells.collect()));
        }
    }
    rows
}
