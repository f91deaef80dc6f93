//! The statistical choices: which means to count, and which bound gets which share of δ.
//!
//! Every choice here is made from the spec alone, never from data.

mod averages;
mod draws;
mod extremes;
mod families;
mod formula;
mod ir;
mod problem;
mod quantity;
mod requirement;
mod sample_range;
mod sampler;
mod scopes;
mod shared;
mod size;
mod sources;
mod steps;
mod tallies;
mod tight;
mod wording;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub use formula::{Formula, Step};
pub use ir::*;
pub use problem::{Problem, ProblemKind};

use self::{extremes::Extremes, quantity::Planned};
use crate::normal::{FormId, Normaliser};
use crate::spec::{ExprId, Item, Mean, Settings, Span, Spec, TermId, Terms};

/// Plans a checked spec. There is a plan unless one of the problems is an error.
pub fn plan(spec: &Spec, seed: u64) -> (Option<Plan>, Vec<Problem>) {
    let mut planner = Planner::new(spec);
    let roots = planner.roots(spec);
    let whole = roots.iter().filter(|root| !root.is_lately);
    planner.find_shared_extremes(&Vec::from_iter(whole.map(|root| root.term)));
    if let Some(problem) = planner.size_problem(&roots) {
        return (None, vec![problem]);
    }
    let delta = spec.settings.delta / planner.budget_count(spec) as f64;
    let measures = planner.items(&spec.measures, |planner, &term| {
        planner.quantity(term, delta)
    });
    let requirements = planner.items(&spec.requirements, |planner, claim| {
        planner.test(claim, delta)
    });
    if planner
        .problems
        .iter()
        .any(|problem| problem.kind.is_error())
    {
        return (None, planner.problems);
    }
    let (missing, filtered_out) = planner.bookkeeping(spec);
    let plan = Plan {
        subjects: planner.subject_names(spec),
        schema: spec.schema.clone(),
        settings: spec.settings,
        seed,
        exprs: Arc::new(planner.normal.exprs),
        window: planner
            .tallies
            .iter()
            .map(|tally| tally.arity)
            .chain(planner.samplers.iter().map(|_| 2))
            .max()
            .unwrap_or(1),
        tallies: planner.tallies,
        samplers: planner.samplers,
        missing,
        filtered_out,
        quantities: planner.quantities,
        scopes: planner.scopes,
        measures,
        requirements,
    };
    (Some(plan), planner.problems)
}

/// A plan in the making.
struct Planner {
    settings: Settings,
    /// The spec's terms, and the differences that requirements compare with 0.
    terms: Terms,
    measure_terms: HashSet<TermId>,
    normal: Normaliser,
    tallies: Vec<TallyPlan>,
    tally_ids: HashMap<Mean, TallyId>,
    samplers: Vec<SamplerPlan>,
    /// By the [`Form::Part`](crate::normal::Form::Part) that stands for the sampled expression.
    sampler_ids: HashMap<FormId, SamplerId>,
    quantities: Vec<Quantity>,
    /// By term, scope and the bits of δ.
    quantity_ids: HashMap<(TermId, Option<ScopeId>, u64), Planned>,
    /// For each leaf that stands for an extreme or a `recent`, a quantity with its estimate.
    leaf_quantities: HashMap<FormId, QuantityId>,
    extremes: Extremes,
    scopes: Vec<Scope>,
    /// That of the quantity being planned.
    scope: Option<ScopeId>,
    filter: Option<ExprId>,
    /// What requirements compare.
    subjects: Vec<(QuantityId, TermId)>,
    /// The item being planned.
    span: Span,
    problems: Vec<Problem>,
}

impl Planner {
    fn new(spec: &Spec) -> Self {
        Self {
            settings: spec.settings,
            terms: spec.terms.clone(),
            measure_terms: spec
                .measures
                .iter()
                .flat_map(|item| item.entries.iter().copied())
                .collect(),
            normal: Normaliser::new(spec.exprs.clone()),
            tallies: Vec::new(),
            tally_ids: HashMap::new(),
            samplers: Vec::new(),
            sampler_ids: HashMap::new(),
            quantities: Vec::new(),
            quantity_ids: HashMap::new(),
            leaf_quantities: HashMap::new(),
            extremes: Extremes::default(),
            scopes: Vec::new(),
            scope: None,
            filter: spec.filter,
            subjects: Vec::new(),
            span: 0..0,
            problems: Vec::new(),
        }
    }

    /// How many equal shares δ is cut into: one, unless the spec says `jointly`.
    fn budget_count(&mut self, spec: &Spec) -> usize {
        if !self.settings.jointly {
            return 1;
        }
        let measures = self
            .measure_terms
            .iter()
            .filter(|&&term| !self.is_number(term))
            .count();
        let claims = spec.requirements.iter().flat_map(|item| &item.entries);
        (measures + claims.filter(|claim| self.needs_own_budget(claim)).count()).max(1)
    }

    /// Plans each item, and notes the first error in each.
    fn items<T, U>(
        &mut self,
        items: &[Item<T>],
        plan: impl Fn(&mut Self, &T) -> Result<U, ProblemKind>,
    ) -> Vec<Item<U>> {
        let mut planned = Vec::new();
        for item in items {
            if self
                .problems
                .last()
                .is_some_and(|problem| problem.kind.is_past_a_limit())
            {
                break;
            }
            self.span = item.span.clone();
            match item.entries.iter().map(|entry| plan(self, entry)).collect() {
                Ok(entries) => planned.push(item.with_entries(entries)),
                Err(kind) => self.report(kind),
            }
        }
        planned
    }

    /// Notes a problem with the current item, unless it has one of that severity.
    fn report(&mut self, kind: ProblemKind) {
        let is_repeat =
            |last: &Problem| last.span == self.span && last.kind.is_error() == kind.is_error();
        if !self.problems.last().is_some_and(is_repeat) {
            self.problems.push(Problem {
                kind,
                span: self.span.clone(),
            });
        }
    }
}
