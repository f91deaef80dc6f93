//! Interval arithmetic, rounded outwards.

use super::float::{mul_add, sqrt};
use super::round::{add_down, divide_down, multiply_down};

/// The numbers from `low` to `high`. An end may be infinite, but is never NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// Holds nothing: where a [`Self::hull`] of several starts.
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// `high` for a positive `side`, and `low` for a negative one.
    pub fn end(self, side: f64) -> f64 {
        if side > 0.0 { self.high } else { self.low }
    }

    /// The least bounds that hold both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The part within `limits`, or the nearer limit if there is none.
    pub fn cut_to(self, limits: Self) -> Self {
        Self::new(
            self.low.max(limits.low).min(limits.high),
            self.high.min(limits.high).max(limits.low),
        )
    }

    /// With `margin` more at each end.
    pub fn widened(self, margin: f64) -> Self {
        self + Self::new(-margin, margin)
    }

    pub fn min(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.min(other.high))
    }

    pub fn max(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.max(other.high))
    }

    pub fn abs(self) -> Self {
        self.max(-self).max(Self::point(0.0))
    }

    pub fn pow(self, exponent: u32) -> Self {
        let base = if exponent & 1 == 0 { self.abs() } else { self };
        let power = |end: f64| {
            let (mut result, mut square, mut rest) = (Self::point(1.0), Self::point(end), exponent);
            while rest > 0 {
                if rest & 1 == 1 {
                    result = result * square;
                }
                square = square * square;
                rest >>= 1;
            }
            result
        };
        Self::new(power(base.low).low, power(base.high).high)
    }

    /// The square roots of those that are not negative.
    pub fn root(self) -> Self {
        let end = |square: f64, step: fn(f64) -> f64| match sqrt(square.max(0.0)) {
            root if root == 0.0 || (root > 1e-145 && mul_add(root, root, -square) == 0.0) => root,
            root => step(root),
        };
        Self::new(end(self.low, f64::next_down), end(self.high, f64::next_up))
    }

    /// The bounds of a guard reach 1 just if it passes.
    pub fn is_passed(self) -> bool {
        self.high == 1.0
    }

    /// The exact range of the highest of some numbers less the lowest.
    pub fn spread(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = operands.into_iter();
        let mut lowest = operands.next().unwrap_or(Self::ALL);
        let (mut highest, mut widest) = (lowest, 0.0_f64);
        for next in operands {
            // The two extremes are different operands, so each meets only the earlier ones.
            widest = widest.max((next - lowest).high).max((highest - next).high);
            (lowest, highest) = (lowest.min(next), highest.max(next));
        }
        Self::new((highest - lowest).low.max(0.0), widest)
    }

    /// The exact range of the lowest of some numbers over the highest. None is negative.
    pub fn evenness(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = operands.into_iter().map(|x| x.max(Self::point(0.0)));
        let mut lowest = operands.next().unwrap_or(Self::ALL);
        let (mut highest, mut least) = (lowest, 1.0_f64);
        for next in operands {
            least = least
                .min(divide_down(next.low, highest.high))
                .min(divide_down(lowest.low, next.high));
            (lowest, highest) = (lowest.min(next), highest.max(next));
        }
        Self::new(least, (lowest / highest).high.min(1.0))
    }
}

impl core::ops::Neg for Bounds {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl core::ops::Add for Bounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(
            add_down(self.low, other.low),
            -add_down(-self.high, -other.high),
        )
    }
}

impl core::ops::Sub for Bounds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(
            add_down(self.low, -other.high),
            -add_down(-self.high, other.low),
        )
    }
}

impl core::ops::Mul for Bounds {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.low >= 0.0 && other.low >= 0.0 {
            let high = -multiply_down(-self.high, other.high);
            return Self::new(multiply_down(self.low, other.low), high);
        }
        let least = |x: Self| {
            let times =
                |end: f64| multiply_down(end, if end < 0.0 { other.high } else { other.low });
            times(x.low).min(times(x.high))
        };
        Self::new(least(self), -least(-self))
    }
}

/// Holds every quotient whose divisor is not 0, so a divisor that ends at 0 opens one side only.
impl core::ops::Div for Bounds {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let (dividend, divisor) = if divisor.low < 0.0 {
            (-self, -divisor)
        } else {
            (self, divisor)
        };
        if divisor.low < 0.0 || divisor.high == 0.0 {
            return Self::ALL;
        }
        let least = |end: f64| divide_down(end, if end < 0.0 { divisor.low } else { divisor.high });
        Self::new(least(dividend.low), -least(-dividend.high))
    }
}
