//! What every format does with a row: decode its cells, and keep it or count it as bad.

use std::sync::Arc;

use super::columns::has_values;
use super::error::{Place, Problem};
use super::fault::{Fault, Flaw};
use super::partition::{Partition, Sources};
use super::remains::keyed_gap;
use super::skipped::FaultCounts;
use super::value::{Decoder, Mark, RawValue, TimeDecoder, Unit, folded, trim};
use super::{OnBadRow, Options};
use crate::events::{Batch, Column, KeyedGap, MissingWord, Value, Values};
use crate::spec::{Field, FieldType, MAX_WHOLE, Schema};

/// A batch ends after this many skipped rows, so that a log of bad rows takes no more memory.
const MAX_GAPS: usize = 4096;
/// The most characters of a key that a warning shows.
const MAX_SAMPLE: usize = 200;

/// The fields that a log must fill. The column of counts is read as one more, after the spec's.
#[derive(Clone, Debug)]
pub struct Rows {
    pub decoders: Vec<Decoder>,
    pub mark: Mark,
    pub faults: FaultCounts,
    pub has_fast_paths: bool,
    pub partition: Partition,
    /// `None` if the log itself gives every field.
    pub sources: Option<Arc<Sources>>,
    /// The fields that read the column of `--of-which`. Their decoders read it as a count.
    of_which: Vec<usize>,
    has_keys: bool,
    /// Whether the next row that is kept gives its keys as samples.
    wants_sample: bool,
    schema: Arc<Schema>,
    /// The column of counts, while it is not lent to a batch.
    counts: Option<Column>,
    is_counted: bool,
    on_bad_row: OnBadRow,
    refuse_after_as_of: bool,
    event: Vec<Value>,
}

/// One row's cells, for [`Rows::push`].
pub trait Row {
    /// How many cells the row has for a field. More than one if its column is doubled.
    fn copies(&self, field: usize) -> usize;
    fn cell(&mut self, field: usize, copy: usize) -> RawValue<'_>;

    /// The same, for a `key` field.
    fn key_cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        self.cell(field, copy)
    }

    /// False if the row is broken in a way that leaves a field's cells in doubt.
    fn is_intact(&self, _field: usize) -> bool {
        true
    }
}

impl Rows {
    pub fn new(schema: &Schema, options: &Options) -> Self {
        let mut schema = schema.clone();
        let is_part = |field: &Field| {
            let column = options
                .of_which
                .as_ref()
                .filter(|_| options.count.is_some());
            field.ty == FieldType::Bool
                && column.is_some_and(|it| folded(it) == folded(&field.column))
        };
        let of_which =
            Vec::from_iter((0..schema.fields.len()).filter(|&at| is_part(&schema.fields[at])));
        schema
            .fields
            .extend(options.count.as_deref().map(count_field));
        let is_counted = options.count.is_some();
        // A row with a truth value is an event, unless the log holds counts, whose totals can have
        // one too.
        let needs_truth = |field: &Field| field.ty == FieldType::Bool && !field.optional;
        let refuses_totals = is_counted || !schema.fields.iter().any(needs_truth);
        let decoder = |field: &Field| {
            let as_count = is_part(field).then(|| count_field(&field.column));
            let mut decoder = Decoder::with_options(as_count.as_ref().unwrap_or(field), options);
            decoder.refuses_totals = refuses_totals;
            decoder
        };
        let has_keys = schema.fields.iter().any(|field| field.ty == FieldType::Key);
        let decoders = Vec::from_iter(schema.fields.iter().map(decoder));
        Self {
            has_fast_paths: of_which.is_empty()
                && !decoders.iter().any(Decoder::has_plausible_code),
            decoders,
            partition: Partition::default(),
            sources: None,
            of_which,
            mark: options.decimal_mark.map_or(Mark::Unknown, Mark::from),
            faults: FaultCounts::default(),
            has_keys,
            wants_sample: has_keys,
            counts: Batch::new(&schema).columns.pop().filter(|_| is_counted),
            is_counted,
            schema: Arc::new(schema),
            on_bad_row: options.on_bad_row,
            refuse_after_as_of: options.refuse_after_as_of,
            event: Vec::new(),
        }
    }

    /// The name of each field's column.
    pub fn columns(&self) -> Vec<String> {
        let decoders = self.decoders.iter();
        decoders
            .map(|decoder| decoder.field.column.clone())
            .collect()
    }

    /// Whether the next rows may go by a fast path, which would take a bare number among percentages.
    pub fn takes_fast_path(&self) -> bool {
        let has_percentages = self.decoders.iter().any(|it| it.unit == Unit::Percent);
        self.has_fast_paths && !self.wants_sample && !has_percentages
    }

    /// Prepares for a piece, whose batches must do without those of earlier pieces.
    pub fn start_piece(&mut self) {
        self.faults = FaultCounts::default();
        self.wants_sample = self.has_keys;
    }

