//! Guesses at a `within`.

use crate::calendar::DAY;
use crate::text::counted;

const UNITS: [(&str, i64, &[u64]); 3] = [
    ("minute", DAY / 1440, &[1, 5, 15, 30]),
    ("hour", DAY / 24, &[1, 2, 6, 12]),
    (
        "day",
        DAY,
        &[1, 2, 3, 7, 14, 30, 60, 90, 180, 365, 730, 1095, 1825],
    ),
];

/// A round span that holds nine in ten of some delays. It is cut to about half the time that the
/// logs cover, since otherwise few cases would ever close.
pub fn likely_span(mut delays: Vec<i64>, covered: i64) -> String {
    delays.sort_unstable();
    let most = delays
        .get(delays.len() * 9 / 10)
        .copied()
        .unwrap_or(i64::MAX);
    let spans = UNITS.iter().flat_map(|&(unit, length, counts)| {
        counts
            .iter()
            .map(move |&count| (count as i64 * length, count, unit))
    });
    let mut chosen = (1, UNITS[0].0);
    for (length, count, unit) in spans.take_while(|&(length, ..)| length <= covered / 2) {
        chosen = (count, unit);
        if length >= most {
            break;
        }
    }
    counted(chosen.0, chosen.1)
}
