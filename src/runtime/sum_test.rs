//! Tests how far a weighted sum can be from its estimate, at the variance that it would have there.

use super::bernstein::positive_root;
use super::bounds::Bounds;
use super::term::Term;

/// Widens a deviation by far more than the rounding of the sums behind it.
const DEVIATION_MARGIN: f64 = 1.000_001;

/// What bounds a sum's deviation t, given its variance V.
#[derive(Clone, Copy, Debug)]
pub enum Inequality {
    /// t² ≤ this × (V + bt/3), where b is the most that one value moves the sum.
    Bernstein(f64),
    /// t ≤ this × √V, plus the terms' lags. For rates alone.
    Normal(f64),
}

/// The test on one side of the estimate, as (t − lag)² ≤ rate × (V + skew × t).
pub struct SumTest<'a> {
    terms: &'a [Term],
    /// The most that one value moves the sum, with the side's sign. Distances are in this unit,
    /// so that their squares stay finite.
    unit: f64,
    rate: f64,
    skew: f64,
    lag: f64,
}

impl<'a> SumTest<'a> {
    /// For true sums on the side of the estimate that has the sign of `side`.
    pub fn new(terms: &'a [Term], inequality: Inequality, side: f64) -> Self {
        let step = |term: &Term| term.lever().abs() / term.summary.count;
        let unit = side * terms.iter().map(step).fold(f64::MIN_POSITIVE, f64::max);
        let (rate, skew, lag) = match inequality {
            Inequality::Bernstein(rate) => (rate, 1.0 / 3.0, 0.0),
            Inequality::Normal(z) => (z * z, 0.0, terms.iter().map(|term| term.lag(unit)).sum()),
        };
        Self {
            terms,
            unit,
            rate,
            skew,
            lag,
        }
    }

    /// How far the true sum can be from its estimate.
    pub fn deviation(&self) -> f64 {
        let mut least = f64::INFINITY;
        self.search_prices(Bounds::new(-1.0, 1.0), 24, |price, base| {
            let deviation = self.largest(base, price);
            least = least.min(deviation);
            deviation
        });
        (Bounds::point(least) * Bounds::point(self.unit.abs())).high
    }

    /// The same at the largest variance that the means' bounds allow. It is at most the sum of its terms' own.
    pub fn loose_deviation(&self) -> f64 {
        let variances = self
            .terms
            .iter()
            .map(|it| it.best_response(self.unit, 0.0).0);
        (Bounds::point(self.largest(variances.sum(), 0.0)) * Bounds::point(self.unit.abs())).high
    }

    /// Whether a deviation of `gap` is too large for every true sum that far off, or farther.
    pub fn rejects_from(&self, gap: f64) -> bool {
        let gap = gap / self.unit.abs();
        let mut variance = f64::INFINITY;
        // Only a price that is not positive bounds the variance at all the larger shifts too.
        self.search_prices(Bounds::new(-1.0, 0.0), 12, |price, base| {
            variance = variance.min(base + price * gap);
            gap
        });
        gap > self.largest(variance, 0.0)
    }

    /// The largest t that passes, if the variance is at most `base` + `price` × t.
    fn largest(&self, base: f64, price: f64) -> f64 {
        let linear = self.rate * (price + self.skew);
        DEVIATION_MARGIN * (self.lag + positive_root(linear, self.rate * base + linear * self.lag))
    }

    /// Lagrange's bound: at any price, a sum shifted by t has a variance of at most base + price × t.
    /// `visit(price, base)` returns the shift that matters, and the price is bisected towards it.
    fn search_prices(
        &self,
        mut prices: Bounds,
        rounds: u32,
        mut visit: impl FnMut(f64, f64) -> f64,
    ) {
        let mut price = 0.0;
        for _ in 0..rounds {
            let (base, shift) = self.terms.iter().fold((0.0, 0.0), |(base, shift), term| {
                let response = term.best_response(self.unit, price);
                (base + response.0, shift + response.1)
            });
            if visit(price, base) < shift {
                prices.low = price
            } else {
                prices.high = price
            }
            price = 0.5 * (prices.low + prices.high);
        }
    }
}
