//! One number that is read from histograms.

use super::auc::{auc_bounds, auc_estimate};
use super::{CutRate, Level, Ranks};
use crate::runtime::{Bounds, Estimate, ROUNDING, Scale, Tally};

/// Each histogram is given by its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ranked {
    Quantile {
        of: usize,
        level: Level,
        limits: Bounds,
    },
    Rate(CutRate),
    Auc {
        positives: usize,
        negatives: usize,
    },
}

/// The runtime's interval for a rate.
pub type RateBound = fn(Tally, Scale, f64) -> Bounds;

/// How sure an interval is to be.
#[derive(Clone, Copy, Debug)]
pub struct Confidence {
    /// Clopper and Pearson's if pointwise, and evidence if uniform.
    pub rate: RateBound,
    pub is_uniform: bool,
    pub delta: f64,
}

impl Confidence {
    pub fn share_of(self, share: f64) -> Self {
        let delta = self.delta * share * (1.0 - ROUNDING);
        Self { delta, ..self }
    }

    /// Each end is wrong with a chance of at most δ/2. That holds too for a rate whose own counts
    /// are only known to lie on the near side of these.
    pub fn of_rate(self, hits: u64, misses: u64) -> Bounds {
        // The bets on the other side are worth up to ½, which the level makes up for.
        let delta = match self.is_uniform {
            true => self.delta / (1.0 + 0.5 * self.delta) * (1.0 - ROUNDING),
            false => self.delta,
        };
        let tally = Tally {
            count: hits.saturating_add(misses),
            sum: hits.into(),
            squares: 0,
        };
        (self.rate)(tally, Scale::TRUTH, delta)
    }
}

impl Ranked {
    /// The histograms that it reads.
    pub fn histograms_read(&self) -> impl Iterator<Item = usize> + use<> {
        let all = match *self {
            Self::Quantile { of, .. } => [Some(of), None, None, None, None],
            Self::Rate(CutRate {
                pool, hits, misses, ..
            }) => [hits[0], hits[1], misses[0], misses[1], Some(pool)],
            Self::Auc {
                positives,
                negatives,
            } => [Some(positives), Some(negatives), None, None, None],
        };
        all.into_iter().flatten()
    }

    pub fn estimate_from<'a>(&self, ranks: &impl Fn(usize) -> &'a Ranks) -> Estimate {
        match *self {
            Self::Quantile { of, level, limits } => ranks(of).quantile_estimate(level, limits),
            Self::Rate(rate) => Estimate::near(rate.rate_estimate(ranks)),
            Self::Auc {
                positives,
                negatives,
            } => Estimate::near(auc_estimate(ranks(positives), ranks(negatives))),
        }
    }

    pub fn bounds_from<'a>(
        &self,
        ranks: &impl Fn(usize) -> &'a Ranks,
        confidence: Confidence,
    ) -> Bounds {
        match *self {
            Self::Quantile { of, level, limits } => {
                ranks(of).locate(level, limits, confidence).as_values()
            }
            Self::Rate(rate) => rate.rate_bounds(ranks, confidence),
            Self::Auc {
                positives,
                negatives,
            } => auc_bounds(ranks(positives), ranks(negatives), confidence),
        }
    }
}
