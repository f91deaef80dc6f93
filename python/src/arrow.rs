//! Frames, through Arrow's C stream interface.

use std::sync::Arc;
use std::time::{Duration, Instant};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{ArrayRef, NullArray, RecordBatch, RecordBatchReader};
use fairc::__private::events::Batch;
use fairc::__private::log::{self, Frames, Options};
use fairc::__private::session::Audit;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::data_error;
use crate::kind::Kind;

/// The rows decoded at a time, few enough to stay in the cache.
const SLICE_ROWS: usize = 16_384;
/// How often a long update looks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(200);

/// Takes over the stream that `__arrow_c_stream__` returned.
pub fn import(capsule: &Bound<'_, PyCapsule>) -> PyResult<RecordBatchStreamReader> {
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name points to an `ArrowArrayStream`, and we hold the capsule.
    // `from_raw` leaves a released stream behind, which the capsule's destructor passes over.
    let reader = unsafe { RecordBatchStreamReader::from_raw(stream.cast().as_ptr()) };
    reader.map_err(|cause| {
        data_error(format!(
            "this Arrow data is not a table that can be read: {cause}"
        ))
    })
}

/// The batches of a stream that is small enough to hold.
pub fn batches(capsule: &Bound<'_, PyCapsule>) -> PyResult<Vec<RecordBatch>> {
    import(capsule)?
        .collect::<Result<_, _>>()
        .map_err(data_error)
}

/// The positions of the columns that a kind reads, or reaches into with a dotted name.
pub fn needed_columns(kind: Kind, names: &[String], count: Option<String>) -> PyResult<Vec<usize>> {
    let mut needed = Vec::new();
    for column in kind
        .schema
        .fields
        .iter()
        .map(|field| &field.column)
        .chain(&count)
    {
        let prefixes = column.match_indices('.').map(|(dot, _)| &column[..dot]);
        let mut found = log::find_column(column, names);
        if found.is_empty() {
            found.extend(prefixes.flat_map(|name| log::find_column(name, names)));
        }
        if found.is_empty() {
            // The log reader reports this, with a better message.
            let mut frames = Frames::new(
                kind.schema,
                &Options {
                    count: count.clone(),
                    ..Options::default()
                },
            );
            frames
                .read(&without_rows(names)?, &mut Batch::new(kind.schema))
                .map_err(|error| kind.refusal(error))?;
        }
        needed.extend(found);
    }
    needed.sort_unstable();
    needed.dedup();
    Ok(needed)
}

/// Counts every row. After an error, `audit` holds some of them.
pub fn count(
    audit: &mut Audit,
    kind: Kind,
    mut reader: RecordBatchStreamReader,
    options: &Options,
) -> PyResult<()> {
    let (mut frames, mut batch) = (Frames::new(kind.schema, options), Batch::new(kind.schema));
    // A stream with no rows must have the columns too.
    frames
        .read(&RecordBatch::new_empty(reader.schema()), &mut batch)
        .map_err(|error| kind.refusal(error))?;
    let mut last_signal_check = Instant::now();
    // A date such as 03/04/2026 waits for one that tells the day from the month.
    let mut waiting = Vec::new();
    for frame in &mut reader {
        let frame = frame.map_err(data_error)?;
        let is_settled = frames.settle_date_order(&frame);
        waiting.push(frame);
        if is_settled {
            break;
        }
    }
    for frame in waiting.into_iter().map(Ok).chain(reader) {
        let frame = frame.map_err(data_error)?;
        for start in (0..frame.num_rows()).step_by(SLICE_ROWS) {
            let slice = frame.slice(start, SLICE_ROWS.min(frame.num_rows() - start));
            frames
                .read(&slice, &mut batch)
                .map_err(|error| kind.refusal(error))?;
            kind.count(audit, &batch)?;
            if last_signal_check.elapsed() > SIGNAL_INTERVAL {
                Python::attach(|py| py.check_signals())?;
                last_signal_check = Instant::now();
            }
        }
    }
    kind.add_skipped(audit, frames.skipped());
    Ok(())
}

fn without_rows(names: &[String]) -> PyResult<RecordBatch> {
    let columns = names
        .iter()
        .map(|name| (name, Arc::new(NullArray::new(0)) as ArrayRef));
    RecordBatch::try_from_iter(columns).map_err(|_| data_error("the frame has no columns"))
}
