//! How each quantity's estimate and interval are computed from the registers.

use std::collections::BTreeSet;

use super::{Call, Program, RegisterId};
use crate::plan::{
    self, EstimateInput, Formula, Plan, Quantity, QuantityId, RankedId, ScopeId, TallyId, Trend,
};
use crate::runtime::Bounds;

/// A [`Quantity`] whose means are registers, and whose parts are calls.
#[derive(Debug)]
pub struct Computation {
    pub estimate: Formula,
    pub estimate_inputs: Vec<EstimateFrom>,
    /// Each gives the bounds of one input of `formula`.
    pub calls: Vec<Call>,
    pub formula: Formula,
    /// With these the formula's range is searched for. Without, plain interval arithmetic gives it.
    pub trends: Option<Vec<Trend>>,
    pub limits: Bounds,
    /// Whose stretch its registers are read over, unless that is the whole stream.
    pub scope: Option<ScopeId>,
    /// For a guard, the name of its candidate, which passes if the estimate is 1.
    pub guarded: Option<String>,
}

/// Where one input of an estimate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EstimateFrom {
    Register(RegisterId),
    Ranked(RankedId),
    /// An earlier quantity.
    Quantity(QuantityId),
}

/// A register, or a statistic of histograms.
pub type Leaf = plan::Leaf<RegisterId>;

impl Computation {
    pub(super) fn new(plan: &Plan, quantity: &Quantity) -> Self {
        let input = |input: &EstimateInput| match *input {
            EstimateInput::Mean(statistic) => {
                EstimateFrom::Register(RegisterId::of(plan, statistic))
            }
            EstimateInput::Ranked(id) => EstimateFrom::Ranked(id),
            EstimateInput::Quantity(id) => EstimateFrom::Quantity(id),
        };
        Self {
            estimate: quantity.estimate.clone(),
            estimate_inputs: quantity.estimate_inputs.iter().map(input).collect(),
            calls: quantity
                .parts
                .iter()
                .map(|part| Call::new(plan, part))
                .collect(),
            formula: quantity.formula.clone(),
            trends: if_any_repeats(&quantity.trends),
            limits: Bounds::new(quantity.limits.0, quantity.limits.1),
            scope: quantity.scope,
            guarded: quantity.guarded.clone(),
        }
    }

    /// Whether its own estimate takes a highest or a lowest.
    pub fn has_extreme(&self) -> bool {
        (0..self.estimate.steps.len()).any(|step| self.estimate.extreme_at(step).is_some())
    }

    /// The registers that it reads itself, and not through an earlier quantity.
    pub fn own_registers(&self) -> impl Iterator<Item = RegisterId> {
        self.estimate_inputs.iter().filter_map(|input| match input {
            EstimateFrom::Register(register) => Some(*register),
            EstimateFrom::Ranked(_) | EstimateFrom::Quantity(_) => None,
        })
    }
}

pub(super) fn if_any_repeats(trends: &[Trend]) -> Option<Vec<Trend>> {
    trends
        .iter()
        .any(|&trend| trend != Trend::Once)
        .then(|| trends.to_vec())
}

impl Program {
    /// The earlier quantities whose estimates a quantity's is computed from.
    pub fn members(&self, id: QuantityId) -> impl Iterator<Item = QuantityId> {
        self[id]
            .estimate_inputs
            .iter()
            .filter_map(|input| match input {
                EstimateFrom::Quantity(member) => Some(*member),
                EstimateFrom::Register(_) | EstimateFrom::Ranked(_) => None,
            })
    }

    /// The quantiles, cut rates and `auc`s behind a quantity's estimate.
    pub fn ranked_in(&self, id: QuantityId) -> BTreeSet<RankedId> {
        let mut all = BTreeSet::new();
        if self.ranked.is_empty() {
            return all;
        }
        for input in &self[id].estimate_inputs {
            match *input {
                EstimateFrom::Ranked(ranked) => all.extend([ranked]),
                EstimateFrom::Quantity(member) => all.extend(self.ranked_in(member)),
                EstimateFrom::Register(_) => {}
            }
        }
        all
    }

    pub fn has_guards(&self, id: QuantityId) -> bool {
        self.members(id)
            .any(|member| self[member].guarded.is_some() || self.has_guards(member))
    }

    pub fn has_roots(&self, id: QuantityId) -> bool {
        (self[id].estimate.steps.iter()).any(|step| matches!(step, plan::Step::Sqrt(_)))
            || self.members(id).any(|member| self.has_roots(member))
    }

    /// The one candidate of a `min` or `max` over binders that reads a leaf, in a measure or a subject.
    pub fn candidate_of(&self, id: QuantityId, leaf: Leaf) -> Option<&str> {
        let leaf = match leaf {
            // Tallies come first among the registers.
            Leaf::Mean(register) => plan::Leaf::Mean(TallyId(register.0)),
            Leaf::Ranked(ranked) => plan::Leaf::Ranked(ranked),
        };
        self.candidates.name_of(id, leaf)
    }

    /// The distinct registers behind a quantity's estimate.
    pub fn registers_of(&self, id: QuantityId) -> Vec<RegisterId> {
        let mut registers = Vec::from_iter(self.means_of(id).into_iter().map(|mean| mean.1));
        if self.members(id).next().is_some() {
            registers.sort();
            registers.dedup();
        }
        registers
    }

    /// The distinct means behind a quantity's estimate: each register, and the scope that it is read over.
    pub fn means_of(&self, id: QuantityId) -> Vec<(Option<ScopeId>, RegisterId)> {
        let scope = self[id].scope;
        let mut means = Vec::from_iter(self[id].own_registers().map(|register| (scope, register)));
        if self.members(id).next().is_some() {
            means.extend(self.members(id).flat_map(|member| self.means_of(member)));
            means.sort();
            means.dedup();
        }
        means
    }
}

impl std::ops::Index<QuantityId> for Program {
    type Output = Computation;

    fn index(&self, id: QuantityId) -> &Computation {
        &self.quantities[id.0]
    }
}
