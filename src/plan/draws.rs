//! Assigns a sampler's draws, so that the factors of a product never share one.

use std::collections::{BTreeMap, HashMap};

use super::sources::Sources;
use super::{Planner, ProblemKind};
use crate::normal::{Form, FormId};
use crate::spec::Fingerprint;

/// For each source, a number of draws.
type Needs = BTreeMap<usize, usize>;

impl Planner {
    /// Of each source, a variable needs one draw, a sum the most that any term needs, and a product
    /// the total, each factor's after those of the factors before it. So factors are independent.
    pub(super) fn assign_draws(
        &mut self,
        root: FormId,
        sources: &Sources,
    ) -> Result<(FormId, Needs), ProblemKind> {
        let mut done: HashMap<FormId, (FormId, Needs)> = HashMap::new();
        for id in self.normal.forms.reachable(root) {
            let (mut needs, form) = (Needs::new(), self.normal.forms[id].clone());
            self.normal.budget.spend(
                form.operands()
                    .iter()
                    .map(|operand| done[operand].1.len())
                    .sum(),
            )?;
            let drawn = match &form {
                Form::Mean(_) => {
                    needs.insert(sources.variables[&id].source, 1);
                    Form::Draw(id, 0)
                }
                Form::Product(factors) => {
                    let mut shifted = Vec::new();
                    for &(factor, exponent) in factors {
                        for _ in 0..exponent {
                            shifted.push((self.after(done[&factor].0, &needs, sources)?, 1));
                            done[&factor].1.iter().for_each(|(&source, draws)| {
                                *needs.entry(source).or_default() += draws
                            });
                        }
                    }
                    Form::Product(shifted)
                }
                _ => {
                    for (&source, &draws) in
                        form.operands().iter().flat_map(|operand| &done[operand].1)
                    {
                        needs
                            .entry(source)
                            .and_modify(|most| *most = draws.max(*most))
                            .or_insert(draws);
                    }
                    form.map_operands(|operand| done[&operand].0)
                }
            };
            done.insert(id, (self.normal.forms.add(drawn), needs));
        }
        Ok(done[&root].clone())
    }

    /// The form with its draws moved past those that are taken.
    fn after(
        &mut self,
        drawn: FormId,
        taken: &Needs,
        sources: &Sources,
    ) -> Result<FormId, ProblemKind> {
        let nodes = self.normal.forms.reachable(drawn);
        self.normal.budget.spend(8 * nodes.len())?;
        let moved = nodes
            .into_iter()
            .filter_map(|id| match self.normal.forms[id] {
                Form::Draw(mean, draw) => Some((
                    id,
                    Form::Draw(mean, draw + taken.get(&sources.variables[&mean].source)?),
                )),
                _ => None,
            });
        let moved: HashMap<_, _> = moved.collect();
        Ok(if moved.is_empty() {
            drawn
        } else {
            self.normal.forms.replaced(drawn, &moved)
        })
    }

    /// What a state calls the condition and the value of the mean that a leaf stands for.
    pub(super) fn saved_fingerprints(&mut self, leaf: FormId) -> Option<[Fingerprint; 2]> {
        let mean = self.mean_of(leaf)?;
        Some([mean.condition, mean.value].map(|id| self.normal.exprs.saved_fingerprint(id)))
    }

    /// Depends on what is sampled, and not on the order of terms or of the spec's items.
    pub(super) fn sample_fingerprint(&mut self, root: FormId) -> Fingerprint {
        let mut known: HashMap<FormId, Fingerprint> = HashMap::new();
        for id in self.normal.forms.reachable(root) {
            let fingerprint = match self.normal.forms[id].clone() {
                Form::Draw(mean, draw) => {
                    let parts = self.saved_fingerprints(mean).into_iter().flatten();
                    parts.fold(Fingerprint::of("draw").word(draw as u64), Fingerprint::part)
                }
                Form::Linear(constant, terms) => {
                    let terms = terms
                        .iter()
                        .map(|(weight, term)| known[term].text(&weight.to_string()));
                    Fingerprint::of("sum")
                        .text(&constant.to_string())
                        .set(terms)
                }
                product => Fingerprint::of("product")
                    .set(product.operands().iter().map(|factor| known[factor])),
            };
            known.insert(id, fingerprint);
        }
        known[&root]
    }
}
