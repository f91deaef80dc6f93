//! Random draws without replacement, from counters.

/// A seeded stream of random numbers (SplitMix64). Saved states hold its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Generator(pub u64);

/// Successors of one state that no sample has used yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Urn<Counters> {
    /// How many there are of each class.
    pub counters: Counters,
    /// Their total.
    pub held: u64,
}

impl Generator {
    /// The stream of the sampler with this fingerprint.
    pub const fn new(seed: u64, fingerprint: u128) -> Self {
        let low = Self::scramble(Self::scramble(seed) ^ fingerprint as u64);
        Self(Self::scramble(low ^ (fingerprint >> 64) as u64))
    }

    /// A number below `bound`, each as likely as the others, by Lemire's method.
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
            let wide = u128::from(Self::scramble(self.0)) * u128::from(bound);
            let low = wide as u64;
            if low >= bound || low >= bound.wrapping_neg() % bound.max(1) {
                return (wide >> 64) as u64;
            }
        }
    }

    const fn scramble(word: u64) -> u64 {
        let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ (word >> 31)
    }
}

impl<Counters: AsMut<[u64]>> Urn<Counters> {
    /// Puts in one successor if `is_source`, with no branch on that.
    #[inline]
    pub fn put_if(&mut self, is_source: bool, class: usize) {
        if let Some(counter) = self.counters.as_mut().get_mut(class) {
            *counter = counter.wrapping_add(is_source.into());
            self.held = self.held.wrapping_add(is_source.into());
        }
    }

    /// Takes out one successor at random and gives its class. An empty urn stays empty.
    pub fn draw(&mut self, generator: &mut Generator) -> usize {
        let counters = self.counters.as_mut();
        let chosen = generator.below(self.held);
        let (mut class, mut passed) = (0, 0_u64);
        for &counter in counters.iter() {
            passed = passed.wrapping_add(counter);
            class += usize::from(passed <= chosen);
        }
        if let Some(counter) = counters.get_mut(class) {
            *counter = counter.wrapping_sub(1);
            self.held = self.held.wrapping_sub(1);
        }
        class
    }
}
