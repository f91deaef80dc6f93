//! One step of a chain, for weights on a few of its states.

use super::{Chain, Distribution};

/// Scratch space that is reused from one transition to the next.
pub struct Stepper<'a> {
    chain: &'a Chain,
    /// All 0 between steps.
    sums: Vec<f64>,
}

impl<'a> Stepper<'a> {
    pub fn new(chain: &'a Chain) -> Self {
        let sums = vec![0.0; chain.rows.len()];
        Self { chain, sums }
    }

    /// The weights one event later, with each state listed once. Adds its cost to `work`.
    pub fn step(&mut self, weights: &[(usize, f64)], work: &mut usize) -> Distribution {
        let (rows, now) = (&self.chain.rows, self.merged(weights.iter().copied()));
        *work += now
            .iter()
            .map(|&(state, _)| rows[state].len())
            .sum::<usize>();
        self.merged(now.into_iter().flat_map(|(state, weight)| {
            rows[state]
                .iter()
                .map(move |&(next, probability)| (next, weight * probability))
        }))
    }

    fn merged(&mut self, weights: impl Iterator<Item = (usize, f64)>) -> Distribution {
        let mut states = Vec::new();
        weights.for_each(|(state, weight)| {
            if self.sums[state] == 0.0 && weight > 0.0 {
                states.push(state);
            }
            self.sums[state] += weight;
        });
        let sum = |state| (state, std::mem::take(&mut self.sums[state]));
        states.into_iter().map(sum).collect()
    }
}