    /// Whether bad rows are skipped, and then leave gaps in their cases.
    pub fn leaves_keyed_gaps(&self) -> bool {
        self.has_keys && self.on_bad_row == OnBadRow::Skip
    }

    /// The position of the `time` field, and its rules.
    pub fn clock(&mut self) -> Option<(usize, &mut TimeDecoder)> {
        let mut decoders = self.decoders.iter_mut().enumerate();
        decoders.find_map(|(field, decoder)| Some((field, decoder.times.as_deref_mut()?)))
    }

    /// An empty batch of the spec's fields.
    pub fn batch(&self) -> Batch {
        let mut batch = Batch::new(&self.schema);
        batch
            .columns
            .truncate(self.decoders.len() - usize::from(self.is_counted));
        batch
    }

    /// Clears a batch and has `read` fill it, with one column for each decoder.
    pub fn fill<T, E>(
        &mut self,
        batch: &mut Batch,
        read: impl FnOnce(&mut Self, &mut Batch) -> Result<T, E>,
    ) -> Result<T, E> {
        batch.columns.extend(self.counts.take());
        batch.clear();
        let outcome = read(self, batch);
        (0..self.decoders.len()).for_each(|field| self.note_bare_numbers(field, batch));
        if self.is_counted {
            self.counts = batch.columns.pop();
        }
        if let Some(Column {
            values: Values::Numbers(counts),
            ..
        }) = &self.counts
        {
            batch
                .counts
                .extend(counts.iter().map(|&count| count as u64));
        }
        outcome
    }

    /// The fast paths do not note that a column's numbers have no sign, so the batch must show it.
    fn note_bare_numbers(&mut self, field: usize, batch: &Batch) {
        let decoder = &mut self.decoders[field];
        if decoder.unit == Unit::Unknown && decoder.is_numeric() && has_values(batch, field) {
            decoder.unit = Unit::Bare;
        }
    }

    /// Adds a row of the log by the full rules, or changes nothing.
    pub fn push(&mut self, row: &mut dyn Row, batch: &mut Batch) -> Result<(), Fault> {
        match self.sources.clone() {
            Some(sources) => self.push_complete(&mut sources.complete(row), batch),
            None => self.push_complete(row, batch),
        }
    }

    fn push_complete(&mut self, row: &mut dyn Row, batch: &mut Batch) -> Result<(), Fault> {
        let mut mark = self.mark;
        self.event.clear();
        let declared = self.decoders.len() - usize::from(self.is_counted);
        // The time comes first, since nothing else matters in a row after `--as-of`.
        let mut has_no_time = false;
        if let Some((field, _)) = self.clock() {
            let time = value_of(row, field, &mut self.decoders[field], &mut mark)?;
            has_no_time = time == Value::Missing;
        }
        for field in 0..self.decoders.len() {
            let mut value = value_of(row, field, &mut self.decoders[field], &mut mark);
            let decoder = &self.decoders[field];
            if decoder.cell_unit == Unit::Percent && decoder.unit == Unit::Unknown {
                self.note_bare_numbers(field, batch);
                value = value_of(row, field, &mut self.decoders[field], &mut mark);
            }
            let decoder = &self.decoders[field];
            let value = match value {
                // A row with no time is no follow-up, so it need not have a follow-up's values.
                Err(fault)
                    if has_no_time && !decoder.is_key() && fault.flaw() == Some(Flaw::Missing) =>
                {
                    Ok(Value::Missing)
                }
                value => value,
            };
            self.event.push(match value {
                _ if field < declared && !self.of_which.contains(&field) => value?,
                Ok(_) if decoder.cell_unit.has_sign() => {
                    return Err(decoder.fault(row.cell(field, 0), Flaw::NotCount));
                }
                // No code for a missing value can mend a part.
                Err(fault) if field < declared && fault.flaw() == Some(Flaw::NotNumber) => {
                    return Err(decoder.fault(row.cell(field, 0), Flaw::NotCount));
                }
                _ => value.map_err(of_count)?,
            });
        }
        let parts = self.parts_of_count(row)?;
        self.mark = mark;
        for decoder in &mut self.decoders {
            decoder.unit = decoder.unit.with(decoder.cell_unit).unwrap_or(decoder.unit);
        }
        self.note_missing_words(row, batch);
        if std::mem::take(&mut self.wants_sample) {
            self.sample_keys(row, batch);
        }
        let Some(parts) = parts else {
            batch.push(&self.schema, &self.event);
            return Ok(());
        };
        for (truth, count) in [true, false].into_iter().zip(parts) {
            self.of_which
                .iter()
                .for_each(|&field| self.event[field] = Value::Truth(truth));
            self.event[declared] = Value::Number(count);
            batch.push(&self.schema, &self.event);
        }
        Ok(())
    }

