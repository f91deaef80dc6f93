//! From a syntax tree to a [`Spec`]: names, types, arities, ranges and lints.
//!
//! The checker is an evaluator. It expands every `let` and unrolls every binder, and what cannot be
//! known before the events arrive becomes a node of the spec's graphs. An expression with an error
//! evaluates to an unknown value, which causes no further errors.

mod cases;
mod clashes;
mod clock;
mod closed_items;
mod coverage;
mod definitions;
mod dependencies;
mod eval;
mod fields;
mod follow_up_names;
mod indices;
mod library;
mod lints;
mod names;
mod outcomes;
mod outputs;
mod ranked_items;
mod repeats;
mod settings;
mod value;

pub use eval::MAX_ARITY;

use self::{dependencies::Dependencies, eval::Checker, names::Names};
use crate::diagnostic::Diagnostics;
use crate::spec::{Overrides, Spec};
use crate::syntax::Tree;

/// Checks all that parsed. Gives a spec unless `diagnostics` ends up with an error.
pub fn check(tree: &Tree, overrides: &Overrides, diagnostics: &mut Diagnostics) -> Option<Spec> {
    let names = Names::collect(tree, diagnostics);
    clashes::check(&names, diagnostics);
    let dependencies = Dependencies::find(&names, diagnostics);

    let mut checker = Checker::new(&names, &dependencies, diagnostics);
    let schema = checker.schema();
    let filter = checker.filter();
    checker.define_all();
    let settings = checker.settings(overrides);
    let (mut measures, mut requirements) = checker.outputs();
    checker.check_ranked(settings, overrides, &mut measures, &mut requirements);
    checker.check_cases(settings, &mut measures, &mut requirements);
    checker.check_coverage(settings, &measures, &requirements);
    let (exprs, terms, cases) = checker.finish();

    let settings = settings.filter(|_| !diagnostics.has_errors())?;
    Some(Spec {
        schema,
        cases,
        settings,
        exprs,
        terms,
        filter,
        measures,
        requirements,
    })
}
