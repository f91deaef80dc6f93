//! The plan. It holds every statistical choice, so that no later pass makes one.

use std::collections::HashMap;
use std::sync::Arc;

use crate::ranks::Ranked;
pub use crate::runtime::Trend;
use crate::runtime::{Bounds, Lookback, Scale};
use crate::spec::{
    Cases, Comparison, ExprId, Exprs, FieldId, Fingerprint, Item, Mean, Schema, Settings, TermId,
};

use super::{Bound, Candidates, Formula};

/// What to count for each event, and how to turn the counts into a report.
#[derive(Clone, Debug)]
pub struct Plan {
    pub schema: Schema,
    pub settings: Settings,
    /// The default seed of the samplers.
    pub seed: u64,
    /// Holds more than the plan uses: start from the tallies and samplers.
    pub exprs: Arc<Exprs>,
    /// The largest arity, at least 1.
    pub window: usize,
    pub tallies: Vec<TallyPlan>,
    /// Empty except for `classic` under `markov`.
    pub samplers: Vec<SamplerPlan>,
    pub histograms: Vec<HistogramPlan>,
    pub ranked: Vec<RankedPlan>,
    /// For each optional field, the tally that counts the events without it.
    pub missing: Vec<(FieldId, TallyId)>,
    /// The tally that counts the events that `where` leaves out.
    pub filtered_out: Option<TallyId>,
    pub quantities: Vec<Quantity>,
    /// The quantity of each of the spec's guards that is about the whole stream.
    pub guards: HashMap<TermId, QuantityId>,
    pub scopes: Vec<Scope>,
    pub measures: Vec<Item<QuantityId>>,
    pub requirements: Vec<Item<Test>>,
    /// What requirements compare, in the spec's words, where those are few.
    pub subjects: HashMap<QuantityId, String>,
    pub candidates: Candidates,
    pub cases: Option<Cases>,
    /// With follow-ups: the plan of the items that read them. This one has the others.
    pub closed: Option<Box<Plan>>,
    /// With sequences: the label of each mean that steps out of a state, and the tally that counts
    /// the cases which end there.
    pub endings: Vec<(String, TallyId)>,
}

/// A position in [`Plan::tallies`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TallyId(pub usize);

/// A position in [`Plan::samplers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SamplerId(pub usize);

/// A position in [`Plan::ranked`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RankedId(pub usize);

/// A position in [`Plan::quantities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct QuantityId(pub usize);

/// A position in [`Plan::scopes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ScopeId(pub usize);

/// The latest part of the stream, which some quantities are about in place of the whole.
#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    /// The window of every `recent` with this span.
    Recent(Lookback),
    /// Whichever stretch gives the verdict on one entry of a requirement.
    Lately {
        claim: Test,
        /// The chance of a wrong verdict, which the starts share.
        delta: f64,
    },
}

/// The registers of one mean, a [`Tally`](crate::runtime::Tally).
///
/// When an event completes `arity` events in a row with no gap, and `condition` holds of them,
/// `value` is added through `scale`.
#[derive(Clone, Debug)]
pub struct TallyPlan {
    pub condition: ExprId,
    /// A truth value (0 or 1) or a number. It lies within `scale` wherever `condition` holds, up to rounding.
    pub value: ExprId,
    pub arity: usize,
    pub scale: Scale,
    /// Whether the value is always at one end of `scale`, so that its sum determines its squares.
    pub two_valued: bool,
    /// Names these sums in a saved state.
    pub fingerprint: Fingerprint,
    /// The mean in the spec's words, such as `P(score >= 5 | Black)`.
    pub label: String,
    /// Whose windows these are, such as `Black`; empty if there is no condition.
    pub group: String,
    pub group_kind: GroupKind,
}

/// How often each value has come, among the events that a tally counts.
#[derive(Clone, Debug)]
pub struct HistogramPlan {
    pub value: ExprId,
    pub counter: TallyId,
    pub limits: Bounds,
    pub fingerprint: Fingerprint,
    /// Such as `the values of pay where Female`.
    pub label: String,
    /// Whose events these are, such as `Female`; empty if there is no condition.
    pub group: String,
    pub group_kind: GroupKind,
}

/// A quantile, a rate cut at one, or `auc`, over positions in [`Plan::histograms`].
#[derive(Clone, Debug)]
pub struct RankedPlan {
    pub statistic: Ranked,
    /// In the spec's words.
    pub label: String,
}

