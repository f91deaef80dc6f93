//! A Parquet file's footer, and the batches of the columns that are needed.

use std::collections::HashMap;
use std::io::{self, BufReader};
use std::sync::Arc;

use arrow_schema::{DataType, Fields, Schema, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Type as PhysicalType;
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::reader::{ChunkReader, Length};

use crate::log::arrow::leaves::{Found, Step};
use crate::log::arrow::{leaves, raw_values::is_readable};
use crate::log::error::Problem;
use crate::log::guard::guarded;
use crate::log::input::{Cursor, Input, Store};
use crate::log::rows::Rows;
use crate::log::value::folded;

const BATCH: usize = 8192;

#[derive(Clone)]
pub struct File {
    pub store: Store,
    pub columns: Vec<String>,
    /// The rows before each row group, and last the rows of all.
    pub edges: Vec<u64>,
    metadata: ArrowReaderMetadata,
    projection: ProjectionMask,
}

impl File {
    /// Opens the file for the columns that are wanted, or else for all that a field can hold.
    pub fn open(input: &mut Input, mut wanted: Option<&mut Rows>) -> Result<Self, Problem> {
        let store = input.whole_file()?;
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let plain = guarded("Parquet", || ArrowReaderMetadata::load(&store, options))?;
        if let Some(rows) = &mut wanted {
            rows.find_sources(&leaves::names(plain.schema().fields()));
        }
        let wanted = wanted.map(|rows| rows.in_log());
        let columns = wanted
            .as_deref()
            .map_or_else(|| readable_columns(plain.schema().fields()), Rows::columns);
        let projection = projection(&plain, &columns)?;
        let (mut coded, times) = (coded_columns(&plain), unmarked_times(&plain));
        // Writers give up on a dictionary of keys once it is large, and to build one anew is slow.
        let decoders = wanted.iter().flat_map(|rows| &rows.decoders);
        for key in decoders.filter(|decoder| decoder.is_key()) {
            coded.retain(|name| folded(name) != folded(&key.field.column));
        }
        let hints = Schema::new(hinted(plain.schema().fields(), "", &coded, &times));
        let options = ArrowReaderOptions::new().with_schema(Arc::new(hints));
        let metadata = guarded("Parquet", || {
            ArrowReaderMetadata::try_new(plain.metadata().clone(), options)
        })
        .unwrap_or(plain);
        let mut edges = vec![0_u64];
        for group in metadata.metadata().row_groups() {
            edges.push(edges[edges.len() - 1].saturating_add(group.num_rows().max(0) as u64));
        }
        Ok(Self {
            store,
            columns,
            edges,
            metadata,
            projection,
        })
    }

    /// The columns that no field can hold, each with its type.
    pub fn unreadable_columns(&self) -> Vec<(String, String)> {
        let mut columns = Vec::new();
        leaves::walk(
            self.metadata.schema().fields(),
            "",
            &[],
            &mut |name, _, ty| {
                if !is_readable(ty) {
                    columns.push((name, ty.to_string()));
                }
            },
        );
        columns
    }

    pub fn rows(&self) -> u64 {
        self.edges[self.edges.len() - 1]
    }

    /// The batches from a row to the end of its row group, and where that is.
    pub fn batches_from(&self, row: u64) -> Result<(ParquetRecordBatchReader, u64), Problem> {
        let group = self.edges.partition_point(|&edge| edge <= row) - 1;
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
            self.store.clone(),
            self.metadata.clone(),
        );
        let builder = builder
            .with_projection(self.projection.clone())
            .with_row_groups(vec![group])
            .with_batch_size(BATCH);
        let builder = match row - self.edges[group] {
            0 => builder,
            skipped => builder.with_offset(skipped as usize),
        };
        Ok((
            guarded("Parquet", || builder.build())?,
            self.edges[group + 1],
        ))
    }
}

fn readable_columns(fields: &Fields) -> Vec<String> {
    let mut columns = Vec::new();
    leaves::walk(fields, "", &[], &mut |name, _, ty| {
        if is_readable(ty) && !columns.contains(&name) {
            columns.push(name);
        }
    });
    columns
}

