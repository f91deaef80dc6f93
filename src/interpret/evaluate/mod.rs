//! From a monitor's counts to its intervals and verdicts. Generated code makes the same calls.

mod arithmetic;
mod part;

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::plan::{EstimateInput, Plan, Quantity, QuantityId, Statistic, Test, Trend};
use crate::runtime::{self, Bounds, Estimate, Input, Interval, Verdict};
use crate::spec::Comparison;

use super::Counts;
pub use arithmetic::compute;

/// What the counts say.
#[derive(Clone, Debug, PartialEq)]
pub struct Readings {
    /// One for each of the plan's quantities.
    pub intervals: Vec<Interval>,
    /// One for each entry of each requirement, in order.
    pub verdicts: Vec<Verdict>,
}

/// The intervals that some counts give. Each is computed when it is first asked for.
#[derive(Debug)]
pub struct Intervals<'a> {
    plan: &'a Plan,
    counts: Cow<'a, Counts>,
    known: Vec<OnceCell<Interval>>,
}

impl<'a> Intervals<'a> {
    pub fn new(plan: &'a Plan, counts: Cow<'a, Counts>) -> Self {
        let known = vec![OnceCell::new(); plan.quantities.len()];
        Self {
            plan,
            counts,
            known,
        }
    }

    pub fn of(&self, id: QuantityId) -> Interval {
        *self.known[id.0].get_or_init(|| interval(self.plan, &self.counts, &self.plan[id], self))
    }

    pub fn events(&self) -> u64 {
        self.counts.events
    }
}

/// Computes every quantity and decides every requirement.
pub fn evaluate(plan: &Plan, counts: &Counts) -> Readings {
    let all = Intervals::new(plan, Cow::Borrowed(counts));
    let intervals = Vec::from_iter((0..plan.quantities.len()).map(|id| all.of(QuantityId(id))));
    let tests = plan.requirements.iter().flat_map(|item| &item.entries);
    let verdicts = tests.map(|test| decide(test, &intervals)).collect();
    Readings {
        intervals,
        verdicts,
    }
}

fn interval(plan: &Plan, counts: &Counts, quantity: &Quantity, earlier: &Intervals) -> Interval {
    let inputs = Vec::from_iter(quantity.estimate_inputs.iter().map(|input| match *input {
        EstimateInput::Mean(Statistic::Tally(id)) => {
            Estimate::mean(counts.tallies[id.0], plan[id].scale)
        }
        EstimateInput::Mean(Statistic::Sampler(id)) => {
            Estimate::mean(counts.samples[id.0], plan.samplers[id.0].scale)
        }
        EstimateInput::Quantity(id) => earlier.of(id).as_estimate(),
    }));
    let estimate = compute(&quantity.estimate, |i| inputs[i]);
    let parts = quantity
        .parts
        .iter()
        .map(|part| part::bounds(plan, counts, part, earlier));
    let bounds = if quantity.trends.iter().all(|&trend| trend == Trend::Once) {
        let parts: Vec<_> = parts.collect();
        compute(&quantity.formula, |i| parts[i])
    } else {
        let input = |(bounds, &trend)| Input::new(bounds, trend);
        let mut inputs: Vec<_> = parts.zip(&quantity.trends).map(input).collect();
        runtime::range(&mut inputs, |x| compute(&quantity.formula, x))
    };
    let (low, high) = quantity.limits;
    Interval::new(estimate, bounds, Bounds::new(low, high))
}

/// The verdict on a requirement, or on a part of one.
pub fn decide(test: &Test, intervals: &[Interval]) -> Verdict {
    let decide = |test| decide(test, intervals);
    match test {
        Test::Compare {
            quantity,
            comparison,
            threshold: (low, high),
        } => {
            let compare = match comparison {
                Comparison::Equal => Interval::equal,
                Comparison::NotEqual => Interval::not_equal,
                Comparison::Less => Interval::less,
                Comparison::AtMost => Interval::at_most,
                Comparison::Greater => Interval::greater,
                Comparison::AtLeast => Interval::at_least,
            };
            compare(intervals[quantity.0], Bounds::new(*low, *high))
        }
        Test::Not(test) => decide(test).negated(),
        Test::All(tests) => tests.iter().map(decide).fold(Verdict::Holds, Verdict::and),
        Test::Any(tests) => tests
            .iter()
            .map(decide)
            .fold(Verdict::Violated, Verdict::or),
    }
}
