//! Runs a formula in any of the runtime's kinds of number.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::lower::{Formula, Step};
use crate::runtime::{Bounds, Estimate, Profile, Sloped};

/// The formula's result, given each input.
pub fn compute<T: Arithmetic>(formula: &Formula, input: impl Fn(usize) -> T) -> T {
    let mut values: Vec<T> = Vec::with_capacity(formula.steps.len());
    for step in &formula.steps {
        let all = |operands: &[usize]| operands.iter().map(|&x| values[x]).collect::<Vec<_>>();
        let fold = |operands: &[usize], operation: fn(T, T) -> T| {
            operands[1..]
                .iter()
                .fold(values[operands[0]], |result, &x| {
                    operation(result, values[x])
                })
        };
        let value = match *step {
            Step::Input(i) => input(i),
            Step::Constant { nearest, low, high } => T::constant(nearest, low, high),
            Step::Add(a, b) => values[a] + values[b],
            Step::Subtract(a, b) => values[a] - values[b],
            Step::Multiply(a, b) => values[a] * values[b],
            Step::Divide(a, b) => values[a] / values[b],
            Step::Negate(x) => -values[x],
            Step::Abs(x) => T::ABS(values[x]),
            Step::Power(x, exponent) => T::POW(values[x], exponent),
            Step::Min(ref xs) => fold(xs, T::MIN),
            Step::Max(ref xs) => fold(xs, T::MAX),
            Step::Spread(ref xs) => T::SPREAD(all(xs)),
            Step::Evenness(ref xs) => T::EVENNESS(all(xs)),
        };
        values.push(value);
    }
    values.pop().expect("a formula has a result")
}

/// The runtime's types share these by name alone, so that generated code needs no trait.
pub trait Arithmetic:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const ABS: fn(Self) -> Self;
    const POW: fn(Self, u32) -> Self;
    const MIN: fn(Self, Self) -> Self;
    const MAX: fn(Self, Self) -> Self;
    const SPREAD: fn(Vec<Self>) -> Self;
    const EVENNESS: fn(Vec<Self>) -> Self;

    fn constant(nearest: f64, low: f64, high: f64) -> Self;
}

macro_rules! arithmetic {
    ($number:ty, $constant:expr, $list:expr) => {
        impl Arithmetic for $number {
            const ABS: fn(Self) -> Self = Self::abs;
            const POW: fn(Self, u32) -> Self = Self::pow;
            const MIN: fn(Self, Self) -> Self = Self::min;
            const MAX: fn(Self, Self) -> Self = Self::max;
            const SPREAD: fn(Vec<Self>) -> Self = |operands| Self::spread($list(operands));
            const EVENNESS: fn(Vec<Self>) -> Self = |operands| Self::evenness($list(operands));

            fn constant(nearest: f64, low: f64, high: f64) -> Self {
                $constant(nearest, low, high)
            }
        }
    };
}

arithmetic!(Estimate, Estimate::new, Vec::into_iter);
arithmetic!(
    Bounds,
    |_, low, high| Bounds::new(low, high),
    Vec::into_iter
);
arithmetic!(
    Sloped,
    |_, low, high| Sloped::new(low, high),
    Vec::into_iter
);
arithmetic!(Profile, |_, low, high| Profile::new(low, high), pair);

fn pair(operands: Vec<Profile>) -> [Profile; 2] {
    operands
        .try_into()
        .expect("the lists of a joint bound have two operands")
}
