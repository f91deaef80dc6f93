//! The statistical choices: which means to count, and which bound gets which share of δ.
//!
//! Every choice here is made from the spec alone, never from data.

mod averages;
mod bound;
mod candidates;
mod cases;
mod derived;
mod draws;
mod extremes;
mod families;
mod formula;
mod guards;
mod ir;
mod pairs;
mod problem;
mod quantity;
mod ranked;
mod requirement;
mod rewrite;
mod sample_range;
mod sampler;
mod scopes;
mod shared;
mod size;
mod sources;
mod steps;
mod strata;
mod tallies;
mod tight;
mod weighted;
mod wording;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub use bound::*;
pub use candidates::{Candidates, Leaf};
pub use formula::{Extreme, Formula, Step};
pub use ir::*;
pub use problem::{Problem, ProblemKind};

use self::{cases::Stream, derived::Derived, extremes::Extremes, quantity::Planned};
use crate::normal::{FormId, Normaliser};
use crate::spec::{Cases, ExprId, Item, Mean, Sample, Settings, Span, Spec, TermId, Terms};

/// Plans a checked spec. There is a plan unless one of the problems is an error.
pub fn plan(spec: &Spec, seed: u64) -> (Option<Plan>, Vec<Problem>) {
    let split = (!spec.follow_ups().is_empty()).then(|| cases::by_stream(spec));
    let parts = match &split {
        Some(parts) => Vec::from_iter(parts.iter().map(|(stream, part)| (*stream, part))),
        None => vec![(Stream::Events, spec)],
    };
    let (mut planners, mut budgets) = (Vec::new(), 0);
    for (stream, part) in parts {
        let mut planner = Planner::new(part, stream);
        let roots = planner.roots(part);
        let whole = roots.iter().filter(|root| !root.is_lately);
        planner.find_shared_extremes(&Vec::from_iter(whole.map(|root| root.term)));
        if let Some(problem) = planner.size_problem(&roots) {
            return (None, vec![problem]);
        }
        budgets += planner.budget_count(part);
        planners.push((planner, part));
    }
    let (delta, mut problems) = (spec.settings.delta / budgets.max(1) as f64, Vec::new());
    let finish = |(planner, part): (Planner, _)| planner.finish(part, delta, seed, &mut problems);
    let plans = Vec::from_iter(planners.into_iter().map(finish));
    let plans: Option<Vec<Plan>> = plans.into_iter().collect();
    let plan = plans.and_then(|plans| {
        let mut plans = plans.into_iter();
        let first = plans.next()?;
        Some(Plan {
            cases: spec.cases.clone(),
            closed: plans.next().map(Box::new),
            ..first
        })
    });
    (plan, problems)
}

/// A plan in the making.
struct Planner {
    settings: Settings,
    stream: Stream,
    /// The spec's terms, and the differences that requirements compare with 0.
    terms: Terms,
    measure_terms: HashSet<TermId>,
    normal: Normaliser,
    tallies: Vec<TallyPlan>,
    tally_ids: HashMap<Mean, TallyId>,
    /// By the number in each [`Form::Derived`](crate::normal::Form::Derived).
    derived: Vec<Derived>,
    samplers: Vec<SamplerPlan>,
    /// By the [`Form::Part`](crate::normal::Form::Part) that stands for the sampled expression.
    sampler_ids: HashMap<FormId, SamplerId>,
    quantities: Vec<Quantity>,
    /// By term, scope and the bits of δ.
    quantity_ids: HashMap<(TermId, Option<ScopeId>, u64), Planned>,
    /// For each leaf that stands for an extreme, a `recent` or a guard, and each scope that it is
    /// used in, a quantity with its estimate.
    leaf_quantities: HashMap<(FormId, Option<ScopeId>), QuantityId>,
    histograms: Vec<HistogramPlan>,
    histogram_ids: HashMap<Sample, usize>,
    ranked: Vec<RankedPlan>,
    ranked_ids: HashMap<FormId, RankedId>,
    guards: HashMap<TermId, QuantityId>,
    extremes: Extremes,
    scopes: Vec<Scope>,
    /// That of the quantity being planned.
    scope: Option<ScopeId>,
    /// The conditions that go without saying: the `where` filter, and that follow-ups are known.
    unsaid: Vec<ExprId>,
    /// What requirements compare.
    subjects: Vec<(QuantityId, TermId)>,
    /// The item being planned.
    span: Span,
    problems: Vec<Problem>,
}

