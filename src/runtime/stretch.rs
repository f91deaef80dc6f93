//! The events from some start on.

use super::float::{ln, ln_1p};

/// The share of δ for start `i`. Start 0 gets a half, and all later ones add up to the other half.
pub fn start_share(i: u64) -> f64 {
    if i == 0 {
        return 0.5;
    }
    // (ln 2 / 2)(1/ln(i + 1) − 1/ln(i + 2)), without the cancellation, and rounded down.
    let next = i as f64 + 1.0;
    let share = 0.5 * core::f64::consts::LN_2 * ln_1p(1.0 / next) / (ln(next) * ln(next + 1.0));
    share * (1.0 - 1e-12)
}
