//! The latest time in a log, for whoever has to choose an `--as-of`.

use std::path::Path;

use crate::events::Batch;
use crate::log::{self, OnBadRow, Options, ReadStatus, Reader};
use crate::spec::Schema;

const BATCH_ROWS: usize = 4096;

/// Of the rows that can be read, as the schema's zone shows it. `None` if no row has a time.
pub fn latest_time_in(
    log: &Path,
    schema: &Schema,
    options: &Options,
) -> Result<Option<String>, log::Error> {
    let Some((clock, zone)) = schema.clock() else {
        return Ok(None);
    };
    let options = Options {
        on_bad_row: OnBadRow::Skip,
        ..options.clone()
    };
    let (mut reader, mut batch) = (Reader::open(log, schema, &options)?, Batch::new(schema));
    let mut latest = f64::NAN;
    while reader.read(&mut batch, BATCH_ROWS)? == ReadStatus::More {
        let times = (0..batch.rows).map(|row| batch.columns[clock.0].number(row));
        latest = times.fold(latest, f64::max);
    }
    let shown = || zone.local(latest as i64).strftime("%FT%T%.f").to_string();
    Ok((!latest.is_nan()).then(shown))
}
