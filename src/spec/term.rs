//! Measure expressions: arithmetic over conditional means.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Comparison, ExprId, Number, Ranked, Span};
use crate::runtime::Lookback;

/// The mean of `value` over the complete windows in which `condition` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mean {
    /// A truth value for `P`, a bounded number for `E`. For `P(u -> v)`, it is `u then v`.
    pub value: ExprId,
    /// The whole condition: what was written after `|` or before `->`, the `where` filter, and
    /// that every optional field that the mean reads plainly is present.
    pub condition: ExprId,
    /// The window's length: at least 1, and more than every offset that the two read.
    pub arity: usize,
}

/// A mean of a [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MeanId(u32);

/// A node of a [`Terms`]. Its operands have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

/// One operation of a measure. `a - b` is `Sum([a, Negate(b)])`, and lists are never empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Number(Number),
    Mean(MeanId),
    Sum(Vec<TermId>),
    Negate(TermId),
    /// The factors in their written order.
    Product(Vec<TermId>),
    Divide(TermId, TermId),
    /// A negative exponent is written as a division.
    Power(TermId, u32),
    Abs(TermId),
    Min(Vec<TermId>),
    Max(Vec<TermId>),
    /// A measure over the latest events alone. It is no constant, and holds no other `Recent`.
    Recent(TermId, Lookback),
    Sqrt(TermId),
    Ranked(Arc<RankedTerm>),
    /// A `min` or `max` over the candidates whose guards pass. Each is a [`Self::Guard`] and a value.
    MinAmong(Vec<[TermId; 2]>),
    MaxAmong(Vec<[TermId; 2]>),
    /// A test of estimates, and the name of the candidate that it guards, such as `Black, Female`.
    /// The test is a [`Self::Holds`], or the `Min` (and) or `Max` (or) of tests. It needs `tight`.
    Guard(TermId, Arc<str>),
    /// 1 if a term's estimate compares so with 0, and 0 if it does not or there is none.
    Holds(TermId, Comparison),
}

/// A statistic, and how the spec writes it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct RankedTerm {
    pub statistic: Ranked,
    /// Such as `median(pay | Female)`, with the values of binders in their places.
    pub label: String,
}

/// Measure expressions as written, each stored once.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: Vec<Term>,
    ids: HashMap<Term, TermId>,
    means: Vec<(Mean, Span)>,
    mean_ids: HashMap<Mean, MeanId>,
    /// For a `min` or `max` over binders, guarded or not, the name of each candidate in order.
    pub candidates: HashMap<TermId, Vec<String>>,
    /// For each `by`, the mean of the weight times the value, and the weight.
    pub weighted: Vec<(Mean, ExprId)>,
}

impl Terms {
    pub fn add(&mut self, term: Term) -> TermId {
        let next = TermId(self.nodes.len() as u32);
        *self.ids.entry(term).or_insert_with_key(|term| {
            self.nodes.push(term.clone());
            next
        })
    }

    /// Adds a mean and the term that stands for it. `span` is where the spec first writes it.
    pub fn add_mean(&mut self, mean: Mean, span: Span) -> TermId {
        let next = MeanId(self.means.len() as u32);
        let id = *self.mean_ids.entry(mean).or_insert_with(|| {
            self.means.push((mean, span));
            next
        });
        self.add(Term::Mean(id))
    }

    pub fn mean_span(&self, id: MeanId) -> Span {
        self.means[id.0 as usize].1.clone()
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The roots and all that they are computed from, operands first.
    pub fn reachable(&self, roots: &[TermId]) -> Vec<TermId> {
        self.reachable_until(roots, |_| false)
    }

    /// As [`Self::reachable`], without the terms that are done and what only they lead to.
    pub fn reachable_until(
        &self,
        roots: &[TermId],
        is_done: impl Fn(TermId) -> bool,
    ) -> Vec<TermId> {
        super::graph::reachable(roots, |id| self[id].operands(), is_done)
    }

    /// As [`Self::reachable_until`], but with nothing from inside a `recent` or a guard.
    pub fn outside_recents(&self, root: TermId, is_done: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let operands = |id| match &self[id] {
            Term::Recent(..) | Term::Guard(..) => Vec::new(),
            term => term.operands(),
        };
        super::graph::reachable(&[root], operands, is_done)
    }

    /// Every event expression that the roots are computed from.
    pub fn expressions_in(&self, roots: &[TermId]) -> Vec<ExprId> {
        let pairs = |id| match &self[id] {
            Term::Mean(mean) => vec![[self[*mean].value, self[*mean].condition]],
            Term::Ranked(ranked) => {
                let samples = ranked.statistic.samples().into_iter();
                samples.map(|it| [it.value, it.condition]).collect()
            }
            _ => Vec::new(),
        };
        self.reachable(roots)
            .into_iter()
            .flat_map(pairs)
            .flatten()
            .collect()
    }

    /// The distinct means under the roots, in order of first appearance in the spec.
    pub fn means_in(&self, roots: &[TermId]) -> Vec<MeanId> {
        let mean = |id| match self[id] {
            Term::Mean(mean) => Some(mean),
            _ => None,
        };
        self.reachable(roots).into_iter().filter_map(mean).collect()
    }
}

impl Term {
    pub fn operands(&self) -> Vec<TermId> {
        match self {
            Self::Number(_) | Self::Mean(_) | Self::Ranked(_) => Vec::new(),
            Self::Sqrt(x) | Self::Guard(x, _) | Self::Holds(x, _) => vec![*x],
            Self::MinAmong(pairs) | Self::MaxAmong(pairs) => pairs.concat(),
            Self::Negate(x) | Self::Power(x, _) | Self::Abs(x) | Self::Recent(x, _) => vec![*x],
            Self::Divide(a, b) => vec![*a, *b],
            Self::Sum(xs) | Self::Product(xs) | Self::Min(xs) | Self::Max(xs) => xs.clone(),
        }
    }
}

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.nodes[id.0 as usize]
    }
}

impl std::ops::Index<MeanId> for Terms {
    type Output = Mean;

    fn index(&self, id: MeanId) -> &Mean {
        &self.means[id.0 as usize].0
    }
}
