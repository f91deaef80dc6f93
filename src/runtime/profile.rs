//! What a formula of some means can be, for each share of the evidence that they may use.

use super::bets::Tangent;
use super::bounds::Bounds;
use super::curve::Curve;

/// Into how many equal shares a budget of evidence is cut.
pub const LEVELS: usize = 64;

/// How many tangents are drawn between the estimate and each end.
const INNER_TANGENTS: u32 = 5;

/// Bounds on a formula in which no mean occurs twice.
///
/// A mean is at level k if its evidence is over k shares above its floor, but not over k + 1.
/// The levels of all the means add up to less than [`LEVELS`].
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    /// The k-th holds the formula's value if the levels of its means add up to at most k.
    pub levels: [Bounds; LEVELS],
    /// How many means the formula has.
    means: usize,
    /// How many share the budget. A formula with all of them needs only its last level.
    family: usize,
}

impl Profile {
    /// A constant from `low` to `high`.
    pub const fn new(low: f64, high: f64) -> Self {
        Self {
            levels: [Bounds::new(low, high); LEVELS],
            means: 0,
            family: 0,
        }
    }

    /// One of `family` means that share `budget`.
    pub fn of_mean(curve: &Curve, budget: f64, family: usize) -> Self {
        let mut levels = [curve.summary.scale.limits(); LEVELS];
        if curve.summary.count > 0.0 && budget.is_finite() {
            let (lows, highs) = (
                level_ends(curve, -1.0, budget),
                level_ends(curve, 1.0, budget),
            );
            for (level, (low, high)) in levels.iter_mut().zip(lows.into_iter().zip(highs)) {
                *level = curve.values(Bounds::new(low, high));
            }
        }
        Self {
            levels,
            means: 1,
            family,
        }
    }

    pub fn min(self, other: Self) -> Self {
        self.combine(&other, Bounds::min)
    }

    pub fn max(self, other: Self) -> Self {
        self.combine(&other, Bounds::max)
    }

    pub fn abs(self) -> Self {
        self.map(Bounds::abs)
    }

    pub fn pow(self, exponent: u32) -> Self {
        self.map(|level| level.pow(exponent))
    }

    /// The higher of two less the lower.
    pub fn spread([a, b]: [Self; 2]) -> Self {
        (a - b).abs()
    }

    /// The lower of two over the higher.
    pub fn evenness([a, b]: [Self; 2]) -> Self {
        a.combine(&b, |a, b| Bounds::evenness([a, b]))
    }

    fn map(self, operation: impl Fn(Bounds) -> Bounds) -> Self {
        Self {
            levels: self.levels.map(operation),
            ..self
        }
    }

    /// Tries every way to split each level between the two operands.
    fn combine(&self, other: &Self, operation: impl Fn(Bounds, Bounds) -> Bounds) -> Self {
        if other.means == 0 {
            return self.map(|level| operation(level, other.levels[0]));
        }
        if self.means == 0 {
            return other.map(|level| operation(self.levels[0], level));
        }
        let level = |k: usize| {
            let splits = self
                .levels
                .iter()
                .zip(other.levels.iter().take(k + 1).rev());
            splits.fold(Bounds::EMPTY, |hull, (&a, &b)| hull.hull(operation(a, b)))
        };
        let means = self.means + other.means;
        let levels = if means == self.family {
            [level(LEVELS - 1); LEVELS]
        } else {
            core::array::from_fn(level)
        };
        Self {
            levels,
            means,
            family: self.family,
        }
    }
}

/// For each level, a mean past which the evidence is above it, on the side of that sign.
fn level_ends(curve: &Curve, side: f64, budget: f64) -> [f64; LEVELS] {
    let mean = curve.summary.mean;
    // Multiplied by `side`, so that less is always nearer.
    let mut ends = [f64::INFINITY; LEVELS];
    let mut draw = |tangent: Tangent| {
        if side * tangent.slope > 0.0 {
            let start = side * tangent.crossing(curve.floor);
            let step = side * budget / (LEVELS as f64 * tangent.slope);
            for (shares, end) in (1..).zip(&mut ends) {
                *end = end.min(start + step * f64::from(shares));
            }
        }
    };
    let edge = curve.edge(side, curve.floor + budget, 0.05, &mut draw);
    for i in 1..=INNER_TANGENTS {
        let share = (f64::from(i) + 0.5) / (f64::from(INNER_TANGENTS) + 1.5);
        draw(curve.tangent(mean + share * (edge - mean)));
    }
    ends.map(|end| side * end.min(side * edge).max(side * mean))
}

impl core::ops::Neg for Profile {
    type Output = Self;

    fn neg(self) -> Self {
        self.map(Bounds::neg)
    }
}

impl core::ops::Add for Profile {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(&other, Bounds::add)
    }
}

impl core::ops::Sub for Profile {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(&other, Bounds::sub)
    }
}

impl core::ops::Mul for Profile {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.combine(&other, Bounds::mul)
    }
}

impl core::ops::Div for Profile {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.combine(&other, Bounds::div)
    }
}
