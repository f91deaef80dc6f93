//! Expressions over one follow-up, such as the body of `any(p in payment: p.late)`.

use alloc::vec::Vec;

/// One operation, on the results of earlier ones. It computes what the monitor would.
#[derive(Clone, Debug, PartialEq)]
pub enum RowStep {
    Constant(f64),
    /// A field, or this number if it is missing.
    Field(usize, f64),
    Missing(usize),
    /// Whether a result is one of these variants, which are sorted.
    Is(usize, Vec<usize>),
    /// The outcomes if the first is less than, equal to and greater than the second.
    Compare(usize, usize, [bool; 3]),
    If(usize, usize, usize),
    Add(usize, usize),
    Negate(usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Abs(usize),
    Min(usize, usize),
    Max(usize, usize),
}

/// Leaves the result of each step in `results`.
#[inline]
pub fn run_steps(steps: &[RowStep], field: &impl Fn(usize) -> f64, results: &mut Vec<f64>) {
    results.clear();
    for step in steps {
        let of = |step: &usize| results[*step];
        let result = match step {
            RowStep::Constant(value) => *value,
            RowStep::Field(id, otherwise) => match field(*id) {
                value if value.is_nan() => *otherwise,
                value => value,
            },
            RowStep::Missing(id) => f64::from(field(*id).is_nan()),
            RowStep::Is(a, variants) => {
                f64::from(variants.binary_search(&(of(a) as usize)).is_ok())
            }
            RowStep::Compare(a, b, outcomes) => {
                f64::from(outcomes[usize::from(of(a) >= of(b)) + usize::from(of(a) > of(b))])
            }
            RowStep::If(condition, a, b) => of(if of(condition) == 0.0 { b } else { a }),
            RowStep::Add(a, b) => of(a) + of(b),
            RowStep::Negate(a) => -of(a),
            RowStep::Multiply(a, b) => of(a) * of(b),
            RowStep::Divide(a, b) => of(a) / of(b),
            RowStep::Abs(a) => of(a).abs(),
            RowStep::Min(a, b) => of(a).min(of(b)),
            RowStep::Max(a, b) => of(a).max(of(b)),
        };
        results.push(result);
    }
}
