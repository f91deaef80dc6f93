//! A plain evaluator of event expressions, in exact arithmetic.

use fairc::__private::spec::{Expr, ExprId, Exprs, Number, whole};
use num_traits::{Signed, Zero};

/// The value for one event, whose fields are given as whole numbers. Truth is 1.
pub fn value(exprs: &Exprs, id: ExprId, event: &[i64]) -> Number {
    let of = |id: &ExprId| value(exprs, *id, event);
    let truth = |holds: bool| whole(holds.into());
    match &exprs[id] {
        Expr::Cut(..) => panic!("a cut is left in a checked spec"),
        Expr::Truth(holds) => truth(*holds),
        Expr::Number(number) => number.clone(),
        Expr::Field(read) => whole(event[read.field.0]),
        Expr::Missing(_) => whole(0),
        Expr::Is(read, variants) => truth(variants.contains(&(event[read.field.0] as usize))),
        Expr::Not(x) => whole(1) - of(x),
        Expr::Compare(a, comparison, b) => truth(comparison.holds(of(a), of(b))),
        Expr::If(condition, a, b) => of(if of(condition).is_zero() { b } else { a }),
        Expr::Indicator(x) => of(x),
        Expr::Sum(xs) => xs.iter().map(of).sum(),
        Expr::Negate(x) => -of(x),
        Expr::Multiply(a, b) => of(a) * of(b),
        Expr::Divide(a, b) => of(a) / of(b),
        Expr::Abs(x) => of(x).abs(),
        Expr::And(xs) | Expr::Min(xs) => xs.iter().map(of).min().unwrap(),
        Expr::Or(xs) | Expr::Max(xs) => xs.iter().map(of).max().unwrap(),
    }
}
