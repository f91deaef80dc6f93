//! The columns that become keys.

use std::collections::HashSet;

use super::field::is_named_as_identifier;
use super::stats::ColumnStats;
use super::times::has_word;
use super::{Error, LogStats};
use crate::cases::Key;
use crate::log::{Flaw, find_column};
use crate::text::quoted;

/// Columns so named number a file's own rows, so that two files match by chance.
const ROW_NUMBERS: [&str; 4] = ["", "index", "rownames", "unnamed"];

/// Refuses a column that mostly cannot be read as keys.
pub fn check(stats: &ColumnStats) -> Result<(), Error> {
    let reason = match (stats.flaw, &stats.trace.refused) {
        (Some(flaw), _) => flaw.to_owned(),
        _ if stats.present == 0 => "it is always missing".to_owned(),
        _ if 2 * (stats.trace.keyless.saturating_sub(stats.missing)) < stats.present => {
            return Ok(());
        }
        (_, Some((text, Flaw::RoundedKey))) => {
            format!(
                "{} is in floating point, which may have lost digits of the key",
                quoted(text)
            )
        }
        _ => "a key is text or a whole number".to_owned(),
    };
    Err(Error::Unusable {
        column: stats.column.clone(),
        reason,
    })
}

/// The likeliest of the columns of identifiers that two logs share, as its position in the first.
pub fn shared(log: &LogStats, follow_up: &LogStats) -> Option<usize> {
    let ranked = log.columns.iter().enumerate().filter_map(|(at, stats)| {
        let other = &follow_up.columns[same_name(stats, follow_up)?];
        let (keys, is_named) = (distinct_keys(stats), is_named_as_identifier(stats));
        let is_varied = 2 * keys.len() > stats.trace.keys.len();
        let is_likely = may_identify(stats) && may_identify(other) && (is_named || is_varied);
        let matches = keys.intersection(&distinct_keys(other)).count();
        is_likely.then_some(((matches > 0, is_named, matches), at))
    });
    ranked.rev().max_by_key(|&(rank, _)| rank).map(|(_, at)| at)
}

pub fn same_name(key: &ColumnStats, follow_up: &LogStats) -> Option<usize> {
    let names = Vec::from_iter(follow_up.columns.iter().map(|stats| stats.column.clone()));
    find_column(&key.column, &names).first().copied()
}

/// The column of a follow-up that has most of a column's keys, if they are most of its own.
pub fn same_values(key: &ColumnStats, follow_up: &LogStats) -> Option<usize> {
    let keys = distinct_keys(key);
    let ranked = follow_up
        .columns
        .iter()
        .enumerate()
        .filter_map(|(at, stats)| {
            let own = distinct_keys(stats);
            let matches = own.intersection(&keys).count();
            let is_varied = is_named_as_identifier(stats) || 4 * own.len() > stats.trace.keys.len();
            (may_identify(stats) && is_varied && 2 * matches > own.len()).then_some((matches, at))
        });
    ranked
        .rev()
        .max_by_key(|&(matches, _)| matches)
        .map(|(_, at)| at)
}

fn may_identify(stats: &ColumnStats) -> bool {
    check(stats).is_ok()
        && stats.numbers.are_whole
        && !stats.times.are_most()
        && !has_word(&stats.column, &ROW_NUMBERS)
}

fn distinct_keys(stats: &ColumnStats) -> HashSet<Key> {
    stats.trace.keys.iter().flatten().copied().collect()
}
