//! Sums over all windows of a stationary chain.
//!
//! Windows grow one event at a time. Those that leave the same values in a [`WindowEvaluator`]'s
//! locals are merged, so the cost follows what a mean remembers, and not the number of paths.

use std::collections::HashMap;
use std::fmt;

use super::window::WindowEvaluator;
use crate::model::{Class, Distribution, Scenario, stepper::Stepper};
use crate::spec::{Exprs, Mean};

/// The most operations that one mean may take: a few seconds' worth.
const MAX_WORK: usize = 1_000_000_000;

/// The most 8-byte words that the windows of one length may take.
const MAX_MEMORY: usize = 30_000_000;

/// What a prefix costs apart from its locals and states, in words and in operations.
const OVERHEAD: usize = 16;

/// A mean with too many different windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Infeasible {
    pub arity: usize,
    /// The length at which there were too many.
    pub length: usize,
}

/// Calls `visit` with the probability and value of groups of windows, which together are all the
/// windows in which the mean's condition holds.
pub fn for_each_window(
    exprs: &Exprs,
    mean: Mean,
    scenario: &Scenario,
    class: &Class,
    mut visit: impl FnMut(f64, f64),
) -> Result<(), Infeasible> {
    let window = WindowEvaluator::new(exprs, mean, &scenario.alphabet);
    let mut locals = window.locals();
    let mut stepper = Stepper::new(&scenario.chain);
    let mut prefixes = Prefixes::new(Vec::new());
    prefixes.add(&locals, &class.stationary);
    let mut work = 0;
    for offset in 0..window.arity() {
        let mut longer = Prefixes::new(window.live_after(offset));
        for (values, states) in std::mem::take(&mut prefixes.entries) {
            // The stationary distribution is that of the first event as it stands.
            let mut next = if offset == 0 {
                states
            } else {
                stepper.step(&states, &mut work)
            };
            let symbol = |&(state, _): &(usize, f64)| scenario.alphabet.symbol(state);
            next.sort_by_key(symbol);
            for alike in next.chunk_by(|a, b| symbol(a) == symbol(b)) {
                prefixes.restore(&values, &mut locals);
                work += OVERHEAD + values.len() + window.cost(offset);
                if !window.read(offset, symbol(&alike[0]), &mut locals) {
                    continue;
                } else if offset + 1 == window.arity() {
                    visit(alike.iter().map(|(_, p)| p).sum(), window.value(&locals));
                } else {
                    longer.add(&locals, alike);
                }
            }
            if work > MAX_WORK || longer.words > MAX_MEMORY {
                return Err(Infeasible {
                    arity: window.arity(),
                    length: offset + 1,
                });
            }
        }
        prefixes = longer;
    }
    Ok(())
}

impl fmt::Display for Infeasible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { arity, length } = self;
        write!(
            f,
            "arity {arity} is not feasible for this mean on this model: after {length} events \
             there are too many different windows (the limits are {} MB and 1e9 operations)",
            MAX_MEMORY * 8 / 1_000_000
        )
    }
}

/// Beginnings of windows, merged by the values of the live locals.
struct Prefixes {
    live: Vec<usize>,
    /// Those values' bits, and the probability of having them and being in each state.
    /// A state can be listed more than once.
    entries: Vec<(Vec<u64>, Distribution)>,
    positions: HashMap<Vec<u64>, usize>,
    words: usize,
}

impl Prefixes {
    fn new(live: Vec<usize>) -> Self {
        Self {
            live,
            entries: Vec::new(),
            positions: HashMap::new(),
            words: 0,
        }
    }

    fn add(&mut self, locals: &[f64], states: &[(usize, f64)]) {
        let values = self
            .live
            .iter()
            .map(|&local| locals[local].to_bits())
            .collect();
        let position = *self
            .positions
            .entry(values)
            .or_insert_with_key(|values: &Vec<u64>| {
                self.words += OVERHEAD + 2 * values.len();
                self.entries.push((values.clone(), Vec::new()));
                self.entries.len() - 1
            });
        self.words += 2 * states.len();
        self.entries[position].1.extend(states);
    }

    fn restore(&self, values: &[u64], locals: &mut [f64]) {
        for (&local, &bits) in self.live.iter().zip(values) {
            locals[local] = f64::from_bits(bits);
        }
    }
}
