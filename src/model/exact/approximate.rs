//! True values in floating point, with room for their rounding.

use crate::spec::Comparison;

/// The error allowed for in a mean, relative to the size of its values.
pub(super) const MEAN_ERROR: f64 = 1e-12;

/// A number that is within `error` of `value`.
///
/// It lets `0.7 - 0.5` equal a threshold of 0.2, and a difference of equal rates be a divisor of 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Approximate {
    pub value: f64,
    pub error: f64,
}

impl Approximate {
    /// An average of values whose sizes average `size`.
    pub fn computed(value: f64, size: f64) -> Self {
        Self::rounded(value, size * MEAN_ERROR)
    }

    pub fn constant(value: f64) -> Self {
        Self::rounded(value, 0.0)
    }

    /// To 12 significant digits, and 0 if it may be 0.
    pub fn tidied(self) -> f64 {
        if self.may_be_zero() {
            return 0.0;
        }
        format!("{:.11e}", self.value).parse().unwrap_or(self.value)
    }

    pub fn lies_within(self, low: f64, high: f64) -> bool {
        low <= self.value + self.error && self.value - self.error <= high
    }

    /// Numbers that may be equal count as equal.
    pub fn compares(self, comparison: Comparison, other: Self) -> bool {
        let difference = self.plus(other.negated());
        let sign = if difference.may_be_zero() {
            0.0
        } else {
            difference.value
        };
        comparison.holds(sign, 0.0)
    }

    pub fn plus(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }

    pub fn negated(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }

    pub fn abs(self) -> Self {
        Self {
            value: self.value.abs(),
            ..self
        }
    }

    pub fn times(self, other: Self) -> Self {
        let error = self.error * other.largest_size() + other.error * self.value.abs();
        Self::rounded(self.value * other.value, error)
    }

    /// `None` if the divisor may be 0.
    pub fn over(self, divisor: Self) -> Option<Self> {
        let value = self.value / divisor.value;
        let error =
            (self.error + value.abs() * divisor.error) / (divisor.value.abs() - divisor.error);
        (!divisor.may_be_zero()).then(|| Self::rounded(value, error))
    }

    pub fn power(self, exponent: u32) -> Self {
        let exponent = f64::from(exponent);
        let error = self.largest_size().powf(exponent) - self.value.abs().powf(exponent);
        Self::rounded(self.value.powf(exponent), error)
    }

    /// `None` if it is surely negative.
    pub fn root(self) -> Option<Self> {
        let value = if self.may_be_zero() {
            0.0
        } else {
            self.value.sqrt()
        };
        let least = (self.value - self.error).max(0.0).sqrt();
        let error = (self.largest_size().sqrt() - value).max(value - least);
        (!value.is_nan()).then(|| Self::rounded(value, error))
    }

    pub fn min(self, other: Self) -> Self {
        self.negated().max(other.negated()).negated()
    }

    pub fn max(self, other: Self) -> Self {
        let (lower, higher) = if self.value < other.value {
            (self, other)
        } else {
            (other, self)
        };
        let error = higher.error.max(lower.error - (higher.value - lower.value));
        Self { error, ..higher }
    }

    fn rounded(value: f64, error: f64) -> Self {
        let error = error + value.abs() * f64::EPSILON;
        Self { value, error }
    }

    fn may_be_zero(self) -> bool {
        self.value.abs() <= self.error
    }

    fn largest_size(self) -> f64 {
        self.value.abs() + self.error
    }
}
