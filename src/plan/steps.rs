//! From a form to straight-line steps.

use std::collections::HashMap;

use num_traits::{One, Signed, Zero};

use super::{Formula, ProblemKind, Step, Trend};
use crate::normal::{Direction, Form, FormId, Forms, enclose};
use crate::spec::{Number, to_f64};

/// A formula, and the leaf that each of its inputs stands for.
pub struct Flat {
    pub formula: Formula,
    pub inputs: Vec<FormId>,
}

impl Flat {
    pub fn new(forms: &Forms, root: FormId) -> Result<Self, ProblemKind> {
        let mut flattening = Flattening {
            forms,
            steps: Vec::new(),
            positions: HashMap::new(),
            is_finite: true,
        };
        let mut inputs = Vec::new();
        for id in forms.reachable(root) {
            let position = match &forms[id] {
                Form::Mean(_)
                | Form::Derived(_)
                | Form::Part(_)
                | Form::Draw(..)
                | Form::Recent(..)
                | Form::Ranked(_)
                | Form::Guard(..) => {
                    inputs.push(id);
                    flattening.push(Step::Input(inputs.len() - 1))
                }
                Form::Linear(_, terms) if terms.is_empty() && id != root => continue,
                Form::Linear(constant, terms) => flattening.linear(constant, terms),
                Form::Product(factors) => flattening.product(factors),
                Form::Abs(x) => flattening.list(&[*x], |operands| Step::Abs(operands[0])),
                Form::Sqrt(x) => flattening.list(&[*x], |operands| Step::Sqrt(operands[0])),
                Form::Holds(x, comparison) => {
                    let outcomes = [-1, 0, 1].map(|sign| comparison.holds(sign, 0));
                    flattening.list(&[*x], |operands| Step::Holds(operands[0], outcomes))
                }
                Form::Among(extreme, pairs) => flattening.list(pairs.as_flattened(), |operands| {
                    Step::Among(*extreme, operands)
                }),
                Form::Min(xs) => flattening.list(xs, Step::Min),
                Form::Max(xs) => flattening.list(xs, Step::Max),
                Form::Spread(xs) => flattening.list(xs, Step::Spread),
                Form::Evenness(xs) => flattening.list(xs, Step::Evenness),
            };
            flattening.positions.insert(id, position);
        }
        let formula = Formula {
            steps: flattening.steps,
        };
        flattening
            .is_finite
            .then_some(Self { formula, inputs })
            .ok_or(ProblemKind::NumberTooLarge)
    }

    /// How the formula depends on each input. `root` is the form that it came from.
    pub fn trends(&self, forms: &Forms, root: FormId) -> Vec<Trend> {
        let mut uses = self.input_uses();
        // A guard is known, so it makes no difference how often it is used.
        for (uses, &input) in uses.iter_mut().zip(&self.inputs) {
            *uses = if matches!(forms[input], Form::Guard(..)) {
                1
            } else {
                *uses
            };
        }
        if uses.iter().all(|&count| count == 1) {
            return vec![Trend::Once; uses.len()];
        }
        let directions = forms.directions(root);
        let trend = |(input, uses)| match directions[input] {
            _ if uses == 1 => Trend::Once,
            Direction::Up => Trend::Rising,
            Direction::Down => Trend::Falling,
            Direction::Unknown => Trend::Unknown,
        };
        self.inputs.iter().zip(uses).map(trend).collect()
    }

    /// The number of paths from the result to each input.
    fn input_uses(&self) -> Vec<usize> {
        let steps = &self.formula.steps;
        let (mut paths, mut uses) = (vec![0_usize; steps.len()], vec![0; self.inputs.len()]);
        paths[steps.len() - 1] = 1;
        for (position, step) in steps.iter().enumerate().rev() {
            if let Step::Input(input) = step {
                uses[*input] = paths[position];
            }
            for operand in step.operands() {
                paths[operand] = paths[operand].saturating_add(paths[position]);
            }
        }
        uses
    }
}

struct Flattening<'a> {
    forms: &'a Forms,
    steps: Vec<Step>,
    positions: HashMap<FormId, usize>,
    is_finite: bool,
}

impl Flattening<'_> {
    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// Constants get a step at each use, so that a form with no repeated leaf gives a tree.
    fn operand(&mut self, id: FormId) -> usize {
        match self.forms[id].as_constant() {
            Some(value) => self.constant(value),
            None => self.positions[&id],
        }
    }

    fn constant(&mut self, value: &Number) -> usize {
        let (low, high) = enclose(value);
        self.is_finite &= low.is_finite() && high.is_finite();
        self.push(Step::Constant {
            nearest: to_f64(value),
            low,
            high,
        })
    }

    fn list(&mut self, operands: &[FormId], step: impl Fn(Vec<usize>) -> Step) -> usize {
        let operands = operands.iter().map(|&id| self.operand(id)).collect();
        self.push(step(operands))
    }

    fn linear(&mut self, constant: &Number, terms: &[(Number, FormId)]) -> usize {
        let mut summands: Vec<_> = terms
            .iter()
            .map(|(weight, id)| (weight, Some(*id)))
            .collect();
        if !constant.is_zero() || terms.is_empty() {
            summands.push((constant, None));
        }
        summands.sort_by_key(|(weight, _)| weight.is_negative());
        let mut total = None;
        for (weight, id) in summands {
            let size = self.scaled(&weight.abs(), id);
            total = Some(match (total, weight.is_negative()) {
                (None, false) => size,
                (None, true) => self.push(Step::Negate(size)),
                (Some(total), false) => self.push(Step::Add(total, size)),
                (Some(total), true) => self.push(Step::Subtract(total, size)),
            });
        }
        total.unwrap_or_default()
    }

    fn scaled(&mut self, weight: &Number, id: Option<FormId>) -> usize {
        match id {
            None => self.constant(weight),
            Some(id) if weight.is_one() => self.operand(id),
            Some(id) => {
                let step = Step::Multiply(self.constant(weight), self.operand(id));
                self.push(step)
            }
        }
    }

    fn product(&mut self, factors: &[(FormId, i32)]) -> usize {
        let dividend = self.powers(factors.iter().filter(|factor| factor.1 > 0));
        let dividend = dividend.unwrap_or_else(|| self.constant(&Number::one()));
        match self.powers(factors.iter().filter(|factor| factor.1 < 0)) {
            Some(divisor) => self.push(Step::Divide(dividend, divisor)),
            None => dividend,
        }
    }

    fn powers<'f>(&mut self, factors: impl Iterator<Item = &'f (FormId, i32)>) -> Option<usize> {
        factors.fold(None, |product, &(id, exponent)| {
            let base = self.operand(id);
            let power = if exponent.abs() == 1 {
                base
            } else {
                self.push(Step::Power(base, exponent.unsigned_abs()))
            };
            Some(product.map_or(power, |product| self.push(Step::Multiply(product, power))))
        })
    }
}
