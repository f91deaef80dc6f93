//! Gives each quantile, cut rate and `auc` its histograms.

use super::tallies::group_kind;
use super::{HistogramPlan, Planner, RankedId, RankedPlan};
use crate::normal::{Form, FormId, enclose};
use crate::ranks::{self, CutRate, Level};
use crate::runtime::Bounds;
use crate::spec::{self, Cut, ExprId, Exprs, Fingerprint, Mean, Number, Sample, to_f64};

impl Planner {
    /// The statistic that a leaf stands for, if it is one of these.
    pub(super) fn ranked_of(&mut self, leaf: FormId) -> Option<RankedId> {
        let Form::Ranked(written) = self.normal.forms[leaf].clone() else {
            return None;
        };
        if let Some(&known) = self.ranked_ids.get(&leaf) {
            return Some(known);
        }
        let statistic = match &written.statistic {
            spec::Ranked::Quantile(sample, at) => ranks::Ranked::Quantile {
                of: self.histogram(*sample),
                level: level(at),
                limits: self.limits_of(sample.value),
            },
            spec::Ranked::Auc {
                positives,
                negatives,
            } => ranks::Ranked::Auc {
                positives: self.histogram(*positives),
                negatives: self.histogram(*negatives),
            },
            spec::Ranked::Rate {
                pool,
                cut,
                hits,
                misses,
            } => {
                let mut histogram = |condition| {
                    (condition != Exprs::FALSE)
                        .then(|| self.histogram(Sample { condition, ..*pool }))
                };
                ranks::Ranked::Rate(CutRate {
                    hits: hits.map(&mut histogram),
                    misses: misses.map(&mut histogram),
                    pool: self.histogram(*pool),
                    limits: self.limits_of(pool.value),
                    cut: match cut {
                        Cut::Above(at) => ranks::Cut::Above(level(at)),
                        Cut::AtLeast(at) => ranks::Cut::AtLeast(level(at)),
                        Cut::Band(low, high) => ranks::Cut::Band(level(low), level(high)),
                    },
                })
            }
        };
        let (id, label) = (RankedId(self.ranked.len()), written.label.clone());
        self.ranked.push(RankedPlan { statistic, label });
        self.ranked_ids.insert(leaf, id);
        Some(id)
    }

    fn histogram(&mut self, sample: Sample) -> usize {
        if let Some(&known) = self.histogram_ids.get(&sample) {
            return known;
        }
        let Sample { value, condition } = sample;
        let written = self.as_written(Mean {
            value,
            condition,
            arity: 1,
        });
        let (counter, limits) = (self.counter(condition, 1), self.limits_of(value));
        let exprs = &mut self.normal.exprs;
        let parts = [value, condition].map(|id| exprs.saved_fingerprint(id));
        let among = (written.condition != Exprs::TRUE).then(|| exprs.text(written.condition));
        let of_value = format!("the values of {}", exprs.text(value));
        self.histograms.push(HistogramPlan {
            value,
            counter,
            limits,
            fingerprint: parts
                .into_iter()
                .fold(Fingerprint::of("histogram"), Fingerprint::part),
            label: among
                .iter()
                .fold(of_value, |label, among| format!("{label} where {among}")),
            group: among.unwrap_or_default(),
            group_kind: group_kind(exprs, written.condition),
        });
        self.histogram_ids.insert(sample, self.histograms.len() - 1);
        self.histograms.len() - 1
    }

    fn limits_of(&self, value: ExprId) -> Bounds {
        let range = self.normal.exprs.range(value);
        Bounds::new(range.low, range.high)
    }
}

fn level(number: &Number) -> Level {
    let (nearest, (low, high)) = (to_f64(number), enclose(number));
    Level { nearest, low, high }
}
