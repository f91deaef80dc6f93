//! A mean of dependent windows, by a martingale over blocks of them.

use super::bets::{BET_COUNT, Tangent, bet_sizes};
use super::bounds::Bounds;
use super::float::{ln, sqrt};
use super::round::ROUNDING;
use super::tally::{Scale, Tally};

const BLOCK_BETS: [f64; BET_COUNT] = bet_sizes(0.5);

/// The pointwise interval. `positions` counts every place where a window ends, kept or not, and
/// `block` is K, the most that the past moves the expected sum of the future.
pub fn blocks_pointwise(
    tally: Tally,
    scale: Scale,
    positions: u64,
    block: u64,
    delta: f64,
) -> Bounds {
    let steps = (positions / block.max(1)) as f64;
    from_martingale(tally, scale, block, sqrt(0.5 * steps * ln(2.0 / delta)))
}

/// The uniform interval; see [`blocks_pointwise`].
pub fn blocks_uniform(
    tally: Tally,
    scale: Scale,
    positions: u64,
    block: u64,
    delta: f64,
) -> Bounds {
    let (steps, level) = ((positions / block.max(1)) as f64, -ln(delta));
    // Each step spans 1, so it cannot take the martingale farther than that.
    let mut edge = steps;
    let mut at = edge.min(sqrt(0.5 * steps * (level + 3.0)) + 2.0 * level);
    for _ in 0..64 {
        let tangent = Tangent::of_mixture(at, |sign, j| {
            let bet = sign * BLOCK_BETS[j];
            (bet * at - bet * bet * steps / 8.0, bet)
        });
        if tangent.slope > 0.0 {
            edge = edge.min(tangent.crossing(level));
        }
        if (edge - at).abs() <= 1e-4 * edge {
            break;
        }
        at = edge;
    }
    from_martingale(tally, scale, block, edge)
}

/// The interval, given that the martingale is within `edge` of 0, in units of one step's span.
fn from_martingale(tally: Tally, scale: Scale, block: u64, edge: f64) -> Bounds {
    if tally.count == 0 {
        return scale.limits();
    }
    let span = 2.0 * block.max(1) as f64;
    let radius = (span * edge + span + 1.0) / tally.count as f64 * (1.0 + ROUNDING);
    scale
        .around(scale.average(tally, tally.count), radius * scale.width())
        .cut_to(scale.limits())
}

/// How many windows of this length a stream has room for, kept or not.
pub fn window_positions(events: u64, gaps: u64, arity: u64) -> u64 {
    events.saturating_add(gaps).saturating_sub(arity - 1)
}
