//! The shape of one event.

use super::Range;
use crate::calendar::{TIMES, Zone};

/// The `event` block, and the fields derived from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schema {
    pub fields: Vec<Field>,
    pub derived: Vec<Derived>,
    /// How many of the last fields are in no log, and come from the stage of cases.
    pub added: usize,
}

/// A position in [`Schema::fields`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId(pub usize);

/// A field that events carry.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub doc: Option<String>,
    /// The column or JSON key: the `from` text, or else the name.
    pub column: String,
    pub optional: bool,
    pub ty: FieldType,
}

/// The values that a field can hold.
#[derive(Clone, Debug, PartialEq)]
pub enum FieldType {
    Bool,
    /// Both ends are at most [`MAX_WHOLE`](super::MAX_WHOLE) in size, so `f64` holds every value.
    Int {
        low: i64,
        high: i64,
    },
    Real {
        low: f64,
        high: f64,
    },
    Variants(Vec<Variant>),
    /// Microseconds since 1970, within [`TIMES`]. `f64` holds each exactly.
    /// It is optional only in a follow-up, and in its outcome.
    Time(Zone),
    /// Joins events. No expression reads it, and it is never optional.
    Key,
}

/// One named value of a field.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    pub name: String,
    pub doc: Option<String>,
    /// How logs write it: its name, unless the spec lists spellings.
    pub spellings: Vec<String>,
    /// Written `_`: takes every other value that is not missing.
    pub catch_all: bool,
}

/// A `derive` item. Expressions hold its conditions inline; indices still need its names.
#[derive(Clone, Debug, PartialEq)]
pub struct Derived {
    pub name: String,
    pub doc: Option<String>,
    pub variants: Vec<String>,
}

impl Schema {
    /// The fields that make the state of a Markov chain: all in the log but the time and the keys.
    pub fn state_fields(&self) -> impl Iterator<Item = FieldId> {
        let ids = (0..self.fields.len() - self.added).map(FieldId);
        ids.filter(|&id| !matches!(self[id].ty, FieldType::Time(_) | FieldType::Key))
    }

    /// The one `time` field in the log, if there is one, and its zone.
    pub fn clock(&self) -> Option<(FieldId, &Zone)> {
        let mut fields = self.fields[..self.fields.len() - self.added]
            .iter()
            .enumerate();
        fields.find_map(|(id, field)| match &field.ty {
            FieldType::Time(zone) => Some((FieldId(id), zone)),
            _ => None,
        })
    }

    pub fn is_added(&self, field: FieldId) -> bool {
        field.0 + self.added >= self.fields.len()
    }

    pub fn without_added(&self) -> Self {
        Self {
            fields: self.fields[..self.fields.len() - self.added].to_vec(),
            derived: self.derived.clone(),
            added: 0,
        }
    }
}

impl Field {
    /// The field's variants; none unless its type has them.
    pub fn variants(&self) -> &[Variant] {
        match &self.ty {
            FieldType::Variants(variants) => variants,
            _ => &[],
        }
    }
}

impl FieldType {
    /// The values as numbers: truth values as 0 and 1, and variants as their positions.
    pub fn range(&self) -> Range {
        match self {
            Self::Bool => Range::new(0.0, 1.0, true),
            Self::Key => Range::point(0.0),
            Self::Int { low, high } => Range::new(*low as f64, *high as f64, true),
            Self::Time(_) => Range::new(TIMES.start as f64, (TIMES.end - 1) as f64, true),
            Self::Real { low, high } => Range::new(*low, *high, false),
            Self::Variants(variants) => {
                Range::new(0.0, variants.len().saturating_sub(1) as f64, true)
            }
        }
    }
}

impl std::ops::Index<FieldId> for Schema {
    type Output = Field;

    fn index(&self, id: FieldId) -> &Field {
        &self.fields[id.0]
    }
}
