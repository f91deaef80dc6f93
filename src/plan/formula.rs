//! Straight-line arithmetic over numbered inputs.

pub use crate::normal::Extreme;

/// Steps that each use only earlier ones. The last is the result, and every step leads to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub steps: Vec<Step>,
}

/// One operation; operands are positions in [`Formula::steps`].
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Input(usize),
    /// An exact constant lies from `low` to `high`, and `nearest` is one of the two.
    Constant {
        nearest: f64,
        low: f64,
        high: f64,
    },
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Negate(usize),
    Abs(usize),
    Power(usize, u32),
    Min(Vec<usize>),
    Max(Vec<usize>),
    /// The highest operand less the lowest. There are at least two.
    Spread(Vec<usize>),
    /// The lowest operand over the highest. There are at least two, and none is ever negative.
    Evenness(Vec<usize>),
    Sqrt(usize),
    /// Of the candidates that pass, or else unknown. The operands are each one's guard and then its value.
    Among(Extreme, Vec<usize>),
    /// Only in the estimate of a guard: its outcomes if the operand is below, at and above 0.
    Holds(usize, [bool; 3]),
}

impl Formula {
    /// What a step takes of its operands, if it chooses among some that vary, and does not just clamp one.
    pub fn extreme_at(&self, position: usize) -> Option<Extreme> {
        let (extreme, operands) = match &self.steps[position] {
            Step::Among(extreme, _) => return Some(*extreme),
            Step::Min(xs) => (Extreme::Min, xs),
            Step::Max(xs) => (Extreme::Max, xs),
            Step::Spread(xs) => (Extreme::Spread, xs),
            Step::Evenness(xs) => (Extreme::Evenness, xs),
            _ => return None,
        };
        let varies = |x: &&usize| !matches!(self.steps[**x], Step::Constant { .. });
        operands.iter().filter(varies).nth(1).map(|_| extreme)
    }
}

impl Step {
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Self::Input(_) | Self::Constant { .. } => Vec::new(),
            Self::Negate(x)
            | Self::Abs(x)
            | Self::Power(x, _)
            | Self::Sqrt(x)
            | Self::Holds(x, _) => vec![*x],
            Self::Add(a, b) | Self::Subtract(a, b) | Self::Multiply(a, b) | Self::Divide(a, b) => {
                vec![*a, *b]
            }
            Self::Min(xs)
            | Self::Max(xs)
            | Self::Spread(xs)
            | Self::Evenness(xs)
            | Self::Among(_, xs) => xs.clone(),
        }
    }
}
