//! A highest mean against a lowest, from the joint evidence of each pair.

use super::bounds::Bounds;
use super::curve::Curve;
use super::float::ln;
use super::pairs::{Pairing, Rival};
use super::profile::{LEVELS, Profile};

pub fn pairs_uniform(rivals: &mut [Rival<Curve>], pairing: Pairing, delta: f64) -> Bounds {
    // The groups' own intervals are the better bound beside a tiny group.
    let own_share = match pairing.is_fixed {
        true => (1.6 / rivals.len() as f64).clamp(0.1, 0.35),
        false => 0.35,
    };
    let own = own_share * delta / rivals.len() as f64;
    for rival in rivals.iter_mut() {
        let curve = &mut rival.mean;
        rival.own = curve.interval(own);
        rival.estimate = curve.values(Bounds::point(curve.summary.mean)).low;
        curve.find_floor();
        curve.confine(-ln(own) - curve.floor);
    }
    let (rest, pairs) = ((1.0 - own_share) * delta, pairing.pair_count(rivals.len()));
    let (inner, outer) = if pairing.is_fixed {
        (0.5 * rest / pairs, 0.5 * rest)
    } else {
        (rest / pairs, rest / pairs)
    };
    let least = pairing
        .likeliest(rivals, -1.0)
        .map_or(f64::NEG_INFINITY, |(high, low)| {
            least_by_evidence(&rivals[high], &rivals[low], pairing, -ln(inner))
        });
    pairing.of_apart(rivals, least, most_by_evidence(rivals, pairing, -ln(outer)))
}

/// The least that two means are apart if their evidence adds up to at most `level`.
fn least_by_evidence(high: &Rival<Curve>, low: &Rival<Curve>, pairing: Pairing, level: f64) -> f64 {
    let budget = level - high.mean.floor - low.mean.floor;
    let [highs, lows] = [high, low].map(|rival| levels_from(rival.mean.floor, rival, budget));
    let splits = highs.iter().zip(lows.iter().rev());
    let apart = splits.map(|(high, low)| pairing.apart(high.low, low.high).low);
    apart.fold(f64::INFINITY, f64::min)
}

/// The most that any pair is apart if its evidence adds up to at most `level`.
///
/// All groups take the same floor, so their levels mean the same, and each level needs only its leaders.
fn most_by_evidence(rivals: &[Rival<Curve>], pairing: Pairing, level: f64) -> f64 {
    let floor = rivals.iter().map(|it| it.mean.floor).fold(0.0, f64::min);
    let (mut highs, mut lows) = ([Leaders::NOBODY; LEVELS], [Leaders::NOBODY; LEVELS]);
    for (position, rival) in rivals.iter().enumerate() {
        let (is_high, is_low) = pairing.places(rivals, position);
        if !is_high && !is_low {
            continue;
        }
        let levels = levels_from(floor, rival, level - 2.0 * floor);
        for ((bounds, highs), lows) in levels.iter().zip(&mut highs).zip(&mut lows) {
            if is_high {
                highs.challenge(bounds.high, position);
            }
            if is_low {
                lows.challenge(-bounds.low, position);
            }
        }
    }
    let mut most = f64::NEG_INFINITY;
    for (highs, lows) in highs.iter().zip(lows.iter().rev()) {
        for (high, first) in highs.0.into_iter().flatten() {
            for (low, _) in lows.0.into_iter().flatten().filter(|low| low.1 != first) {
                most = most.max(pairing.apart(high, -low).high);
            }
        }
    }
    most
}

/// A mean's bounds for each share of a budget above `floor`, which is at most its own floor.
fn levels_from(floor: f64, rival: &Rival<Curve>, budget: f64) -> [Bounds; LEVELS] {
    let mut curve = rival.mean;
    curve.floor = floor;
    let levels = Profile::of_mean(&curve, budget, 2).levels;
    levels.map(|bounds| bounds.cut_to(rival.own))
}

/// The two highest values so far, and whose they are. Two, because a pair needs different groups.
#[derive(Clone, Copy)]
struct Leaders([Option<(f64, usize)>; 2]);

impl Leaders {
    const NOBODY: Self = Self([None; 2]);

    fn challenge(&mut self, value: f64, position: usize) {
        let beats = |leader: Option<(f64, usize)>| leader.is_none_or(|leader| value > leader.0);
        if beats(self.0[0]) {
            self.0 = [Some((value, position)), self.0[0]];
        } else if beats(self.0[1]) {
            self.0[1] = Some((value, position));
        }
    }
}
