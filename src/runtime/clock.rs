//! The times that a stream has reached.

use super::{StateBytes, StateError, StateReader, StateWriter, TIMES};

/// Stands for no time, and is before every time.
pub const NO_TIME: i64 = i64::MIN;

/// The bytes of a clock's section in a state.
pub const CLOCK_LEN: usize = 12 + 16;

/// The earliest and the latest time, in microseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    earliest: i64,
    /// [`NO_TIME`] at first.
    pub latest: i64,
}

impl Clock {
    pub const UNSET: Self = Self {
        earliest: i64::MAX,
        latest: NO_TIME,
    };

    /// Takes in an event's time.
    #[inline]
    pub fn note(&mut self, time: i64) {
        self.earliest = self.earliest.min(time);
        self.latest = self.latest.max(time);
    }

    /// The earliest time of an event, or [`NO_TIME`].
    pub fn beginning(self) -> i64 {
        if self.earliest == i64::MAX {
            NO_TIME
        } else {
            self.earliest
        }
    }

    /// The clock of this stream and another.
    pub fn joined(self, other: Self) -> Self {
        Self {
            earliest: self.earliest.min(other.earliest),
            latest: self.latest.max(other.latest),
        }
    }

    pub fn write(self, writer: &mut StateWriter<'_>) {
        let times = [self.earliest.to_le_bytes(), self.latest.to_le_bytes()];
        writer.extra(b"time", times.as_flattened());
    }

    /// A state that has no clock gives an unset one.
    pub fn read(reader: &StateReader<'_>) -> Result<Self, StateError> {
        let Some(content) = reader.extra(b"time") else {
            return Ok(Self::UNSET);
        };
        let [earliest, latest] = StateBytes(content).words()?.map(|word| word as i64);
        let is_possible = |time, unset| time == unset || TIMES.contains(&time);
        if is_possible(earliest, i64::MAX) && is_possible(latest, NO_TIME) {
            Ok(Self { earliest, latest })
        } else {
            Err(StateError::Damaged)
        }
    }
}

/// A time, unless it is [`NO_TIME`].
pub fn known_time(time: i64) -> Option<i64> {
    (time != NO_TIME).then_some(time)
}
