//! The table of registers: everything that a monitor counts.

use super::Program;
use crate::plan::{
    Formula, GroupKind, HistogramPlan, Plan, SamplerPlan, Source, Statistic, TallyId, TallyPlan,
    Variable,
};
use crate::runtime::{Bounds, StateKey};
use crate::spec::{ExprId, Mean};

/// A position in [`Program::registers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegisterId(pub usize);

/// One thing that is counted, into a [`Tally`](crate::runtime::Tally).
#[derive(Debug)]
pub struct Register {
    pub kind: RegisterKind,
    /// Its fingerprint and scale, which name it in a saved state.
    pub key: StateKey,
    /// How many events it reads at once.
    pub arity: usize,
    /// Whether each value is at one end of the scale, so that no squares are kept.
    pub two_valued: bool,
    /// In the spec's words, such as `P(score >= 5 | Black)`.
    pub label: String,
    /// Whose windows it counts, such as `Black`; empty if there is no condition.
    pub group: String,
    pub group_kind: GroupKind,
}

/// How events reach a register.
#[derive(Debug)]
pub enum RegisterKind {
    /// Each complete window that meets the condition adds its value, by way of a table of cells.
    Mean(Mean),
    /// Transitions wait in urns, and each sample drawn from them adds its value.
    Sampler(Sampler),
}

/// The parts of a [`SamplerPlan`] that say how it draws.
#[derive(Debug)]
pub struct Sampler {
    pub sources: Vec<Source>,
    pub variables: Vec<Variable>,
    pub sample: Formula,
    /// The expression, if it is a single mean.
    pub only_mean: Option<Mean>,
}

/// How often each value has come, among the events that one register counts.
#[derive(Debug)]
pub struct Histogram {
    pub value: ExprId,
    pub condition: ExprId,
    pub counter: RegisterId,
    pub limits: Bounds,
    /// Names it in a saved state.
    pub name: u128,
    /// Such as `the values of pay where Female`.
    pub label: String,
    /// Whose events these are, such as `Female`; empty if there is no condition.
    pub group: String,
    pub group_kind: GroupKind,
}

impl Histogram {
    pub(super) fn new(plan: &Plan, histogram: &HistogramPlan) -> Self {
        Self {
            value: histogram.value,
            condition: plan[histogram.counter].condition,
            counter: histogram.counter.into(),
            limits: histogram.limits,
            name: histogram.fingerprint.0,
            label: histogram.label.clone(),
            group: histogram.group.clone(),
            group_kind: histogram.group_kind,
        }
    }
}

/// All that is read of the events.
pub(super) fn expressions(registers: &[Register], histograms: &[Histogram]) -> Vec<ExprId> {
    let of_registers = registers.iter().flat_map(Register::expressions);
    of_registers
        .chain(histograms.iter().map(|it| it.value))
        .collect()
}

/// The means, and then the samplers.
pub(super) fn table(plan: &Plan) -> Vec<Register> {
    let means = plan.tallies.iter().map(Register::of_mean);
    means
        .chain(plan.samplers.iter().map(Register::of_sampler))
        .collect()
}

impl RegisterId {
    pub fn of(plan: &Plan, statistic: Statistic) -> Self {
        match statistic {
            Statistic::Tally(id) => id.into(),
            Statistic::Sampler(id) => Self(plan.tallies.len() + id.0),
        }
    }
}

impl From<TallyId> for RegisterId {
    fn from(id: TallyId) -> Self {
        Self(id.0)
    }
}

impl Register {
    pub fn mean(&self) -> Option<Mean> {
        match self.kind {
            RegisterKind::Mean(mean) => Some(mean),
            RegisterKind::Sampler(_) => None,
        }
    }

    pub fn sampler(&self) -> Option<&Sampler> {
        match &self.kind {
            RegisterKind::Sampler(sampler) => Some(sampler),
            RegisterKind::Mean(_) => None,
        }
    }

    /// What it reads of a window.
    pub(super) fn expressions(&self) -> Vec<ExprId> {
        match &self.kind {
            RegisterKind::Mean(mean) => vec![mean.condition, mean.value],
            RegisterKind::Sampler(sampler) => {
                let sources = sampler.sources.iter();
                sources
                    .flat_map(|source| [source.condition, source.class])
                    .collect()
            }
        }
    }

    fn of_mean(tally: &TallyPlan) -> Self {
        let &TallyPlan {
            condition,
            value,
            arity,
            scale,
            ..
        } = tally;
        Self {
            kind: RegisterKind::Mean(Mean {
                value,
                condition,
                arity,
            }),
            key: StateKey {
                fingerprint: tally.fingerprint.0,
                scale,
            },
            arity,
            two_valued: tally.two_valued,
            label: tally.label.clone(),
            group: tally.group.clone(),
            group_kind: tally.group_kind,
        }
    }

    fn of_sampler(sampler: &SamplerPlan) -> Self {
        Self {
            kind: RegisterKind::Sampler(Sampler {
                sources: sampler.sources.clone(),
                variables: sampler.variables.clone(),
                sample: sampler.sample.clone(),
                only_mean: sampler.only_mean,
            }),
            key: StateKey {
                fingerprint: sampler.fingerprint.0,
                scale: sampler.scale,
            },
            arity: 2,
            two_valued: false,
            label: sampler.label.clone(),
            group: String::new(),
            group_kind: GroupKind::Everyone,
        }
    }
}

impl Sampler {
    /// How many counters its urns have in all.
    pub fn counters(&self) -> usize {
        self.sources.iter().map(|source| source.classes).sum()
    }
}

impl Program {
    pub fn has_histograms(&self) -> bool {
        !self.histograms.is_empty()
    }

    /// The registers that are samplers, in order.
    pub fn samplers(&self) -> impl Iterator<Item = (RegisterId, &Sampler)> {
        let registers = self.registers.iter().enumerate();
        registers.filter_map(|(id, register)| Some((RegisterId(id), register.sampler()?)))
    }
}

impl std::ops::Index<RegisterId> for Program {
    type Output = Register;

    fn index(&self, id: RegisterId) -> &Register {
        &self.registers[id.0]
    }
}
