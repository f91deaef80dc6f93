// For a spec with a `time` field.

/// A moment, exact to the microsecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Time(i64);

impl Time {
    /// So many microseconds after 1970 began in UTC.
    pub const fn from_unix_micros(micros: i64) -> Self {
        Self(micros)
    }

    /// The microseconds since 1970 began in UTC.
    pub const fn unix_micros(self) -> i64 {
        self.0
    }
}
