//! The key and the time of each row, by which Spark arranges rows before they are counted.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use arrow_array::RecordBatch;
use fairc::__private::events::{Batch, Value};
use fairc::__private::log::{Frames, OnBadRow, Options, find_column};
use fairc::__private::spec::Schema;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arrow;
use crate::kind::Kind;
use crate::reading::Reading;
use crate::spec::Spec;

/// Reads what Spark must know of rows to part them by key.
#[pyclass(frozen, module = "fairc._native")]
pub struct Places {
    pub spec: Arc<Spec>,
}

#[pymethods]
impl Places {
    /// Why the rows cannot be parted by key, if they cannot.
    #[getter]
    fn obstacle(&self) -> Option<&'static str> {
        let keys = &self.spec.program.cases.as_ref()?.rules.keys;
        if keys.len() > 1 {
            Some("its follow-ups join by different keys, and a row can go to only one partition")
        } else if self.spec.program.window > 1 && !self.spec.program.follow_ups().is_empty() {
            Some("it looks at several events in a row, whatever their keys")
        } else {
            None
        }
    }

    /// Those of some columns that hold the key and the time of the unnamed events.
    fn columns(&self, names: Vec<String>) -> PyResult<Vec<String>> {
        let kind = Kind::named(&self.spec.program, None)?;
        let time = kind.schema.clock().map(|(field, _)| field.0);
        let fields = kind.key(&self.spec.program).into_iter().chain(time);
        let found = fields.flat_map(|field| find_column(&kind.schema.fields[field].column, &names));
        Ok(found.map(|at| names[at].clone()).collect())
    }

    /// A number for each row's key, and its time, which is 0 if the kind has no such field.
    fn of_rows(
        &self,
        kind: Option<&str>,
        stream: &Bound<'_, PyCapsule>,
        reading: Reading,
    ) -> PyResult<[Vec<Option<i64>>; 2]> {
        let program = &self.spec.program;
        let (kind, options) = (Kind::named(program, kind)?, reading.options(program)?);
        let fields = [
            kind.key(program),
            kind.schema.clock().map(|(field, _)| field.0),
        ];
        let mut places = [Vec::new(), Vec::new()];
        for frame in arrow::batches(stream)? {
            for (field, places) in fields.into_iter().zip(&mut places) {
                places.extend(match field {
                    Some(field) => of_field(kind, field, &frame, &options)?,
                    None => vec![Some(0); frame.num_rows()],
                });
            }
        }
        Ok(places)
    }

    /// The latest time of the rows that would be counted.
    fn latest(
        &self,
        kind: Option<&str>,
        stream: &Bound<'_, PyCapsule>,
        reading: Reading,
    ) -> PyResult<Option<i64>> {
        let program = &self.spec.program;
        let (kind, options) = (Kind::named(program, kind)?, reading.options(program)?);
        arrow::batches(stream)?
            .iter()
            .try_fold(None, |latest, frame| {
                Ok(latest_time(kind, frame, &options)?.max(latest))
            })
    }
}

/// Folds a key, which is a hash already, into 64 bits that are the same in every process.
#[derive(Default)]
struct Fold(u64);

impl Hasher for Fold {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.rotate_left(8) ^ u64::from(byte);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// One field of each row, read apart from the others: a number for a key, or a time's microseconds.
/// `None` where it is missing or bad.
fn of_field(
    kind: Kind,
    field: usize,
    frame: &RecordBatch,
    options: &Options,
) -> PyResult<Vec<Option<i64>>> {
    let schema = Schema {
        fields: vec![kind.schema.fields[field].clone()],
        ..Schema::default()
    };
    let options = Options {
        on_bad_row: OnBadRow::Skip,
        ..options.clone()
    };
    let batch = read(kind, &schema, frame, &options)?;
    let (mut places, mut gaps) = (
        Vec::with_capacity(frame.num_rows()),
        batch.gaps.iter().peekable(),
    );
    for row in 0..=batch.rows {
        while gaps.next_if_eq(&&row).is_some() {
            places.push(None);
        }
        places.extend((row < batch.rows).then(|| place(batch.columns[0].get(row))));
    }
    Ok(places)
}

/// The latest time of the rows that would be counted.
fn latest_time(kind: Kind, frame: &RecordBatch, options: &Options) -> PyResult<Option<i64>> {
    let batch = read(kind, kind.schema, frame, options)?;
    let times = kind
        .schema
        .clock()
        .map(|(field, _)| &batch.columns[field.0]);
    Ok(times.and_then(|times| {
        (0..batch.rows)
            .filter_map(|row| place(times.get(row)))
            .max()
    }))
}

fn read(kind: Kind, schema: &Schema, frame: &RecordBatch, options: &Options) -> PyResult<Batch> {
    let (mut frames, mut batch) = (Frames::new(schema, options), Batch::new(schema));
    frames.settle_date_order(frame);
    frames
        .read(frame, &mut batch)
        .map_err(|error| kind.refusal(error))?;
    Ok(batch)
}

fn place(value: Value) -> Option<i64> {
    match value {
        Value::Number(time) => Some(time as i64),
        Value::Key(key) => {
            let mut fold = Fold::default();
            key.hash(&mut fold);
            Some(fold.finish() as i64)
        }
        _ => None,
    }
}
