//! Exact coverage of the bounds for dependent windows, on chains of two states.

use fairc::__private::runtime::{self, Bounds, Curve};

use crate::reference::{DELTA, TRUTH, half_width, rate};

/// A chain that starts in state 1, and whose windows of two events are each a hit or not.
struct Chain {
    /// The chance of state 1 after each state.
    to_one: [f64; 2],
    is_hit: fn(usize, usize) -> bool,
    truth: f64,
}

impl Chain {
    /// The chance that `bound(hits, windows)` misses at one of the `looks`.
    fn miss(
        &self,
        looks: impl IntoIterator<Item = u64>,
        bound: impl Fn(u64, u64) -> Bounds,
    ) -> f64 {
        // By hits and state, the chance of getting there with no miss.
        let mut covered = vec![[0.0, 1.0]];
        for look in looks {
            while covered.len() as u64 <= look {
                covered = self.step(&covered);
            }
            for (hits, chances) in (0..).zip(&mut covered) {
                if !bound(hits, look).holds(self.truth) {
                    *chances = [0.0; 2];
                }
            }
        }
        1.0 - covered.iter().flatten().sum::<f64>()
    }

    fn step(&self, before: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut after = vec![[0.0; 2]; before.len() + 1];
        for (hits, chances) in before.iter().enumerate() {
            for (from, to) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let chance = if to == 1 {
                    self.to_one[from]
                } else {
                    1.0 - self.to_one[from]
                };
                after[hits + usize::from((self.is_hit)(from, to))][to] += chances[from] * chance;
            }
        }
        after
    }
}

#[test]
fn sticky_chains_that_attain_their_mixing_time_are_covered() {
    // After T steps from its worst start, each is just under ¼ from its stationary distribution.
    for (steps, truth) in [(3, 0.5), (12, 0.5), (12, 0.2), (20, 0.9)] {
        let stays = (0.2499 / f64::max(truth, 1.0 - truth)).powf(1.0 / steps as f64);
        let chain = Chain {
            to_one: [truth * (1.0 - stays), stays + truth * (1.0 - stays)],
            is_hit: |_, to| to == 1,
            truth,
        };
        let misses = |memory| {
            let pointwise =
                |hits, n| runtime::mixing_pointwise(rate(hits, n), TRUTH, n, memory, DELTA);
            let uniform = |hits, n| runtime::mixing_uniform(rate(hits, n), TRUTH, n, memory, DELTA);
            let looks = [10, 20, 40, 80, 150, 300, 600, 1000, 1500];
            [chain.miss([1500], pointwise), chain.miss(looks, uniform)]
        };
        let [whole, control] = [2 * steps - 1, steps / 6].map(misses);
        println!("T = {steps}, a rate of {truth}: {whole:.4?}, with a twelfth of K {control:.3?}");
        assert!(whole.iter().all(|&miss| miss <= DELTA), "{whole:?}");
        assert!(
            steps < 12 || control.iter().all(|&miss| miss > DELTA),
            "{control:?}"
        );
    }
}

#[test]
fn interleaving_covers_overlapping_windows() {
    for p in [0.1, 0.5, 0.9] {
        let chain = Chain {
            to_one: [p; 2],
            is_hit: |from, to| from + to == 2,
            truth: p * p,
        };
        let bound =
            |hits, n| runtime::interleaved(Curve::bernoulli(rate(hits, n), TRUTH), 2, DELTA);
        assert!(
            chain.miss((1..=40).map(|i| 10 * i), bound) <= DELTA,
            "at {p}"
        );
        let as_a_chain = runtime::mixing_uniform(rate(200, 400), TRUTH, 400, 2, DELTA);
        assert!(half_width(bound(200, 400)) < half_width(as_a_chain));
    }
}
