//! An extreme over the candidates that pass their guards.

/// The values of the candidates that pass. The operands are each one's guard and then its value.
#[derive(Clone)]
pub struct Passing<T, Operand> {
    operand: Operand,
    left: core::ops::Range<usize>,
    passes: fn(T) -> bool,
}

impl<T, Operand: Fn(usize) -> T> Iterator for Passing<T, Operand> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let passes = |candidate: &usize| (self.passes)((self.operand)(2 * candidate));
        Some((self.operand)(2 * self.left.find(passes)? + 1))
    }
}

/// `extreme` of the first value that passes and of all that do, or `none` if there is none.
pub fn among_passing<T: Clone, Operand: Fn(usize) -> T + Clone>(
    operands: usize,
    operand: Operand,
    passes: fn(T) -> bool,
    none: T,
    extreme: impl FnOnce(T, Passing<T, Operand>) -> T,
) -> T {
    let left = 0..operands / 2;
    let all = Passing {
        operand,
        left,
        passes,
    };
    all.clone().next().map_or(none, |first| extreme(first, all))
}
