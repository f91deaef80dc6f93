//! Point estimates, and arithmetic that notices when there is none.

use super::bounds::Bounds;
use super::float::sqrt;
use super::tally::{Scale, Tally};

/// A number computed from the sums. There is none if a mean has no data or a divisor is 0.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// NaN when there is none.
    nearest: f64,
    /// Holds what exact arithmetic would give, so that rounding cannot hide a divisor of 0.
    exact: Bounds,
}

impl Estimate {
    pub const NONE: Self = Self::new(f64::NAN, f64::NEG_INFINITY, f64::INFINITY);

    /// A number from `low` to `high`, best written as `nearest`.
    pub const fn new(nearest: f64, low: f64, high: f64) -> Self {
        Self {
            nearest,
            exact: Bounds::new(low, high),
        }
    }

    /// A value that is right to a few units in the last place, or NaN if there is none.
    pub fn near(value: f64) -> Self {
        if value.is_nan() {
            return Self::NONE;
        }
        let margin = 4.0 * f64::EPSILON * value.abs();
        Self::new(value, value - margin, value + margin)
    }

    pub fn mean(tally: Tally, scale: Scale) -> Self {
        if tally.count == 0 {
            return Self::NONE;
        }
        let nearest = scale.average(tally, tally.count);
        Self {
            nearest,
            exact: scale.around(nearest, 0.0),
        }
    }

    pub fn value(self) -> Option<f64> {
        self.nearest.is_finite().then_some(self.nearest)
    }

    pub fn min(self, other: Self) -> Self {
        let nearer = if self.nearest.is_nan() || self.nearest < other.nearest {
            self
        } else {
            other
        };
        Self {
            nearest: nearer.nearest,
            exact: self.exact.min(other.exact),
        }
    }

    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    pub fn abs(self) -> Self {
        Self {
            nearest: self.nearest.abs(),
            exact: self.exact.abs(),
        }
    }

    pub fn pow(self, exponent: u32) -> Self {
        let mut nearest = if self.nearest.is_nan() { f64::NAN } else { 1.0 };
        let (mut square, mut rest) = (self.nearest, exponent);
        while rest > 0 {
            if rest & 1 == 1 {
                nearest *= square;
            }
            square *= square;
            rest >>= 1;
        }
        Self {
            nearest,
            exact: self.exact.pow(exponent),
        }
    }

    /// There is none for a number that is surely negative.
    pub fn root(self) -> Self {
        if self.nearest.is_nan() || self.exact.high < 0.0 {
            return Self::NONE;
        }
        Self {
            nearest: sqrt(self.nearest.max(0.0)),
            exact: self.exact.root(),
        }
    }

    /// 1 or 0, given the outcomes below, at and above 0. What only rounding parts from 0 is at 0, so a
    /// group of exactly 2% has at least 2%. With no estimate it is 0.
    pub fn by_sign(self, outcomes: [bool; 3]) -> Self {
        let sign = usize::from(self.exact.high >= 0.0) + usize::from(self.exact.low > 0.0);
        let outcome = f64::from(outcomes[sign] && self.value().is_some());
        Self::new(outcome, outcome, outcome)
    }

    pub fn is_passed(self) -> bool {
        self.nearest == 1.0
    }

    /// The highest less the lowest.
    pub fn spread(operands: impl IntoIterator<Item = Self>) -> Self {
        let (lowest, highest) = Self::extremes(operands);
        highest - lowest
    }

    /// The lowest over the highest.
    pub fn evenness(operands: impl IntoIterator<Item = Self>) -> Self {
        let (lowest, highest) = Self::extremes(operands);
        lowest / highest
    }

    fn extremes(operands: impl IntoIterator<Item = Self>) -> (Self, Self) {
        let mut operands = operands.into_iter();
        let first = operands.next().unwrap_or(Self::NONE);
        operands.fold((first, first), |(lowest, highest), next| {
            (lowest.min(next), highest.max(next))
        })
    }
}

impl core::ops::Neg for Estimate {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            nearest: -self.nearest,
            exact: -self.exact,
        }
    }
}

impl core::ops::Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            nearest: self.nearest + other.nearest,
            exact: self.exact + other.exact,
        }
    }
}

impl core::ops::Sub for Estimate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            nearest: self.nearest - other.nearest,
            exact: self.exact - other.exact,
        }
    }
}

impl core::ops::Mul for Estimate {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            nearest: self.nearest * other.nearest,
            exact: self.exact * other.exact,
        }
    }
}

impl core::ops::Div for Estimate {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        if divisor.exact.holds(0.0) {
            return Self::NONE;
        }
        Self {
            nearest: self.nearest / divisor.nearest,
            exact: self.exact / divisor.exact,
        }
    }
}
