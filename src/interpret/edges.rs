//! The first and last events of a stream, which windows across batches and seams need.

use std::ops::Range;

use crate::events::{Batch, Column, Value, Values};
use crate::lower::Program;
use crate::spec::{FieldId, FieldType, Schema};

use super::columns::{Destination, Loaded};

/// Up to [`Program::room`] events at each end of a stream, with the fields that longer windows read.
#[derive(Clone, Debug)]
pub(super) struct Edges {
    /// How many events came before the first gap, and how many since the last; at most the room.
    pub first: usize,
    pub last: usize,
    /// One for each of [`Program::edge_fields`].
    pub fields: Vec<Ends>,
    room: usize,
}

/// One field's values, oldest first, `None` where missing. Both lists fill the room: `first` is
/// in use from its start, and `last` from its end.
#[derive(Clone, Debug)]
pub(super) struct Ends {
    pub first: Vec<Option<f64>>,
    pub last: Vec<Option<f64>>,
    id: FieldId,
    lowest: f64,
}

impl Edges {
    pub fn new(program: &Program) -> Self {
        let empty = || vec![None; program.room()];
        let fields = program.edge_fields.iter().map(|field| Ends {
            first: empty(),
            last: empty(),
            id: field.id,
            lowest: field.describe().low,
        });
        Self {
            first: 0,
            last: 0,
            fields: fields.collect(),
            room: program.room(),
        }
    }

    /// Takes in rows of a batch that come before the stream's first gap.
    pub fn extend_first(&mut self, batch: &Batch, rows: Range<usize>) {
        for row in rows.take(self.room - self.first) {
            for ends in &mut self.fields {
                ends.first[self.first] = number(&batch.columns[ends.id.0], row);
            }
            self.first += 1;
        }
    }

    /// Takes in the latest rows, of which the last `unbroken` have no gap among or after them.
    pub fn extend_last(&mut self, batch: &Batch, rows: Range<usize>, unbroken: usize) {
        let new = rows.len().min(self.room);
        for ends in &mut self.fields {
            ends.last.copy_within(new.., 0);
            for (value, row) in ends.last[self.room - new..]
                .iter_mut()
                .zip(rows.end - new..)
            {
                *value = number(&batch.columns[ends.id.0], row);
            }
        }
        self.last = unbroken.min(self.room);
    }

    /// Takes another stream's last events for its own.
    pub fn copy_last(&mut self, other: &Self) {
        self.last = other.last;
        for (own, other) in self.fields.iter_mut().zip(&other.fields) {
            own.last.copy_from_slice(&other.last);
        }
    }

    /// The first events as a batch, with any value in the fields that are not kept.
    pub fn first_events(&self, schema: &Schema) -> Batch {
        let mut batch = Batch::new(schema);
        let mut event = vec![Value::Missing; schema.fields.len()];
        for row in 0..self.first {
            for ends in &self.fields {
                event[ends.id.0] = match (ends.first[row], &schema[ends.id].ty) {
                    (None, _) => Value::Missing,
                    (Some(value), FieldType::Bool) => Value::Truth(value != 0.0),
                    (Some(value), FieldType::Variants(_)) => Value::Variant(value as u32),
                    (Some(value), _) => Value::Number(value),
                };
            }
            batch.push(schema, &event);
        }
        batch
    }

    /// Fills `target` with an input's values, from `lead` rows before the row `start` of a batch.
    /// Rows before `origin` have been taken in, and come from the last events.
    pub fn load(
        &self,
        batch: &Batch,
        origin: usize,
        start: usize,
        input: Loaded,
        lead: usize,
        target: Destination<'_>,
    ) {
        let (Loaded::Value(id) | Loaded::Missing(id)) = input;
        let early = (origin + lead).saturating_sub(start);
        let from = start + early - lead;
        let column = &batch.columns[id.0];
        let ends = (early > 0)
            .then(|| self.fields.iter().find(|ends| ends.id == id))
            .flatten();
        let before = ends.iter().flat_map(|ends| {
            ends.last[self.room - early..]
                .iter()
                .map(|value| match input {
                    Loaded::Missing(_) => f64::from(value.is_none()),
                    _ => value.unwrap_or(ends.lowest),
                })
        });
        match (target, input, &column.values) {
            (Destination::Truths(out), Loaded::Missing(_), _) => fill(
                out,
                before.map(|x| x as u8),
                &column.missing[from..],
                u8::from,
            ),
            (Destination::Truths(out), _, Values::Truths(values)) => {
                fill(out, before.map(|x| x as u8), &values[from..], u8::from)
            }
            (Destination::Numbers(out), _, Values::Numbers(values)) => {
                fill(out, before, &values[from..], |x| x)
            }
            (Destination::Numbers(out), _, Values::Variants(values)) => {
                fill(out, before, &values[from..], |x| f64::from(x as i32))
            }
            _ => unreachable!("a batch is valid for its schema"),
        }
    }
}

fn fill<A: Copy, T>(
    out: &mut [T],
    before: impl Iterator<Item = T>,
    values: &[A],
    convert: impl Fn(A) -> T,
) {
    let mut out = out.iter_mut();
    before.zip(&mut out).for_each(|(value, out)| *out = value);
    out.zip(values)
        .for_each(|(out, &value)| *out = convert(value));
}

fn number(column: &Column, row: usize) -> Option<f64> {
    Some(column.number(row)).filter(|number| !number.is_nan())
}
