//! The true values under `assume nothing`, which change as a run goes on.
//!
//! Each counted window adds what was to be expected of it, given the chain's states up to the event
//! before its last, and given that it counts. The bounds hold for any knowledge of the past that
//! includes the past events, so they hold for this one, which includes the unseen part of the state.

use std::collections::HashMap;

use super::{Approximate, Average, Truth, TruthEvaluator, window::WindowEvaluator};
use crate::model::Scenario;
use crate::spec::Spec;

/// The most expectations that are remembered at once.
const MAX_REMEMBERED: usize = 1 << 20;

/// Follows a run, state by state.
pub struct Running<'a> {
    scenario: &'a Scenario,
    evaluator: TruthEvaluator<'a>,
    windows: Vec<WindowEvaluator<'a>>,
    averages: Vec<Average>,
    /// The latest states: enough for every window and for the next step.
    past: Vec<usize>,
    depth: usize,
    outlooks: HashMap<Vec<usize>, Outlook>,
    remembered: usize,
}

/// For each state that can come next, in order: the means that would count a window, each with
/// what is expected of it.
type Outlook = Vec<(usize, Vec<(usize, f64)>)>;

impl<'a> Running<'a> {
    pub fn new(spec: &'a Spec, scenario: &'a Scenario) -> Self {
        let evaluator = TruthEvaluator::new(spec);
        let window = |id| WindowEvaluator::new(&spec.exprs, spec.terms[id], &scenario.alphabet);
        // Under `nothing`, every statistic is a mean.
        let means = spec.terms.means_in(&evaluator.statistics);
        let windows: Vec<_> = means.into_iter().map(window).collect();
        Self {
            scenario,
            evaluator,
            averages: vec![Average::default(); windows.len()],
            past: Vec::new(),
            depth: windows
                .iter()
                .map(|window| window.arity() - 1)
                .fold(1, usize::max),
            windows,
            outlooks: HashMap::new(),
            remembered: 0,
        }
    }

    /// Begins another run.
    pub fn restart(&mut self) {
        self.past.clear();
        self.averages.fill(Average::default());
    }

    pub fn observe(&mut self, state: usize) {
        let outlook = match self.outlooks.get(&self.past) {
            Some(outlook) => outlook,
            None => {
                self.remember(self.outlook());
                &self.outlooks[&self.past]
            }
        };
        if let Ok(next) = outlook.binary_search_by_key(&state, |&(next, _)| next) {
            for &(mean, expected) in &outlook[next].1 {
                self.averages[mean].add(1.0, expected);
            }
        }
        if self.past.len() == self.depth {
            self.past.remove(0);
        }
        self.past.push(state);
    }

    /// The values so far.
    pub fn truth(&self) -> Truth {
        let means: Vec<_> = self
            .averages
            .iter()
            .map(|average| average.value())
            .collect();
        self.evaluator.truth(means)
    }

    fn remember(&mut self, outlook: Outlook) {
        if self.remembered > MAX_REMEMBERED {
            (self.outlooks, self.remembered) = (HashMap::new(), 0);
        }
        self.remembered += self.depth
            + outlook
                .iter()
                .map(|(_, means)| 2 + means.len())
                .sum::<usize>();
        self.outlooks.insert(self.past.clone(), outlook);
    }

    fn outlook(&self) -> Outlook {
        let Scenario {
            chain, alphabet, ..
        } = self.scenario;
        let steps = self
            .past
            .last()
            .map_or(&chain.start, |&last| &chain.rows[last]);
        let mut outlook: Outlook = steps.iter().map(|&(next, _)| (next, Vec::new())).collect();
        for (mean, window) in self.windows.iter().enumerate() {
            let Some(first) = (self.past.len() + 1).checked_sub(window.arity()) else {
                continue;
            };
            let (mut locals, mut average, mut counted) =
                (window.locals(), Average::default(), Vec::new());
            for (position, (next, probability)) in steps.iter().enumerate() {
                let symbols = self.past[first..]
                    .iter()
                    .chain([next])
                    .map(|&state| alphabet.symbol(state));
                if let Some(value) = window.evaluate(symbols, &mut locals) {
                    average.add(*probability, value);
                    counted.push(position);
                }
            }
            if let Some(Approximate { value, .. }) = average.value() {
                counted
                    .into_iter()
                    .for_each(|position| outlook[position].1.push((mean, value)));
            }
        }
        outlook
    }
}
