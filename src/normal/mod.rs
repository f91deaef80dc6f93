//! Normal forms of measures, with exact coefficients. Each keeps a measure's value wherever it has one.
//!
//! - [`Normaliser::literal`] writes a measure as a [`Form`] and changes nothing.
//! - [`Normaliser::simplified`] gives the function of conditional means that `tight` bounds: like terms
//!   are collected, means with one condition are merged, and a mean appears once where that is possible.
//! - [`Quotient`] is the paper's a + b / c, with polynomials for a, b and c.

mod budget;
mod derivative;
mod extent;
mod form;
mod forms;
mod fraction;
mod literal;
mod merge;
mod monotone;
mod polynomial;
mod quotient;
mod separate;
mod simplify;
mod sum;
mod text;

use std::collections::HashMap;

pub use budget::{Budget, MAX_MONOMIALS, Refusal};
pub use extent::enclose;
pub use form::{Extreme, Form, FormId};
pub use forms::Forms;
pub use monotone::Direction;
pub use polynomial::Polynomial;
pub use quotient::Quotient;
pub use simplify::Simplified;

use crate::spec::{ExprId, Exprs, Reach};

/// Turns one spec's measures into forms.
pub struct Normaliser {
    /// The spec's event expressions, and those of merged means.
    pub exprs: Exprs,
    pub forms: Forms,
    /// Shared by all measures, so that the work for a whole spec is bounded.
    pub budget: Budget,
    /// By value and condition.
    reaches: HashMap<(ExprId, ExprId), Reach>,
}

impl Normaliser {
    pub fn new(exprs: Exprs) -> Self {
        Self {
            exprs,
            forms: Forms::default(),
            budget: Budget::for_nodes(),
            reaches: HashMap::new(),
        }
    }
}
