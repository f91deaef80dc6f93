//! Statistics that rest on the order of values: quantiles, rates cut at one, and `auc`.

use super::{ExprId, Exprs, Number};

/// The values of a number among the events that meet a condition. Both read one event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub value: ExprId,
    /// The whole condition, as that of a [`Mean`](super::Mean) is.
    pub condition: ExprId,
}

/// It needs `independent` and `tight`, and is never inside `recent` or `lately`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ranked {
    /// At a level strictly between 0 and 1.
    Quantile(Sample, Number),
    /// A `P` whose value or condition tests `pool.value` against a cut at the pool's quantiles.
    Rate {
        pool: Sample,
        cut: Cut,
        /// The whole conditions under which an event counts and is a hit, if it is inside the cut
        /// and if it is outside. [`Exprs::FALSE`] where there is no such event.
        hits: [ExprId; 2],
        /// The same for the events that count and are no hit.
        misses: [ExprId; 2],
    },
    /// The two have the same value, and disjoint conditions.
    Auc {
        positives: Sample,
        negatives: Sample,
    },
}

/// Which values are inside.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cut {
    /// Those above the quantile at this level. `<=` is the outside of it.
    Above(Number),
    AtLeast(Number),
    /// `in_quantiles`, with 0 ≤ the first < the second ≤ 1.
    Band(Number, Number),
}

impl Ranked {
    /// The histograms that it needs, with the pool last.
    pub fn samples(&self) -> Vec<Sample> {
        match *self {
            Self::Quantile(sample, _) => vec![sample],
            Self::Auc {
                positives,
                negatives,
            } => vec![positives, negatives],
            Self::Rate {
                pool, hits, misses, ..
            } => {
                let conditions = hits
                    .into_iter()
                    .chain(misses)
                    .filter(|&it| it != Exprs::FALSE);
                let samples = conditions.map(|condition| Sample { condition, ..pool });
                samples.chain([pool]).collect()
            }
        }
    }
}
