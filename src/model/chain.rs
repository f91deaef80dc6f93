//! A model as a chain of its seen states, and where that chain settles.

use super::eliminate::{Reduced, dense, positions, select, square};
use super::{Distribution, Faults, Model, graph};
use crate::diagnostic::Diagnostic;

/// The most states that exact computations take.
pub const MAX_STATES: usize = 5_000;

/// A model with its hidden states skipped, so that each transition gives one event. States keep
/// their positions in the model.
#[derive(Clone, Debug)]
pub struct Chain {
    /// The seen states that a run can reach.
    pub states: Vec<usize>,
    /// For each of those, the seen state that comes next. Other rows are empty.
    pub rows: Vec<Distribution>,
    /// The state of the first event.
    pub start: Distribution,
    pub classes: Vec<Class>,
    /// For each state, the class that a run from it ends in.
    pub fates: Vec<Distribution>,
}

/// Seen states that lead to each other and nowhere else.
#[derive(Clone, Debug)]
pub struct Class {
    pub states: Vec<usize>,
    pub stationary: Distribution,
    /// Counted in events.
    pub period: usize,
    /// The probability that a run ends in this class.
    pub probability: f64,
}

impl Chain {
    pub fn new(model: &Model) -> Result<Self, Faults> {
        if model.states.len() > MAX_STATES {
            let count = model.states.len();
            return Err(vec![Diagnostic::error(format!(
                "the model has {count} states, and the limit for exact values is {MAX_STATES}"
            ))]);
        }
        let closed = graph::closed_classes(&model.rows);
        let roots = match &model.start {
            Some(start) => start.iter().map(|&(state, _)| state).collect(),
            None => closed[0].clone(),
        };
        let distances = graph::distances(&model.rows, roots);
        let reachable = (0..model.states.len()).filter(|&state| distances[state].is_some());
        let (hidden, states) = reachable.partition::<Vec<_>, _>(|&state| model.is_hidden(state));
        let mut chain = Self::passing_over(model, states, &hidden)?;
        for mut class in closed
            .into_iter()
            .filter(|class| distances[class[0]].is_some())
        {
            class.retain(|&state| !model.is_hidden(state));
            chain.classes.push(Class::new(&chain.rows, class)?);
        }
        if model.start.is_none() {
            chain.start = chain.classes[0].stationary.clone();
        }
        chain.find_fates()?;
        Ok(chain)
    }

    /// Whether the first event already has the long-run distribution.
    pub fn starts_stationary(&self) -> bool {
        let mut excess = vec![0.0; self.rows.len()];
        self.start.iter().for_each(|&(state, p)| excess[state] += p);
        for class in &self.classes {
            let shares = class.stationary.iter();
            shares.for_each(|&(state, p)| excess[state] -= class.probability * p);
        }
        excess.iter().map(|excess| excess.abs()).sum::<f64>() < 1e-8
    }

    /// The states that a run leaves for good, sooner or later.
    pub fn transient_states(&self) -> Vec<usize> {
        let mut recurs = vec![false; self.rows.len()];
        let recurrent = self.classes.iter().flat_map(|class| &class.states);
        recurrent.for_each(|&state| recurs[state] = true);
        self.states
            .iter()
            .copied()
            .filter(|&state| !recurs[state])
            .collect()
    }

    fn passing_over(model: &Model, states: Vec<usize>, hidden: &[usize]) -> Result<Self, Faults> {
        // The start is one more state, which nothing leads to. It comes right after the seen ones.
        let (count, start) = (model.states.len(), model.start.clone().unwrap_or_default());
        let columns = positions(&[&states[..], &[count], hidden].concat(), count + 1);
        let (seen_rows, hidden_rows) = (select(&model.rows, &states), select(&model.rows, hidden));
        let all_rows = [seen_rows, vec![&start], hidden_rows].concat();
        let matrix = dense(&all_rows, all_rows.len(), |state| columns[state]);
        let reduced = Reduced::new(matrix, states.len() + 1)?;
        let mut rows = vec![Vec::new(); count];
        for (row, &state) in states.iter().enumerate() {
            rows[state] = reduced.row(row, &states);
        }
        Ok(Self {
            start: reduced.row(states.len(), &states),
            states,
            rows,
            classes: Vec::new(),
            fates: vec![Vec::new(); count],
        })
    }

    fn find_fates(&mut self) -> Result<(), Faults> {
        if let [class] = &mut self.classes[..] {
            class.probability = 1.0;
            self.fates.fill(vec![(0, 1.0)]);
            return Ok(());
        }
        let transient = self.transient_states();
        let mut columns = vec![0; self.rows.len()];
        for (position, class) in self.classes.iter().enumerate() {
            for &state in &class.states {
                (columns[state], self.fates[state]) = (position, vec![(position, 1.0)]);
            }
        }
        let width = self.classes.len() + transient.len();
        for (column, &state) in (self.classes.len()..).zip(&transient) {
            columns[state] = column;
        }
        let matrix = dense(&select(&self.rows, &transient), width, |state| {
            columns[state]
        });
        for (state, ending) in transient
            .into_iter()
            .zip(Reduced::new(matrix, 0)?.endings())
        {
            self.fates[state] = ending
                .into_iter()
                .enumerate()
                .filter(|&(_, p)| p > 0.0)
                .collect();
        }
        for &(state, chance) in &self.start {
            for &(class, share) in &self.fates[state] {
                self.classes[class].probability += chance * share;
            }
        }
        Ok(())
    }
}

impl Class {
    fn new(rows: &[Distribution], states: Vec<usize>) -> Result<Self, Faults> {
        let shares = Reduced::new(square(rows, &states), 1)?.stationary();
        Ok(Self {
            stationary: states
                .iter()
                .copied()
                .zip(shares)
                .filter(|&(_, p)| p > 0.0)
                .collect(),
            period: graph::period(rows, &states),
            probability: 0.0,
            states,
        })
    }
}
