//! Streams of events, as both back ends take them.

use fairc::__private::events::{Batch, Value};
use fairc::__private::model::simulate;
use fairc::__private::spec::{Field, FieldType, Schema};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::in_crate;

/// Each field as a number, `None` where missing. A variant is its position.
pub type Event = Vec<Option<f64>>;

/// An event, or `None` for a gap.
pub type Row = Option<Event>;

/// What a random stream is like.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub rows: usize,
    pub gap_rate: f64,
    /// Whether reals are whole quarters, whose arithmetic is exact and which fall on thresholds.
    pub quarters: bool,
}

impl Recipe {
    pub fn stream(self, schema: &Schema, seed: u64) -> Vec<Row> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let row = |_| {
            let event = schema.fields.iter();
            let event = event.map(|field| self.value(field, &mut random)).collect();
            (!random.random_bool(self.gap_rate)).then_some(event)
        };
        (0..self.rows).map(row).collect()
    }

    fn value(self, field: &Field, random: &mut Xoshiro256PlusPlus) -> Option<f64> {
        let range = field.ty.range();
        let value = match field.ty {
            _ if field.optional && random.random_bool(0.1) => return None,
            _ if random.random_bool(0.1) => [range.low, range.high][random.random_range(0..2)],
            FieldType::Real { .. } if self.quarters => {
                (random.random_range(range.low..=range.high) * 4.0).round() / 4.0
            }
            FieldType::Real { .. } => random.random_range(range.low..=range.high),
            _ => random.random_range(range.low as i64..=range.high as i64) as f64,
        };
        Some(value.clamp(range.low, range.high))
    }
}

/// A run of an example model.
pub fn simulated(model: &str, schema: &Schema, rows: usize) -> Vec<Row> {
    let text = std::fs::read_to_string(in_crate(&format!("examples/models/{model}.toml"))).unwrap();
    let batch = simulate(&text, schema, 1, rows).unwrap();
    let number = |value| match value {
        Value::Missing | Value::Key(_) => None,
        Value::Truth(truth) => Some(f64::from(truth)),
        Value::Number(number) => Some(number),
        Value::Variant(position) => Some(f64::from(position)),
    };
    let event = |row| {
        let values = batch.columns.iter().map(|column| number(column.get(row)));
        Some(values.collect())
    };
    (0..rows).map(event).collect()
}

/// The rows as the interpreter takes them.
pub fn batch(schema: &Schema, rows: &[Row]) -> Batch {
    let value = |(number, field): (&Option<f64>, &Field)| match (*number, &field.ty) {
        (None, _) => Value::Missing,
        (Some(number), FieldType::Bool) => Value::Truth(number != 0.0),
        (Some(number), FieldType::Variants(_)) => Value::Variant(number as u32),
        (Some(number), _) => Value::Number(number),
    };
    let mut batch = Batch::new(schema);
    for row in rows {
        match row {
            Some(event) => {
                let values: Vec<_> = event.iter().zip(&schema.fields).map(value).collect();
                batch.push(schema, &values);
            }
            None => batch.gaps.push(batch.rows),
        }
    }
    batch
}
