//! The checked spec: what `check` hands to every later pass.
//!
//! Names, functions, binders and `then` are gone. What remains is two shared graphs, [`Exprs`]
//! over windows of events and [`Terms`] over means, whose nodes come after their operands, so
//! that a pass is a loop and never a recursion.

mod cases;
mod expr;
mod exprs;
mod fingerprint;
mod graph;
mod number;
mod range;
mod ranked;
pub mod rust_names;
mod schema;
mod settings;
mod simplify;
mod solve;
mod sum_order;
mod term;
mod text;

pub use cases::{Body, Cases, FollowUp, MAX_FOLLOW_UPS, Outcome, OutcomeSource};
pub use expr::{Comparison, Expr, ExprId, Read};
pub use exprs::Exprs;
pub use fingerprint::Fingerprint;
pub use number::{Number, number_text, to_f64, whole};
pub use range::{MAX_WHOLE, Range, Type};
pub use ranked::{Cut, Ranked, Sample};
pub use schema::{Derived, Field, FieldId, FieldType, Schema, Variant};
pub use settings::{Assumption, Guarantee, Method, Overrides, Settings};
pub use solve::{Reach, Solver};
pub use term::{Mean, MeanId, RankedTerm, Term, TermId, Terms};

/// The most expression nodes that all measures and requirements may unroll to.
pub const MAX_NODES: usize = 1_000_000;

/// Byte offsets into the spec's text.
pub type Span = std::ops::Range<usize>;

/// A spec with no errors.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The unnamed event. The schema of `exprs` goes on with the outcomes of follow-ups.
    pub schema: Schema,
    pub cases: Option<Cases>,
    pub settings: Settings,
    pub exprs: Exprs,
    pub terms: Terms,
    /// The `where` condition. Every mean's condition already includes it.
    pub filter: Option<ExprId>,
    pub measures: Vec<Item<TermId>>,
    pub requirements: Vec<Item<Claim>>,
}

/// A `measure` or `require`, with one entry for each combination of its indices.
#[derive(Clone, Debug)]
pub struct Item<T> {
    pub name: String,
    pub doc: Option<String>,
    /// Of the name.
    pub span: Span,
    /// Of the whole item.
    pub text: Span,
    pub indices: Vec<Index>,
    /// In row-major order: the last index runs fastest. One entry when there is no index.
    pub entries: Vec<T>,
}

/// What one index of an item runs over.
#[derive(Clone, Debug)]
pub struct Index {
    /// The name that the spec binds, such as `r`.
    pub binder: String,
    /// The field that the values belong to. `None` if they are whole numbers.
    pub field: Option<IndexField>,
    /// Each value's position among the field's variants (`false` is 0), and its name. A number has
    /// its position in this list, and its digits.
    pub values: Vec<(usize, String)>,
    /// The key of this index in reports: the field's name, or the binder's if it has no field or shares one.
    pub key: String,
}

/// A field that an index can run over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexField {
    /// A `bool` field, or one with variants.
    Declared(FieldId),
    /// A position in [`Schema::derived`].
    Derived(usize),
}

/// What a requirement states.
#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    Compare(TermId, Comparison, TermId),
    Not(Box<Claim>),
    All(Vec<Claim>),
    Any(Vec<Claim>),
    /// The whole of a requirement. It holds no other `Lately`, and no [`Term::Recent`].
    Lately(Box<Claim>),
}

impl Claim {
    /// Both sides of each comparison.
    pub fn compared_terms(&self) -> Vec<TermId> {
        let (mut terms, mut pending) = (Vec::new(), vec![self]);
        while let Some(claim) = pending.pop() {
            match claim {
                Self::Compare(left, _, right) => terms.extend([left, right]),
                Self::Not(inner) | Self::Lately(inner) => pending.push(inner),
                Self::All(parts) | Self::Any(parts) => pending.extend(parts),
            }
        }
        terms
    }
}

impl<T> Item<T> {
    /// Each index's key and value for an entry, such as `[("race", "Black")]`.
    pub fn index_of(&self, entry: usize) -> Vec<(&str, &str)> {
        let mut rest = entry;
        let mut pairs = Vec::with_capacity(self.indices.len());
        for index in self.indices.iter().rev() {
            let (_, value) = &index.values[rest % index.values.len()];
            pairs.push((index.key.as_str(), value.as_str()));
            rest /= index.values.len();
        }
        pairs.reverse();
        pairs
    }

    /// An entry's name in reports, such as `flag_rate[Black, Female]`.
    pub fn entry_name(&self, entry: usize) -> String {
        if self.indices.is_empty() {
            return self.name.clone();
        }
        let values: Vec<_> = self
            .index_of(entry)
            .into_iter()
            .map(|(_, value)| value)
            .collect();
        format!("{}[{}]", self.name, values.join(", "))
    }

    /// The same item with other entries.
    pub fn with_entries<U>(&self, entries: Vec<U>) -> Item<U> {
        Item {
            name: self.name.clone(),
            doc: self.doc.clone(),
            span: self.span.clone(),
            text: self.text.clone(),
            indices: self.indices.clone(),
            entries,
        }
    }
}
