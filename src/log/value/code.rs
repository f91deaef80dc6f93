//! Truth values and variants as small numbers, which caches hold.

use crate::events::{Column, Value, Values};

/// A variant's position, 0 or 1 for a truth value, or a mark for a missing one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValueCode(u32);

const MISSING: u32 = 1 << 31;

impl ValueCode {
    /// For a place that holds no code yet.
    pub const NONE: Self = Self(MISSING);
}

impl From<Value> for ValueCode {
    fn from(value: Value) -> Self {
        Self(match value {
            Value::Truth(truth) => truth.into(),
            Value::Variant(position) => position,
            Value::Missing | Value::Number(_) | Value::Key(_) => MISSING,
        })
    }
}

/// Adds codes to a column, and returns how many that is.
pub fn extend_codes(column: &mut Column, optional: bool, codes: &[ValueCode]) -> usize {
    let bits = || codes.iter().map(|code| code.0);
    match &mut column.values {
        Values::Truths(values) => values.extend(bits().map(|code| code == 1)),
        Values::Variants(values) => values.extend(bits().map(|code| code & !MISSING)),
        Values::Numbers(_) | Values::Keys(_) => return 0,
    }
    if optional {
        column.missing.extend(bits().map(|code| code == MISSING));
    }
    codes.len()
}