/// What a mean's condition is like, as the spec wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupKind {
    /// There is no condition.
    Everyone,
    /// It contradicts itself or `where`.
    Nobody,
    /// One variant or field.
    Named,
    Described,
}

/// The paper's Algorithm 3 for one division-free expression.
///
/// Each transition out of a source goes into that source's urn. As soon as every urn holds its
/// `draws`, they are drawn without replacement, source by source, and `sample` of them is added to
/// the sampler's own tally. So one event gives at most one sample.
#[derive(Clone, Debug)]
pub struct SamplerPlan {
    pub sources: Vec<Source>,
    /// The inputs of `sample`.
    pub variables: Vec<Variable>,
    /// Computed in plain `f64`; it has only constants, sums, differences, negations and products.
    pub sample: Formula,
    /// The range of a sample, whose width is the paper's σ.
    pub scale: Scale,
    /// Names the registers in a saved state, and separates this sampler's random numbers from others'.
    pub fingerprint: Fingerprint,
    pub label: String,
    /// The expression, if it is a single mean.
    pub only_mean: Option<Mean>,
}

/// A state whose successors a sampler draws.
#[derive(Clone, Debug)]
pub struct Source {
    /// Of a window of two events: whether it leaves this state.
    pub condition: ExprId,
    /// Of the same window: the successor's class, a whole number below `classes`.
    pub class: ExprId,
    pub classes: usize,
    pub draws: usize,
}

/// One occurrence of a transition probability in a sampler's expression.
#[derive(Clone, Debug)]
pub struct Variable {
    pub source: usize,
    pub draw: usize,
    /// Its value for each class that the draw can have.
    pub values: Vec<f64>,
}

/// A number with an estimate and an interval: a measure, or what a requirement compares.
///
/// The interval is the range of `formula` over the box of the parts' intervals, cut to `limits`
/// and widened to hold the estimate, which is itself cut to `limits`.
#[derive(Clone, Debug)]
pub struct Quantity {
    /// There is no estimate if one of `estimate_inputs` has no data or a divisor is 0.
    pub estimate: Formula,
    pub estimate_inputs: Vec<EstimateInput>,
    pub parts: Vec<Part>,
    /// Its inputs are the parts.
    pub formula: Formula,
    /// How `formula` depends on each part. If all are `Once`, plain interval arithmetic is used.
    pub trends: Vec<Trend>,
    /// What the quantity can be; an end may be infinite.
    pub limits: (f64, f64),
    /// Why these parts were chosen, for `explain`.
    pub reason: &'static str,
    /// With one, every mean is over that scope's stretch, and each δ is cut to the stretch's share.
    pub scope: Option<ScopeId>,
    /// For a guard, the name of its candidate. Its estimate is 1 if that passes and otherwise 0,
    /// and its interval runs from 0 to the estimate.
    pub guarded: Option<String>,
}

/// What an estimate is computed from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EstimateInput {
    Mean(Statistic),
    Ranked(RankedId),
    /// The estimate of an earlier quantity.
    Quantity(QuantityId),
}

/// A mean that has registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Statistic {
    Tally(TallyId),
    Sampler(SamplerId),
}

/// An interval that misses with probability at most `delta`.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub bound: Bound,
    pub delta: f64,
}

/// What a requirement states. An unknown operand leaves `All` and `Any` undecided unless another settles them.
#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    /// Decided if the quantity has an estimate and the comparison has one outcome over its interval.
    /// The threshold lies between the two numbers, which are equal or adjacent.
    Compare {
        quantity: QuantityId,
        comparison: Comparison,
        threshold: (f64, f64),
    },
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    /// The whole of a requirement, whose quantities all have this scope.
    Lately(ScopeId, Box<Test>),
}

impl Test {
    /// The distinct quantities that it compares, in order.
    pub fn quantities(&self) -> Vec<QuantityId> {
        let mut quantities = match self {
            Self::Compare { quantity, .. } => vec![*quantity],
            Self::Not(test) | Self::Lately(_, test) => test.quantities(),
            Self::All(tests) | Self::Any(tests) => {
                tests.iter().flat_map(Self::quantities).collect()
            }
        };
        quantities.sort();
        quantities.dedup();
        quantities
    }
}

impl std::ops::Index<TallyId> for Plan {
    type Output = TallyPlan;

    fn index(&self, id: TallyId) -> &TallyPlan {
        &self.tallies[id.0]
    }
}

impl std::ops::Index<QuantityId> for Plan {
    type Output = Quantity;

    fn index(&self, id: QuantityId) -> &Quantity {
        &self.quantities[id.0]
    }
}
