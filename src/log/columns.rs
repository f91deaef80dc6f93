//! Adding many values to a batch's columns at once, for the fast paths.

use crate::cases::Key;
use crate::events::{Batch, Column, Value, Values};
use crate::spec::Field;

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

/// Fills a column up to `rows` with one value.
pub fn fill_with(column: &mut Column, field: &Field, value: Value, rows: usize) {
    if field.optional {
        column.missing.resize(rows, value == Value::Missing);
    }
    match (&mut column.values, value) {
        (Values::Truths(values), _) => values.resize(rows, value == Value::Truth(true)),
        (Values::Variants(values), Value::Variant(position)) => values.resize(rows, position),
        (Values::Variants(values), _) => values.resize(rows, 0),
        (Values::Numbers(values), Value::Number(number)) => values.resize(rows, number),
        (Values::Numbers(values), _) => values.resize(rows, field.ty.range().low),
        (Values::Keys(values), Value::Key(key)) => values.resize(rows, key),
        (Values::Keys(values), _) => values.resize(rows, Key::default()),
    }
}

/// Whether any of a batch's rows has a value in a column.
pub fn has_values(batch: &Batch, field: usize) -> bool {
    let missing = &batch.columns[field].missing;
    batch.rows > 0 && (missing.is_empty() || missing.contains(&false))
}
