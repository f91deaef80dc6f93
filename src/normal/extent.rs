//! What a form can be, by interval arithmetic.

use std::cmp::Ordering;

use super::{Extreme, Form, FormId};
use crate::runtime::Bounds;
use crate::spec::{Number, to_f64};

/// The closest `f64`s on either side of a constant. They are equal if it is one itself.
pub fn enclose(number: &Number) -> (f64, f64) {
    let nearest = to_f64(number).clamp(f64::MIN, f64::MAX);
    match Number::from_float(nearest).map(|rounded| rounded.cmp(number)) {
        Some(Ordering::Equal) => (nearest, nearest),
        Some(Ordering::Less) => (nearest, nearest.next_up()),
        Some(Ordering::Greater) => (nearest.next_down(), nearest),
        None => (f64::NEG_INFINITY, f64::INFINITY),
    }
}

/// Holds a node's value, given bounds on its operands. A mean's own bounds are not known here.
pub fn extent_of(form: &Form, extent: impl Fn(FormId) -> Bounds) -> Bounds {
    let constant = |number| {
        let (low, high) = enclose(number);
        Bounds::new(low, high)
    };
    let operands = form.operands().into_iter().map(&extent);
    match form {
        Form::Mean(_) | Form::Derived(_) | Form::Ranked(_) => Bounds::ALL,
        Form::Guard(..) | Form::Holds(..) => Bounds::new(0.0, 1.0),
        Form::Sqrt(x) => extent(*x).root(),
        // Any one candidate may be the only one that passes.
        Form::Among(extreme, pairs) => {
            let values = pairs.iter().map(|pair| extent(pair[1]));
            let any = values.fold(Bounds::EMPTY, Bounds::hull);
            match extreme {
                Extreme::Min | Extreme::Max => any,
                Extreme::Spread => Bounds::new(0.0, (any.high - any.low).next_up()),
                Extreme::Evenness => Bounds::new(0.0, 1.0),
            }
        }
        Form::Part(inner) | Form::Draw(inner, _) | Form::Recent(inner, _) => extent(*inner),
        Form::Linear(start, terms) => terms.iter().fold(constant(start), |sum, (weight, x)| {
            sum + constant(weight) * extent(*x)
        }),
        Form::Product(factors) => {
            factors
                .iter()
                .fold(Bounds::point(1.0), |product, &(x, exponent)| {
                    let power = extent(x).pow(exponent.unsigned_abs());
                    if exponent > 0 {
                        product * power
                    } else {
                        product / power
                    }
                })
        }
        Form::Abs(x) => extent(*x).abs(),
        Form::Min(_) => operands.reduce(Bounds::min).unwrap_or(Bounds::ALL),
        Form::Max(_) => operands.reduce(Bounds::max).unwrap_or(Bounds::ALL),
        Form::Spread(_) => Bounds::spread(operands),
        Form::Evenness(_) => Bounds::evenness(operands),
    }
}
