//! The runtime's call for each bound.

use std::collections::HashSet;

use super::quantities::if_any_repeats;
use super::{CurveOf, RegisterId, Sums};
use crate::plan::{
    self, Bound, Evidence, Formula, Listing, Part, Plan, QuantityId, RankedId, Statistic, Trend,
};
use crate::ranks::RateBound;
use crate::runtime::{
    Bounds, Interval, Pairing, Scale, Tally, Term, Verdict, Windows, bernoulli_evidence,
    centred_evidence, clopper_pearson, empirical_bernstein, hoeffding_pointwise, hoeffding_uniform,
    mixing_pointwise, mixing_uniform, stitched, strata_pointwise, strata_uniform,
    variance_evidence,
};
use crate::spec::{Comparison, Guarantee};

/// A function of the runtime. `emit` prints its path and `interpret` runs it, so they cannot differ.
#[derive(Clone, Copy, Debug)]
pub struct Function<Signature> {
    pub path: &'static str,
    pub run: Signature,
}

type OfStrata = fn(&[Tally], &mut [Term], f64) -> Bounds;
type OfChain = fn(Tally, Scale, u64, u64, f64) -> Bounds;
type OfWindows = fn(Windows, Tally, Scale, Bounds, f64) -> Bounds;

macro_rules! function {
    ($path:path) => {
        Function {
            path: stringify!($path),
            run: $path as _,
        }
    };
}

pub(super) use function;

/// Gives the bounds of one part. Each `delta` is the chance that they miss.
#[derive(Debug)]
pub enum Call {
    /// `function(tally, scale, delta)`
    OfMean {
        function: Function<fn(Tally, Scale, f64) -> Bounds>,
        sums: Sums,
        delta: f64,
    },
    /// `curve.interval(delta)`
    OfCurve {
        curve: CurveOf,
        delta: f64,
    },
    /// `function(tally, scale, positions, memory, delta)`, with the positions at which a window ends.
    Mixing {
        function: Function<OfChain>,
        sums: Sums,
        memory: u64,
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
    /// `linear(terms, delta)`, with a weight for each mean.
    Linear {
        terms: Vec<(f64, Sums)>,
        delta: f64,
    },
    /// `ratio(dividend, divisor, delta)`
    Ratio {
        terms: [Sums; 2],
        delta: f64,
    },
    Pairs(PairsCall),
    /// `function(shares, terms, delta)`
    Strata {
        function: Function<OfStrata>,
        shares: Vec<RegisterId>,
        terms: Vec<(f64, Sums)>,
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

/// `pairs_uniform(rivals, pairing, delta)`, or `pairs_pointwise`.
#[derive(Debug)]
pub struct PairsCall {
    pub rivals: Rivals,
    pub listings: Vec<Listing>,
    pub pairing: Pairing,
    pub delta: f64,
}

/// The means that are compared in pairs.
#[derive(Debug)]
pub enum Rivals {
    Curves(Vec<CurveOf>),
    Terms(Vec<Sums>),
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
        let (sums, curve) = (|it| Sums::new(plan, it), |it| CurveOf::new(plan, it));
        let one = |function, sums| Self::OfMean {
            function,
            sums,
            delta,
        };
        match part.bound {
            Bound::Evidence(id, Evidence::Bernoulli) => {
                one(function!(bernoulli_evidence), sums(id))
            }
            Bound::Evidence(id, Evidence::Variance) => one(function!(variance_evidence), sums(id)),
            Bound::Evidence(id, Evidence::Centred) => one(function!(centred_evidence), sums(id)),
            Bound::Evidence(id, evidence @ Evidence::Weighted { .. }) => Self::OfCurve {
                curve: curve((id, evidence)),
                delta,
            },
            Bound::ClopperPearson(id) => one(function!(clopper_pearson), sums(id)),
            Bound::EmpiricalBernstein(id) => one(function!(empirical_bernstein), sums(id)),
            Bound::Hoeffding(id) => one(
                if is_uniform {
                    function!(hoeffding_uniform)
                } else {
                    function!(hoeffding_pointwise)
                },
                Sums::Counted(id.into()),
            ),
            Bound::Samples(id) => one(
                if is_uniform {
                    function!(stitched)
                } else {
                    function!(hoeffding_pointwise)
                },
                Sums::Counted(RegisterId::of(plan, Statistic::Sampler(id))),
            ),
            Bound::Mixing { sums: id, memory } => Self::Mixing {
                function: if is_uniform {
                    function!(mixing_uniform)
                } else {
                    function!(mixing_pointwise)
                },
                sums: sums(id),
                memory,
                delta,
            },
            Bound::Interleaved(id, evidence) => Self::Interleaved {
                curve: curve((id, evidence)),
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
                curves: means
                    .iter()
                    .map(|&it| CurveOf::in_family(plan, it))
                    .collect(),
                formula: formula.clone(),
                trends: if_any_repeats(trends),
                delta,
            },
            Bound::Linear(ref terms) => Self::Linear {
                terms: terms
                    .iter()
                    .map(|&(weight, id)| (weight, sums(id)))
                    .collect(),
                delta,
            },
            Bound::Ratio(dividend, divisor) => Self::Ratio {
                terms: [dividend, divisor].map(sums),
                delta,
            },
            Bound::Pairs {
                ref rivals,
                ref listings,
                pairing,
            } => Self::Pairs(PairsCall {
                rivals: match rivals {
                    plan::Rivals::WithEvidence(all) => {
                        Rivals::Curves(all.iter().copied().map(curve).collect())
                    }
                    plan::Rivals::Independent(all) => {
                        Rivals::Terms(all.iter().copied().map(sums).collect())
                    }
                },
                listings: listings.clone(),
                pairing,
                delta,
            }),
            Bound::Strata {
                ref shares,
                ref terms,
            } => Self::Strata {
                function: if is_uniform {
                    function!(strata_uniform)
                } else {
                    function!(strata_pointwise)
                },
                shares: shares.iter().copied().map(RegisterId::from).collect(),
                terms: (terms.iter())
                    .map(|&(weight, id)| (weight, Sums::Counted(id.into())))
                    .collect(),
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

    /// The distinct registers that it reads itself.
    pub fn registers(&self) -> Vec<RegisterId> {
        let of_terms =
            |terms: &[(f64, Sums)]| Vec::from_iter(terms.iter().flat_map(|it| it.1.registers()));
        let mut registers = match self {
            Self::OfMean { sums, .. } | Self::Mixing { sums, .. } => sums.registers(),
            Self::OfCurve { curve, .. } | Self::Interleaved { curve, .. } => curve.registers(),
            Self::WindowAverage(average) => return vec![average.register, average.windows],
            Self::Joint { curves, .. } => curves.iter().flat_map(|it| it.registers()).collect(),
            Self::Linear { terms, .. } => of_terms(terms),
            Self::Ratio { terms, .. } => terms.iter().flat_map(|it| it.registers()).collect(),
            Self::Pairs(pairs) => (0..pairs.listings.len())
                .flat_map(|it| pairs.registers_of(it))
                .collect(),
            Self::Strata { shares, terms, .. } => [shares.clone(), of_terms(terms)].concat(),
            Self::Ranked { .. } | Self::Finished(_) | Self::Others { .. } => Vec::new(),
        };
        let mut seen = HashSet::new();
        registers.retain(|&id| seen.insert(id));
        registers
    }
}

impl PairsCall {
    pub fn registers_of(&self, group: usize) -> Vec<RegisterId> {
        match &self.rivals {
            Rivals::Curves(curves) => curves[group].registers(),
            Rivals::Terms(terms) => terms[group].registers(),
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
