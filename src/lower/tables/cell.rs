//! Evaluates expressions in one cell of a grid, with the same arithmetic as the back ends.

use std::collections::HashMap;

use super::grid::banded_operand;
use crate::lower::{Op, Signals, Tap};

/// One cell, and what has been worked out in it.
pub struct Cell<'a> {
    signals: &'a Signals,
    bands: &'a [Band],
    known: HashMap<Tap, f64>,
}

/// Where a cell lies on one axis.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub axis: Tap,
    pub lowest: f64,
    /// Where the next band starts; infinite for the last.
    pub end: f64,
    /// Whether every band of the axis holds one value.
    pub is_one_value: bool,
}

impl<'a> Cell<'a> {
    pub fn new(signals: &'a Signals, bands: &'a [Band]) -> Self {
        Self {
            signals,
            bands,
            known: HashMap::new(),
        }
    }

    /// The value of an expression that the grid was made for. Such expressions are small, so this can recurse.
    pub fn value(&mut self, tap: Tap) -> f64 {
        let signals = self.signals;
        if let Some(value) = self
            .band(tap)
            .filter(|band| band.is_one_value)
            .map(|band| band.lowest)
            .or(signals.constant(tap))
        {
            return value;
        }
        match (
            banded_operand(signals, tap)
                .and_then(|operand| self.band(operand))
                .map(|band| band.lowest),
            &signals[tap].op,
        ) {
            (Some(x), Op::Is(variants)) => variants.binary_search(&(x as usize)).is_ok().into(),
            (Some(x), Op::Compare(comparison)) => comparison
                .holds(x, signals[signals[tap].operands[1]].range.low)
                .into(),
            (_, Op::And) => signals
                .operands(tap)
                .all(|test| self.value(test) != 0.0)
                .into(),
            _ => self.known.get(&tap).copied().unwrap_or_else(|| {
                let operands: Vec<_> = signals
                    .operands(tap)
                    .map(|operand| self.value(operand))
                    .collect();
                let value = apply(&signals[tap].op, &operands);
                self.known.insert(tap, value);
                value
            }),
        }
    }

    fn band(&self, tap: Tap) -> Option<&Band> {
        self.bands.iter().find(|band| band.axis == tap)
    }
}

fn apply(op: &Op, operands: &[f64]) -> f64 {
    let fold = |join: fn(f64, f64) -> f64| operands[1..].iter().copied().fold(operands[0], join);
    match op {
        Op::Not => 1.0 - operands[0],
        Op::Compare(comparison) => comparison.holds(operands[0], operands[1]).into(),
        Op::If => operands[if operands[0] == 0.0 { 2 } else { 1 }],
        Op::Sum => fold(|a, b| a + b),
        Op::Negate => -operands[0],
        Op::Multiply => operands[0] * operands[1],
        Op::Divide => operands[0] / operands[1],
        Op::Abs => operands[0].abs(),
        Op::Min | Op::And => fold(f64::min),
        Op::Max | Op::Or => fold(f64::max),
        Op::Constant(_) | Op::Field(_) | Op::Missing(_) | Op::Is(_) => {
            unreachable!("the grid has an axis for every input")
        }
    }
}
