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
mod resolution;
mod settings;
mod symbols;
mod value;

use std::sync::atomic::AtomicBool;

pub use eval::{BUILTINS, Builtin, MAX_ARITY, STATISTICS, UNROLLING};
pub use library::{Function, LIBRARY, functions as library_functions};
pub use symbols::{Facts, Mention, Symbol, SymbolId, SymbolKind, Symbols, Target};

use self::symbols::Observations;
use self::{dependencies::Dependencies, eval::Checker, names::Names, resolution::Resolution};
use crate::diagnostic::Diagnostics;
use crate::spec::{Overrides, Spec};
use crate::syntax::Tree;

/// Checks all that parsed. Gives a spec unless `diagnostics` ends up with an error.
pub fn check(tree: &Tree, overrides: &Overrides, diagnostics: &mut Diagnostics) -> Option<Spec> {
    let (names, resolution, dependencies) = resolve(tree, diagnostics);
    let checker = Checker::new(&names, &resolution, &dependencies, diagnostics);
    evaluate(checker, overrides).0
}

/// The same, and every definition and use, whatever mistakes there are.
pub fn check_with_symbols(
    tree: &Tree,
    is_cancelled: &AtomicBool,
    diagnostics: &mut Diagnostics,
) -> (Option<Spec>, Symbols) {
    let (names, resolution, dependencies) = resolve(tree, diagnostics);
    let mut checker = Checker::new(&names, &resolution, &dependencies, diagnostics);
    checker.is_cancelled = Some(is_cancelled);
    checker.observations = Some(Observations::default());
    let (spec, observations) = evaluate(checker, &Overrides::default());
    (spec, Symbols::collect(&names, &resolution, observations))
}

/// The definitions and uses with nothing evaluated, in a time that is in proportion to the text.
pub fn symbols_alone(tree: &Tree, diagnostics: &mut Diagnostics) -> Symbols {
    let (names, resolution, _) = resolve(tree, diagnostics);
    Symbols::collect(&names, &resolution, Observations::default())
}

fn resolve<'a>(
    tree: &'a Tree,
    diagnostics: &mut Diagnostics,
) -> (Names<'a>, Resolution, Dependencies) {
    let names = Names::collect(tree, diagnostics);
    clashes::check(&names, diagnostics);
    let resolution = Resolution::of(&names, diagnostics);
    let dependencies = Dependencies::find(&names, &resolution, diagnostics);
    (names, resolution, dependencies)
}

fn evaluate<'a>(
    mut checker: Checker<'a>,
    overrides: &Overrides,
) -> (Option<Spec>, Observations<'a>) {
    let schema = checker.schema();
    let filter = checker.filter();
    checker.define_all();
    let settings = checker.settings(overrides);
    let observations = checker.take_observations();
    let (mut measures, mut requirements) = checker.outputs();
    checker.check_ranked(settings, overrides, &mut measures, &mut requirements);
    checker.check_cases(settings, &mut measures, &mut requirements);
    checker.check_coverage(settings, &measures, &requirements);
    let settings = settings.filter(|_| !checker.diagnostics.has_errors());
    let (exprs, terms, cases) = checker.finish();

    let spec = settings.map(|settings| Spec {
        schema,
        cases,
        settings,
        exprs,
        terms,
        filter,
        measures,
        requirements,
    });
    (spec, observations)
}
