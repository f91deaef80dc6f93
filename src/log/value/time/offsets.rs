//! A zone's offset on each day, remembered because looking it up costs more than parsing a row.

use crate::calendar::{DAY, TIMES, Zone};

/// Eleven years, so that shuffled rows find their days too.
const DAYS_KEPT: usize = 4096;

#[derive(Clone, Debug)]
pub struct Offsets {
    /// `None` for UTC.
    zone: Option<Zone>,
    /// Days since 1970, each with its offset unless the clocks change on that day.
    days: Vec<(i64, Option<i64>)>,
}

impl Offsets {
    pub fn new(zone: &Zone) -> Self {
        Self {
            zone: (*zone != Zone::UTC).then(|| zone.clone()),
            days: Vec::new(),
        }
    }

    /// The time at which the zone's clocks show `local`, unless that is far out of range.
    #[inline]
    pub fn time_of(&mut self, local: i64) -> Option<i64> {
        let Some(zone) = &self.zone else {
            return Some(local);
        };
        if !(TIMES.start - DAY..TIMES.end + DAY).contains(&local) {
            return None;
        }
        let offset_at = |local| Some(local - zone.time_of(Zone::UTC.local(local).datetime())?);
        if self.days.is_empty() {
            self.days.resize(DAYS_KEPT, (i64::MIN, None));
        }
        let day = local.div_euclid(DAY);
        let kept = &mut self.days[day as usize % DAYS_KEPT];
        if kept.0 != day {
            let (first, last) = (offset_at(day * DAY), offset_at((day + 1) * DAY - 1));
            *kept = (day, first.filter(|_| first == last));
        }
        Some(local - kept.1.or_else(|| offset_at(local))?)
    }
}
