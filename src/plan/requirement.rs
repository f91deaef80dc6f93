//! Plans a requirement: one region, at its δ, for everything that it compares.

use std::collections::{BTreeSet, HashMap};

use super::{Planner, ProblemKind, QuantityId, Test};
use crate::normal::enclose;
use crate::spec::{Claim, Comparison, Number, Term, TermId};

impl Planner {
    /// The region is that of the one measure which the claim is about, if there is one. Otherwise
    /// it is the intersection of an interval for each subject, at equal shares of `delta`.
    pub(super) fn test(&mut self, claim: &Claim, delta: f64) -> Result<Test, ProblemKind> {
        if let Claim::Lately(claim) = claim {
            return self.lately(claim, delta);
        }
        let subjects = self.subjects(claim);
        let measure = self.only_measure(&subjects);
        let mut quantities = HashMap::new();
        for &subject in &subjects {
            let quantity = match measure {
                Some(measure) => self.function_of(measure, subject, delta)?,
                None => self.quantity(subject, delta / subjects.len() as f64)?,
            };
            quantities.insert(subject, quantity);
            self.subjects.push((quantity, subject));
        }
        Ok(self.test_on(claim, &quantities))
    }

    pub(super) fn needs_own_budget(&mut self, claim: &Claim) -> bool {
        let subjects = self.subjects(claim);
        matches!(claim, Claim::Lately(_)) || self.only_measure(&subjects).is_none()
    }

    pub(super) fn is_number(&self, term: TermId) -> bool {
        matches!(self.terms[term], Term::Number(_))
    }

    fn test_on(&mut self, claim: &Claim, quantities: &HashMap<TermId, QuantityId>) -> Test {
        let mut all = |claims: &[Claim]| {
            claims
                .iter()
                .map(|claim| self.test_on(claim, quantities))
                .collect()
        };
        match claim {
            Claim::All(claims) => Test::All(all(claims)),
            Claim::Any(claims) => Test::Any(all(claims)),
            Claim::Not(claim) => Test::Not(Box::new(self.test_on(claim, quantities))),
            Claim::Lately(_) => unreachable!("`lately` is the whole of a requirement"),
            Claim::Compare(left, comparison, right) => {
                let (subject, comparison, threshold) =
                    self.against_constant(*left, *comparison, *right);
                Test::Compare {
                    quantity: quantities[&subject],
                    comparison,
                    threshold: enclose(&threshold),
                }
            }
        }
    }

    /// The distinct terms that a claim compares with constants.
    pub(super) fn subjects(&mut self, claim: &Claim) -> Vec<TermId> {
        let (mut subjects, mut pending) = (BTreeSet::new(), vec![claim]);
        while let Some(claim) = pending.pop() {
            match claim {
                Claim::Compare(left, comparison, right) => {
                    subjects.insert(self.against_constant(*left, *comparison, *right).0);
                }
                Claim::Not(claim) | Claim::Lately(claim) => pending.push(claim),
                Claim::All(claims) | Claim::Any(claims) => pending.extend(claims),
            }
        }
        subjects.into_iter().collect()
    }

    /// The same comparison with a constant on its right. The constant stays out of the subject,
    /// so that changing it changes no register.
    fn against_constant(
        &mut self,
        left: TermId,
        comparison: Comparison,
        right: TermId,
    ) -> (TermId, Comparison, Number) {
        match (&self.terms[left], &self.terms[right]) {
            (_, Term::Number(threshold)) if !self.is_number(left) => {
                (left, comparison, threshold.clone())
            }
            (Term::Number(threshold), _) if !self.is_number(right) => {
                (right, comparison.mirrored(), threshold.clone())
            }
            _ => {
                let negated = self.terms.add(Term::Negate(right));
                (
                    self.terms.add(Term::Sum(vec![left, negated])),
                    comparison,
                    Number::default(),
                )
            }
        }
    }

    /// The outermost measure that lies on every path from the subjects to a mean.
    fn only_measure(&self, subjects: &[TermId]) -> Option<TermId> {
        let varies = |term: &TermId| !self.is_number(*term);
        let mut frontier: BTreeSet<_> = subjects.iter().copied().filter(varies).collect();
        while let Some(term) = frontier.pop_last() {
            if frontier.is_empty() && self.measure_terms.contains(&term) {
                return Some(term);
            }
            if matches!(
                self.terms[term],
                Term::Mean(_) | Term::Recent(..) | Term::Ranked(_) | Term::Guard(..)
            ) {
                return None;
            }
            frontier.extend(self.terms[term].operands().into_iter().filter(varies));
        }
        None
    }
}
