//! The evidence against a weighted mean, in the form of that against a plain mean of Σw values.

use super::curve::Curve;
use super::round::ROUNDING;
use super::summary::Summary;
use super::tally::{Scale, Tally};
use super::variance::Squares;

/// More than a value moves when it is cut to whole units, as a share of its range's largest magnitude.
const CUT_SHARE: f64 = f64::EPSILON / 64.0;

/// For values x on `scale` and weights w: `total` is of wx, `weights` of w and `cross` of w²x.
/// With no `cross`, every x is 0 or 1.
pub fn weighted_curve(
    total: (Tally, Scale),
    weights: (Tally, Scale),
    cross: Option<(Tally, Scale)>,
    scale: Scale,
) -> Curve {
    let (limits, count) = (scale.limits(), weights.0.count as f64);
    // In these units x has a range of 1, and w(x − R) a size of at most 1.
    let (width, magnitude) = (scale.width(), 1.0 + limits.abs().high / scale.width());
    let heaviest = weights.1.limits().high * (1.0 + ROUNDING * magnitude);
    let (w, w_squared) = moments(weights, heaviest);
    let (wx, wx_squared) = moments(total, heaviest * width);
    let w_wx = cross.map_or(wx_squared, |it| moments(it, heaviest * width * heaviest).0);
    let mut summary = Summary::new(Tally::EMPTY, scale);
    if w <= 0.0 {
        return Curve::of_squares(summary, Squares::unweighted(0.0), 0.0);
    }
    let estimate = wx / w;
    let share = (estimate - limits.low / width).clamp(0.0, 1.0);
    (summary.count, summary.mean) = (count * w, share.min(1.0 - share));
    summary.mirrored = share > 0.5;

    let least = wx_squared - estimate * (2.0 * w_wx - estimate * w_squared);
    let slack = magnitude * (ROUNDING + CUT_SHARE / w);
    let margin = 4.0 * ROUNDING * magnitude * magnitude + 3.0 * slack * w;
    // The true tilt and bend add up to at most 1, so these cuts take off only rounding.
    let bend = (w_squared / w).min(1.0);
    let squares = Squares {
        scatter: count * (least.max(0.0) + margin),
        tilt: ((w_wx - estimate * w_squared).abs() / w).min(1.0 - bend),
        bend,
    };
    Curve::of_squares(summary, squares, slack)
}

/// The mean of the values and that of their squares, in multiples of `size`.
fn moments((tally, scale): (Tally, Scale), size: f64) -> (f64, f64) {
    if tally.count == 0 {
        return (0.0, 0.0);
    }
    let (count, sum, step) = (tally.count as f64, tally.sum as f64, scale.unit / size);
    let squares = match tally.squares {
        0 => sum * scale.span as f64,
        squares => squares as f64 * (1_u128 << scale.square_shift()) as f64,
    };
    let lowest = scale.offset as f64 * step;
    (
        scale.average(tally, tally.count) / size,
        squares / count * step * step + lowest * (lowest + 2.0 * step * sum / count),
    )
}
