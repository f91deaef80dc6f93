//! Arrow's own files, also known as Feather, and its streams.
//!
//! They are copied to a temporary Parquet file, so that threads and saved positions work alike.

use std::io::{self, BufRead, BufReader, BufWriter, Read};
use std::sync::Arc;

use arrow_array::RecordBatchReader;
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_schema::{DataType, Schema};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use crate::log::error::Problem;
use crate::log::guard::guarded;
use crate::log::input::{Limit, Store};

const FORMAT: &str = "Arrow";
/// The writer holds this many rows in memory.
const GROUP_ROWS: usize = 1 << 17;

pub fn as_parquet(store: &Store, limit: &Limit) -> Result<Store, Problem> {
    let mut source = BufReader::new(store.cursor(0));
    let (copy, is_joined) = if store.bytes(0..6)? == b"ARROW1" {
        let mut batches = guarded(FORMAT, || FileReader::try_new(source, None))?;
        (copy(&mut batches, limit)?, has_seam(store)?)
    } else {
        let mut batches = guarded(FORMAT, || StreamReader::try_new(source.by_ref(), None))?;
        (copy(&mut batches, limit)?, !source.fill_buf()?.is_empty())
    };
    if is_joined {
        return Err(Problem::Unusable {
            cause: "more follows the end of the Arrow data, as when files have been joined"
                .to_owned(),
            help: "name each file as a log of its own",
        });
    }
    Ok(copy)
}

/// Whether one file's end is followed by another's start. The library would read only one of them.
fn has_seam(store: &Store) -> io::Result<bool> {
    const SEAM: &[u8] = b"ARROW1ARROW1\0\0";
    const STEP: usize = 1 << 20;
    for start in (0..store.size()?).step_by(STEP) {
        let bytes = store.bytes(start..start + (STEP + SEAM.len()) as u64)?;
        if memchr::memmem::find(&bytes, SEAM).is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn copy(batches: &mut dyn RecordBatchReader, limit: &Limit) -> Result<Store, Problem> {
    let schema = batches.schema();
    let fits_parquet = |&at: &usize| {
        let field = &schema.fields()[at];
        let alone = Schema::new([field.clone()]);
        *field.data_type() == DataType::Null
            || guarded(FORMAT, || ArrowSchemaConverter::new().convert(&alone)).is_ok()
    };
    let kept = Vec::from_iter((0..schema.fields().len()).filter(fits_parquet));
    let schema = Arc::new(guarded(FORMAT, || schema.project(&kept))?);
    let properties = WriterProperties::builder()
        .set_max_row_group_row_count(Some(GROUP_ROWS))
        .set_statistics_enabled(EnabledStatistics::None)
        .build();
    let file = tempfile::tempfile()?;
    let mut writer = guarded(FORMAT, || {
        ArrowWriter::try_new(BufWriter::new(&file), schema, Some(properties))
    })?;
    let mut rows = 0_u64;
    while let Some(batch) = guarded(FORMAT, || batches.next().transpose())? {
        // A column of nulls takes no bytes, however long it claims to be.
        rows = rows.saturating_add(batch.num_rows() as u64);
        limit.check(rows.max(writer.bytes_written() as u64))?;
        let batch = guarded(FORMAT, || batch.project(&kept))?;
        guarded(FORMAT, || writer.write(&batch))?;
    }
    guarded(FORMAT, || writer.close())?;
    Ok(Store::of_file(file))
}
