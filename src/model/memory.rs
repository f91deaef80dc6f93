//! Whether the events of a chain, as a spec sees them, remember more than an assumption allows.
//!
//! The events so far give a belief, a distribution over the current state, and the next event's
//! probabilities are linear in it. So it is enough to try sequences of events until their beliefs
//! span no new direction.

use std::collections::{HashMap, VecDeque};

use super::{Alphabet, Chain, Distribution, stepper::Stepper};

/// Probabilities this close count as equal.
const TOLERANCE: f64 = 1e-9;

/// The most beliefs that are followed for one event.
const MAX_BELIEFS: usize = 256;

/// What the next event's odds may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    Nothing,
    LastEvent,
}

/// An event whose probability differs between two histories that should be alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dependence {
    /// The symbol that both histories end with, under [`Memory::LastEvent`].
    pub after: Option<usize>,
    pub symbol: usize,
    pub probabilities: [f64; 2],
}

pub fn find_dependence(chain: &Chain, alphabet: &Alphabet, memory: Memory) -> Option<Dependence> {
    let mut stepper = Stepper::new(chain);
    let mut spans = Spans::new(chain, alphabet);
    let mut first_odds = HashMap::new();
    let mut pending = VecDeque::from([(None, chain.start.clone())]);
    while let Some((last, belief)) = pending.pop_front() {
        let mut next = if last.is_some() {
            stepper.step(&belief, &mut 0)
        } else {
            belief
        };
        next.sort_by_key(|&(state, _)| alphabet.symbol(state));
        let mut odds = vec![0.0; alphabet.size()];
        for alike in next.chunk_by(|a, b| alphabet.symbol(a.0) == alphabet.symbol(b.0)) {
            let symbol = alphabet.symbol(alike[0].0);
            odds[symbol] = alike.iter().map(|(_, p)| p).sum();
            let belief = alike.iter().map(|&(state, p)| (state, p / odds[symbol]));
            if spans.grows_by(symbol, belief.clone()) {
                pending.push_back((Some(symbol), belief.collect::<Distribution>()));
            }
        }
        let after = last.filter(|_| memory == Memory::LastEvent);
        let first = first_odds.entry(after).or_insert_with(|| odds.clone());
        let gap = |symbol: usize| (first[symbol] - odds[symbol]).abs();
        let symbol = (0..odds.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
        if gap(symbol) > TOLERANCE {
            let probabilities = [first[symbol], odds[symbol]];
            return Some(Dependence {
                after,
                symbol,
                probabilities,
            });
        }
    }
    None
}

/// For each symbol, an orthonormal basis of the beliefs that have come with it.
struct Spans {
    bases: Vec<Vec<Vec<f64>>>,
    /// For each symbol, how many states emit it.
    sizes: Vec<usize>,
    /// For each state, its position among those of its symbol.
    positions: Vec<usize>,
}

impl Spans {
    fn new(chain: &Chain, alphabet: &Alphabet) -> Self {
        let (mut sizes, mut positions) = (vec![0; alphabet.size()], vec![0; chain.rows.len()]);
        for &state in &chain.states {
            positions[state] = sizes[alphabet.symbol(state)];
            sizes[alphabet.symbol(state)] += 1;
        }
        Self {
            bases: vec![Vec::new(); alphabet.size()],
            sizes,
            positions,
        }
    }

    fn grows_by(&mut self, symbol: usize, belief: impl Iterator<Item = (usize, f64)>) -> bool {
        let basis = &mut self.bases[symbol];
        if basis.len() == self.sizes[symbol].min(MAX_BELIEFS) {
            return false;
        }
        let mut rest = vec![0.0; self.sizes[symbol]];
        belief.for_each(|(state, p)| rest[self.positions[state]] = p);
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for known in basis.iter() {
            let shared = dot(&rest, known);
            rest.iter_mut()
                .zip(known)
                .for_each(|(rest, known)| *rest -= shared * known);
        }
        let length = dot(&rest, &rest).sqrt();
        if length > TOLERANCE {
            basis.push(rest.iter().map(|rest| rest / length).collect());
        }
        length > TOLERANCE
    }
}
