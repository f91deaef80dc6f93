//! The warning for rows that are far out of the order of their times.

use crate::interpret::Monitor;

/// One late event in this many is worth a warning.
const EVENTS_PER_LATE_ONE: u64 = 100;

/// It has no figures, so that it reads the same in every report, and is printed once.
const WARNING: &str = "at least 1% of the rows come more than a day behind an earlier row's time, \
    but this spec's stretches follow the order of the rows; sort the log by time";

pub fn warning(monitor: &Monitor) -> Option<String> {
    // The cases of sequences overlap in time, however well the log is sorted.
    let program = monitor.program();
    if program.cases.is_some() && program.closed().is_none() {
        return None;
    }
    let too_many = monitor.events().div_ceil(EVENTS_PER_LATE_ONE).max(1);
    (monitor.late_events() >= too_many).then(|| WARNING.to_owned())
}
