//! Quantiles, rates cut at one, and `auc`, under a stationary distribution.

use super::approximate::MEAN_ERROR;
use super::window::WindowEvaluator;
use super::{Approximate, Average};
use crate::model::{Class, Scenario};
use crate::spec::{Cut, Exprs, Mean, Ranked, Sample, to_f64};

/// There is no value if a distribution that it needs has no events.
pub fn long_run(
    exprs: &Exprs,
    statistic: &Ranked,
    scenario: &Scenario,
    class: &Class,
) -> Option<Approximate> {
    let masses = |sample| Masses::new(exprs, sample, scenario, class);
    let mut average = Average::default();
    match statistic {
        Ranked::Quantile(sample, level) => {
            return masses(*sample)
                .quantile(to_f64(level))
                .map(Approximate::constant);
        }
        Ranked::Auc {
            positives,
            negatives,
        } => {
            let negatives = masses(*negatives);
            for (value, mass) in masses(*positives).atoms {
                let [below, up_to] = negatives.shares_around(value)?;
                average.add(mass, below.midpoint(up_to));
            }
        }
        Ranked::Rate {
            pool,
            cut,
            hits,
            misses,
        } => {
            let pooled = masses(*pool);
            for (outcome, conditions) in [(1.0, hits), (0.0, misses)] {
                for (&condition, is_inside) in conditions.iter().zip([true, false]) {
                    for (value, mass) in masses(Sample { condition, ..*pool }).atoms {
                        let inside = pooled.share_inside(cut, value)?;
                        let share = if is_inside { inside } else { 1.0 - inside };
                        average.add(mass * share, outcome);
                    }
                }
            }
        }
    }
    average.value()
}

/// The probability that an event meets a condition and has a value.
struct Masses {
    /// Values in rising order, each with a probability above 0. A value can come more than once.
    atoms: Vec<(f64, f64)>,
    /// The sum of the probabilities before each of those, and last their total.
    before: Vec<f64>,
}

impl Masses {
    fn new(exprs: &Exprs, sample: Sample, scenario: &Scenario, class: &Class) -> Self {
        let mean = Mean {
            value: sample.value,
            condition: sample.condition,
            arity: 1,
        };
        let window = WindowEvaluator::new(exprs, mean, &scenario.alphabet);
        let mut locals = window.locals();
        let likely = class.stationary.iter().filter(|(_, mass)| *mass > 0.0);
        let mut atoms = Vec::from_iter(likely.filter_map(|&(state, mass)| {
            let symbols = std::iter::once(scenario.alphabet.symbol(state));
            Some((window.evaluate(symbols, &mut locals)?, mass))
        }));
        atoms.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut total, mut before) = (Average::default(), vec![0.0]);
        for &(_, mass) in &atoms {
            total.add(mass, 0.0);
            before.push(total.weight());
        }
        Self { atoms, before }
    }

    /// The least value with at least that share up to it. A share that may equal it counts.
    fn quantile(&self, level: f64) -> Option<f64> {
        let wanted = level * self.before.last()? * (1.0 - MEAN_ERROR);
        let position = self.before[1..].partition_point(|&mass| mass < wanted);
        self.atoms.get(position).map(|&(value, _)| value)
    }

    /// The shares below a value, and up to it.
    fn shares_around(&self, value: f64) -> Option<[f64; 2]> {
        let total = self.before.last().filter(|&&total| total > 0.0)?;
        let below = self.atoms.partition_point(|atom| atom.0 < value);
        let up_to = self.atoms.partition_point(|atom| atom.0 <= value);
        Some([below, up_to].map(|position| self.before[position] / total))
    }

    /// What share of the events with this value is inside a cut of these masses.
    fn share_inside(&self, cut: &Cut, value: f64) -> Option<f64> {
        Some(match cut {
            Cut::Above(level) => f64::from(value > self.quantile(to_f64(level))?),
            Cut::AtLeast(level) => f64::from(value >= self.quantile(to_f64(level))?),
            Cut::Band(low, high) => {
                let [below, up_to] = self.shares_around(value)?;
                let overlap = up_to.min(to_f64(high)) - below.max(to_f64(low));
                match overlap {
                    _ if overlap <= up_to * MEAN_ERROR => 0.0,
                    _ if overlap >= up_to - below - up_to * MEAN_ERROR => 1.0,
                    _ => overlap / (up_to - below),
                }
            }
        })
    }
}
