//! The bounds that a part of a quantity can have.

use super::{Formula, QuantityId, RankedId, SamplerId, TallyId, Trend};
use crate::runtime::{Pairing, Scale};

/// The argument behind an interval. Where it has a uniform and a pointwise form,
/// [`Settings::guarantee`] picks one. `docs/bounds.md` proves each.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    /// One mean, by a mixture of bets; uniform.
    Evidence(Sums, Evidence),
    /// One two-valued mean; pointwise.
    ClopperPearson(Sums),
    /// One other mean; pointwise.
    EmpiricalBernstein(Sums),
    /// One mean of windows of a hidden chain, whose past moves the expected future by at most K = `memory`.
    Mixing { sums: Sums, memory: u64 },
    /// One mean of overlapping windows of independent events, each worth 1/arity of its evidence; uniform.
    Interleaved(Sums, Evidence),
    /// A formula of means with disjoint conditions, whose evidence adds; uniform.
    ///
    /// The means are the formula's inputs. If all `trends` are `Once`, its operations are
    /// those of a tree, and lists have at most two operands. Otherwise there are two to four means.
    Joint {
        means: Vec<(Sums, Evidence)>,
        formula: Formula,
        trends: Vec<Trend>,
    },
    /// A weighted sum of two or more independent means; pointwise. The weights are rounded to nearest.
    Linear(Vec<(f64, Sums)>),
    /// The first mean over the second. They are independent and never negative; pointwise.
    Ratio(Sums, Sums),
    /// The highest of some means with disjoint conditions against the lowest, or the first against either.
    Pairs {
        rivals: Rivals,
        listings: Vec<Listing>,
        pairing: Pairing,
    },
    /// The sum of each stratum's share times a weighted sum within it. Each has equally many `terms`.
    Strata {
        shares: Vec<TallyId>,
        terms: Vec<(f64, TallyId)>,
    },
    /// The paper's Algorithm 1 for one average over all complete windows.
    WindowAverage(WindowAverage),
    /// The paper's Algorithm 3.
    Samples(SamplerId),
    /// Hoeffding's inequality for one mean, as `per-variable` uses it.
    Hoeffding(TallyId),
    /// A statistic of histograms.
    Ranked(RankedId),
    /// The outcome of a guard, which is an earlier quantity. It spends none of δ.
    Guard(QuantityId),
    /// The finished interval of a measure, which is an earlier quantity. It spends no more of δ.
    Measure(QuantityId),
    /// The highest or lowest of the quantities that an earlier one reads, apart from some.
    /// Their intervals have spent this part's δ.
    Others {
        extreme: QuantityId,
        is_max: bool,
        without: Vec<QuantityId>,
    },
}

/// Where a mean's sums come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sums {
    Counted(TallyId),
    Derived(Derivation, [TallyId; 2]),
}

/// How a mean's sums follow from two tallies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// The first's windows that the second does not count. In a family its evidence is hedged, so
    /// that it costs a tiny group little.
    Rest,
    /// Their share of the first's windows.
    ShareOfRest,
    /// P(a and b | a or b), from P(b | a) and P(a | b).
    Overlap,
}

/// Which evidence function a mean gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    /// From the count and the sum: for a two-valued mean.
    Bernoulli,
    /// From the sum of squares too, by Fan, Grama and Liu's inequality.
    Variance,
    /// From the squares about fixed centres, which holds under any drift.
    Centred,
    /// The sums are of wx, for an x on `scale`. `cross` has w²x, unless x is 0 or 1.
    Weighted {
        weights: TallyId,
        cross: Option<TallyId>,
        scale: Scale,
    },
}

/// The means that are compared in pairs.
#[derive(Clone, Debug, PartialEq)]
pub enum Rivals {
    /// Uniform.
    WithEvidence(Vec<(Sums, Evidence)>),
    /// Pointwise.
    Independent(Vec<Sums>),
}

/// Whether a mean is a candidate of a `min` or `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Listed,
    /// If this guard passes.
    Guarded(QuantityId),
    /// It is only compared with the candidates.
    Unlisted,
}

/// One of the paper's atomic monitors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WindowAverage {
    pub tally: TallyId,
    /// `true`: the share of windows that the tally counts. `false`: the average of its value
    /// where it counts and 0 elsewhere.
    pub share: bool,
    /// A tally with the same arity and no condition, whose count is the number of complete windows.
    pub windows: TallyId,
    /// The paper's n: how many events the averaged function reads. Once the stream has a gap,
    /// whether a window is kept depends on all its events, and the tally's arity is used instead.
    pub arity: usize,
    /// The range of the averaged function.
    pub limits: (f64, f64),
    /// 9τ, or 1 for independent events.
    pub dependence: f64,
}
