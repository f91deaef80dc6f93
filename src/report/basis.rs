//! What a number rests on: its means, and the groups that give its estimate or were left out.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use super::mean::{self, Mean};
use super::trace::{Trace, Tracer};
use crate::interpret::Counts;
use crate::lower::{Leaf, Program, QuantityId, ScopeId};
use crate::runtime::Interval;

/// What is behind one measure, or one comparison of a requirement.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// What the estimate is computed from, without guards and the groups that they left out.
    pub means: Vec<Arc<Mean>>,
    /// The groups that give the estimate, where it takes the lowest over some.
    pub lowest: Vec<String>,
    pub highest: Vec<String>,
    /// The groups that did not pass a guard. `None` if there is no guard.
    pub left_out: Option<Vec<String>>,
    pub(super) none_passed: bool,
    pub(super) has_root: bool,
    /// Whether it takes a highest or a lowest.
    pub(super) has_extreme: bool,
    /// Whether it uses `recent`, or is in a `lately`.
    pub(super) is_scoped: bool,
    /// Whether it reads a histogram.
    pub(super) is_ranked: bool,
}

impl Basis {
    /// Whether the estimate comes from a histogram that has dropped low bits.
    pub fn is_rounded(&self) -> bool {
        self.means.iter().any(|mean| mean.is_rounded)
    }

    /// Whether a history has all that it reads.
    pub(super) fn has_past(&self) -> bool {
        !self.is_scoped && !self.is_ranked
    }

    pub(super) fn why_no_estimate(&self) -> String {
        match self.none_passed {
            true => "no group passes the guard".to_owned(),
            false => mean::why_no_estimate(&self.means, self.has_root),
        }
    }
}

/// Each name once, in order.
pub(super) fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    let names = names.into_iter().filter(|&name| seen.insert(name));
    names.map(str::to_owned).collect()
}

/// Works out the bases of quantities, and remembers which means they read.
pub(super) struct Bases<'a> {
    program: &'a Program,
    counts: &'a Counts,
    tracer: Tracer<'a>,
    /// Where each leaf's means are in `read`.
    positions: HashMap<(Option<ScopeId>, Leaf), std::ops::Range<usize>>,
    read: Vec<Arc<Mean>>,
}

impl<'a> Bases<'a> {
    pub fn new(program: &'a Program, counts: &'a Counts, intervals: &'a [Interval]) -> Self {
        Self {
            program,
            counts,
            tracer: Tracer::new(program, counts, intervals),
            positions: HashMap::new(),
            read: Vec::new(),
        }
    }

    pub fn of(&mut self, quantity: QuantityId) -> Basis {
        let (program, trace) = (self.program, self.tracer.of(quantity));
        let mut basis = Basis {
            none_passed: trace.none_passed,
            has_root: program.has_roots(quantity),
            has_extreme: trace.has_extreme,
            ..Basis::default()
        };
        for (scope, leaf) in self.leaves(quantity) {
            basis.is_scoped |= scope.is_some();
            basis.is_ranked |= matches!(leaf, Leaf::Ranked(_));
            let means = self.means_of(scope, leaf);
            if trace.leaves.contains(&(scope, leaf)) {
                basis.means.extend_from_slice(means);
            }
        }
        [basis.lowest, basis.highest] = [0, 1].map(|end| self.names(quantity, &trace.winners[end]));
        let guarded = |guard: &QuantityId| program[*guard].guarded.as_deref();
        let left_out = || distinct(trace.left_out.iter().filter_map(guarded));
        basis.left_out = program.has_guards(quantity).then(left_out);
        basis
    }

    pub fn trace(&mut self, quantity: QuantityId) -> Rc<Trace> {
        self.tracer.of(quantity)
    }

    /// Whose data a leaf is: a candidate's, or else that of its own condition, if it has one.
    pub fn owner(&self, quantity: QuantityId, leaf: Leaf) -> Option<&'a str> {
        let program = self.program;
        let group = || Some(mean::group_of(program, leaf)).filter(|group| !group.is_empty());
        program.candidate_of(quantity, leaf).or_else(group)
    }

    /// Every mean that was read, once. Guards do not change which these are.
    pub fn into_means(self) -> Vec<Arc<Mean>> {
        self.read
    }

    /// Where candidates have names, a leaf with none is one that they share.
    fn names(&self, quantity: QuantityId, leaves: &BTreeSet<Leaf>) -> Vec<String> {
        let named = |&leaf: &Leaf| self.program.candidate_of(quantity, leaf);
        match distinct(leaves.iter().filter_map(named)) {
            none if none.is_empty() => {
                distinct(leaves.iter().filter_map(|&it| self.owner(quantity, it)))
            }
            names => names,
        }
    }

    fn leaves(&self, quantity: QuantityId) -> Vec<(Option<ScopeId>, Leaf)> {
        let (program, counts) = (self.program, self.counts);
        let mut ids = program.means_of(quantity);
        // `classic` samples a lone mean that it also tallies. That is one mean to a reader.
        if ids.iter().any(|&(_, id)| program[id].sampler().is_some()) {
            let tallied = HashSet::<_>::from_iter(
                ids.iter()
                    .filter_map(|&(_, id)| Some((program[id].mean()?, counts[id].count))),
            );
            ids.retain(|&(_, id)| {
                let sampled = program[id].sampler().and_then(|sampler| sampler.only_mean);
                sampled.is_none_or(|mean| !tallied.contains(&(mean, counts[id].count)))
            });
        }
        let means = ids.into_iter().map(|(scope, id)| (scope, Leaf::Mean(id)));
        let ranked = program.ranked_in(quantity).into_iter();
        let ranked = ranked.map(|id| (None, Leaf::Ranked(id)));
        means.chain(ranked).collect()
    }

    fn means_of(&mut self, scope: Option<ScopeId>, leaf: Leaf) -> &[Arc<Mean>] {
        let (program, counts) = (self.program, self.counts);
        let positions = self.positions.entry((scope, leaf)).or_insert_with(|| {
            let start = self.read.len();
            let means = match leaf {
                Leaf::Mean(id) => vec![Mean::of_register(program, counts, scope, id)],
                Leaf::Ranked(id) => {
                    Mean::of_ranked(program, counts, id, self.tracer.ranked_estimate(id))
                }
            };
            self.read.extend(means.into_iter().map(Arc::new));
            start..self.read.len()
        });
        &self.read[positions.clone()]
    }
}
