//! What an expression evaluates to when a spec is compiled.

use std::rc::Rc;

use super::lints::Site;
use crate::runtime::Lookback;
use crate::spec::{Claim, ExprId, Exprs, FieldId, Number, Read, Span, TermId, number_text};

#[derive(Clone, Debug)]
pub enum Value<'a> {
    /// An expression whose error has been reported, or a parameter while its function is checked on
    /// its own.
    Unknown,
    Truth(bool),
    /// The value of an index that runs over a `bool` field. It is a constant, which users easily
    /// mistake for a test of the events.
    TruthIndex {
        holds: bool,
        /// What the index runs over.
        domain: Span,
    },
    Number(Number),
    /// A date or a time in quotes, and the microseconds that it stands for in the stream's zone.
    Times(&'a str, std::ops::Range<i64>),
    /// Such as `30 days`.
    Lookback(Lookback),
    Variant(VariantName<'a>),
    Field(FieldRef),
    /// A named event: a position in [`Names::follow_ups`](super::names::Names::follow_ups).
    FollowUps(usize),
    /// One of those, as `p` is in `any(p in payment: p.late)`.
    OneFollowUp(usize),
    /// A truth value or a number for each window of events.
    Event(EventExpr),
    /// A number for the whole stream.
    Term(TermId),
    Claim(Statement),
    Set(Rc<[Operand<'a>]>),
    Range(Rc<[Operand<'a>; 2]>),
}

/// A value, and the expression that gave it.
#[derive(Clone, Debug)]
pub struct Operand<'a> {
    pub value: Value<'a>,
    /// Always in the spec's own text: inside the library, the argument or else the call.
    pub span: Span,
    /// How many nodes it has when it is written out in full.
    pub size: usize,
}

/// A variant, whose field may become known only where it is used.
#[derive(Clone, Debug)]
pub struct VariantName<'a> {
    pub name: &'a str,
    /// A position in [`Names::fields`](super::names::Names::fields).
    pub field: Option<usize>,
    /// Where the name is written.
    pub span: Span,
}

/// A field that has not been read yet, so that `missing` and binders can still take it.
#[derive(Clone, Copy, Debug)]
pub struct FieldRef {
    /// A position in [`Names::fields`](super::names::Names::fields).
    pub field: usize,
    pub offset: usize,
    /// The variant that `or_else` puts in the place of a missing one.
    pub default: Option<usize>,
    /// Whether it is that of a [`Value::OneFollowUp`], and not of the latest one.
    pub is_of_each: bool,
}

/// An expression about events, with the facts that simplifying it to canonical form would lose.
#[derive(Clone, Debug)]
pub struct EventExpr {
    pub id: ExprId,
    /// The number of events as written. A constant takes one.
    pub arity: usize,
    /// The condition that every optional field which it reads directly has a value.
    pub present: ExprId,
    /// The same for the fields that it asks `missing` about.
    pub tested: ExprId,
    /// The condition that none was skipped of the kinds of follow-up whose outcomes it reads.
    pub known: ExprId,
    /// Whether it reads a field of the unnamed event.
    pub reads_opening: bool,
    /// Where its alternatives differ in length: each length, and what matches with it.
    pub uneven: Option<Rc<[(usize, ExprId)]>>,
    /// A subexpression that may get a warning, which would make one about the whole redundant.
    pub suspect: Option<Site>,
}

/// Comparisons of measures, joined by `and`, `or` and `not`.
#[derive(Clone, Debug)]
pub struct Statement {
    pub claim: Rc<Claim>,
    pub depth: usize,
    /// Whether intervals of some width can show that it holds, and that it does not.
    pub can_confirm: bool,
    pub can_refute: bool,
}

impl Value<'_> {
    pub fn constant_truth(&self) -> Option<bool> {
        match *self {
            Self::Truth(holds) | Self::TruthIndex { holds, .. } => Some(holds),
            _ => None,
        }
    }

    /// What reports call a variant, a number or a truth value.
    pub fn constant_name(&self) -> Option<String> {
        Some(match self {
            Self::Variant(variant) => variant.name.to_owned(),
            Self::Number(number) => number_text(number),
            other => other.constant_truth()?.to_string(),
        })
    }
}

impl Operand<'_> {
    pub fn is_unknown(&self) -> bool {
        matches!(self.value, Value::Unknown)
    }
}

impl FieldRef {
    pub fn to(field: usize) -> Self {
        Self {
            field,
            offset: 0,
            default: None,
            is_of_each: false,
        }
    }

    /// For a field that is not derived.
    pub fn read(self) -> Read {
        Read {
            field: FieldId(self.field),
            offset: self.offset,
        }
    }
}

impl EventExpr {
    /// An expression about one event, which leaves no window out.
    pub fn of(id: ExprId) -> Self {
        Self {
            id,
            arity: 1,
            present: Exprs::TRUE,
            tested: Exprs::TRUE,
            known: Exprs::TRUE,
            reads_opening: false,
            uneven: None,
            suspect: None,
        }
    }

    pub fn constant(holds: bool) -> Self {
        Self::of(if holds { Exprs::TRUE } else { Exprs::FALSE })
    }

    /// Each place where a match can end, and what matches up to there.
    pub fn alternatives(&self) -> Vec<(usize, ExprId)> {
        self.uneven
            .as_deref()
            .map_or_else(|| vec![(self.arity, self.id)], <[_]>::to_vec)
    }
}
