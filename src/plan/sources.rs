//! The states that a sampler draws successors of, and the classes that it sorts them into.

use std::collections::HashMap;

use super::{Planner, ProblemKind, Source, Variable};
use crate::normal::FormId;
use crate::spec::{Comparison, Expr, ExprId, Mean, Number, Solver, Type, whole};

/// The most counters for one source.
const MAX_CLASSES: usize = 1024;

/// The sources of one sampler, before their draws are counted.
#[derive(Default)]
pub(super) struct Sources {
    pub list: Vec<Source>,
    /// Each mean's source and values, at draw 0.
    pub variables: HashMap<FormId, Variable>,
}

impl Planner {
    /// Sources and classes are ordered by fingerprint, so that saved counters survive edits to the spec.
    pub(super) fn sources(&mut self, root: FormId) -> Result<Sources, ProblemKind> {
        let leaves = self.normal.forms.leaves(root);
        let mut means: Vec<_> = leaves.iter().copied().zip(self.means_of(&leaves)).collect();
        means.sort_by_key(|&(leaf, _)| self.saved_fingerprints(leaf));
        let mut sources = Sources::default();
        for means in self.by_state(&means)? {
            let (condition, values): (_, Vec<_>) = (
                means[0].1.condition,
                means.iter().map(|(_, mean)| mean.value).collect(),
            );
            let classes = Solver::new(&self.normal.exprs).combinations(&values, condition);
            let mut classes = classes
                .filter(|classes| classes.len() <= MAX_CLASSES)
                .ok_or(ProblemKind::TooManySuccessors)?;
            if classes.is_empty() {
                classes.push(
                    values
                        .iter()
                        .map(|&value| self.normal.exprs.range(value).low)
                        .collect(),
                );
            }
            for (position, (leaf, _)) in means.iter().enumerate() {
                let values = classes.iter().map(|class| class[position]).collect();
                sources.variables.insert(
                    *leaf,
                    Variable {
                        source: sources.list.len(),
                        draw: 0,
                        values,
                    },
                );
            }
            let class = self.class_number(&values, &classes);
            sources.list.push(Source {
                condition,
                class,
                classes: classes.len(),
                draws: 0,
            });
        }
        Ok(sources)
    }

    /// Groups means by the state that they leave. Two spellings of one state must share an urn,
    /// or a product could use one transition twice.
    fn by_state(
        &mut self,
        means: &[(FormId, Mean)],
    ) -> Result<Vec<Vec<(FormId, Mean)>>, ProblemKind> {
        let spellings: Vec<_> = means
            .chunk_by(|a, b| a.1.condition == b.1.condition)
            .map(<[_]>::to_vec)
            .collect();
        let conditions: Vec<_> = spellings.iter().map(|means| means[0].1.condition).collect();
        if Solver::new(&self.normal.exprs).are_disjoint(&conditions) {
            return Ok(spellings);
        }
        let mut states: Vec<Vec<(FormId, Mean)>> = Vec::new();
        for (means, condition) in spellings.into_iter().zip(conditions) {
            self.normal.budget.spend(100 * states.len())?;
            let solver = Solver::new(&self.normal.exprs);
            match states
                .iter_mut()
                .find(|state| solver.can_hold(&[state[0].1.condition, condition]))
            {
                Some(state) if self.are_equivalent(state[0].1.condition, condition) => {
                    state.extend(means)
                }
                Some(_) => return Err(ProblemKind::UnevenWindows),
                None => states.push(means),
            }
        }
        Ok(states)
    }

    pub(super) fn are_equivalent(&mut self, a: ExprId, b: ExprId) -> bool {
        let differ = self
            .normal
            .exprs
            .add(Expr::Compare(a, Comparison::NotEqual, b));
        !Solver::new(&self.normal.exprs).can_hold(&[differ])
    }

    /// An expression for the position, among `classes`, of what `values` come to.
    fn class_number(&mut self, values: &[ExprId], classes: &[Vec<f64>]) -> ExprId {
        let mut summands = Vec::new();
        for (number, class) in classes.iter().enumerate().skip(1) {
            // Usually one value tells a class from all others.
            let is_telling = |&at: &usize| {
                class[at] != classes[0][at]
                    && classes
                        .iter()
                        .filter(|other| other[at] == class[at])
                        .count()
                        == 1
            };
            let needed = (0..values.len())
                .find(is_telling)
                .map_or(0..values.len(), |at| at..at + 1);
            let tests = needed
                .map(|at| self.equals(values[at], class[at]))
                .collect();
            let exprs = &mut self.normal.exprs;
            let (is_in_class, number) = (
                exprs.add(Expr::And(tests)),
                exprs.add(Expr::Number(whole(number as i64))),
            );
            let indicator = exprs.add(Expr::Indicator(is_in_class));
            summands.push(exprs.add(Expr::Multiply(number, indicator)));
        }
        self.normal.exprs.add(Expr::Sum(summands))
    }

    fn equals(&mut self, value: ExprId, constant: f64) -> ExprId {
        let exprs = &mut self.normal.exprs;
        let constant = exprs.add(match exprs.ty(value) {
            Type::Truth => Expr::Truth(constant == 1.0),
            _ => Expr::Number(Number::from_float(constant).unwrap_or_default()),
        });
        exprs.add(Expr::Compare(value, Comparison::Equal, constant))
    }
}
