//! Counts how often each value has come. The result is the same for any order or split.

use alloc::vec::Vec;

use super::Ranks;

/// With more distinct values than this, each loses as many low bits as it takes.
pub const MAX_BINS: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub struct Histogram {
    /// Each bin and its count. The first `settled` are sorted and distinct.
    bins: Vec<(u64, u64)>,
    settled: usize,
    /// A value's bin is its place without so many low bits.
    shift: u32,
}

impl Histogram {
    pub const EMPTY: Self = Self {
        bins: Vec::new(),
        settled: 0,
        shift: 0,
    };

    /// Adds a value `count` times.
    #[inline]
    pub fn add_value(&mut self, value: f64, count: u64) {
        if count > 0 {
            self.bins.push((place_of(value) >> self.shift, count));
        }
        if self.bins.len() > self.settled + self.settled / 2 + 512 {
            self.settle_bins();
        }
    }

    pub fn add_ranks(&mut self, other: &Ranks) {
        self.drop_bits(other.shift.saturating_sub(self.shift));
        let extra = self.shift - other.shift;
        let bins = other
            .counted_bins()
            .map(|(bin, count)| (bin >> extra, count));
        self.bins.extend(bins);
        self.settle_bins();
    }

    /// The values in order, to read statistics from.
    pub fn ranks(&self) -> Ranks {
        let mut copy = self.clone();
        copy.settle_bins();
        Ranks::of_bins(copy.bins, copy.shift)
    }

    #[cold]
    pub fn settle_bins(&mut self) {
        // The second sort finds two sorted runs, and only merges them.
        self.bins[self.settled..].sort_unstable_by_key(|bin| bin.0);
        self.bins.sort_by_key(|bin| bin.0);
        self.join_equal_bins();
        while self.bins.len() > MAX_BINS {
            self.drop_bits(1);
            self.join_equal_bins();
        }
        self.settled = self.bins.len();
    }

    fn drop_bits(&mut self, bits: u32) {
        self.bins.iter_mut().for_each(|bin| bin.0 >>= bits);
        self.shift += bits;
    }

    fn join_equal_bins(&mut self) {
        self.bins.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
    }
}

/// A number's place among all floats, so that the next higher one has the next place.
#[inline]
pub fn place_of(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    if bits >> 63 == 0 {
        bits | 1 << 63
    } else {
        !bits
    }
}

pub fn value_at(place: u64) -> f64 {
    let bits = if place >> 63 == 1 {
        place ^ 1 << 63
    } else {
        !place
    };
    f64::from_bits(bits) + 0.0
}
