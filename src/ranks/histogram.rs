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
    /// Further counts for a run of consecutive bins, which spare a sort. Most rounded values are
    /// in it. A byte for each keeps it in the processor's cache, and a full one moves to `bins`.
    run: Vec<u8>,
    run_start: u64,
    /// The values added so far, and how many there are to be at the next settling.
    added: u64,
    settle_at: u64,
}

impl Histogram {
    pub const EMPTY: Self = Self {
        bins: Vec::new(),
        settled: 0,
        shift: 0,
        run: Vec::new(),
        run_start: 0,
        added: 0,
        settle_at: u64::MAX,
    };

    /// Adds a value `count` times.
    #[inline]
    pub fn add_value(&mut self, value: f64, count: u64) {
        let bin = place_of(value) >> self.shift;
        let in_run = usize::try_from(bin.wrapping_sub(self.run_start)).ok();
        match in_run.and_then(|at| self.run.get_mut(at)) {
            Some(held) if count < u64::from(u8::MAX - *held) => *held += count as u8,
            Some(held) => self
                .bins
                .push((bin, count + u64::from(core::mem::take(held)))),
            None if count > 0 => self.bins.push((bin, count)),
            None => {}
        }
        self.added += 1;
        if self.bins.len() > self.settled + self.settled / 2 + 512 || self.added >= self.settle_at {
            self.settle_bins();
            self.start_run();
        }
    }

    pub fn add_ranks(&mut self, other: &Ranks) {
        self.end_run();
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
        // The last sort finds a few sorted runs, and only merges them.
        self.bins[self.settled..].sort_unstable_by_key(|bin| bin.0);
        self.end_run();
        self.bins.sort_by_key(|bin| bin.0);
        self.join_equal_bins();
        if self.bins.len() > MAX_BINS {
            self.drop_bits(self.bits_to_drop());
            self.join_equal_bins();
        }
        self.settled = self.bins.len();
    }

    /// The fewest that leave at most [`MAX_BINS`]. Neighbours stay apart until their highest differing bit goes.
    fn bits_to_drop(&self) -> u32 {
        let mut parted_by = [0; 64];
        for pair in self.bins.windows(2) {
            parted_by[(pair[0].0 ^ pair[1].0).ilog2() as usize] += 1;
        }
        let (mut left, mut bits) = (self.bins.len(), 0);
        while left > MAX_BINS {
            (left, bits) = (left - parted_by[bits], bits + 1);
        }
        bits as u32
    }

    /// Lays a run over all but the outermost bins, if they are close enough together.
    fn start_run(&mut self) {
        let outer = self.settled / 64;
        let (Some(first), Some(last)) = (self.bins.get(outer), self.bins.iter().nth_back(outer))
        else {
            return;
        };
        if self.shift > 0 && last.0 - first.0 < 3 * self.settled as u64 {
            self.run.resize((last.0 - first.0) as usize + 1, 0);
            // More values may fill more bins, and then fewer bits are kept and the run is shorter.
            (self.run_start, self.settle_at) = (first.0, 2 * self.added);
        }
    }

    fn end_run(&mut self) {
        let counts = core::mem::take(&mut self.run).into_iter().map(u64::from);
        let counted = (self.run_start..).zip(counts);
        self.bins.extend(counted.filter(|bin| bin.1 > 0));
        self.settle_at = u64::MAX;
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
