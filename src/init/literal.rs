//! Numbers as a spec writes them.

use super::stats::Numbers;

/// Ranges of whole numbers up to this wide are left as they are, since they are often scales.
const NARROW: f64 = 20.0;

pub fn number(number: f64) -> String {
    if number == 0.0 || (1e-6..1e16).contains(&number.abs()) {
        (number + 0.0).to_string()
    } else {
        format!("{number:e}")
    }
}

/// A range with round ends that holds the numbers, and more than one value.
pub fn range(numbers: &Numbers) -> (f64, f64) {
    let (low, high) = match (numbers.low, numbers.high) {
        (0.0, 0.0) => (0.0, 1.0),
        (low, high) if low == high => (low.min(0.0), high.max(0.0)),
        ends => ends,
    };
    if numbers.are_whole && high - low <= NARROW {
        return (low, high);
    }
    let exponent = (high - low).log10().floor() as i32;
    (-round_up(-low, exponent), round_up(high, exponent))
}

/// A round number near the mean that parts a range in two.
pub fn threshold(numbers: &Numbers, (low, high): (f64, f64)) -> f64 {
    let exponent = (high - low).log10().floor() as i32 - 1;
    let near = round_up(
        numbers.mean,
        if numbers.are_whole {
            exponent.max(0)
        } else {
            exponent
        },
    );
    if low < near && near <= high {
        near
    } else {
        high
    }
}

/// The next multiple of a power of ten, or else the number itself.
fn round_up(number: f64, exponent: i32) -> f64 {
    let steps = (number / 10_f64.powi(exponent)).ceil();
    let multiples = [steps - 1.0, steps, steps + 1.0]
        .into_iter()
        .filter_map(|steps| format!("{steps}e{exponent}").parse().ok());
    multiples
        .filter(|multiple: &f64| multiple.is_finite())
        .find(|&multiple| multiple >= number)
        .unwrap_or(number)
}