fn projection(
    metadata: &ArrowReaderMetadata,
    columns: &[String],
) -> Result<ProjectionMask, Problem> {
    let needed = leaves::find(metadata.schema().fields(), columns)?.concat();
    needed.iter().try_for_each(Found::check_type)?;
    let schema = metadata.parquet_schema();
    let is_needed = |leaf: &usize| {
        let (root, path) = (
            schema.get_column_root_idx(*leaf),
            schema.column(*leaf).path().string(),
        );
        // The items of a list have no names of their own, so all of its column is read.
        let has_no_name = |found: &Found| {
            found
                .steps
                .iter()
                .any(|step| !matches!(step, Step::Field(_)))
        };
        needed.iter().any(|found| {
            found.name == path || (found.steps[0] == Step::Field(root) && has_no_name(found))
        })
    };
    Ok(ProjectionMask::leaves(
        schema,
        (0..schema.num_columns()).filter(is_needed),
    ))
}

/// The columns that the first row group stores as keys into a dictionary.
fn coded_columns(metadata: &ArrowReaderMetadata) -> Vec<String> {
    let chunks = metadata
        .metadata()
        .row_groups()
        .iter()
        .take(1)
        .flat_map(|group| group.columns());
    let coded = chunks.filter(|chunk| chunk.dictionary_page_offset().is_some());
    coded.map(|chunk| chunk.column_path().string()).collect()
}

/// The types of the columns of times that Parquet's own types do not describe.
fn unmarked_times(plain: &ArrowReaderMetadata) -> HashMap<String, DataType> {
    let mut times = HashMap::new();
    // Arrow's Rust writer stores these as bare integers, and notes their type in the footer.
    let options = ArrowReaderOptions::new();
    if let Ok(noted) = guarded("Parquet", || {
        ArrowReaderMetadata::try_new(plain.metadata().clone(), options)
    }) {
        leaves::walk(noted.schema().fields(), "", &[], &mut |name, _, ty| {
            if matches!(
                ty,
                DataType::Timestamp(TimeUnit::Second, _) | DataType::Date64
            ) {
                times.insert(name, ty.clone());
            }
        });
    }
    // Spark and Hive write INT96 in UTC. As nanoseconds, the year 9999 would wrap round unnoticed.
    for column in plain.parquet_schema().columns() {
        if column.physical_type() == PhysicalType::INT96 {
            let ty = DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into()));
            times.insert(column.path().string(), ty);
        }
    }
    times
}

/// Asks for strings as they are stored, so that none is copied and each is matched once, and for
/// `times` as what they are.
fn hinted(
    fields: &Fields,
    prefix: &str,
    coded: &[String],
    times: &HashMap<String, DataType>,
) -> Fields {
    let hint = |field: &Arc<arrow_schema::Field>| {
        let name = format!("{prefix}{}", field.name());
        field
            .as_ref()
            .clone()
            .with_data_type(match field.data_type() {
                DataType::Struct(inner) => {
                    DataType::Struct(hinted(inner, &(name + "."), coded, times))
                }
                DataType::Int64 | DataType::Timestamp(TimeUnit::Nanosecond, None)
                    if times.contains_key(&name) =>
                {
                    times[&name].clone()
                }
                DataType::Utf8 if coded.contains(&name) => {
                    DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into())
                }
                DataType::Utf8 => DataType::Utf8View,
                other => other.clone(),
            })
    };
    fields.iter().map(hint).collect()
}

impl Length for Store {
    fn len(&self) -> u64 {
        self.size().unwrap_or(0)
    }
}

impl ChunkReader for Store {
    type T = BufReader<Cursor>;

    fn get_read(&self, start: u64) -> ParquetResult<Self::T> {
        Ok(BufReader::new(self.cursor(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> ParquetResult<bytes::Bytes> {
        let bytes = self.bytes(start..start.saturating_add(length as u64))?;
        let cut_off = || ParquetError::from(io::Error::from(io::ErrorKind::UnexpectedEof));
        (bytes.len() == length)
            .then(|| bytes.into())
            .ok_or_else(cut_off)
    }
}
