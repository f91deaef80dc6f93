//! How far back `recent` looks, and the buckets that it cuts the stream into.

use super::stretch::start_share;

/// The times that an event can have, in microseconds since 1970: from 1900 to the end of 2200.
pub const TIMES: core::ops::Range<i64> = -2_208_988_800_000_000..7_289_654_400_000_000;

/// How many buckets make the span of a window.
const BUCKETS_IN_SPAN: i64 = 16;

/// A window is the current bucket and those of one span before it.
pub const BUCKETS: usize = BUCKETS_IN_SPAN as usize + 1;

/// The span of `recent`. A position is an event's time, or else the number of events before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Lookback {
    /// At least 16.
    Events(u64),
    /// At least a second, and at most the length of [`TIMES`].
    Microseconds(u64),
}

impl Lookback {
    pub fn bucket_of(self, position: i64) -> i64 {
        (i128::from(position) * i128::from(BUCKETS_IN_SPAN)).div_euclid(self.span()) as i64
    }

    /// The first position in a bucket.
    pub fn start_of(self, bucket: i64) -> i64 {
        let start = -(-i128::from(bucket) * self.span()).div_euclid(BUCKETS_IN_SPAN.into());
        start.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// The positions in the same bucket as this one.
    pub fn bucket_around(self, position: i64) -> core::ops::Range<i64> {
        let bucket = self.bucket_of(position);
        self.start_of(bucket)..self.start_of(bucket + 1)
    }

    /// Where the window ends, after this many events and at this time.
    pub fn end_after(self, events: u64, time: i64) -> i64 {
        if self.is_of_time() {
            time
        } else {
            events.saturating_sub(1) as i64
        }
    }

    /// The first bucket of the window that ends with `newest`.
    pub fn first_bucket(self, newest: i64) -> i64 {
        let first = newest.saturating_sub(BUCKETS_IN_SPAN);
        if self.is_of_time() {
            first
        } else {
            first.max(0)
        }
    }

    /// The share of δ for the window that starts with this bucket.
    pub fn share(self, first: i64) -> f64 {
        if self.is_of_time() {
            (1.0 - 1e-12) / (self.bucket_of(TIMES.end - 1) - self.bucket_of(TIMES.start) + 1) as f64
        } else {
            start_share(first as u64)
        }
    }

    pub fn is_of_time(self) -> bool {
        matches!(self, Self::Microseconds(_))
    }

    /// Names the window's buckets in a saved state.
    pub fn name(self) -> u128 {
        u128::from(self.is_of_time()) << 64 | self.span() as u128
    }

    fn span(self) -> i128 {
        let (Self::Events(span) | Self::Microseconds(span)) = self;
        span.max(1).into()
    }
}
