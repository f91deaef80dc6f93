//! What a measure reports, and what that says about a threshold.

use super::bounds::Bounds;
use super::estimate::Estimate;
use super::verdict::Verdict;

/// A measure's estimate, and an interval that holds its true value with the spec's confidence.
#[derive(Clone, Copy, PartialEq)]
#[allow(clippy::manual_non_exhaustive)] // The attribute has no effect within the caller's own crate.
pub struct Interval {
    /// `None` while a mean has no data or a divisor is 0. Otherwise from `low` to `high`.
    pub estimate: Option<f64>,
    /// The lower end, which may be infinite.
    pub low: f64,
    /// The upper end, which may be infinite.
    pub high: f64,
    _private: (),
}

impl Interval {
    /// No estimate, and no bounds.
    pub(crate) const UNKNOWN: Self = Self {
        estimate: None,
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        _private: (),
    };

    /// Cuts both to what the measure can be, and widens the bounds to hold the estimate.
    pub(crate) fn new(estimate: Estimate, bounds: Bounds, limits: Bounds) -> Self {
        // Adding 0 turns a negative zero into the plain one.
        let estimate = estimate
            .value()
            .map(|value| value.max(limits.low).min(limits.high) + 0.0);
        let bounds = bounds
            .cut_to(limits)
            .hull(estimate.map_or(Bounds::EMPTY, Bounds::point));
        Self {
            estimate,
            low: bounds.low + 0.0,
            high: bounds.high + 0.0,
            _private: (),
        }
    }

    /// Bounds that a claim can be tried on. Their lower end stands in for an estimate.
    pub(crate) fn of_range(Bounds { low, high }: Bounds) -> Self {
        Self {
            estimate: Some(low),
            low,
            high,
            _private: (),
        }
    }

    pub(crate) fn bounds(self) -> Bounds {
        Bounds::new(self.low, self.high)
    }

    /// The estimate, to compute another from. It is taken to be right to a few units in the last place.
    pub(crate) fn as_estimate(self) -> Estimate {
        Estimate::near(self.estimate.unwrap_or(f64::NAN))
    }

    /// The ends of a threshold are equal, or are the floats on either side of it.
    pub(crate) fn at_most(self, threshold: Bounds) -> Verdict {
        self.decide(self.high <= threshold.low, self.low > threshold.low)
    }

    pub(crate) fn at_least(self, threshold: Bounds) -> Verdict {
        self.decide(self.low >= threshold.high, self.high < threshold.high)
    }

    pub(crate) fn less(self, threshold: Bounds) -> Verdict {
        self.at_least(threshold).negated()
    }

    pub(crate) fn greater(self, threshold: Bounds) -> Verdict {
        self.at_most(threshold).negated()
    }

    pub(crate) fn equal(self, threshold: Bounds) -> Verdict {
        self.at_most(threshold).and(self.at_least(threshold))
    }

    pub(crate) fn not_equal(self, threshold: Bounds) -> Verdict {
        self.equal(threshold).negated()
    }

    fn decide(self, always: bool, never: bool) -> Verdict {
        match self.estimate {
            Some(_) if always => Verdict::Holds,
            Some(_) if never => Verdict::Violated,
            _ => Verdict::Undecided,
        }
    }
}

impl core::fmt::Debug for Interval {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Interval")
            .field("estimate", &self.estimate)
            .field("low", &self.low)
            .field("high", &self.high)
            .finish()
    }
}

/// Bounds on the highest of some quantities, or else on the lowest.
pub fn extreme_of(is_max: bool, intervals: impl Iterator<Item = Interval>) -> Bounds {
    let join = if is_max { Bounds::max } else { Bounds::min };
    let bounds = intervals.map(Interval::bounds).reduce(join);
    bounds.unwrap_or(Bounds::ALL)
}
