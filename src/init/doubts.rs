//! What a draft has guessed about the values of its fields.

use super::LogStats;
use super::field::Column;
use crate::text::{counted, quoted, quoted_list};

/// The guess about a column's decimal mark, if its type rests on one.
pub fn decimal_mark(column: &Column) -> Option<String> {
    let text = column
        .stats
        .ambiguous
        .as_ref()
        .filter(|_| column.is_number())?;
    Some(format!(
        "the draft takes {} for a whole number; if it is a fraction, pass --decimal-mark",
        quoted(text)
    ))
}

/// The guesses that decide which rows a field counts, and how.
pub fn values(column: &Column, is_group: bool) -> Vec<String> {
    let stats = column.stats;
    let words = stats.missing_words.keys();
    let (values, missing): (Vec<_>, Vec<_>) = words.partition(|word| column.takes_as_value(word));
    let mut doubts = Vec::new();
    if !values.is_empty() {
        doubts.push(format!(
            "the draft takes {} for a value; if it means that the value is missing, delete its variant and make the field `optional`",
            quoted_list(values)
        ));
    }
    let may_be_group = is_group || missing.iter().any(|word| word.eq_ignore_ascii_case("none"));
    if !missing.is_empty() && may_be_group {
        let rows = missing.iter().map(|&word| stats.missing_words[word]).sum();
        doubts.push(format!(
            "the draft takes {} for a missing value, which leaves {} out of its measures; if it is a value like the others, list it as a variant's spelling",
            quoted_list(missing),
            counted(rows, "row")
        ));
    }
    if column.has_bad_values() {
        doubts.push(format!(
            "the draft takes it for a number, so its command skips {} with other text, such as {}",
            counted(stats.present - stats.numbers.count, "row"),
            quoted_list(&stats.others)
        ));
    }
    doubts
}

/// The rows that a column of keys makes bad.
pub fn keyless_rows(column: &Column) -> Option<String> {
    let trace = &column.stats.trace;
    let example = trace
        .refused
        .iter()
        .map(|(text, _)| format!(", such as {}", quoted(text)));
    (trace.keyless > 0).then(|| {
        format!(
            "the draft's command skips {} with no key that can be read{}",
            counted(trace.keyless, "row"),
            String::from_iter(example)
        )
    })
}

/// The rows that were left out as totals, and the values that may mark more of them.
pub fn totals(log_stats: &LogStats) -> Vec<String> {
    let left_out = log_stats.totals.iter().map(|(rows, label)| {
        format!(
            "the draft leaves out {} of totals, marked {}, and its command skips bad rows",
            counted(*rows, "row"),
            quoted(label)
        )
    });
    let kept = log_stats.columns.iter().filter_map(|stats| {
        Some(format!(
            "column {}: the draft takes a row with {} for a case; if it holds totals, delete it from the log",
            quoted(&stats.column),
            quoted(stats.total_label.as_ref()?)
        ))
    });
    left_out.chain(kept).collect()
}

/// The rows of a summary table that were left out, as when a small count is shown as `<5`.
pub fn bad_parts(log_stats: &LogStats) -> Option<String> {
    (log_stats.bad_parts > 0).then(|| {
        format!(
            "the draft's command skips {} in which --count and --of-which are not a whole and a part of it",
            counted(log_stats.bad_parts, "row")
        )
    })
}
