//! The sums of means that are not counted, from those of two that are.

use super::tally::Tally;

/// The windows of a whole that are outside a group within it. Both count one value, on one scale.
pub fn rest_of(whole: Tally, group: Tally) -> Tally {
    Tally {
        count: whole.count.saturating_sub(group.count),
        sum: whole.sum.saturating_sub(group.sum),
        squares: whole.squares.saturating_sub(group.squares),
    }
}

/// How often a window of the whole is outside the group.
pub fn share_of_rest(whole: Tally, group: Tally) -> Tally {
    Tally {
        count: whole.count,
        sum: whole.count.saturating_sub(group.count).into(),
        squares: 0,
    }
}

/// How often both of two conditions hold where either does, from the rate of each given the other.
pub fn overlap_of(first: Tally, second: Tally) -> Tally {
    let both = first.sum.min(second.count.into()) as u64;
    Tally {
        count: first.count.saturating_add(second.count - both),
        sum: both.into(),
        squares: 0,
    }
}
