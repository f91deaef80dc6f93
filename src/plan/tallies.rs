//! Gives each mean its registers.

use super::{GroupKind, Planner, Stream, TallyId, TallyPlan};
use crate::normal::{Form, FormId};
use crate::runtime::Scale;
use crate::spec::{
    Assumption, Expr, ExprId, Exprs, FieldId, Fingerprint, Mean, Range, Reach, Read, Spec,
};

impl Planner {
    /// The mean that a leaf stands for.
    pub(super) fn mean_of(&self, id: FormId) -> Option<Mean> {
        match self.normal.forms[id] {
            Form::Mean(mean) => Some(mean),
            _ => None,
        }
    }

    /// The means among some leaves.
    pub(super) fn means_of(&self, leaves: &[FormId]) -> Vec<Mean> {
        leaves
            .iter()
            .filter_map(|&leaf| self.mean_of(leaf))
            .collect()
    }

    pub(super) fn tally(&mut self, mean: Mean) -> TallyId {
        if let Some(&id) = self.tally_ids.get(&mean) {
            return id;
        }
        let Mean {
            value,
            condition,
            arity,
        } = mean;
        let (saved, reach) = self.as_saved(mean);
        let written = self.as_written(mean);
        let (scale, exprs) = (scale_for(reach.range), &mut self.normal.exprs);
        let kind = match self.stream {
            Stream::Events => "mean",
            Stream::ClosedCases => "mean of closed cases",
        };
        let counted = Fingerprint::of(kind)
            .part(exprs.fingerprint(saved.value))
            .part(exprs.fingerprint(saved.condition));
        self.tallies.push(TallyPlan {
            condition,
            value,
            arity,
            scale,
            two_valued: reach.two_valued,
            fingerprint: with_scale(
                counted.word(arity as u64).word(reach.two_valued.into()),
                scale,
            ),
            label: if value == Exprs::TRUE {
                count_label(exprs, condition, arity)
            } else {
                exprs.mean_text(written)
            },
            group: if written.condition == Exprs::TRUE {
                String::new()
            } else {
                exprs.text(written.condition)
            },
            group_kind: group_kind(exprs, written.condition),
        });
        self.tally_ids.insert(mean, TallyId(self.tallies.len() - 1));
        TallyId(self.tallies.len() - 1)
    }

    /// The mean as a state names it, and the values that its scale is for. That is the mean with its
    /// sums sorted, unless sorting changes those values by more than a rounding.
    fn as_saved(&mut self, mean: Mean) -> (Mean, Reach) {
        let exprs = &mut self.normal.exprs;
        let sorted = Mean {
            value: exprs.with_sorted_sums(mean.value),
            condition: exprs.with_sorted_sums(mean.condition),
            ..mean
        };
        let [own, of_sorted] = [mean, sorted].map(|mean| self.normal.reach(mean));
        let (a, b) = (own.range, of_sorted.range);
        let rounding = 1e-12 * a.abs().high;
        let are_alike = (own.two_valued, a.whole) == (of_sorted.two_valued, b.whole)
            && (a.low - b.low).abs().max((a.high - b.high).abs()) <= rounding;
        if are_alike {
            (sorted, of_sorted)
        } else {
            (mean, own)
        }
    }

    /// A tally that only counts the windows in which a condition holds.
    pub(super) fn counter(&mut self, condition: ExprId, arity: usize) -> TallyId {
        self.tally(Mean {
            value: Exprs::TRUE,
            condition,
            arity,
        })
    }

    /// Adds the counts that no measure asks for. Returns those of missing values and of filtered events.
    pub(super) fn bookkeeping(
        &mut self,
        spec: &Spec,
    ) -> (Vec<(FieldId, TallyId)>, Option<TallyId>) {
        self.count_cross_terms();
        // `classic` needs these. Keeping them under `tight` too lets one saved state serve both.
        if matches!(
            self.settings.assumption,
            Assumption::Independent | Assumption::Mixing(_)
        ) {
            for position in 0..self.tallies.len() {
                self.counter(Exprs::TRUE, self.tallies[position].arity);
            }
        }
        let (optional, filter) = match self.stream {
            Stream::Events => {
                let fields = (0..spec.schema.fields.len()).map(FieldId);
                (
                    Vec::from_iter(fields.filter(|&field| spec.schema[field].optional)),
                    spec.filter,
                )
            }
            Stream::ClosedCases => (self.optional_outcomes(), None),
        };
        let mut count = |condition| {
            let condition = self.normal.exprs.add(condition);
            self.counter(condition, 1)
        };
        let missing = |field| (field, count(Expr::Missing(Read { field, offset: 0 })));
        let missing = optional.into_iter().map(missing).collect();
        (missing, filter.map(|filter| count(Expr::Not(filter))))
    }
}

/// Whole values are counted as they are, and others in units of 2⁻⁶¹ of their largest size.
pub(super) fn scale_for(range: Range) -> Scale {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let largest_power_of_two =
        f64::from_bits(range.low.abs().max(range.high.abs()).to_bits() & EXPONENT_BITS);
    let unit = if range.whole {
        1.0
    } else {
        (largest_power_of_two / (1_u64 << 60) as f64).max(f64::MIN_POSITIVE)
    };
    let (offset, top) = (
        (range.low / unit).floor() as i64,
        (range.high / unit).ceil() as i64,
    );
    Scale {
        offset,
        span: top.abs_diff(offset),
        unit,
    }
}

/// Sums mean nothing on another scale, so the scale is part of their name.
pub(super) fn with_scale(fingerprint: Fingerprint, scale: Scale) -> Fingerprint {
    fingerprint
        .word(scale.offset as u64)
        .word(scale.span)
        .word(scale.unit.to_bits())
}

pub(super) fn group_kind(exprs: &Exprs, condition: ExprId) -> GroupKind {
    match condition {
        Exprs::TRUE => GroupKind::Everyone,
        Exprs::FALSE => GroupKind::Nobody,
        condition if exprs.is_one_name(condition) => GroupKind::Named,
        _ => GroupKind::Described,
    }
}

fn count_label(exprs: &Exprs, condition: ExprId, arity: usize) -> String {
    let counted = if arity == 1 {
        "events".to_owned()
    } else {
        format!("windows of {arity} events")
    };
    if condition == Exprs::TRUE {
        format!("all {counted}")
    } else {
        format!("{counted} where {}", exprs.text(condition))
    }
}
