//! Every normal form keeps a random measure's value, in exact arithmetic.

use std::collections::HashMap;

use fairc::__private::normal::{
    Direction, Form, FormId, Normaliser, Quotient, Refusal, Simplified,
};
use fairc::__private::spec::{Mean, Number, whole};
use num_traits::{Signed, Zero};
use proptest::prelude::*;

use crate::random_measure::{ANY, RATIONAL, Tree, Weights, tree, weights};
use crate::{exact, seeded};

fn mean_value(normal: &Normaliser, mean: Mean, weights: &Weights) -> Number {
    let (mut sum, mut count) = (whole(0), whole(0));
    for (group, score) in (0..2).flat_map(|group| (-1..3).map(move |score| (group, score))) {
        let weight = whole(weights[group as usize][(score + 1) as usize])
            * exact::value(&normal.exprs, mean.condition, &[group, score]);
        sum += &weight * exact::value(&normal.exprs, mean.value, &[group, score]);
        count += weight;
    }
    sum / count
}

fn leaf_values(normal: &Normaliser, root: FormId, weights: &Weights) -> HashMap<FormId, Number> {
    let value = |leaf| match normal.forms[leaf] {
        Form::Mean(mean) => (leaf, mean_value(normal, mean, weights)),
        _ => unreachable!("only means are leaves here"),
    };
    normal.forms.leaves(root).into_iter().map(value).collect()
}

fn form_value(normal: &Normaliser, id: FormId, leaves: &HashMap<FormId, Number>) -> Option<Number> {
    let form = &normal.forms[id];
    let values: Vec<_> = form
        .operands()
        .into_iter()
        .map(|x| form_value(normal, x, leaves))
        .collect::<Option<_>>()?;
    let (min, max) = (values.iter().min().cloned(), values.iter().max().cloned());
    let power = |(factor, x): (&(FormId, i32), &Number)| {
        (factor.1 > 0 || !x.is_zero()).then(|| x.pow(factor.1))
    };
    match form {
        Form::Linear(constant, terms) => Some(
            terms
                .iter()
                .zip(&values)
                .map(|(term, x)| &term.0 * x)
                .sum::<Number>()
                + constant,
        ),
        Form::Product(factors) => factors.iter().zip(&values).map(power).product(),
        Form::Abs(_) => Some(values[0].abs()),
        Form::Min(_) => min,
        Form::Max(_) => max,
        Form::Spread(_) => Some(max? - min?),
        Form::Ranked(_) | Form::Guard(..) | Form::Sqrt(_) | Form::Among(..) | Form::Holds(..) => {
            unreachable!("not in these measures")
        }
        Form::Evenness(_) => Some(min? / max.filter(|max| !max.is_zero())?),
        _ => Some(leaves[&id].clone()),
    }
}

fn value(normal: &Normaliser, id: FormId, weights: &Weights) -> Option<Number> {
    form_value(normal, id, &leaf_values(normal, id, weights))
}

/// `None` for the one refusal that these small measures can deserve: a divisor that is always 0.
fn simplified(
    tree: &Tree,
    normal: &mut Normaliser,
    written: Result<FormId, Refusal>,
) -> Option<Simplified> {
    const UNRELATED: [Weights; 2] = [
        [[3, 7, 17, 41], [5, 11, 23, 59]],
        [[61, 29, 13, 2], [19, 53, 31, 4]],
    ];
    let simplified = written.and_then(|written| normal.simplified(written));
    if let Err(refusal) = simplified {
        assert_eq!(refusal, Refusal::DivisorAlwaysZero);
        assert_eq!(UNRELATED.map(|weights| tree.value(&weights)), [None, None]);
    }
    simplified.ok()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_function_of_means_keeps_the_value_and_stays_within_its_limits(tree in tree(ANY), weights in weights()) {
        let (expected, (mut normal, written)) = (tree.value(&weights), tree.literal());
        let Some(simplified) = simplified(&tree, &mut normal, written) else { return Ok(()) };
        prop_assert_eq!(&value(&normal, written.unwrap(), &weights), &expected);
        if expected.is_some() || !simplified.cancelled {
            prop_assert_eq!(&value(&normal, simplified.form, &weights), &expected);
        }
        if let Some(expected) = expected {
            let limits = normal.forms.limits(simplified.form);
            prop_assert!(Number::from_float(limits.low).is_none_or(|low| low <= expected), "{limits:?}");
            prop_assert!(Number::from_float(limits.high).is_none_or(|high| expected <= high), "{limits:?}");
        }
    }

    #[test]
    fn a_plus_b_over_c_keeps_the_value_and_has_no_division(tree in tree(RATIONAL), weights in weights()) {
        let (Some(expected), (mut normal, written)) = (tree.value(&weights), tree.literal()) else { return Ok(()) };
        let Quotient { a, b, c } = Quotient::of(&normal.forms, written.unwrap()).unwrap();
        for polynomial in [&a, &b, &c] {
            prop_assert!(polynomial.monomials().flat_map(|(factors, _)| factors).all(|factor| factor.1 > 0));
        }
        let [a, b, c] = [a, b, c].map(|polynomial| {
            let form = normal.forms.add_polynomial(&polynomial);
            value(&normal, form, &weights).unwrap()
        });
        prop_assert!(!c.is_zero());
        prop_assert_eq!(a + b / c, expected);
    }

    #[test]
    fn a_proved_direction_holds_between_any_two_points(tree in tree(ANY), from in weights(), to in weights()) {
        let (mut normal, written) = tree.literal();
        let Some(simplified) = simplified(&tree, &mut normal, written) else { return Ok(()) };
        let root = simplified.form;
        let (start, target) = (leaf_values(&normal, root, &from), leaf_values(&normal, root, &to));
        for (leaf, direction) in normal.forms.directions(root) {
            let mut moved = start.clone();
            moved.insert(leaf, target[&leaf].clone());
            let (Some(before), Some(after)) = (form_value(&normal, root, &start), form_value(&normal, root, &moved)) else { continue };
            let agreement = (after - before) * (&target[&leaf] - &start[&leaf]);
            prop_assert!(direction != Direction::Up || !agreement.is_negative());
            prop_assert!(direction != Direction::Down || !agreement.is_positive());
        }
    }
}
