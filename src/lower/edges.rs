//! The fields that a state keeps of the events at each end of a stream.

use super::Register;
use crate::runtime::StateField;
use crate::spec::{Exprs, FieldId, Schema};

/// A field that windows of two or more events read.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeField {
    pub id: FieldId,
    fingerprint: u128,
    variants: Vec<u128>,
    range: (f64, f64),
}

/// In the schema's order.
pub(super) fn fields(exprs: &Exprs, registers: &[Register]) -> Vec<EdgeField> {
    let longer = registers.iter().filter(|register| register.arity > 1);
    let roots = Vec::from_iter(longer.flat_map(Register::expressions));
    let mut ids = Vec::from_iter(exprs.reads(&roots).iter().map(|read| read.field));
    ids.dedup();
    ids.into_iter()
        .map(|id| EdgeField::new(exprs.schema(), id))
        .collect()
}

impl EdgeField {
    pub fn describe(&self) -> StateField<'_> {
        StateField {
            fingerprint: self.fingerprint,
            variants: &self.variants,
            low: self.range.0,
            high: self.range.1,
        }
    }

    fn new(schema: &Schema, id: FieldId) -> Self {
        let field = &schema[id];
        let range = field.ty.range();
        Self {
            id,
            fingerprint: field.fingerprint().0,
            variants: (0..field.variants().len())
                .map(|position| field.variant_fingerprint(position).0)
                .collect(),
            range: (range.low, range.high),
        }
    }
}
