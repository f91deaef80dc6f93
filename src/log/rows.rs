//! What every format does with a row: decode its cells, and keep it or count it as bad.

use std::sync::Arc;

use super::error::{Place, Problem};
use super::fault::{Fault, Flaw};
use super::remains::keyed_gap;
use super::skipped::FaultCounts;
use super::value::{Decoder, Mark, RawValue, TimeDecoder, trim};
use super::{OnBadRow, Options};
use crate::cases::Key;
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
        schema
            .fields
            .extend(options.count.iter().map(|column| Field {
                name: column.clone(),
                doc: None,
                column: column.clone(),
                optional: false,
                ty: FieldType::Int {
                    low: 0,
                    high: MAX_WHOLE,
                },
            }));
        let is_counted = options.count.is_some();
        // A row with a truth value is an event, unless the log holds counts, whose totals can have
        // one too.
        let needs_truth = |field: &Field| field.ty == FieldType::Bool && !field.optional;
        let refuses_totals = is_counted || !schema.fields.iter().any(needs_truth);
        let decoder = |field| {
            let mut decoder = Decoder::with_options(field, options);
            decoder.refuses_totals = refuses_totals;
            decoder
        };
        let has_keys = schema.fields.iter().any(|field| field.ty == FieldType::Key);
        Self {
            decoders: schema.fields.iter().map(decoder).collect(),
            mark: options.decimal_mark.map_or(Mark::Unknown, Mark::from),
            faults: FaultCounts::default(),
            has_fast_paths: true,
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
        self.schema
            .fields
            .iter()
            .map(|field| field.column.clone())
            .collect()
    }

    /// Whether the next rows may go by a fast path.
    pub fn takes_fast_path(&self) -> bool {
        self.has_fast_paths && !self.wants_sample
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

    /// Adds a row by the full rules, or changes nothing.
    pub fn push(&mut self, row: &mut dyn Row, batch: &mut Batch) -> Result<(), Fault> {
        let mut mark = self.mark;
        self.event.clear();
        let declared = self.decoders.len() - usize::from(self.is_counted);
        // The time comes first, since nothing else matters in a row after `--as-of`.
        let mut has_no_time = false;
        if let Some((field, _)) = self.clock() {
            let time = value_of(row, field, &mut self.decoders[field], &mut mark)?;
            has_no_time = time == Value::Missing;
        }
        for (field, decoder) in self.decoders.iter_mut().enumerate() {
            let value = match value_of(row, field, decoder, &mut mark) {
                // A row with no time is no follow-up, so it need not have a follow-up's values.
                Err(fault)
                    if has_no_time && !decoder.is_key() && fault.flaw() == Some(Flaw::Missing) =>
                {
                    Ok(Value::Missing)
                }
                value => value,
            };
            let value = value.map_err(|fault| {
                if field < declared {
                    fault
                } else {
                    of_count(fault)
                }
            });
            self.event.push(value?);
        }
        self.mark = mark;
        self.note_missing_words(row, batch);
        if std::mem::take(&mut self.wants_sample) {
            self.sample_keys(row, batch);
        }
        batch.push(&self.schema, &self.event);
        Ok(())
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
        self.leaves_keyed_gaps()
            .then(|| keyed_gap(row, &mut self.decoders, batch.rows))?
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

/// Ends a fast path that added at least `added` rows to every column, and maybe more to some.
pub fn keep(batch: &mut Batch, added: usize) {
    batch.rows += added;
    // Gaps are never truncated, and there can be too many to scan each time.
    let gaps = std::mem::take(&mut batch.gaps);
    batch.truncate(batch.rows);
    batch.gaps = gaps;
}

/// Adds numbers to a field's column until one is refused, and returns how many it added.
/// NaN stands for a missing value.
#[inline(always)]
pub fn extend_numbers(
    column: &mut Column,
    field: &Field,
    numbers: impl ExactSizeIterator<Item = Option<f64>>,
) -> usize {
    let Values::Numbers(values) = &mut column.values else {
        return 0;
    };
    let start = values.len();
    values.resize(start + numbers.len(), 0.0);
    let slots = values[start..]
        .iter_mut()
        .zip(numbers.map_while(|number| number));
    let added = slots.map(|(value, number)| *value = number + 0.0).count();
    values.truncate(start + added);
    if field.optional {
        let low = field.ty.range().low;
        column
            .missing
            .extend(values[start..].iter().map(|value| value.is_nan()));
        for value in &mut values[start..] {
            *value = if value.is_nan() { low } else { *value };
        }
    }
    added
}

/// Adds keys to a column until one is refused, and returns how many it added.
#[inline(always)]
pub fn extend_keys(column: &mut Column, keys: impl Iterator<Item = Option<Key>>) -> usize {
    let Values::Keys(values) = &mut column.values else {
        return 0;
    };
    let start = values.len();
    values.extend(keys.map_while(|key| key));
    values.len() - start
}

/// A numeric field's value as [`extend_numbers`] takes it.
pub fn as_number(value: Value) -> f64 {
    match value {
        Value::Number(number) => number,
        _ => f64::NAN,
    }
}

/// Adapts a fault in the column of counts. The usual advice is to change the spec, which does not
/// have that column.
fn of_count(mut fault: Fault) -> Fault {
    if let Fault::Value { flaw, .. } = &mut fault
        && matches!(flaw, Flaw::Missing | Flaw::NotWhole | Flaw::OutOfRange(_))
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
