//! A time as a log has it, with or without an offset.

use std::fmt;

use crate::calendar::{DAY, rfc3339};

pub const SECOND: i64 = 1_000_000;

/// Microseconds since 1970 began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stamp {
    Utc(i64),
    /// On the clocks of the field's zone.
    Local(i64),
}

impl Stamp {
    /// The start of a day, if the calendar has it. The year has at most four digits.
    #[inline]
    pub(super) fn midnight(year: u32, month: u32, day: u32) -> Option<i64> {
        const DAYS_BEFORE: [u32; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
        let leap_years_to = |year: u32| year / 4 - year / 100 + year / 400;
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days_before = |month: u32| {
            let days = DAYS_BEFORE.get(month.checked_sub(1)? as usize)?;
            Some(days + u32::from(is_leap && month > 2))
        };
        let (first, next) = (days_before(month)?, days_before(month + 1)?);
        let since_year_0 = 365 * year + leap_years_to(year.saturating_sub(1)) + first + day;
        (1..=next - first)
            .contains(&day)
            .then(|| (i64::from(since_year_0) - 719_528) * DAY)
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Utc(time) => out.write_str(&rfc3339(time)),
            Self::Local(local) => out.write_str(rfc3339(local).trim_end_matches('Z')),
        }
    }
}
