//! Whether a pilot log is long enough to program from.

use crate::interpret::Counts;
use crate::lower::{Program, RegisterId};

const FEW_VALUES: u64 = 30;

/// Fewer outcomes than this give an unreliable plan, since a rate's variance, and so the sample
/// size, is about proportional to the count of its rarer outcome.
const FEW_OUTCOMES: u64 = 10;

/// What the pilot has least of, if that is too little. A mean with no data at all is not named.
pub fn scarcity(program: &Program, counts: &Counts) -> Option<String> {
    let quantities = program.measures.iter().flat_map(|item| &item.entries);
    let means = quantities.flat_map(|&id| program.registers_of(id));
    let sizes = means.map(|mean| {
        let (count, rarer) = size(program, counts, mean);
        (count, rarer, &program[mean].label)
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
fn size(program: &Program, counts: &Counts, mean: RegisterId) -> (u64, Option<u64>) {
    let (register, tally) = (&program[mean], counts[mean]);
    let hits = tally.sum.checked_div(register.key.scale.span.into());
    let hits = hits.filter(|_| register.two_valued).map(|hits| hits as u64);
    (tally.count, hits.map(|hits| hits.min(tally.count - hits)))
}
