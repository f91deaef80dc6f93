//! How many events a precision needs.

mod pilot;
mod rates;

pub use pilot::scarcity;
pub use rates::Rates;

use std::borrow::Cow;

use crate::interpret::Intervals;
use crate::lower::{Program, QuantityId, RegisterId};

/// The most events that a forecast considers.
pub const MAX_EVENTS: u64 = 1_000_000_000_000_000;

/// What it takes to bring one measure's half-width down to a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SampleSize {
    Events(u64),
    /// One of its means never gets a window.
    NoData(RegisterId),
    /// The half-width that is left after [`MAX_EVENTS`]; infinite if a divisor stays near 0.
    OutOfReach(f64),
}

/// The sample size for each entry of each measure, if the counts grow exactly at these rates.
pub fn sample_sizes(program: &Program, rates: &Rates, half_width: f64) -> Vec<SampleSize> {
    let size = |&id: &QuantityId| {
        let after = |events| Intervals::new(program, Cow::Owned(rates.counts(events))).of(id);
        let mut means = program.registers_of(id).into_iter();
        // A guard can pass over a group that has no data.
        if let Some(unseen) = means.find(|&mean| rates.is_zero(mean))
            && after(MAX_EVENTS).estimate.is_none()
        {
            return SampleSize::NoData(unseen);
        }
        search(half_width, |events| {
            let interval = after(events);
            match interval.estimate {
                Some(_) => (interval.high - interval.low) / 2.0,
                None => f64::INFINITY,
            }
        })
    };
    program
        .measures
        .iter()
        .flat_map(|item| &item.entries)
        .map(size)
        .collect()
}

impl SampleSize {
    pub fn events(self) -> Option<u64> {
        match self {
            Self::Events(events) => Some(events),
            _ => None,
        }
    }

    /// Whichever of the two is harder to reach.
    pub fn max(self, other: Self) -> Self {
        match (self, other) {
            (Self::Events(a), Self::Events(b)) => Self::Events(a.max(b)),
            (Self::OutOfReach(a), Self::OutOfReach(b)) => Self::OutOfReach(a.max(b)),
            (Self::Events(_), size) | (size, _) => size,
        }
    }
}

/// Doubles the number of events until it is enough, and then halves the difference.
fn search(target: f64, half_width: impl Fn(u64) -> f64) -> SampleSize {
    let (mut too_few, mut enough) = (0, 1);
    while half_width(enough) > target {
        if enough == MAX_EVENTS {
            return SampleSize::OutOfReach(half_width(enough));
        }
        (too_few, enough) = (enough, MAX_EVENTS.min(2 * enough));
    }
    while enough - too_few > 1 {
        let middle = u64::midpoint(too_few, enough);
        if half_width(middle) > target {
            too_few = middle;
        } else {
            enough = middle;
        }
    }
    SampleSize::Events(enough)
}
