//! The runtime's call for each bound.

use super::RegisterId;
use super::quantities::if_any_repeats;
use crate::plan::{
    self, Bound, Evidence, Formula, Part, Plan, QuantityId, RankedId, Statistic, TallyId, Trend,
};
use crate::ranks::RateBound;
use crate::runtime::{
    Bounds, Curve, Interval, Scale, Tally, Verdict, Windows, bernoulli_evidence, blocks_pointwise,
    blocks_uniform, clopper_pearson, empirical_bernstein, hoeffding_pointwise, hoeffding_uniform,
    stitched, variance_evidence,
};
use crate::spec::{Comparison, Guarantee};

/// A function of the runtime. `emit` prints its path and `interpret` runs it, so they cannot differ.
#[derive(Clone, Copy, Debug)]
pub struct Function<Signature> {
    pub path: &'static str,
    pub run: Signature,
}

type OfBlocks = fn(Tally, Scale, u64, u64, f64) -> Bounds;
type OfWindows = fn(Windows, Tally, Scale, Bounds, f64) -> Bounds;

macro_rules! function {
    ($path:path) => {
        Function {
            path: stringify!($path),
            run: $path as _,
        }
    };
}

/// Gives the bounds of one part. Each `delta` is the chance that they miss.
#[derive(Debug)]
pub enum Call {
    /// `function(tally, scale, delta)`
    OfRegister {
        function: Function<fn(Tally, Scale, f64) -> Bounds>,
        register: RegisterId,
        delta: f64,
    },
    /// `function(tally, scale, positions, block, delta)`, with the positions at which a window ends.
    Blocks {
        function: Function<OfBlocks>,
        register: RegisterId,
        block: u64,
        delta: f64,
    },
    /// `interleaved(curve, arity, delta)`
    Interleaved {
        curve: CurveOf,
        delta: f64,
    },
    WindowAverage(AverageCall),
    /// `joint(curves, delta, formula)`, or with `trends` `joint_repeated`.
    Joint {
        curves: Vec<CurveOf>,
        formula: Formula,
        trends: Option<Vec<Trend>>,
        delta: f64,
    },
    /// `linear(terms, delta)`, with a weight for each register.
    Linear {
        terms: Vec<(f64, RegisterId)>,
        delta: f64,
    },
    /// `ratio(dividend, divisor, delta)`
    Ratio {
        terms: [RegisterId; 2],
        delta: f64,
    },
    /// `statistic.bounds_from(ranks, Confidence { rate, is_uniform, delta })`
    Ranked {
        statistic: RankedId,
        rate: Function<RateBound>,
        is_uniform: bool,
        delta: f64,
    },
    /// The bounds of an earlier quantity.
    Finished(QuantityId),
    /// `extreme_of(is_max, intervals)`, for the members of an earlier quantity apart from some.
    Others {
        extreme: QuantityId,
        is_max: bool,
        without: Vec<QuantityId>,
    },
}

/// `function(tally, scale)`: the evidence of one register.
#[derive(Clone, Copy, Debug)]
pub struct CurveOf {
    pub function: Function<fn(Tally, Scale) -> Curve>,
    pub register: RegisterId,
}

/// `function(windows, tally, scale, limits, delta)`
#[derive(Clone, Copy, Debug)]
pub struct AverageCall {
    pub function: Function<OfWindows>,
    pub register: RegisterId,
    /// Whether each window that the register counts is taken as 1, in place of its value.
    pub is_share: bool,
    /// Counts all complete windows.
    pub windows: RegisterId,
    /// How many events of a window the averaged function reads.
    pub read: usize,
    pub dependence: f64,
    pub limits: Bounds,
    pub delta: f64,
}

