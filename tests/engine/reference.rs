//! A program's tallies by their definition: one window and one node at a time. This checks the back end
//! alone, since the program is already simplified. `as_written.rs` checks the passes before it too.

use fairc::__private::events::Value;
use fairc::__private::lower::{Program, Register};
use fairc::__private::runtime::Tally;
use fairc::__private::spec::{Expr, ExprId, Read, to_f64};

use crate::streams::Row;

pub fn tallies(program: &Program, rows: &[Row]) -> Vec<Tally> {
    program
        .registers
        .iter()
        .map(|register| count(program, register, rows))
        .collect()
}

fn count(program: &Program, register: &Register, rows: &[Row]) -> Tally {
    let (mean, mut sums) = (register.mean().unwrap(), Tally::default());
    for window in rows.windows(mean.arity) {
        if window.iter().all(Option::is_some) && value(program, mean.condition, window) == 1.0 {
            let steps = register.key.scale.steps(value(program, mean.value, window));
            sums.count += 1;
            sums.sum += u128::from(steps);
            sums.squares += if register.two_valued {
                0
            } else {
                u128::from(register.key.scale.square(steps))
            };
        }
    }
    sums
}

fn value(program: &Program, id: ExprId, window: &[Row]) -> f64 {
    let of = |id: &ExprId| value(program, *id, window);
    let cell = |read: &Read| window[read.offset].as_ref().unwrap()[read.field.0];
    let number = |read: &Read| match cell(read) {
        Value::Missing | Value::Key(_) => program.schema[read.field].ty.range().low,
        Value::Truth(truth) => truth.into(),
        Value::Number(number) => number,
        Value::Variant(position) => position.into(),
    };
    let fold = |ids: &[ExprId], join: fn(f64, f64) -> f64| ids.iter().map(of).reduce(join).unwrap();
    match &program.exprs[id] {
        Expr::Cut(..) => panic!("a cut is left in a checked spec"),
        Expr::Truth(truth) => (*truth).into(),
        Expr::Number(constant) => to_f64(constant),
        Expr::Field(read) => number(read),
        Expr::Missing(read) => (cell(read) == Value::Missing).into(),
        Expr::Is(read, positions) => positions.contains(&(number(read) as usize)).into(),
        Expr::Not(x) => 1.0 - of(x),
        Expr::And(xs) | Expr::Min(xs) => fold(xs, f64::min),
        Expr::Or(xs) | Expr::Max(xs) => fold(xs, f64::max),
        Expr::Compare(a, comparison, b) => comparison.holds(of(a), of(b)).into(),
        Expr::If(condition, a, b) => of(if of(condition) == 1.0 { a } else { b }),
        Expr::Indicator(x) => of(x),
        Expr::Sum(xs) => fold(xs, |a, b| a + b),
        Expr::Negate(x) => -of(x),
        Expr::Multiply(a, b) => of(a) * of(b),
        Expr::Divide(a, b) => of(a) / of(b),
        Expr::Abs(x) => of(x).abs(),
    }
}
