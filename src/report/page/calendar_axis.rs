//! Where periods fall along a calendar.

use std::iter::successors;
use std::ops::Range;

use super::axis::Tick;
use crate::calendar::{Period, Zone};
use crate::report::{PeriodReport, Periods};

/// The most labels that fit on a phone.
const MAX_TICKS: usize = 4;
/// A label starts at its tick, so one past this position would run off the plot.
const LAST_TICK: f64 = 82.0;
/// The units that are labelled, longest first, and how.
const UNITS: [(Period, &str); 4] = [
    (Period::Year, "%Y"),
    (Period::Month, "%b %Y"),
    (Period::Day, "%b %-d"),
    (Period::Hour, "%H:%M"),
];

/// From the start of the first period to the end of the last.
pub struct CalendarAxis {
    times: Range<i64>,
    pub ticks: Vec<Tick>,
    /// Such as `2017-01 to 2017-12, in America/Chicago`.
    pub caption: String,
}

impl CalendarAxis {
    pub fn new(periods: &Periods) -> Option<Self> {
        let (first, last) = (periods.reports.first()?, periods.reports.last()?);
        let names = match periods.reports.len() {
            1 => first.name.clone(),
            _ => format!("{} to {}", first.name, last.name),
        };
        let mut axis = Self {
            times: first.start.micros..last.end.micros,
            ticks: Vec::new(),
            caption: format!("{names}, in {}", periods.zone.name()),
        };
        axis.ticks = axis.choose_ticks(&periods.zone);
        Some(axis)
    }

    /// Where a period starts and ends, in percent.
    pub fn extent(&self, period: &PeriodReport) -> (f64, f64) {
        (
            self.percent(period.start.micros),
            self.percent(period.end.micros),
        )
    }

    fn percent(&self, time: i64) -> f64 {
        100.0 * (time - self.times.start) as f64 / (self.times.end - self.times.start) as f64
    }

    /// Evenly spaced starts of the longest unit that starts at least twice.
    fn choose_ticks(&self, zone: &Zone) -> Vec<Tick> {
        let ticks_of = |(unit, format): (Period, &str)| {
            let first = zone.period_around(unit, self.times.start - 1).end;
            let starts = successors(Some(first), |&start| {
                Some(zone.period_around(unit, start).end)
            });
            let starts = Vec::from_iter(starts.take_while(|&start| start < self.times.end));
            let step = starts.len().div_ceil(MAX_TICKS).max(1);
            let tick = |start| {
                (
                    self.percent(start),
                    zone.local(start).strftime(format).to_string(),
                )
            };
            let ticks = starts.into_iter().step_by(step).map(tick);
            let ticks = Vec::from_iter(ticks.filter(|(x, _)| *x <= LAST_TICK));
            (ticks.len() >= 2).then_some(ticks)
        };
        UNITS.into_iter().find_map(ticks_of).unwrap_or_default()
    }
}