    /// Under `--of-which`, for how many of the row's events its field is true, and false.
    fn parts_of_count(&self, row: &mut dyn Row) -> Result<Option<[f64; 2]>, Fault> {
        let Some(&field) = self.of_which.first() else {
            return Ok(None);
        };
        match (self.event[field], self.event.last()) {
            (Value::Number(part), Some(&Value::Number(all))) if part <= all => {
                Ok(Some([part, all - part]))
            }
            (_, Some(&Value::Number(all))) => {
                Err(self.decoders[field].fault(row.cell(field, 0), Flaw::PastCount(all)))
            }
            _ => Ok(None),
        }
    }

    fn sample_keys(&self, row: &mut dyn Row, batch: &mut Batch) {
        let fields = (0..self.decoders.len()).filter(|&field| self.decoders[field].is_key());
        batch.sample_keys.extend(fields.map(|field| {
            let cell = row.cell(field, 0);
            (field, trim(&cell.text()).chars().take(MAX_SAMPLE).collect())
        }));
    }

    /// The fast paths refuse a word that they have not met, so its first row always comes here.
    fn note_missing_words(&mut self, row: &mut dyn Row, batch: &mut Batch) {
        for (field, decoder) in self.decoders.iter_mut().enumerate() {
            if self.event[field] == Value::Missing
                && decoder.field.optional
                && row.copies(field) > 0
                && let Some(word) = decoder.note_missing(row.cell(field, 0))
            {
                batch.missing_words.push(MissingWord {
                    row: batch.rows,
                    column: decoder.field.column.clone(),
                    word,
                });
            }
        }
    }

    /// How many words for a missing value the fields have met.
    pub fn missing_word_count(&self) -> usize {
        let counts = self.decoders.iter();
        counts.map(|decoder| decoder.missing_words.len()).sum()
    }

    /// What can be read of a bad row, for [`Self::refuse`].
    pub fn remains(&mut self, row: &mut dyn Row, batch: &Batch) -> Option<KeyedGap> {
        match &self.sources {
            _ if !self.leaves_keyed_gaps() => None,
            Some(sources) => keyed_gap(&mut sources.complete(row), &mut self.decoders, batch.rows),
            None => keyed_gap(row, &mut self.decoders, batch.rows),
        }
    }

    /// Skips a bad row, if the user has allowed that.
    pub fn refuse(
        &mut self,
        fault: Fault,
        remains: Option<KeyedGap>,
        place: Place,
        batch: &mut Batch,
    ) -> Result<(), Problem> {
        let (can_skip, skips) = match fault.flaw() {
            Some(Flaw::AfterAsOf) => (false, !self.refuse_after_as_of),
            Some(flaw) if flaw.is_about_log() => (false, false),
            _ => (true, self.on_bad_row == OnBadRow::Skip),
        };
        if !skips {
            return Err(Problem::BadRow { fault, can_skip });
        }
        self.faults.count(fault, place, 1);
        batch.gaps.push(batch.rows);
        batch.keyed_gaps.extend(remains);
        Ok(())
    }
}

/// Whether a batch should be handed over as it is.
pub fn is_full(batch: &Batch, max_rows: usize) -> bool {
    batch.rows >= max_rows || batch.gaps.len() >= MAX_GAPS
}

pub fn is_empty(batch: &Batch) -> bool {
    batch.rows == 0 && batch.gaps.is_empty()
}

fn count_field(column: &str) -> Field {
    Field {
        name: column.to_owned(),
        doc: None,
        column: column.to_owned(),
        optional: false,
        ty: FieldType::Int {
            low: 0,
            high: MAX_WHOLE,
        },
    }
}

/// Adapts a fault in the column of counts. The usual advice is to change the spec, which does not
/// have that column.
fn of_count(mut fault: Fault) -> Fault {
    if let Fault::Value { flaw, .. } = &mut fault
        && matches!(
            flaw,
            Flaw::Missing | Flaw::NotWhole | Flaw::OutOfRange(_) | Flaw::OtherUnit(_)
        )
    {
        *flaw = Flaw::NotCount;
    }
    fault
}

fn value_of(
    row: &mut dyn Row,
    field: usize,
    decoder: &mut Decoder,
    mark: &mut Mark,
) -> Result<Value, Fault> {
    let is_key = decoder.is_key();
    let mut decode = |cell: RawValue| {
        decoder
            .decode(cell, mark)
            .map_err(|flaw| decoder.fault(cell, flaw))
    };
    if row.copies(field) == 0 {
        return decode(RawValue::Null);
    }
    let value = decode(if is_key {
        row.key_cell(field, 0)
    } else {
        row.cell(field, 0)
    })?;
    for copy in 1..row.copies(field) {
        if decoder.decode(row.cell(field, copy), mark) != Ok(value) {
            let first = row.cell(field, 0).text().into_owned();
            let both = format!("{first} and {}", row.cell(field, copy).text());
            return Err(decoder.fault(RawValue::Text(both.as_bytes()), Flaw::CopiesDiffer));
        }
    }
    Ok(value)
}
