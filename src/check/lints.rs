//! Warnings. Unrolling and calls can evaluate one place many times, and a warning is given only if
//! it applies every time.

use std::collections::HashMap;

use super::eval::Checker;
use super::value::EventExpr;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::{ExprId, Exprs, Solver, Span};
use crate::syntax::Definition;
use crate::text::backticked;

/// The total size, in nodes, of all queries to the solver. Once it is spent, conditions are assumed
/// to be satisfiable.
const SOLVER_BUDGET: usize = 200_000;
/// What a question costs besides its nodes.
const QUESTION_COST: usize = 50;

/// A place, and a kind of mistake that it is watched for.
#[derive(Clone, Copy, Debug)]
pub struct Site(usize);

#[derive(Default)]
pub struct Lints {
    sites: HashMap<(Span, Code), Site>,
    /// `None` for a site that was fine at least once.
    findings: Vec<Option<Finding>>,
    /// What each decided comparison came to at first.
    outcomes: HashMap<Span, bool>,
    solver_cost: usize,
}

struct Finding {
    diagnostic: Diagnostic,
    /// An earlier site whose warning would explain this one.
    cause: Option<Site>,
}

impl Lints {
    /// Whether the place has been fine once, so that there is no need to look again.
    pub fn is_cleared(&self, span: &Span, code: Code) -> bool {
        self.sites
            .get(&(span.clone(), code))
            .is_some_and(|site| self.findings[site.0].is_none())
    }

    /// Drops a finding that an error covers.
    pub fn clear(&mut self, span: &Span, code: Code) {
        if let Some(site) = self.sites.get(&(span.clone(), code)) {
            self.findings[site.0] = None;
        }
    }

    /// Whether a comparison comes out as it did the first time.
    pub fn is_first_outcome(&mut self, span: &Span, holds: bool) -> bool {
        *self.outcomes.entry(span.clone()).or_insert(holds) == holds
    }

    /// Records one evaluation of a place. Returns the site that explains any warning about an
    /// expression built from it.
    pub fn record(
        &mut self,
        (span, code): (&Span, Code),
        is_suspect: bool,
        cause: Option<Site>,
        describe: impl FnOnce() -> Diagnostic,
    ) -> Option<Site> {
        let site = *self.sites.entry((span.clone(), code)).or_insert_with(|| {
            self.findings.push(is_suspect.then(|| Finding {
                diagnostic: describe(),
                cause,
            }));
            Site(self.findings.len() - 1)
        });
        let finding = &mut self.findings[site.0];
        finding.take_if(|_| !is_suspect);
        finding.as_ref().map(|_| site).or(cause)
    }

    /// `false` only if no window meets all of the conditions.
    pub fn can_hold(&mut self, exprs: &Exprs, conditions: &[ExprId]) -> bool {
        if conditions.contains(&Exprs::FALSE) {
            return false;
        }
        if self.solver_cost > SOLVER_BUDGET {
            return true;
        }
        self.solver_cost += QUESTION_COST + exprs.reachable(conditions).len();
        Solver::new(exprs).can_hold(conditions)
    }

    pub fn report(self, diagnostics: &mut Diagnostics) {
        let mut is_explained = Vec::with_capacity(self.findings.len());
        for finding in self.findings {
            is_explained.push(finding.is_some());
            let Some(Finding { diagnostic, cause }) = finding else {
                continue;
            };
            let has_error = diagnostic
                .span()
                .is_some_and(|span| !diagnostics.has_room_at(&span));
            if !has_error && !cause.is_some_and(|site| is_explained[site.0]) {
                diagnostics.push(diagnostic);
            }
        }
    }
}

impl Checker<'_> {
    /// Watches a condition for never holding. `consequence` says what follows from that.
    pub fn watch_condition(&mut self, condition: &mut EventExpr, span: &Span, consequence: &str) {
        let never = !self.lints.is_cleared(span, Code::NeverHolds)
            && !self.lints.can_hold(&self.exprs, &[condition.id]);
        condition.suspect =
            self.lints
                .record((span, Code::NeverHolds), never, condition.suspect, || {
                    Diagnostic::new(Code::NeverHolds, "this condition can never hold")
                        .label(span.clone(), consequence)
                });
    }

    /// Warns of unused names. An error can hide a use, so this runs only on a spec with none.
    pub fn report_unused(&mut self) {
        if self.diagnostics.has_errors() {
            return;
        }
        let is_output = |definition: &_| {
            matches!(
                definition,
                Definition::Measure { .. } | Definition::Require { .. }
            )
        };
        if !self
            .names
            .definitions
            .iter()
            .any(|defined| is_output(defined.definition))
        {
            let warning = Diagnostic::new(Code::NothingMeasured, "the spec has nothing to monitor");
            return self
                .diagnostics
                .push(warning.help("add a measure, such as `measure rate = P(…)`"));
        }
        if let Some((clock, _)) = self.exprs.schema().clock() {
            self.is_field_used[clock.0] = true;
        }
        let of_cases = self.uses_of_cases();
        let fields = self
            .names
            .fields
            .iter()
            .zip(&self.is_field_used)
            .filter(|(field, _)| field.owner.is_none())
            .map(|(field, &used)| ("the field ", field.name, used));
        let definitions = self
            .names
            .definitions
            .iter()
            .zip(&self.dependencies.is_definition_used);
        let definitions = definitions
            .filter(|(defined, _)| {
                matches!(
                    defined.definition,
                    Definition::Let { .. } | Definition::Atom { .. }
                )
            })
            .map(|(defined, &used)| ("", defined.name, used));
        for (kind, name, is_used) in fields.chain(of_cases).chain(definitions) {
            if !is_used && !name.text.starts_with('_') {
                let warning = Diagnostic::new(
                    Code::Unused,
                    format!("{kind}{} is never used", backticked(&name.text)),
                );
                self.diagnostics.push(
                    warning
                        .label(name.span.clone(), "")
                        .help("use it or remove it"),
                );
            }
        }
    }
}
