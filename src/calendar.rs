//! Times, zones and calendar periods. A time is a count of microseconds since 1970 began in UTC.

use std::ops::Range;

use jiff::civil::{Date, DateTime};
use jiff::tz::{TimeZone, TimeZoneDatabase};
use jiff::{Span, Timestamp, ToSpan, ZonedDateTime};

use crate::runtime::Lookback;
pub use crate::runtime::TIMES;

/// A day of 24 hours.
pub const DAY: i64 = 86_400_000_000;

/// A time zone from the bundled database, so that no result depends on the machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone(TimeZone);

/// A kind of calendar period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    Hour,
    Day,
    /// From Monday.
    Week,
    Month,
    Quarter,
    Year,
}

impl Zone {
    pub const UTC: Self = Self(TimeZone::UTC);

    /// Such as `America/Chicago`, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let zone = TimeZoneDatabase::bundled().get(name).ok()?;
        (!zone.is_unknown()).then_some(Self(zone))
    }

    pub fn all_names() -> Vec<String> {
        let database = TimeZoneDatabase::bundled();
        database.available().map(|name| name.to_string()).collect()
    }

    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or("UTC")
    }

    /// The time at which this zone's clocks show `local`. If they show it twice, that is the first.
    /// If they skip it, it is moved on by the length of the skip.
    pub fn time_of(&self, local: DateTime) -> Option<i64> {
        Some(self.0.to_timestamp(local).ok()?.as_microsecond())
    }

    /// What a literal of a spec or a flag stands for: a date's whole day, or else one microsecond.
    /// It is in ISO 8601, with or without an offset.
    pub fn times_in(&self, literal: &str) -> Option<Range<i64>> {
        let literal = literal.trim();
        if !literal.contains([':', 'T', 't', ' ']) {
            let date: Date = literal.parse().ok()?;
            return Some(self.time_of(date.into())?..self.time_of(date.tomorrow().ok()?.into())?);
        }
        let time = match literal.parse::<Timestamp>() {
            Ok(time) => time.as_microsecond(),
            Err(_) => self.time_of(literal.parse().ok()?)?,
        };
        Some(time..time + 1)
    }

    /// The period that holds a time.
    pub fn period_around(&self, period: Period, time: i64) -> Range<i64> {
        let local = self.local(time);
        if period == Period::Hour {
            let past = i64::from(local.minute()) * 60 + i64::from(local.second());
            let start = time - time.rem_euclid(1_000_000) - past * 1_000_000;
            // An offset can change by part of an hour, which cuts that hour in two.
            let change =
                |transition: jiff::tz::TimeZoneTransition| transition.timestamp().as_microsecond();
            let before = self
                .0
                .preceding(timestamp(time + 1))
                .next()
                .map_or(start, change);
            let after = self
                .0
                .following(timestamp(time))
                .next()
                .map_or(i64::MAX, change);
            return start.max(before)..after.min(start + DAY / 24);
        }
        let (first, length) = period.first_day_and_length(local.date());
        let start_of = |periods: i64| {
            let date = first.saturating_add(length * periods);
            self.time_of(date.into()).unwrap_or(time)
        };
        // Where clocks go back across midnight, the last minutes of a day come again in the next.
        match start_of(1) {
            end if time < end => start_of(0)..end,
            end => end..start_of(2),
        }
    }

    /// Such as `2017-01`, `2017-W05` or `2017-Q1`, for the period that starts at `start`.
    pub fn period_name(&self, period: Period, start: i64) -> String {
        let local = self.local(start);
        let format = match period {
            // With its offset, since an hour repeats when clocks go back.
            Period::Hour => "%Y-%m-%dT%H:%M%:z",
            Period::Day => "%Y-%m-%d",
            Period::Week => "%G-W%V",
            Period::Month => "%Y-%m",
            Period::Quarter => "%Y-Q%q",
            Period::Year => "%Y",
        };
        local.strftime(format).to_string()
    }

    /// A time as this zone's clocks show it.
    pub fn local(&self, time: i64) -> ZonedDateTime {
        timestamp(time).to_zoned_datetime(self.0.clone())
    }

    /// Such as `2026-03-02 14:10`, for people.
    pub fn shown(&self, time: i64) -> String {
        self.local(time).strftime("%Y-%m-%d %H:%M").to_string()
    }
}

impl Period {
    pub const ALL: [Self; 6] = [
        Self::Hour,
        Self::Day,
        Self::Week,
        Self::Month,
        Self::Quarter,
        Self::Year,
    ];

    pub fn name(self) -> &'static str {
        ["hour", "day", "week", "month", "quarter", "year"][self as usize]
    }

    fn first_day_and_length(self, date: Date) -> (Date, Span) {
        let months_back = |months: i8| date.first_of_month().saturating_sub(months.months());
        match self {
            Self::Hour | Self::Day => (date, 1.day()),
            Self::Week => (
                date.saturating_sub(date.weekday().to_monday_zero_offset().days()),
                1.week(),
            ),
            Self::Month => (date.first_of_month(), 1.month()),
            Self::Quarter => (months_back((date.month() - 1) % 3), 3.months()),
            Self::Year => (date.first_of_year(), 1.year()),
        }
    }
}

/// Such as `2026-03-02T14:10:00Z`, for programs.
pub fn rfc3339(time: i64) -> String {
    timestamp(time).to_string()
}

/// The machine's clock.
pub fn now() -> i64 {
    Timestamp::now().as_microsecond()
}

fn timestamp(time: i64) -> Timestamp {
    Timestamp::from_microsecond(time).unwrap_or(if time < 0 {
        Timestamp::MIN
    } else {
        Timestamp::MAX
    })
}

/// A span as a spec writes it, in the largest unit that it is a whole number of.
pub fn lookback_text(lookback: Lookback) -> String {
    let micros = match lookback {
        Lookback::Events(events) => return format!("{events} events"),
        Lookback::Microseconds(micros) => micros,
    };
    let units = [
        ("week", 604_800),
        ("day", 86_400),
        ("hour", 3600),
        ("minute", 60),
        ("second", 1),
    ];
    let mut units = units
        .into_iter()
        .map(|(unit, seconds)| (unit, seconds * 1_000_000));
    match units.find(|(_, length)| micros % length == 0) {
        Some((unit, length)) if micros == length => format!("1 {unit}"),
        Some((unit, length)) => format!("{} {unit}s", micros / length),
        None => format!("{} seconds", micros as f64 / 1e6),
    }
}
