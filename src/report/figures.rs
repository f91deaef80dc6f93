//! Numbers as people read them. An interval's ends are only ever rounded outwards.

use crate::runtime::{Interval, decimals_above, decimals_below};

/// An estimate and its ends, with the same number of decimals.
#[derive(Debug, PartialEq, Eq)]
pub struct Figures {
    /// `-` if there is none.
    pub estimate: String,
    pub low: String,
    pub high: String,
}

/// Beyond this many digits a double has nothing more to show.
const MAX_DIGITS: i32 = 15;

impl Figures {
    pub fn new(interval: &Interval) -> Self {
        Self::of(interval.estimate, interval.low, interval.high)
    }

    /// Five digits in all, or more if the interval's width needs them to show two of its own.
    pub fn of(estimate: Option<f64>, low: f64, high: f64) -> Self {
        let values = [estimate.unwrap_or(0.0), low, high];
        let sizes = values.into_iter().filter(|x| x.is_finite()).map(f64::abs);
        let largest = exponent(sizes.fold(1.0, f64::max));
        let width = high - low;
        let for_width = if width.is_normal() {
            1 - exponent(width)
        } else {
            0
        };
        let decimals = (4 - largest).max(for_width).max(0);
        let write = |value: f64, direction| {
            let is_too_long = largest + decimals > MAX_DIGITS;
            if value.is_finite() && is_too_long && width > 1e-3 * value.abs() {
                significant(value, direction)
            } else if value.is_infinite() || is_too_long {
                exact(value)
            } else {
                fixed(value, decimals as usize, direction)
            }
        };
        Self {
            estimate: estimate.map_or("-".to_owned(), |x| write(x, 0)),
            low: write(low, -1),
            high: write(high, 1),
        }
    }

    /// Such as `[0.2047, 0.2758]`.
    pub fn range(&self) -> String {
        format!("[{}, {}]", self.low, self.high)
    }
}

/// An estimate that has no interval.
pub fn estimate(estimate: Option<f64>) -> String {
    let value = estimate.unwrap_or(0.0);
    Figures::of(estimate, value, value).estimate
}

/// The shortest text that reads back as the same number.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-5..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A constant of the spec, to at most six significant digits.
pub fn constant(value: f64) -> String {
    significant(value, 0)
}

/// `0.999` as `99.9%`. Multiplying by 100 would give 99.89999….
pub fn percent(share: f64) -> String {
    let shifted = format!("{share}e2").parse().unwrap_or(share * 100.0);
    format!("{shifted}%")
}

fn exponent(value: f64) -> i32 {
    value.log10().floor() as i32
}

/// Six significant digits, rounded as by [`fixed`].
fn significant(value: f64, direction: i128) -> String {
    let nearest = format!("{value:.5e}");
    let rounded = || {
        let (digits, power) = nearest.split_once('e')?;
        let mut units: i128 = digits.replace('.', "").parse().ok()?;
        if (nearest.parse::<f64>().ok()? - value) * (direction as f64) < 0.0 {
            units += direction;
        }
        format!("{units}e{}", power.parse::<i32>().ok()? - 5)
            .parse()
            .ok()
    };
    exact(rounded().unwrap_or(value))
}

/// Rounds down if `direction` is -1, up if it is 1, and to the nearest if it is 0.
fn fixed(value: f64, decimals: usize, direction: i128) -> String {
    let rounded = match direction {
        0 => value,
        1.. => decimals_above(value, decimals),
        _ => decimals_below(value, decimals),
    };
    let text = format!("{rounded:.decimals$}");
    let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
    text.trim_start_matches(|sign| is_zero && sign == '-')
        .to_owned()
}
