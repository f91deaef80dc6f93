//! Intervals as text. Their ends are only ever rounded outwards.

use super::interval::Interval;

/// The highest number with so many decimals that is at most `value`. A value with too many digits
/// for that to be exact is left as it is.
pub fn decimals_below(value: f64, decimals: usize) -> f64 {
    let unit = power_of_ten(decimals);
    if (value * unit).abs() >= 9e15 || !unit.is_finite() || value.is_nan() {
        return value;
    }
    // The product is rounded, so the true number of units can be one more or one less.
    let units = (value * unit) as i64;
    let candidates = [1, 0, -1, -2].map(|more| (units + more) as f64 / unit);
    candidates
        .into_iter()
        .find(|&near| near <= value)
        .unwrap_or(value)
}

/// The mirror image of `decimals_below`.
pub fn decimals_above(value: f64, decimals: usize) -> f64 {
    0.0 - decimals_below(-value, decimals)
}

fn power_of_ten(exponent: usize) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * 10.0)
}

/// Writes `0.2402 in [0.2047, 0.2757]`, with the ends rounded outwards. Without a precision it
/// shows four decimals, or more for a narrow interval.
impl core::fmt::Display for Interval {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let shows_width =
            |decimals: &usize| (self.high - self.low) * power_of_ten(*decimals) >= 10.0;
        let decimals = f.precision().or((4..=15).find(shows_width)).unwrap_or(4);
        match self.estimate {
            Some(estimate) => write!(f, "{estimate:.decimals$}")?,
            None => f.write_str("unknown")?,
        }
        let (low, high) = (
            decimals_below(self.low, decimals),
            decimals_above(self.high, decimals),
        );
        write!(f, " in [{low:.decimals$}, {high:.decimals$}]")
    }
}
