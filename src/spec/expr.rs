//! The nodes of an event expression.

use std::sync::Arc;

use super::{FieldId, Number};

/// A node of an [`Exprs`](super::Exprs). Its operands have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub(super) u32);

/// One field of one event of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Read {
    pub field: FieldId,
    /// Counted from the window's first event.
    pub offset: usize,
}

/// A truth value, number or variant computed from a window of events.
///
/// Every back end computes the same values: constants are rounded to the nearest `f64`, and
/// operands are combined from left to right in IEEE arithmetic. A node of a whole
/// [`Range`](super::Range) is exact, so `i64` gives the same result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Truth(bool),
    Number(Number),
    /// A field's value; a variant is its position. A missing value reads as the field's lowest
    /// (`false`, the low end, the first variant), and a mean's condition leaves that window out.
    Field(Read),
    /// Whether an optional field has no value.
    Missing(Read),
    /// Whether a field holds one of these variants. The positions are sorted.
    Is(Read, Vec<usize>),
    /// Whether the event is inside a cut at a quantile: the cut's number, and its text. `check` puts
    /// true and false in its place, so nothing that a later pass reaches is computed from it.
    Cut(usize, Arc<str>),
    Not(ExprId),
    And(Vec<ExprId>),
    Or(Vec<ExprId>),
    /// Compares numbers. `==` and `!=` also compare truth values, or two reads of one field's variants.
    Compare(ExprId, Comparison, ExprId),
    /// A number or a truth value: the second operand if the first holds, else the third.
    If(ExprId, ExprId, ExprId),
    /// 1 where the operand holds, else 0.
    Indicator(ExprId),
    Sum(Vec<ExprId>),
    Negate(ExprId),
    Multiply(ExprId, ExprId),
    /// The divisor's range excludes 0.
    Divide(ExprId, ExprId),
    Abs(ExprId),
    Min(Vec<ExprId>),
    Max(Vec<ExprId>),
}

/// How two values are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl ExprId {
    /// A position for tables that hold something for each node.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Expr {
    /// The nodes that this one is computed from, in order.
    pub fn operands(&self) -> Vec<ExprId> {
        match self {
            Self::Truth(_)
            | Self::Number(_)
            | Self::Field(_)
            | Self::Missing(_)
            | Self::Is(..)
            | Self::Cut(..) => Vec::new(),
            Self::Not(x) | Self::Indicator(x) | Self::Negate(x) | Self::Abs(x) => vec![*x],
            Self::Compare(a, _, b) | Self::Multiply(a, b) | Self::Divide(a, b) => vec![*a, *b],
            Self::If(condition, a, b) => vec![*condition, *a, *b],
            Self::And(xs) | Self::Or(xs) | Self::Sum(xs) | Self::Min(xs) | Self::Max(xs) => {
                xs.clone()
            }
        }
    }

    /// What a leaf reads from the window.
    pub fn read(&self) -> Option<Read> {
        match self {
            Self::Field(read) | Self::Missing(read) | Self::Is(read, _) => Some(*read),
            _ => None,
        }
    }

    /// The same node with each operand replaced.
    pub fn map_operands(&self, mut replace: impl FnMut(ExprId) -> ExprId) -> Self {
        let mut node = self.clone();
        match &mut node {
            Self::Truth(_)
            | Self::Number(_)
            | Self::Field(_)
            | Self::Missing(_)
            | Self::Is(..)
            | Self::Cut(..) => {}
            Self::Not(x) | Self::Indicator(x) | Self::Negate(x) | Self::Abs(x) => *x = replace(*x),
            Self::Compare(a, _, b) | Self::Multiply(a, b) | Self::Divide(a, b) => {
                (*a, *b) = (replace(*a), replace(*b))
            }
            Self::If(c, a, b) => (*c, *a, *b) = (replace(*c), replace(*a), replace(*b)),
            Self::And(xs) | Self::Or(xs) | Self::Sum(xs) | Self::Min(xs) | Self::Max(xs) => {
                xs.iter_mut().for_each(|x| *x = replace(*x));
            }
        }
        node
    }
}

impl Comparison {
    /// Whether `left` compares so with `right`.
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }

    /// The comparison that holds exactly where this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// The comparison that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
        }
    }

    /// As a spec writes it, and Rust too.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}
