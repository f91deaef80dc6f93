//! A measure as a form, just as it was written.

use std::collections::HashMap;

use num_traits::Zero;

use super::{Extreme, Form, FormId, Normaliser, Refusal, budget::bounded_exponent};
use crate::runtime::Bounds;
use crate::spec::{Range, Ranked, Term, TermId, Terms, whole};

impl Normaliser {
    /// Dividing by a constant becomes multiplying; nothing else changes. `known` gives the form
    /// of one term that is not to be looked into.
    pub fn literal(
        &mut self,
        terms: &Terms,
        root: TermId,
        known: Option<(TermId, FormId)>,
    ) -> Result<FormId, Refusal> {
        let mut forms: HashMap<TermId, FormId> = known.into_iter().collect();
        for id in terms.outside_recents(root, |id| forms.contains_key(&id)) {
            self.budget.spend(1 + terms[id].operands().len())?;
            let all = |operands: &[TermId]| {
                operands
                    .iter()
                    .map(|operand| forms[operand])
                    .collect::<Vec<_>>()
            };
            let all_pairs = |pairs: &[[TermId; 2]]| {
                Vec::from_iter(pairs.iter().map(|pair| pair.map(|id| forms[&id])))
            };
            let form = match &terms[id] {
                Term::Mean(mean) => {
                    forms.insert(id, self.mean(terms[*mean]));
                    continue;
                }
                Term::Ranked(ranked) => {
                    let extent = match &ranked.statistic {
                        Ranked::Quantile(sample, _) => self.exprs.range(sample.value),
                        Ranked::Rate { .. } | Ranked::Auc { .. } => Range::new(0.0, 1.0, false),
                    };
                    let (leaf, extent) = (
                        Form::Ranked(ranked.clone()),
                        Bounds::new(extent.low, extent.high),
                    );
                    forms.insert(id, self.forms.add_leaf(leaf, extent));
                    continue;
                }
                Term::Guard(test, name) => {
                    Form::Guard(self.literal(terms, *test, None)?, name.clone())
                }
                Term::Holds(x, comparison) => Form::Holds(forms[x], *comparison),
                Term::MinAmong(pairs) => Form::Among(Extreme::Min, all_pairs(pairs)),
                Term::MaxAmong(pairs) => Form::Among(Extreme::Max, all_pairs(pairs)),
                Term::Sqrt(x) => Form::Sqrt(forms[x]),
                Term::Number(number) => Form::constant(number.clone()),
                Term::Sum(xs) => Form::Linear(
                    whole(0),
                    all(xs).into_iter().map(|x| self.weighted(x)).collect(),
                ),
                Term::Negate(x) => Form::Linear(whole(0), vec![(whole(-1), forms[x])]),
                Term::Product(xs) => Form::Product(all(xs).into_iter().map(|x| (x, 1)).collect()),
                Term::Divide(a, b) => match self.forms[forms[b]].as_constant() {
                    Some(divisor) if divisor.is_zero() => return Err(Refusal::DivisorAlwaysZero),
                    Some(divisor) => Form::Linear(whole(0), vec![(divisor.recip(), forms[a])]),
                    None => Form::Product(vec![(forms[a], 1), (forms[b], -1)]),
                },
                // The base stays, since there is no estimate while it has no data.
                Term::Power(x, 0) => Form::Linear(whole(1), vec![(whole(0), forms[x])]),
                Term::Power(x, exponent) => {
                    Form::Product(vec![(forms[x], bounded_exponent(i64::from(*exponent))?)])
                }
                Term::Recent(x, lookback) => {
                    Form::Recent(self.literal(terms, *x, None)?, *lookback)
                }
                Term::Abs(x) => Form::Abs(forms[x]),
                Term::Min(xs) => Form::Min(all(xs)),
                Term::Max(xs) => Form::Max(all(xs)),
            };
            forms.insert(id, self.forms.add(form));
        }
        Ok(forms[&root])
    }

    /// A summand with its constant factor taken out, so that `a + -b` reads as `a - b`.
    fn weighted(&self, id: FormId) -> (crate::spec::Number, FormId) {
        match &self.forms[id] {
            Form::Linear(constant, terms) if constant.is_zero() && terms.len() == 1 => {
                terms[0].clone()
            }
            _ => (whole(1), id),
        }
    }
}
