//! Names for what is counted that survive edits to a spec.
//!
//! Saved states hold these, so a change here needs a migration.

use super::{Expr, Exprs, Field, FieldType, FollowUp, Read, Schema, Variant};

/// A 128-bit FNV-1a hash of a canonical description.
///
/// It depends on columns, spellings, ranges and structure. It does not depend on names, comments,
/// or the order of fields, variants and items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fingerprint(pub u128);

const OFFSET_BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
const PRIME: u128 = (1 << 88) + 0x13b;

impl Fingerprint {
    /// Starts a description of the given kind.
    pub fn of(kind: &str) -> Self {
        Self(OFFSET_BASIS).text(kind)
    }

    pub fn text(self, text: &str) -> Self {
        self.word(text.len() as u64).bytes(text.as_bytes())
    }

    pub fn word(self, word: u64) -> Self {
        self.bytes(&word.to_le_bytes())
    }

    pub fn part(self, part: Self) -> Self {
        self.bytes(&part.0.to_le_bytes())
    }

    /// Adds parts whose order does not matter.
    pub fn set(self, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        parts.sort();
        parts
            .iter()
            .fold(self.word(parts.len() as u64), |hash, &part| hash.part(part))
    }

    fn bytes(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| {
            (hash ^ u128::from(byte)).wrapping_mul(PRIME)
        }))
    }
}

impl Field {
    /// Identifies the column and how it is read. Variants are identified on their own, so that
    /// adding one leaves the others' sums usable.
    pub fn fingerprint(&self) -> Fingerprint {
        let column = Fingerprint::of("field").text(&self.column);
        match self.ty {
            FieldType::Bool => column.text("bool"),
            FieldType::Int { low, high } => column.text("int").word(low as u64).word(high as u64),
            FieldType::Real { low, high } => {
                column.text("real").word(low.to_bits()).word(high.to_bits())
            }
            FieldType::Time(ref zone) => column.text("time").text(zone.name()),
            FieldType::Key => column.text("key"),
            FieldType::Variants(_) => column.text("variants"),
        }
    }

    /// Identifies the values of a log that a variant takes. For `_` that depends on all the others.
    pub fn variant_fingerprint(&self, position: usize) -> Fingerprint {
        let variants = self.variants();
        let spelled = |variant: &Variant| {
            variant
                .spellings
                .iter()
                .map(|text| Fingerprint::of(text))
                .collect::<Vec<_>>()
        };
        if variants[position].catch_all {
            Fingerprint::of("all but")
                .set(variants.iter().filter(|v| !v.catch_all).flat_map(spelled))
        } else {
            Fingerprint::of("one of").set(spelled(&variants[position]))
        }
    }
}

impl FollowUp {
    /// Identifies which rows follow which cases. It depends on the name, which alone tells apart
    /// two kinds that have the same columns.
    pub fn fingerprint(&self, opening: &Schema) -> Fingerprint {
        let time = self
            .schema
            .clock()
            .map(|(id, _)| self.schema[id].fingerprint());
        Fingerprint::of("follow-up")
            .text(&self.name)
            .part(self.schema[self.key].fingerprint())
            .part(opening[self.opening_key].fingerprint())
            .set(time)
            .word(self.within.unwrap_or(0) as u64)
    }
}

impl Exprs {
    pub(super) fn fingerprint_of(&self, expr: &Expr) -> Fingerprint {
        let leaf = |kind, read: &Read| {
            Fingerprint::of(kind)
                .part(self.schema()[read.field].fingerprint())
                .word(read.offset as u64)
        };
        let with_variants = |kind, read: &Read, positions: &mut dyn Iterator<Item = usize>| {
            let variants = &self.variants[read.field.0];
            leaf(kind, read).set(positions.map(|position| variants[position].fingerprint))
        };
        let kind = match expr {
            Expr::Truth(value) => return Fingerprint::of("truth").word(u64::from(*value)),
            Expr::Number(number) => return Fingerprint::of("number").text(&number.to_string()),
            Expr::Field(read) => {
                return with_variants(
                    "value",
                    read,
                    &mut (0..self.schema()[read.field].variants().len()),
                );
            }
            Expr::Missing(read) => return leaf("missing", read),
            Expr::Is(read, variants) => {
                return with_variants("is", read, &mut variants.iter().copied());
            }
            Expr::Cut(number, _) => return Fingerprint::of("cut").word(*number as u64),
            Expr::Not(_) => "not",
            Expr::And(_) => "and",
            Expr::Or(_) => "or",
            Expr::Compare(_, comparison, _) => comparison.symbol(),
            Expr::If(..) => "if",
            Expr::Indicator(_) => "indicator",
            Expr::Sum(_) => "sum",
            Expr::Negate(_) => "negate",
            Expr::Multiply(..) => "multiply",
            Expr::Divide(..) => "divide",
            Expr::Abs(_) => "abs",
            Expr::Min(_) => "min",
            Expr::Max(_) => "max",
        };
        expr.operands()
            .into_iter()
            .fold(Fingerprint::of(kind), |hash, id| {
                hash.part(self.fingerprint(id))
            })
    }
}