impl Call {
    pub(super) fn new(plan: &Plan, part: &Part) -> Self {
        let (delta, is_uniform) = (part.delta, plan.settings.guarantee == Guarantee::Uniform);
        let one = |function, register| Self::OfRegister {
            function,
            register,
            delta,
        };
        match part.bound {
            Bound::Evidence(id, Evidence::Bernoulli) => {
                one(function!(bernoulli_evidence), id.into())
            }
            Bound::Evidence(id, Evidence::Variance) => one(function!(variance_evidence), id.into()),
            Bound::ClopperPearson(id) => one(function!(clopper_pearson), id.into()),
            Bound::EmpiricalBernstein(id) => one(function!(empirical_bernstein), id.into()),
            Bound::Hoeffding(id) if is_uniform => one(function!(hoeffding_uniform), id.into()),
            Bound::Hoeffding(id) => one(function!(hoeffding_pointwise), id.into()),
            Bound::Samples(id) => one(
                if is_uniform {
                    function!(stitched)
                } else {
                    function!(hoeffding_pointwise)
                },
                RegisterId::of(plan, Statistic::Sampler(id)),
            ),
            Bound::Blocks { tally, block } => Self::Blocks {
                function: if is_uniform {
                    function!(blocks_uniform)
                } else {
                    function!(blocks_pointwise)
                },
                register: tally.into(),
                block,
                delta,
            },
            Bound::Interleaved(id, evidence) => Self::Interleaved {
                curve: CurveOf::new(&(id, evidence)),
                delta,
            },
            Bound::WindowAverage(average) => {
                Self::WindowAverage(AverageCall::new(average, is_uniform, delta))
            }
            Bound::Joint {
                ref means,
                ref formula,
                ref trends,
            } => Self::Joint {
                curves: means.iter().map(CurveOf::new).collect(),
                formula: formula.clone(),
                trends: if_any_repeats(trends),
                delta,
            },
            Bound::Linear(ref terms) => Self::Linear {
                terms: terms
                    .iter()
                    .map(|&(weight, id)| (weight, id.into()))
                    .collect(),
                delta,
            },
            Bound::Ratio(dividend, divisor) => Self::Ratio {
                terms: [dividend.into(), divisor.into()],
                delta,
            },
            Bound::Ranked(statistic) => Self::Ranked {
                statistic,
                rate: if is_uniform {
                    function!(bernoulli_evidence)
                } else {
                    function!(clopper_pearson)
                },
                is_uniform,
                delta,
            },
            Bound::Measure(id) | Bound::Guard(id) => Self::Finished(id),
            Bound::Others {
                extreme,
                is_max,
                ref without,
            } => Self::Others {
                extreme,
                is_max,
                without: without.clone(),
            },
        }
    }

    /// The registers that it reads itself.
    pub fn registers(&self) -> Vec<RegisterId> {
        match self {
            Self::OfRegister { register, .. } | Self::Blocks { register, .. } => vec![*register],
            Self::Interleaved { curve, .. } => vec![curve.register],
            Self::WindowAverage(average) => vec![average.register, average.windows],
            Self::Joint { curves, .. } => curves.iter().map(|curve| curve.register).collect(),
            Self::Linear { terms, .. } => terms.iter().map(|term| term.1).collect(),
            Self::Ratio { terms, .. } => terms.to_vec(),
            Self::Ranked { .. } | Self::Finished(_) | Self::Others { .. } => Vec::new(),
        }
    }
}

impl CurveOf {
    fn new(&(id, evidence): &(TallyId, Evidence)) -> Self {
        let function = match evidence {
            Evidence::Bernoulli => function!(Curve::bernoulli),
            Evidence::Variance => function!(Curve::variance),
        };
        Self {
            function,
            register: id.into(),
        }
    }
}

impl AverageCall {
    fn new(average: plan::WindowAverage, is_uniform: bool, delta: f64) -> Self {
        Self {
            function: if is_uniform {
                function!(Windows::uniform)
            } else {
                function!(Windows::pointwise)
            },
            register: average.tally.into(),
            is_share: average.share,
            windows: average.windows.into(),
            read: average.arity,
            dependence: average.dependence,
            limits: Bounds::new(average.limits.0, average.limits.1),
            delta,
        }
    }
}

/// `function(interval, threshold)`: the verdict on one comparison.
pub fn comparing(comparison: Comparison) -> Function<fn(Interval, Bounds) -> Verdict> {
    match comparison {
        Comparison::Equal => function!(Interval::equal),
        Comparison::NotEqual => function!(Interval::not_equal),
        Comparison::Less => function!(Interval::less),
        Comparison::AtMost => function!(Interval::at_most),
        Comparison::Greater => function!(Interval::greater),
        Comparison::AtLeast => function!(Interval::at_least),
    }
}
