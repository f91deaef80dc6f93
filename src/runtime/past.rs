//! The past of a value.

/// The last `N` values of a sequence, where `N` is a power of two.
#[derive(Clone)]
pub struct Ring<T, const N: usize> {
    next: usize,
    values: [T; N],
}

impl<T: Copy, const N: usize> Ring<T, N> {
    pub const fn new(filler: T) -> Self {
        Self {
            next: 0,
            values: [filler; N],
        }
    }

    #[inline]
    pub fn push(&mut self, value: T) {
        self.values[self.next % N] = value;
        if N > 1 {
            self.next = self.next.wrapping_add(1);
        }
    }

    /// `ago(1)` is the value pushed last.
    #[inline]
    pub fn ago(&self, age: usize) -> T {
        self.values[self.next.wrapping_sub(age) % N]
    }
}

/// The past of a truth value, the newest in the lowest bit.
#[derive(Clone)]
pub struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const fn new() -> Self {
        Self([0; WORDS])
    }

    #[inline]
    pub fn shift_in(&mut self, newest: bool) {
        let mut carry = u64::from(newest);
        for word in &mut self.0 {
            (*word, carry) = ((*word << 1) | carry, *word >> 63);
        }
    }

    #[inline]
    pub fn bit(&self, age: usize) -> bool {
        (self.0[age / 64] >> (age % 64)) & 1 == 1
    }

    /// At how many of the mask's ages it held.
    #[inline]
    pub fn count_among(&self, mask: [u64; WORDS]) -> u32 {
        self.0
            .iter()
            .zip(mask)
            .map(|(word, mask)| (word & mask).count_ones())
            .sum()
    }
}
