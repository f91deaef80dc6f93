//! What planning can find wrong with a spec that checks.

use crate::diagnostic::{Code, Diagnostic};
use crate::normal::Refusal;
use crate::spec::Span;

/// An error or a warning, at the measure, requirement or mean that causes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
}

/// Every kind is an error except `LargeNormalForm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// Past [`MAX_NODES`](crate::spec::MAX_NODES).
    TooManyNodes,
    /// Past [`MAX_MONOMIALS`](crate::normal::MAX_MONOMIALS).
    TooManyMonomials,
    /// A coefficient, exponent or range that is too large to compute with.
    NumberTooLarge,
    /// A divisor that is 0 whatever the data, such as `p - p`.
    DivisorAlwaysZero,
    /// `classic` under `markov` keeps a counter for each value of a mean, and this has too many.
    TooManySuccessors,
    /// `classic` under `markov` needs all means out of one state to keep the same windows.
    UnevenWindows,
    /// A warning: the `classic` normal form has this many monomials.
    LargeNormalForm(usize),
}

impl ProblemKind {
    pub fn is_error(self) -> bool {
        !matches!(self, Self::LargeNormalForm(_))
    }

    /// Planning stops at the first of these, so that a refusal is always quick.
    pub(super) fn is_past_a_limit(self) -> bool {
        matches!(self, Self::TooManyNodes | Self::TooManyMonomials)
    }
}

impl From<Refusal> for ProblemKind {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::TooManyNodes => Self::TooManyNodes,
            Refusal::TooManyMonomials => Self::TooManyMonomials,
            Refusal::NumberTooLarge => Self::NumberTooLarge,
            Refusal::DivisorAlwaysZero => Self::DivisorAlwaysZero,
        }
    }
}

impl From<Problem> for Diagnostic {
    fn from(problem: Problem) -> Self {
        let use_tight = "`method tight` needs no normal form";
        let diagnostic = match problem.kind {
        ProblemKind::TooManyNodes => Diagnostic::new(
            Code::Limit,
            "the measures and requirements pass the limit of 1,000,000 expression nodes",
        ).note("a measure counts again in each measure or requirement that uses it"),
        ProblemKind::TooManyMonomials => Diagnostic::new(
            Code::Limit,
            "this normal form passes the limit of 100,000 monomials",
        )
        .help(use_tight),
        ProblemKind::NumberTooLarge => Diagnostic::new(
            Code::Limit,
            "multiplied out, this has a number too large to compute with",
        ).note("the limits are about 1.8e308, and 4,096 bits above and below the fraction bar"),
        ProblemKind::DivisorAlwaysZero => Diagnostic::new(
            Code::DivisionByZero,
            "this divides by something that is 0 whatever the data",
        ),
        ProblemKind::TooManySuccessors => Diagnostic::new(
            Code::Limit,
            "`classic` keeps a counter for each value of this mean, and they pass the limit of 1,024",
        )
        .help("`method tight` takes a mean with any number of values"),
        ProblemKind::UnevenWindows => Diagnostic::new(
            Code::Method,
            "`classic` needs all means out of one state to keep the same steps",
        )
        .note("one of them leaves out steps that another counts, as reading an optional field does")
        .help("use `method tight`"),
        ProblemKind::LargeNormalForm(count) => Diagnostic::new(
            Code::LargeNormalForm,
            format!("the `classic` normal form of this has {count} monomials"),
        )
        .help(use_tight),
    };
        diagnostic.label(problem.span, "")
    }
}
