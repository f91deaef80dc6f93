//! The loop of each operation. They have no branches, so that the compiler vectorises them.

use crate::spec::Comparison;

use super::{ColumnAt, Kernel, small_whole};

/// Up to this many cuts are compared one by one; more are searched.
const FEW_CUTS: usize = 12;

/// An instruction's operands. Each is at least as long as its result.
pub(super) struct Operands<'a> {
    pub slots: &'a [ColumnAt],
    pub truths: &'a [u8],
    pub numbers: &'a [f64],
}

impl Operands<'_> {
    pub fn compute_truths(&self, operation: &Kernel, out: &mut [u8]) {
        let (truth, number) = (|i| self.truth(i), |i| self.number(i));
        let count = self.slots.len();
        match *operation {
            Kernel::Constant(bits) => out.fill(u8::from(bits != 0)),
            Kernel::Not => map(out, truth(0), |x| x ^ 1),
            Kernel::And => fold(out, count, truth, |a, b| a & b),
            Kernel::Or => fold(out, count, truth, |a, b| a | b),
            Kernel::If => choose(out, truth(0), truth(1), truth(2)),
            Kernel::Compare(how) if self.slots[0].is_truth => compare(out, truth(0), how, truth(1)),
            Kernel::Compare(how) => compare(out, number(0), how, number(1)),
            _ => unreachable!("{operation:?} gives a number"),
        }
    }

    pub fn compute_numbers(&self, operation: &Kernel, out: &mut [f64]) {
        let (truth, number) = (|i| self.truth(i), |i| self.number(i));
        let count = self.slots.len();
        match operation {
            Kernel::Constant(bits) => out.fill(f64::from_bits(*bits)),
            Kernel::If => choose(out, truth(0), number(1), number(2)),
            Kernel::Indicator => map(out, truth(0), f64::from),
            Kernel::Sum => fold(out, count, number, |a, b| a + b),
            Kernel::Negate => map(out, number(0), |x| -x),
            Kernel::Multiply => zip(out, number(0), number(1), |a, b| a * b),
            Kernel::Divide => zip(out, number(0), number(1), |a, b| a / b),
            Kernel::Abs => map(out, number(0), f64::abs),
            Kernel::Min => fold(out, count, number, |a, b| if a < b { a } else { b }),
            Kernel::Max => fold(out, count, number, |a, b| if a > b { a } else { b }),
            Kernel::Lookup(lowest, table) => map(out, number(0), |x| {
                f64::from(table[small_whole(x - *lowest as f64)])
            }),
            Kernel::Rank(cuts) => rank(out, number(0), cuts),
            Kernel::Digits(digits) => self.join_digits(out, digits),
            _ => unreachable!("{operation:?} gives a truth value"),
        }
    }

    fn join_digits(&self, out: &mut [f64], digits: &[(i64, u32)]) {
        out.fill(0.0);
        for (i, &(low, weight)) in digits.iter().enumerate() {
            let (low, weight) = (low as f64, f64::from(weight));
            if self.slots[i].is_truth {
                update(out, self.truth(i), |sum, x| sum + f64::from(x) * weight);
            } else {
                update(out, self.number(i), |sum, x| sum + (x - low) * weight);
            }
        }
    }

    fn truth(&self, operand: usize) -> &[u8] {
        &self.truths[self.slots[operand].start..]
    }

    fn number(&self, operand: usize) -> &[f64] {
        &self.numbers[self.slots[operand].start..]
    }
}

fn map<A: Copy, T>(out: &mut [T], a: &[A], f: impl Fn(A) -> T) {
    out.iter_mut().zip(a).for_each(|(out, &a)| *out = f(a));
}

fn update<A: Copy, T: Copy>(out: &mut [T], a: &[A], f: impl Fn(T, A) -> T) {
    out.iter_mut()
        .zip(a)
        .for_each(|(out, &a)| *out = f(*out, a));
}

fn zip<A: Copy, T>(out: &mut [T], a: &[A], b: &[A], f: impl Fn(A, A) -> T) {
    out.iter_mut()
        .zip(a)
        .zip(b)
        .for_each(|((out, &a), &b)| *out = f(a, b));
}

/// Combines two or more operands from left to right.
fn fold<'a, T: Copy + 'a>(
    out: &mut [T],
    count: usize,
    operand: impl Fn(usize) -> &'a [T],
    f: impl Fn(T, T) -> T,
) {
    zip(out, operand(0), operand(1), &f);
    (2..count).for_each(|i| update(out, operand(i), &f));
}

fn choose<T: Copy>(out: &mut [T], condition: &[u8], a: &[T], b: &[T]) {
    for (((out, &condition), &a), &b) in out.iter_mut().zip(condition).zip(a).zip(b) {
        *out = std::hint::select_unpredictable(condition != 0, a, b);
    }
}

fn compare<T: Copy + PartialOrd>(out: &mut [u8], a: &[T], how: Comparison, b: &[T]) {
    match how {
        Comparison::Equal => zip(out, a, b, |a, b| u8::from(a == b)),
        Comparison::NotEqual => zip(out, a, b, |a, b| u8::from(a != b)),
        Comparison::Less => zip(out, a, b, |a, b| u8::from(a < b)),
        Comparison::AtMost => zip(out, a, b, |a, b| u8::from(a <= b)),
        Comparison::Greater | Comparison::AtLeast => compare(out, b, how.mirrored(), a),
    }
}

fn rank(out: &mut [f64], values: &[f64], cuts: &[u64]) {
    if cuts.len() > FEW_CUTS {
        return map(out, values, |x| {
            cuts.partition_point(|&cut| f64::from_bits(cut) <= x) as f64
        });
    }
    out.fill(0.0);
    for cut in cuts.iter().copied().map(f64::from_bits) {
        update(out, values, |rank, x| {
            rank + if cut <= x { 1.0 } else { 0.0 }
        });
    }
}
