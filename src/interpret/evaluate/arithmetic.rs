//! Runs a formula in any of the runtime's kinds of number.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::lower::{Extreme, Formula, Step};
use crate::runtime::{Bounds, Estimate, Profile, Sloped, among_passing};

/// The formula's result, given each input.
pub fn compute<T: Arithmetic>(formula: &Formula, input: impl Fn(usize) -> T) -> T {
    let result = compute_steps(formula, input).pop();
    result.expect("a formula has a result")
}

/// The value of each step.
pub fn compute_steps<T: Arithmetic>(formula: &Formula, input: impl Fn(usize) -> T) -> Vec<T> {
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
            Step::Sqrt(x) => T::ROOT(values[x]),
            Step::Holds(x, outcomes) => T::BY_SIGN(values[x], outcomes),
            Step::Among(extreme, ref xs) => among(extreme, &all(xs)),
            Step::Min(ref xs) => fold(xs, T::MIN),
            Step::Max(ref xs) => fold(xs, T::MAX),
            Step::Spread(ref xs) => T::SPREAD(all(xs)),
            Step::Evenness(ref xs) => T::EVENNESS(all(xs)),
        };
        values.push(value);
    }
    values
}

fn among<T: Arithmetic>(extreme: Extreme, operands: &[T]) -> T {
    let none = T::constant(f64::NAN, f64::NEG_INFINITY, f64::INFINITY);
    let operand = |position: usize| operands[position];
    among_passing(
        operands.len(),
        operand,
        T::IS_PASSED,
        none,
        |first, all| match extreme {
            Extreme::Min => all.fold(first, T::MIN),
            Extreme::Max => all.fold(first, T::MAX),
            Extreme::Spread => T::SPREAD(all.collect()),
            Extreme::Evenness => T::EVENNESS(all.collect()),
        },
    )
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
    const ROOT: fn(Self) -> Self = |_| unreachable!("a joint bound has no root");
    const IS_PASSED: fn(Self) -> bool = |_| unreachable!("a joint bound has no guard");
    const BY_SIGN: fn(Self, [bool; 3]) -> Self =
        |_, _| unreachable!("only estimates decide a guard");

    fn constant(nearest: f64, low: f64, high: f64) -> Self;
}

macro_rules! arithmetic {
    (ROOT) => {
        const ROOT: fn(Self) -> Self = Self::root;
    };
    (IS_PASSED) => {
        const IS_PASSED: fn(Self) -> bool = Self::is_passed;
    };
    (BY_SIGN) => {
        const BY_SIGN: fn(Self, [bool; 3]) -> Self = Self::by_sign;
    };
    ($number:ty, $constant:expr, $list:expr $(, $($further:ident)*)?) => {
        impl Arithmetic for $number {
            $($(arithmetic!($further);)*)?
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

arithmetic!(Estimate, Estimate::new, Vec::into_iter, ROOT IS_PASSED BY_SIGN);
arithmetic!(Bounds, |_, low, high| Bounds::new(low, high), Vec::into_iter, ROOT IS_PASSED);
arithmetic!(Sloped, |_, low, high| Sloped::new(low, high), Vec::into_iter, ROOT IS_PASSED);
arithmetic!(Profile, |_, low, high| Profile::new(low, high), pair);

fn pair(operands: Vec<Profile>) -> [Profile; 2] {
    operands
        .try_into()
        .expect("the lists of a joint bound have two operands")
}
