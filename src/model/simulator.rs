//! Seeded runs of a model.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::eliminate::{Reduced, dense, select};
use super::{Chain, Distribution, Faults, MAX_STATES, Model, alias::AliasTable, graph};

/// A model made ready for drawing. An event costs one draw, and at most one for each hidden state.
#[derive(Clone, Debug)]
pub struct Simulator {
    start: AliasTable,
    rows: Vec<AliasTable>,
    hidden: Vec<bool>,
}

/// The seen states of one run, without end.
#[derive(Clone, Debug)]
pub struct Walk<'a> {
    simulator: &'a Simulator,
    next: &'a AliasTable,
    random: Xoshiro256PlusPlus,
}

impl Simulator {
    pub fn new(model: &Model) -> Result<Self, Faults> {
        match &model.start {
            Some(start) => Self::starting(model, start),
            None => {
                let help = "with a `start`, `simulate` needs no stationary distribution";
                let chain = Chain::new(model).map_err(|faults| {
                    Vec::from_iter(faults.into_iter().map(|fault| fault.help(help)))
                })?;
                Self::starting(model, &chain.start)
            }
        }
    }

    /// The same as [`Self::new`], for a caller that has the model's chain already.
    pub fn with_chain(model: &Model, chain: &Chain) -> Result<Self, Faults> {
        Self::starting(model, model.start.as_ref().unwrap_or(&chain.start))
    }

    pub fn walk(&self, seed: u64) -> Walk<'_> {
        Walk {
            simulator: self,
            next: &self.start,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    fn starting(model: &Model, start: &Distribution) -> Result<Self, Faults> {
        let mut rows: Vec<_> = model.rows.iter().map(|row| AliasTable::new(row)).collect();
        for states in graph::components(&model.rows, |state| model.is_hidden(state)) {
            // A loop of hidden states that is too large to eliminate is walked state by state,
            // which is slower but has the same distribution.
            if states.len() <= MAX_STATES {
                for (&state, row) in states.iter().zip(without_cycles(model, &states)?) {
                    rows[state] = AliasTable::new(&row);
                }
            }
        }
        Ok(Self {
            start: AliasTable::new(start),
            rows,
            hidden: (0..model.states.len())
                .map(|state| model.is_hidden(state))
                .collect(),
        })
    }
}

impl Walk<'_> {
    /// Draws from a distribution with the run's own random numbers.
    pub fn draw(&mut self, distribution: &Distribution) -> usize {
        AliasTable::new(distribution).pick(self.random.next_u64())
    }
}

impl Iterator for Walk<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        loop {
            let state = self.next.pick(self.random.next_u64());
            self.next = &self.simulator.rows[state];
            if !self.simulator.hidden[state] {
                return Some(state);
            }
        }
    }
}

/// New rows for a loop of hidden states, which leave it in the same way but never come back.
fn without_cycles(model: &Model, states: &[usize]) -> Result<Vec<Distribution>, Faults> {
    let rows = select(&model.rows, states);
    let mut exits: Vec<_> = rows
        .iter()
        .copied()
        .flatten()
        .map(|&(next, _)| next)
        .collect();
    exits.retain(|next| states.binary_search(next).is_err());
    exits.sort_unstable();
    exits.dedup();
    let columns = [&exits[..], states].concat();
    let column = |state| match states.binary_search(&state) {
        Ok(position) => exits.len() + position,
        Err(_) => exits.partition_point(|&exit| exit < state),
    };
    let reduced = Reduced::new(dense(&rows, columns.len(), column), 0)?;
    let row = |row| reduced.row(row, &columns[..exits.len() + row]);
    Ok((0..states.len()).map(row).collect())
}
