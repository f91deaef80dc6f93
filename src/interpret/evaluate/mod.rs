//! From a monitor's counts to its intervals and verdicts.

mod arithmetic;
mod calls;
mod partial;

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::lower::{Computation, EstimateFrom, Program, QuantityId, Test, comparing};
use crate::runtime::{self, Bounds, Estimate, Input, Interval, Verdict};

use super::Counts;
pub use arithmetic::{compute, compute_steps};
pub use partial::PartialBounds;

/// What the counts say.
#[derive(Clone, Debug, PartialEq)]
pub struct Readings {
    /// One for each of the program's quantities.
    pub intervals: Vec<Interval>,
    /// One for each entry of each requirement, in order.
    pub verdicts: Vec<Verdict>,
}

/// The intervals that some counts give. Each is computed when it is first asked for.
#[derive(Debug)]
pub struct Intervals<'a> {
    program: &'a Program,
    counts: Cow<'a, Counts>,
    known: Vec<OnceCell<Interval>>,
}

impl<'a> Intervals<'a> {
    pub fn new(program: &'a Program, counts: Cow<'a, Counts>) -> Self {
        let known = vec![OnceCell::new(); program.quantities.len()];
        Self {
            program,
            counts,
            known,
        }
    }

    pub fn of(&self, id: QuantityId) -> Interval {
        *self.known[id.0].get_or_init(|| self.computed(&self.program[id]))
    }

    pub fn events(&self) -> u64 {
        self.counts.events
    }

    fn computed(&self, quantity: &Computation) -> Interval {
        let estimate = compute(&quantity.estimate, |i| match quantity.estimate_inputs[i] {
            EstimateFrom::Register(id) => {
                let (tally, scale) = self.sums(quantity.scope, id);
                Estimate::mean(tally, scale)
            }
            EstimateFrom::Ranked(id) => {
                let statistic = &self.program.ranked[id.0].statistic;
                statistic.estimate_from(&|histogram| self.counts.ranks_of(histogram))
            }
            EstimateFrom::Quantity(id) => self.of(id).as_estimate(),
        });
        let parts = Vec::from_iter(
            quantity
                .calls
                .iter()
                .map(|call| self.call(call, quantity.scope)),
        );
        Interval::new(estimate, range_of(quantity, &parts), quantity.limits)
    }
}

/// The range of a quantity's formula, given the bounds of its parts.
fn range_of(quantity: &Computation, parts: &[Bounds]) -> Bounds {
    match &quantity.trends {
        None => compute(&quantity.formula, |i| parts[i]),
        Some(trends) => {
            let inputs = parts
                .iter()
                .zip(trends)
                .map(|(&bounds, &trend)| Input::new(bounds, trend));
            runtime::range(&mut Vec::from_iter(inputs), |x| {
                compute(&quantity.formula, x)
            })
        }
    }
}

/// Computes every quantity and decides every requirement.
pub fn evaluate(program: &Program, counts: &Counts) -> Readings {
    let all = Intervals::new(program, Cow::Borrowed(counts));
    let intervals = Vec::from_iter((0..program.quantities.len()).map(|id| all.of(QuantityId(id))));
    let tests = program.requirements.iter().flat_map(|item| &item.entries);
    let verdicts = tests.map(|test| decide(test, &intervals)).collect();
    Readings {
        intervals,
        verdicts,
    }
}

/// The verdict on a requirement, or on a part of one.
pub fn decide(test: &Test, intervals: &[Interval]) -> Verdict {
    decide_by(test, &|id| intervals[id.0])
}

/// The same, asking for each interval.
pub(super) fn decide_by(test: &Test, interval: &impl Fn(QuantityId) -> Interval) -> Verdict {
    let decide = |test| decide_by(test, interval);
    match test {
        Test::Compare {
            quantity,
            comparison,
            threshold: (low, high),
        } => (comparing(*comparison).run)(interval(*quantity), Bounds::new(*low, *high)),
        Test::Lately(_, test) => decide(test),
        Test::Not(test) => decide(test).negated(),
        Test::All(tests) => tests.iter().map(decide).fold(Verdict::Holds, Verdict::and),
        Test::Any(tests) => tests
            .iter()
            .map(decide)
            .fold(Verdict::Violated, Verdict::or),
    }
}
