//! The nodes of a function of conditional means.

use std::sync::Arc;

use crate::runtime::Lookback;
use crate::spec::{Comparison, Mean, Number, RankedTerm};

/// A node of a [`Forms`](super::Forms). Its operands have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormId(pub(super) u32);

/// One operation. The first seven are leaves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Mean(Mean),
    /// A mean that is not counted itself, by its number in the plan.
    Derived(usize),
    /// Another form, taken as one unknown because it gets an interval of its own.
    Part(FormId),
    /// The value of a mean's form at one of a sampler's draws.
    Draw(FormId, usize),
    /// Another form over the latest events alone.
    Recent(FormId, Lookback),
    Ranked(Arc<RankedTerm>),
    /// Whether the named candidate passes a test of estimates.
    Guard(FormId, Arc<str>),
    /// A constant and a weighted sum. With no terms it is a constant.
    Linear(Number, Vec<(Number, FormId)>),
    /// Factors with exponents that are not 0.
    Product(Vec<(FormId, i32)>),
    Abs(FormId),
    Min(Vec<FormId>),
    Max(Vec<FormId>),
    /// The highest operand less the lowest.
    Spread(Vec<FormId>),
    /// The lowest operand over the highest, where none can be negative.
    Evenness(Vec<FormId>),
    Sqrt(FormId),
    /// Of the candidates that pass. Each is a guard and a value.
    Among(Extreme, Vec<[FormId; 2]>),
    /// 1 if the operand's estimate compares so with 0, and otherwise 0.
    Holds(FormId, Comparison),
}

/// As the forms of the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
    Spread,
    Evenness,
}

impl Form {
    pub fn constant(value: Number) -> Self {
        Self::Linear(value, Vec::new())
    }

    pub fn as_constant(&self) -> Option<&Number> {
        match self {
            Self::Linear(value, terms) if terms.is_empty() => Some(value),
            _ => None,
        }
    }

    pub fn is_leaf(&self) -> bool {
        matches!(
            self,
            Self::Mean(_)
                | Self::Derived(_)
                | Self::Part(_)
                | Self::Draw(..)
                | Self::Recent(..)
                | Self::Ranked(_)
                | Self::Guard(..)
        )
    }

    pub fn operands(&self) -> Vec<FormId> {
        match self {
            Self::Mean(_)
            | Self::Derived(_)
            | Self::Part(_)
            | Self::Draw(..)
            | Self::Recent(..)
            | Self::Ranked(_)
            | Self::Guard(..) => Vec::new(),
            Self::Linear(_, terms) => terms.iter().map(|term| term.1).collect(),
            Self::Product(factors) => factors.iter().map(|factor| factor.0).collect(),
            Self::Abs(x) | Self::Sqrt(x) | Self::Holds(x, _) => vec![*x],
            Self::Among(_, pairs) => pairs.concat(),
            Self::Min(xs) | Self::Max(xs) | Self::Spread(xs) | Self::Evenness(xs) => xs.clone(),
        }
    }

    /// The same node with each operand replaced.
    pub fn map_operands(&self, replace: impl Fn(FormId) -> FormId) -> Self {
        let mut form = self.clone();
        match &mut form {
            Self::Mean(_)
            | Self::Derived(_)
            | Self::Part(_)
            | Self::Draw(..)
            | Self::Recent(..)
            | Self::Ranked(_)
            | Self::Guard(..) => {}
            Self::Linear(_, terms) => terms.iter_mut().for_each(|term| term.1 = replace(term.1)),
            Self::Product(factors) => factors
                .iter_mut()
                .for_each(|factor| factor.0 = replace(factor.0)),
            Self::Abs(x) | Self::Sqrt(x) | Self::Holds(x, _) => *x = replace(*x),
            Self::Among(_, pairs) => pairs.iter_mut().for_each(|pair| *pair = pair.map(&replace)),
            Self::Min(xs) | Self::Max(xs) | Self::Spread(xs) | Self::Evenness(xs) => {
                xs.iter_mut().for_each(|x| *x = replace(*x));
            }
        }
        form
    }
}
