//! Whether a pilot log is long enough to plan from.

use super::label;
use crate::interpret::Counts;
use crate::plan::{Plan, Statistic};

const FEW_VALUES: u64 = 30;

/// A rate's variance, and with it the need, is about proportional to its rarer outcome's count.
const FEW_OUTCOMES: u64 = 10;

/// What the pilot has least of, if that is too little. A mean with no data at all is not named.
pub fn scarcity(plan: &Plan, counts: &Counts) -> Option<String> {
    let quantities = plan.measures.iter().flat_map(|item| &item.entries);
    let means = quantities.flat_map(|&id| plan.means_of(id));
    let sizes = means.map(|mean| {
        let (count, rarer) = size(plan, counts, mean);
        (count, rarer, label(plan, mean))
    });
    let seen = sizes.filter(|&(count, ..)| count > 0);
    let (count, _, mean) = seen.clone().min()?;
    if count < FEW_VALUES {
        let values = if count == 1 { "value" } else { "values" };
        return Some(format!("only {count} {values} of {mean}"));
    }
    let rates = seen.filter_map(|(count, rarer, mean)| Some((rarer?, count, mean)));
    let (rarer, count, mean) = rates.min()?;
    (rarer < FEW_OUTCOMES)
        .then(|| format!("only {rarer} of the rarer outcome of {mean}, in {count} values"))
}

/// The number of values, and for a rate that of its rarer outcome.
fn size(plan: &Plan, counts: &Counts, mean: Statistic) -> (u64, Option<u64>) {
    match mean {
        Statistic::Sampler(id) => (counts.samples[id.0].count, None),
        Statistic::Tally(id) => {
            let tally = counts.tallies[id.0];
            let hits = tally.sum.checked_div(plan[id].scale.span.into());
            let hits = hits.filter(|_| plan[id].two_valued).map(|hits| hits as u64);
            (tally.count, hits.map(|hits| hits.min(tally.count - hits)))
        }
    }
}
