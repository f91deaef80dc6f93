//! A histogram in order of value, and as a section of a state.

use alloc::vec::Vec;

use super::MAX_BINS;
use super::histogram::{place_of, value_at};
use crate::runtime::{Bounds, StateBytes, StateError};

/// No set of values needs to lose more bits than this.
const MAX_SHIFT: u64 = 48;

/// Values go by their places among all floats, and ranks count from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ranks {
    /// Each bin, and how many values are in it or below.
    bins: Vec<(u64, u64)>,
    pub shift: u32,
}

impl Ranks {
    pub const NONE: Self = Self {
        bins: Vec::new(),
        shift: 0,
    };

    /// From sorted, distinct bins with their counts.
    pub fn of_bins(mut bins: Vec<(u64, u64)>, shift: u32) -> Self {
        let mut through = 0;
        for bin in &mut bins {
            through += bin.1;
            bin.1 = through;
        }
        bins.shrink_to_fit();
        Self { bins, shift }
    }

    pub fn counted_bins(&self) -> impl Iterator<Item = (u64, u64)> + '_ {
        let bins = self.bins.iter().enumerate();
        bins.map(|(position, bin)| (bin.0, bin.1 - self.before_bin(position)))
    }

    pub fn value_count(&self) -> u64 {
        self.before_bin(self.bins.len())
    }

    /// Whether values have lost bits, so that estimates are near and not exact.
    pub fn is_rounded(&self) -> bool {
        self.shift > 0
    }

    /// The first and the last place of the bin that holds a rank.
    pub fn places_at(&self, rank: u64) -> [u64; 2] {
        let position = self.bins.partition_point(|bin| bin.1 <= rank);
        self.places_of(self.bins.get(position).map_or(0, |bin| bin.0))
    }

    /// The value at a rank. In a rounded histogram it is the middle of its bin, or 0 if that is in the bin.
    pub fn value_of_rank(&self, rank: u64) -> f64 {
        match self.places_at(rank)[0] {
            first if first == place_of(0.0) => 0.0,
            first => value_at(self.middle_of(first >> self.shift)),
        }
    }

    /// At least and at most how many values are before a place.
    pub fn before_place(&self, place: u64) -> [u64; 2] {
        let count = |end: usize| self.in_bins(|bin| self.places_of(bin)[end] < place);
        [count(1), count(0)]
    }

    /// About how many values are before a place: each bin goes with its middle.
    pub fn about_before(&self, place: u64) -> u64 {
        self.in_bins(|bin| self.middle_of(bin) < place)
    }

    /// The content of its section, after the words that say which histogram it is.
    pub fn saved_bins(&self, name: u128, words: &[u64]) -> Vec<u8> {
        let bins = self.counted_bins().flat_map(|(bin, count)| [bin, count]);
        let words = words.iter().copied().chain([self.shift.into()]).chain(bins);
        let mut bytes = name.to_le_bytes().to_vec();
        bytes.extend(words.flat_map(u64::to_le_bytes));
        bytes
    }

    /// Reads the rest of a section, which must hold `count` values within `limits`.
    pub fn restore_bins(
        mut bytes: StateBytes<'_>,
        count: u64,
        limits: Bounds,
    ) -> Result<Self, StateError> {
        let (shift, mut bins, mut left) = (bytes.word()?, Vec::new(), count);
        if shift > MAX_SHIFT {
            return Err(StateError::Damaged);
        }
        let mut possible = place_of(limits.low) >> shift..=place_of(limits.high) >> shift;
        while !bytes.0.is_empty() {
            let [bin, count] = bytes.words()?;
            if !possible.contains(&bin) || !(1..=left).contains(&count) || bins.len() == MAX_BINS {
                return Err(StateError::Damaged);
            }
            (possible, left) = (bin + 1..=*possible.end(), left - count);
            bins.push((bin, count));
        }
        (left == 0)
            .then(|| Self::of_bins(bins, shift as u32))
            .ok_or(StateError::Damaged)
    }

    fn places_of(&self, bin: u64) -> [u64; 2] {
        [
            bin << self.shift,
            (bin << self.shift) | ((1 << self.shift) - 1),
        ]
    }

    fn middle_of(&self, bin: u64) -> u64 {
        (bin << self.shift) | ((1 << self.shift) >> 1)
    }

    /// The values in the lowest bins, as far as those pass a test.
    fn in_bins(&self, is_low: impl Fn(u64) -> bool) -> u64 {
        self.before_bin(self.bins.partition_point(|bin| is_low(bin.0)))
    }

    fn before_bin(&self, position: usize) -> u64 {
        position.checked_sub(1).map_or(0, |last| self.bins[last].1)
    }
}
