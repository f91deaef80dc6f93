//! The groups whose bounds prove a violation, with nothing known of the other groups.

use std::collections::HashMap;
use std::ops::Range;

use super::Check;
use super::basis::Bases;
use crate::interpret::PartialBounds;
use crate::lower::{Leaf, QuantityId};
use crate::runtime::Bounds;

/// The share of its margin over the threshold that a proof may lose, since ranges are searched for.
const SLACK: f64 = 1e-3;

/// The groups that give the end of a violated comparison's interval which faces its threshold.
/// `None` if the search runs out of budget.
pub(super) fn of<'a>(
    check: &Check,
    bases: &mut Bases<'a>,
    partial: &mut PartialBounds,
) -> Option<Vec<&'a str>> {
    let (mut names, mut positions, mut groups) = (Vec::new(), HashMap::new(), HashMap::new());
    for &(_, leaf) in &bases.trace(check.quantity).leaves {
        if let Some(name) = bases.owner(check.quantity, leaf) {
            let position = *positions.entry(name).or_insert(names.len());
            names.extend((position == names.len()).then_some(name));
            groups.insert(leaf, position);
        }
    }
    if !check.basis.has_extreme {
        return Some(names);
    }
    let mut search = Search {
        quantity: check.quantity,
        needed: needed(check, partial.of(check.quantity, &|_| true)?),
        partial,
        groups,
        is_kept: vec![true; names.len()],
    };
    search.drop_idle(0..names.len())?;
    let kept = names.into_iter().zip(search.is_kept).filter(|it| it.1);
    Some(kept.map(|it| it.0).collect())
}

/// Any bounds within these prove as much as `all` do.
fn needed(check: &Check, all: Bounds) -> Bounds {
    let threshold = check.limit.threshold;
    let eased = |end: f64| match end.is_finite() {
        true => end + SLACK * (threshold - end),
        false => end,
    };
    match (all.low >= threshold, all.high <= threshold) {
        (true, false) => Bounds::new(eased(all.low), f64::INFINITY),
        (false, true) => Bounds::new(f64::NEG_INFINITY, eased(all.high)),
        _ => all,
    }
}

struct Search<'a, 'program> {
    quantity: QuantityId,
    needed: Bounds,
    partial: &'a mut PartialBounds<'program>,
    /// Each leaf's position in `is_kept`. A leaf of no group is always kept.
    groups: HashMap<Leaf, usize>,
    is_kept: Vec<bool>,
}

impl Search<'_, '_> {
    /// Drops all these groups if the proof stands without them, and otherwise tries each half.
    fn drop_idle(&mut self, groups: Range<usize>) -> Option<()> {
        self.is_kept[groups.clone()].fill(false);
        let keeps = |leaf| self.groups.get(&leaf).is_none_or(|&it| self.is_kept[it]);
        let bounds = self.partial.of(self.quantity, &keeps)?;
        if bounds.low >= self.needed.low && bounds.high <= self.needed.high {
            return Some(());
        }
        self.is_kept[groups.clone()].fill(true);
        if groups.len() > 1 {
            let middle = groups.start.midpoint(groups.end);
            self.drop_idle(middle..groups.end)?;
            self.drop_idle(groups.start..middle)?;
        }
        Some(())
    }
}