impl Planner {
    fn new(spec: &Spec, stream: Stream) -> Self {
        let mut exprs = spec.exprs.clone();
        let mut unsaid = cases::kinds_are_known(spec, &mut exprs);
        unsaid.extend(spec.filter.iter().flat_map(|&id| exprs.conjuncts(id)));
        Self {
            stream,
            settings: spec.settings,
            terms: spec.terms.clone(),
            measure_terms: spec
                .measures
                .iter()
                .flat_map(|item| item.entries.iter().copied())
                .collect(),
            normal: Normaliser::new(exprs),
            tallies: Vec::new(),
            tally_ids: HashMap::new(),
            derived: Vec::new(),
            samplers: Vec::new(),
            sampler_ids: HashMap::new(),
            quantities: Vec::new(),
            quantity_ids: HashMap::new(),
            leaf_quantities: HashMap::new(),
            histograms: Vec::new(),
            histogram_ids: HashMap::new(),
            ranked: Vec::new(),
            ranked_ids: HashMap::new(),
            guards: HashMap::new(),
            extremes: Extremes::default(),
            scopes: Vec::new(),
            scope: None,
            unsaid,
            subjects: Vec::new(),
            span: 0..0,
            problems: Vec::new(),
        }
    }

    /// Plans each item at this δ.
    fn finish(
        mut self,
        spec: &Spec,
        delta: f64,
        seed: u64,
        problems: &mut Vec<Problem>,
    ) -> Option<Plan> {
        let measures = self.items(&spec.measures, |planner, &term| {
            planner.quantity(term, delta)
        });
        let requirements = self.items(&spec.requirements, |planner, claim| {
            planner.test(claim, delta)
        });
        problems.extend(self.problems.iter().cloned());
        if self.problems.iter().any(|problem| problem.kind.is_error()) {
            return None;
        }
        let (missing, filtered_out) = self.bookkeeping(spec);
        let (endings, schema) = match spec.cases {
            Some(Cases::Sequences { .. }) => {
                (self.endings(spec), self.normal.exprs.schema().clone())
            }
            _ => (Vec::new(), spec.schema.clone()),
        };
        let measured = measures.iter().zip(&spec.measures);
        let measured =
            measured.flat_map(|(planned, item)| planned.entries.iter().zip(&item.entries));
        let mut roots = Vec::from_iter(measured.map(|(&quantity, &term)| (quantity, term)));
        roots.extend(&self.subjects);
        let candidates = self.candidates(&roots);
        let arities = self.tallies.iter().map(|tally| tally.arity);
        Some(Plan {
            window: arities
                .chain(self.samplers.iter().map(|_| 2))
                .max()
                .unwrap_or(1),
            subjects: self.subject_names(spec),
            candidates,
            schema,
            settings: spec.settings,
            seed,
            exprs: Arc::new(self.normal.exprs),
            tallies: self.tallies,
            samplers: self.samplers,
            histograms: self.histograms,
            ranked: self.ranked,
            missing,
            filtered_out,
            quantities: self.quantities,
            guards: self.guards,
            scopes: self.scopes,
            measures,
            requirements,
            cases: None,
            closed: None,
            endings,
        })
    }

    /// How many equal shares of δ these items need: none, unless the spec says `jointly`.
    fn budget_count(&mut self, spec: &Spec) -> usize {
        if !self.settings.jointly {
            return 0;
        }
        let measures = self
            .measure_terms
            .iter()
            .filter(|&&term| !self.is_number(term))
            .count();
        let claims = spec.requirements.iter().flat_map(|item| &item.entries);
        measures + claims.filter(|claim| self.needs_own_budget(claim)).count()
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
