//! Walker's alias method: a draw from any distribution in constant time.

/// Equally likely buckets, each shared by two outcomes.
#[derive(Clone, Debug)]
pub struct AliasTable {
    buckets: Vec<AliasBucket>,
}

#[derive(Clone, Copy, Debug)]
struct AliasBucket {
    /// The first outcome's share of the bucket, out of 2⁶⁴.
    threshold: u64,
    outcomes: [usize; 2],
}

impl AliasTable {
    pub fn new(distribution: &[(usize, f64)]) -> Self {
        let count = distribution.len();
        let whole = |&(outcome, _): &(usize, f64)| AliasBucket {
            threshold: 0,
            outcomes: [outcome; 2],
        };
        let mut buckets: Vec<_> = distribution.iter().map(whole).collect();
        let mut shares: Vec<_> = distribution.iter().map(|(_, p)| p * count as f64).collect();
        let (mut short, mut long) =
            (0..count).partition::<Vec<_>, _>(|&bucket| shares[bucket] < 1.0);
        while let (Some(bucket), Some(&donor)) = (short.pop(), long.last()) {
            buckets[bucket].threshold = (shares[bucket] * 2f64.powi(64)) as u64;
            buckets[bucket].outcomes[1] = distribution[donor].0;
            shares[donor] -= 1.0 - shares[bucket];
            if shares[donor] < 1.0 {
                short.extend(long.pop());
            }
        }
        Self { buckets }
    }

    /// The outcome that a uniformly random number stands for.
    pub fn pick(&self, random: u64) -> usize {
        let scaled = u128::from(random) * self.buckets.len() as u128;
        let bucket = &self.buckets[(scaled >> 64) as usize];
        bucket.outcomes[usize::from(scaled as u64 >= bucket.threshold)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evenly_spaced_numbers_give_each_outcome_its_share() {
        let distribution = [(0, 0.5), (1, 0.001), (2, 0.299), (3, 0.2)];
        let table = AliasTable::new(&distribution);
        let mut counts = [0.0; 4];
        (0..1u64 << 16).for_each(|point| counts[table.pick(point << 48)] += 1.0);
        for (outcome, share) in distribution {
            assert!(
                (counts[outcome] - share * 65536.0).abs() < 3.0,
                "{counts:?}"
            );
        }
    }
}
