//! The buckets of one span of `recent`, and the window that they make.

use super::lookback::BUCKETS;
use super::{
    Columns, Lookback, NO_TIME, Since, StateError, StateReader, StateWriter, Tally, copies_len,
};

/// A ring of buckets. The caller keeps their tallies, as `sums`: a row for each of [`BUCKETS`].
#[derive(Clone, Copy, Debug)]
pub struct Buckets {
    /// Which bucket each slot holds.
    numbers: [i64; BUCKETS],
    events: [u64; BUCKETS],
}

/// The latest buckets as of one moment.
#[derive(Clone, Copy, Debug)]
pub struct RecentWindow<'a> {
    pub lookback: Lookback,
    /// The position of the last event, or the clock's time.
    pub end: i64,
    pub buckets: &'a Buckets,
    pub sums: &'a [Tally],
    /// Events of this bucket that have not been added to the ring yet.
    pub pending: (i64, Since<'a>),
}

impl Buckets {
    pub const NONE: Self = Self {
        numbers: [i64::MIN; BUCKETS],
        events: [0; BUCKETS],
    };

    /// Adds events to a bucket, unless it has left the ring. `tally` is asked for each register's.
    pub fn add_to_bucket(
        &mut self,
        sums: &mut [Tally],
        bucket: i64,
        events: u64,
        tally: impl Fn(usize) -> Tally,
    ) {
        let (slot, width) = (ring_slot(bucket), sums.len() / BUCKETS);
        if events == 0 || self.numbers[slot] > bucket {
            return;
        }
        let row = &mut sums[slot * width..][..width];
        if self.numbers[slot] < bucket {
            (self.numbers[slot], self.events[slot]) = (bucket, 0);
            row.fill(Tally::EMPTY);
        }
        self.events[slot] += events;
        row.iter_mut()
            .enumerate()
            .for_each(|(k, sum)| sum.absorb(tally(k)));
    }

    /// Adds the buckets of another stream's window.
    pub fn add_window(&mut self, sums: &mut [Tally], other: &RecentWindow<'_>) {
        for bucket in other.numbers() {
            self.add_to_bucket(sums, bucket, other.events_in(bucket), |k| {
                other.tally_in(bucket, k)
            });
        }
    }

    /// A state's buckets; `None` if it has events, and did not keep these registers over this span.
    pub fn read(
        reader: &StateReader<'_>,
        lookback: Lookback,
        columns: Columns<'_>,
        sums: &mut [Tally],
    ) -> Result<Option<Self>, StateError> {
        let (width, section) = (columns.ids.len(), (*b"RCNT", lookback.name()));
        let take = |slot, column, tally| sums[slot * width + column] = tally;
        let Some([newest, events @ ..]) =
            columns.read_copies::<{ 1 + BUCKETS }>(reader, section, BUCKETS, take)?
        else {
            return Ok((reader.header.events == 0).then_some(Self::NONE));
        };
        let total = events.into_iter().try_fold(0, u64::checked_add);
        if total.is_none_or(|total| total > reader.header.events) {
            return Err(StateError::Damaged);
        }
        let numbers = core::array::from_fn(|slot| bucket_in_slot(newest as i64, slot));
        Ok(Some(Self { numbers, events }))
    }
}

impl RecentWindow<'_> {
    /// The whole window, with its tallies put into `totals`.
    pub fn total<'b>(&self, totals: &'b mut [Tally]) -> Since<'b> {
        for (k, total) in totals.iter_mut().enumerate() {
            let tallies = self.numbers().map(|bucket| self.tally_in(bucket, k));
            *total = tallies.fold(Tally::EMPTY, Tally::plus);
        }
        let events = self.numbers().map(|bucket| self.events_in(bucket)).sum();
        let has_time = self.lookback.is_of_time() && self.end != NO_TIME;
        let time = if has_time {
            self.lookback.start_of(*self.numbers().start())
        } else {
            NO_TIME
        };
        Since::of_tallies(events, time, totals)
    }

    /// Its share of δ.
    pub fn window_share(&self) -> f64 {
        self.lookback.share(*self.numbers().start())
    }

    pub fn write(&self, writer: &mut StateWriter<'_>, columns: Columns<'_>) {
        let newest = *self.numbers().end();
        let bucket = |slot| bucket_in_slot(newest, slot);
        let word = |position: usize| {
            position
                .checked_sub(1)
                .map_or(newest as u64, |slot| self.events_in(bucket(slot)))
        };
        let words: [u64; 1 + BUCKETS] = core::array::from_fn(word);
        let section = (*b"RCNT", self.lookback.name());
        columns.write_copies(writer, section, &words, BUCKETS, |slot, k| {
            self.tally_in(bucket(slot), k)
        });
    }

    fn numbers(&self) -> core::ops::RangeInclusive<i64> {
        let newest = self.lookback.bucket_of(self.end);
        self.lookback.first_bucket(newest)..=newest
    }

    fn events_in(&self, bucket: i64) -> u64 {
        let slot = ring_slot(bucket);
        let kept = if self.buckets.numbers[slot] == bucket {
            self.buckets.events[slot]
        } else {
            0
        };
        kept + if self.pending.0 == bucket {
            self.pending.1.events
        } else {
            0
        }
    }

    fn tally_in(&self, bucket: i64, k: usize) -> Tally {
        let (slot, mut tally) = (ring_slot(bucket), Tally::EMPTY);
        if self.buckets.numbers[slot] == bucket {
            tally.absorb(self.sums[slot * (self.sums.len() / BUCKETS) + k]);
        }
        if self.pending.0 == bucket {
            tally.absorb(self.pending.1.register(k));
        }
        tally
    }
}

/// The bytes in a state of a span's buckets of this many registers.
pub const fn buckets_len(registers: usize) -> usize {
    copies_len(1 + BUCKETS, BUCKETS, registers)
}

fn ring_slot(bucket: i64) -> usize {
    bucket.rem_euclid(BUCKETS as i64) as usize
}

/// The latest bucket, up to `newest`, that belongs in a slot.
fn bucket_in_slot(newest: i64, slot: usize) -> i64 {
    newest.saturating_sub(((BUCKETS + ring_slot(newest) - slot) % BUCKETS) as i64)
}
