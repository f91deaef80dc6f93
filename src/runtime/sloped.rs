//! Interval arithmetic that also bounds a formula's slope along one input.

use super::bounds::Bounds;

/// A formula over a box of inputs.
#[derive(Clone, Copy, Debug)]
pub struct Sloped {
    pub value: Bounds,
    /// Holds every difference quotient along the chosen input, unless `singular`.
    pub slope: Bounds,
    /// Whether a divisor may be 0 in the box.
    pub singular: bool,
}

impl Sloped {
    /// A constant from `low` to `high`.
    pub const fn new(low: f64, high: f64) -> Self {
        Self {
            value: Bounds::new(low, high),
            slope: Bounds::point(0.0),
            singular: false,
        }
    }

    pub fn min(self, other: Self) -> Self {
        let slope = if self.value.high <= other.value.low {
            self.slope
        } else if other.value.high <= self.value.low {
            other.slope
        } else {
            self.slope.hull(other.slope)
        };
        self.with(other, self.value.min(other.value), || slope)
    }

    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    pub fn abs(self) -> Self {
        Self {
            value: self.value.abs(),
            ..self.max(-self)
        }
    }

    pub fn pow(self, exponent: u32) -> Self {
        let derivative =
            Bounds::point(exponent.into()) * self.value.pow(exponent.saturating_sub(1));
        self.with(self, self.value.pow(exponent), || derivative * self.slope)
    }

    /// Its slope has no bound at 0.
    pub fn root(self) -> Self {
        let value = self.value.root();
        let mut root = self.with(self, value, || self.slope / (value + value));
        root.singular |= self.value.low <= 0.0;
        root
    }

    pub fn is_passed(self) -> bool {
        self.value.is_passed()
    }

    /// The highest less the lowest.
    pub fn spread(operands: impl IntoIterator<Item = Self> + Clone) -> Self {
        let (lowest, highest) = Self::extremes(operands.clone());
        let value = Bounds::spread(operands.into_iter().map(|x| x.value));
        Self {
            value,
            ..highest - lowest
        }
    }

    /// The lowest over the highest. None is negative.
    pub fn evenness(operands: impl IntoIterator<Item = Self> + Clone) -> Self {
        let (lowest, highest) = Self::extremes(operands.clone());
        let value = Bounds::evenness(operands.into_iter().map(|x| x.value));
        Self {
            value,
            ..lowest / highest
        }
    }

    fn extremes(operands: impl IntoIterator<Item = Self>) -> (Self, Self) {
        let mut operands = operands.into_iter();
        let first = operands.next().unwrap_or(Self::new(0.0, 0.0));
        operands.fold((first, first), |(lowest, highest), x| {
            (lowest.min(x), highest.max(x))
        })
    }

    fn slope_of_product(self, other: Self) -> Bounds {
        self.slope * other.value + self.value * other.slope
    }

    /// The result of an operation on this and `other`. Most evaluations are along no input, so
    /// the slope is worked out only if an operand has one.
    #[inline]
    fn with(self, other: Self, value: Bounds, slope: impl FnOnce() -> Bounds) -> Self {
        let flat = Bounds::point(0.0);
        let is_flat = self.slope == flat && other.slope == flat;
        Self {
            value,
            slope: if is_flat { flat } else { slope() },
            singular: self.singular || other.singular,
        }
    }
}

impl core::ops::Neg for Sloped {
    type Output = Self;

    fn neg(self) -> Self {
        self.with(self, -self.value, || -self.slope)
    }
}

impl core::ops::Add for Sloped {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.with(other, self.value + other.value, || self.slope + other.slope)
    }
}

impl core::ops::Sub for Sloped {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.with(other, self.value - other.value, || self.slope - other.slope)
    }
}

impl core::ops::Mul for Sloped {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let slope = || self.slope_of_product(other);
        self.with(other, self.value * other.value, slope)
    }
}

impl core::ops::Div for Sloped {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let value = self.value / divisor.value;
        let slope = || (self.slope - value * divisor.slope) / divisor.value;
        let mut quotient = self.with(divisor, value, slope);
        quotient.singular |= divisor.value.holds(0.0);
        quotient
    }
}
