//! How a spec groups events into cases.

use super::{ExprId, FieldId, Item, Schema, Spec, TermId};

/// A span is in microseconds, and needs a time field in each event that it concerns.
#[derive(Clone, Debug)]
pub enum Cases {
    /// `event by applicant within 30 days`
    Sequences { key: FieldId, within: Option<i64> },
    /// All kinds have a `within`, or none has.
    FollowUps(Vec<FollowUp>),
}

/// A named event.
#[derive(Clone, Debug)]
pub struct FollowUp {
    pub name: String,
    pub doc: Option<String>,
    /// Its own fields. Its time may be optional.
    pub schema: Schema,
    /// Its own key, and that of the unnamed event.
    pub key: FieldId,
    pub opening_key: FieldId,
    pub within: Option<i64>,
    /// An optional `bool` of a closed case, which is missing if a follow-up of this kind was skipped.
    /// The condition of every mean that reads this kind says that it is not.
    pub known: FieldId,
    pub outcomes: Vec<Outcome>,
}

/// A field of a closed case that comes from its follow-ups of one kind.
///
/// It is one of the [added](Schema::added) fields of the schema of [`Spec::exprs`]. Its name is as a
/// spec writes it, such as `any(reoffence)`, and its column is a text that identifies its meaning.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub field: FieldId,
    pub source: OutcomeSource,
}

/// A count is an `int` from 0 to [`MAX_FOLLOW_UPS`], and a sum has the range of as many values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutcomeSource {
    /// This field of the follow-up's own schema, in the latest one.
    Latest(FieldId),
    Any(Body),
    All(Body),
    Count(Body),
    Sum(Body),
}

/// An expression about one follow-up. It reads that one's fields by way of their
/// [`OutcomeSource::Latest`] fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Body {
    pub value: ExprId,
    /// If this fails for some follow-up, the outcome is missing.
    pub present: ExprId,
}

/// A count of one case's follow-ups stops here.
pub const MAX_FOLLOW_UPS: i64 = u32::MAX as i64;

impl Cases {
    /// None for sequences.
    pub fn follow_ups(&self) -> &[FollowUp] {
        match self {
            Self::Sequences { .. } => &[],
            Self::FollowUps(kinds) => kinds,
        }
    }

    /// Whether cases close by a clock. Otherwise the logs are taken to be finished.
    pub fn has_deadlines(&self) -> bool {
        match self {
            Self::Sequences { within, .. } => within.is_some(),
            Self::FollowUps(kinds) => kinds.iter().any(|kind| kind.within.is_some()),
        }
    }
}

impl Spec {
    /// None unless the spec has named events.
    pub fn follow_ups(&self) -> &[FollowUp] {
        self.cases.as_ref().map_or(&[], Cases::follow_ups)
    }

    /// Whether some entry of an item reads a follow-up, so that all of it is over closed cases.
    pub fn reads_follow_ups<T>(&self, item: &Item<T>, terms: impl Fn(&T) -> Vec<TermId>) -> bool {
        let terms = Vec::from_iter(item.entries.iter().flat_map(terms));
        let reads = self.exprs.reads(&self.terms.expressions_in(&terms));
        (reads.iter()).any(|read| self.exprs.schema().is_added(read.field))
    }
}
