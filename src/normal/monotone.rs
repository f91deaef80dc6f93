//! Proves in which direction a form moves with each of its leaves.
//!
//! A direction holds over all that the leaves can be, and is claimed only where no divisor on the
//! way can change sign.

use std::collections::{BTreeMap, HashMap};

use num_traits::Signed;

use super::{Extreme, Form, FormId, Forms, extent::extent_of};
use crate::runtime::Bounds;
use crate::spec::Number;

/// The sign of a slope or of a value, where 0 counts as either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    Unknown,
}

use Direction::{Down, Unknown, Up};

impl Forms {
    /// The direction of the root in each leaf.
    pub fn directions(&self, root: FormId) -> BTreeMap<FormId, Direction> {
        let (mut pending, mut leaves) = (BTreeMap::from([(root, Up)]), BTreeMap::new());
        while let Some((id, direction)) = pending.pop_last() {
            if self[id].is_leaf() {
                leaves.insert(id, direction);
            }
            for (operand, own) in self
                .by_derivative(id)
                .unwrap_or_else(|| self.by_operation(id))
            {
                let through = direction.times(own);
                pending
                    .entry(operand)
                    .and_modify(|other| *other = other.and(through))
                    .or_insert(through);
            }
        }
        leaves
    }

    /// What a form can be: its extent, narrowed by holding each monotone leaf at an end.
    pub fn limits(&self, root: FormId) -> Bounds {
        let outer = self.extent(root);
        if !self.repeats(root) {
            return outer;
        }
        let directions = self.directions(root);
        let at_corner = |towards: Direction| {
            let mut extents: HashMap<FormId, Bounds> = HashMap::new();
            for id in self.reachable(root) {
                let Bounds { low, high } = self.extent(id);
                let extent = match directions
                    .get(&id)
                    .map(|direction| direction.times(towards))
                {
                    Some(Up) if high.is_finite() => Bounds::new(high, high),
                    Some(Down) if low.is_finite() => Bounds::new(low, low),
                    Some(_) => self.extent(id),
                    None => extent_of(&self[id], |operand| extents[&operand]),
                };
                // Monotonicity gives no bound at a corner where the form is undefined.
                if matches!(&self[id], Form::Product(xs) if xs.iter().any(|(x, exponent)| *exponent < 0 && extents[x].holds(0.0)))
                {
                    return outer;
                }
                extents.insert(id, extent);
            }
            extents[&root]
        };
        Bounds::new(
            outer.low.max(at_corner(Down).low),
            outer.high.min(at_corner(Up).high),
        )
    }

    /// The direction of a node in each operand.
    fn by_operation(&self, id: FormId) -> Vec<(FormId, Direction)> {
        let all = |direction| {
            self[id]
                .operands()
                .into_iter()
                .map(|operand| (operand, direction))
                .collect()
        };
        match &self[id] {
            Form::Linear(_, terms) => terms
                .iter()
                .map(|(weight, term)| (*term, Direction::of_number(weight)))
                .collect(),
            Form::Product(factors) => self.by_factor(factors),
            Form::Abs(x) => all(self.sign(*x)),
            Form::Min(_)
            | Form::Max(_)
            | Form::Sqrt(_)
            | Form::Among(Extreme::Min | Extreme::Max, _) => all(Up),
            _ => all(Unknown),
        }
    }

    fn by_factor(&self, factors: &[(FormId, i32)]) -> Vec<(FormId, Direction)> {
        let power_sign = |factor, exponent: i32| {
            if exponent % 2 == 0 {
                Up
            } else {
                self.sign(factor)
            }
        };
        let signs: Vec<_> = factors
            .iter()
            .map(|&(factor, exponent)| power_sign(factor, exponent))
            .collect();
        let count = |sign| signs.iter().filter(|&&other| other == sign).count();
        let (unknowns, negatives, is_steady) = (
            count(Unknown),
            count(Down),
            self.divisors_keep_their_sign(factors),
        );
        let direction = |(&(factor, exponent), &own): (&(FormId, i32), &Direction)| {
            let others = match (
                unknowns - usize::from(own == Unknown),
                (negatives - usize::from(own == Down)) % 2,
            ) {
                (0, 0) if is_steady => Up,
                (0, _) if is_steady => Down,
                _ => Unknown,
            };
            let slope =
                power_sign(factor, exponent - 1).times(if exponent > 0 { Up } else { Down });
            (factor, slope.times(others))
        };
        factors.iter().zip(&signs).map(direction).collect()
    }

    pub(super) fn divisors_keep_their_sign(&self, factors: &[(FormId, i32)]) -> bool {
        factors
            .iter()
            .all(|&(factor, exponent)| exponent > 0 || self.sign(factor) != Unknown)
    }

    fn sign(&self, id: FormId) -> Direction {
        match self.extent(id) {
            extent if extent.low >= 0.0 => Up,
            extent if extent.high <= 0.0 => Down,
            _ => Unknown,
        }
    }
}

impl Direction {
    pub(super) fn of_number(number: &Number) -> Self {
        if number.is_negative() { Down } else { Up }
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Unknown, _) | (_, Unknown) => Unknown,
            _ if self == other => Up,
            _ => Down,
        }
    }

    /// The sign of a sum.
    pub(super) fn and(self, other: Self) -> Self {
        if self == other { self } else { Unknown }
    }
}
