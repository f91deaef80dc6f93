//! Weighted averages whose error does not grow with the number of terms.

use super::Approximate;

/// A weighted average in the making.
#[derive(Clone, Copy, Debug, Default)]
pub struct Average {
    weights: KahanSum,
    values: KahanSum,
    sizes: f64,
}

impl Average {
    pub fn add(&mut self, weight: f64, value: f64) {
        self.weights.add(weight);
        self.values.add(weight * value);
        self.sizes += weight * value.abs();
    }

    pub fn weight(self) -> f64 {
        self.weights.total
    }

    /// `None` while nothing has been added.
    pub fn value(self) -> Option<Approximate> {
        let weight = self.weight();
        (weight > 0.0)
            .then(|| Approximate::computed(self.values.total / weight, self.sizes / weight))
    }
}

/// Kahan's compensated sum.
#[derive(Clone, Copy, Debug, Default)]
struct KahanSum {
    total: f64,
    excess: f64,
}

impl KahanSum {
    fn add(&mut self, term: f64) {
        let (before, term) = (self.total, term - self.excess);
        self.total += term;
        self.excess = (self.total - before) - term;
    }
}
