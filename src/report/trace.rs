//! Follows an estimate back to the data that it comes from, past guards and through extremes.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use crate::interpret::{Counts, compute_steps};
use crate::lower::{
    Computation, EstimateFrom, Extreme, Leaf, Program, QuantityId, RankedId, ScopeId, Step,
};
use crate::runtime::{Estimate, Interval};

/// Where one quantity's estimate comes from.
#[derive(Debug, Default)]
pub(super) struct Trace {
    /// Without those that only guards read, or candidates that were left out.
    pub leaves: BTreeSet<(Option<ScopeId>, Leaf)>,
    /// The guards that failed.
    pub left_out: BTreeSet<QuantityId>,
    /// Whether all the candidates of one extreme were left out.
    pub none_passed: bool,
    pub has_extreme: bool,
    /// The leaves of the candidates that give the estimate, as a lowest and as a highest.
    pub winners: [BTreeSet<Leaf>; 2],
}

pub(super) struct Tracer<'a> {
    program: &'a Program,
    counts: &'a Counts,
    intervals: &'a [Interval],
    traces: HashMap<QuantityId, Rc<Trace>>,
    ranked: HashMap<RankedId, Estimate>,
}

/// What one step is to the result.
#[derive(Clone, Copy, Default)]
struct Role {
    is_used: bool,
    /// Whether it won in each extreme around it.
    gives_estimate: bool,
    /// Whether the innermost of those is a lowest, and whether it is a highest.
    wins_as: [bool; 2],
}

impl<'a> Tracer<'a> {
    pub fn new(program: &'a Program, counts: &'a Counts, intervals: &'a [Interval]) -> Self {
        Self {
            program,
            counts,
            intervals,
            traces: HashMap::new(),
            ranked: HashMap::new(),
        }
    }

    pub fn of(&mut self, id: QuantityId) -> Rc<Trace> {
        if !self.traces.contains_key(&id) {
            let trace = self.trace(id);
            self.traces.insert(id, Rc::new(trace));
        }
        Rc::clone(&self.traces[&id])
    }

    pub fn ranked_estimate(&mut self, id: RankedId) -> Estimate {
        let (statistic, counts) = (&self.program.ranked[id.0].statistic, self.counts);
        let estimate = || statistic.estimate_from(&|histogram| counts.ranks_of(histogram));
        *self.ranked.entry(id).or_insert_with(estimate)
    }

    fn trace(&mut self, id: QuantityId) -> Trace {
        let (program, mut trace) = (self.program, Trace::default());
        let quantity = &program[id];
        let steps = &quantity.estimate.steps;
        let values = match quantity.has_extreme() {
            true => self.values(quantity),
            false => Vec::new(),
        };
        let mut roles = vec![Role::default(); steps.len()];
        roles[steps.len() - 1] = Role {
            is_used: true,
            gives_estimate: self.intervals[id.0].estimate.is_some(),
            wins_as: [false; 2],
        };
        for (position, step) in steps.iter().enumerate().rev() {
            let role = roles[position];
            if !role.is_used {
                continue;
            }
            if let Step::Input(input) = step {
                self.add_input(quantity, *input, role, &mut trace);
            }
            let Some(extreme) = quantity.estimate.extreme_at(position) else {
                step.operands().into_iter().for_each(|x| roles[x].add(role));
                continue;
            };
            let mut operands = step.operands();
            if matches!(step, Step::Among(..)) {
                operands = passing(quantity, &operands, &values, &mut trace);
            }
            trace.has_extreme = true;
            let value = |x: usize| values[x].value();
            let all = || operands.iter().filter_map(|&x| value(x));
            let ends = [
                all().reduce(f64::min).filter(|_| extreme != Extreme::Max),
                all().reduce(f64::max).filter(|_| extreme != Extreme::Min),
            ];
            for &x in &operands {
                let wins_as =
                    ends.map(|end| role.gives_estimate && end.is_some() && end == value(x));
                roles[x].add(Role {
                    is_used: true,
                    gives_estimate: wins_as.contains(&true),
                    wins_as,
                });
            }
        }
        trace
    }

    /// The estimate at each step.
    fn values(&mut self, quantity: &Computation) -> Vec<Estimate> {
        let program = self.program;
        let input = |input: &EstimateFrom| match *input {
            EstimateFrom::Register(id) => {
                let tally = self.counts.tally(program, quantity.scope, id);
                Estimate::mean(tally, program[id].key.scale)
            }
            EstimateFrom::Ranked(id) => self.ranked_estimate(id),
            EstimateFrom::Quantity(id) => self.intervals[id.0].as_estimate(),
        };
        let inputs = Vec::from_iter(quantity.estimate_inputs.iter().map(input));
        compute_steps(&quantity.estimate, |i| inputs[i])
    }

    fn add_input(&mut self, quantity: &Computation, input: usize, role: Role, trace: &mut Trace) {
        let leaf = match quantity.estimate_inputs[input] {
            EstimateFrom::Register(id) => Leaf::Mean(id),
            EstimateFrom::Ranked(id) => Leaf::Ranked(id),
            EstimateFrom::Quantity(id) => return trace.add_member(&self.of(id), role),
        };
        trace.leaves.insert((quantity.scope, leaf));
        trace.add_winner(leaf, role);
    }
}

/// Out of pairs of a guard and a value, the values that pass.
fn passing(
    quantity: &Computation,
    pairs: &[usize],
    values: &[Estimate],
    trace: &mut Trace,
) -> Vec<usize> {
    let mut passed = Vec::new();
    for pair in pairs.chunks(2) {
        if values[pair[0]].is_passed() {
            passed.push(pair[1]);
        } else if let Step::Input(input) = quantity.estimate.steps[pair[0]]
            && let EstimateFrom::Quantity(guard) = quantity.estimate_inputs[input]
        {
            trace.left_out.insert(guard);
        }
    }
    trace.none_passed |= passed.is_empty();
    passed
}

impl Trace {
    fn add_member(&mut self, member: &Self, role: Role) {
        self.leaves.extend(&member.leaves);
        self.left_out.extend(&member.left_out);
        self.none_passed |= member.none_passed;
        self.has_extreme |= member.has_extreme;
        if !member.has_extreme {
            (member.leaves.iter()).for_each(|&(_, leaf)| self.add_winner(leaf, role));
        } else if role.gives_estimate {
            (self.winners.iter_mut().zip(&member.winners)).for_each(|(own, more)| own.extend(more));
        }
    }

    fn add_winner(&mut self, leaf: Leaf, role: Role) {
        for (winners, wins) in self.winners.iter_mut().zip(role.wins_as) {
            winners.extend(wins.then_some(leaf));
        }
    }
}

impl Role {
    fn add(&mut self, other: Self) {
        self.is_used |= other.is_used;
        self.gives_estimate |= other.gives_estimate;
        self.wins_as = [0, 1].map(|end| self.wins_as[end] || other.wins_as[end]);
    }
}
