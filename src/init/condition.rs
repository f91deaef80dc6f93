//! The condition for an outcome: from the value that the user named, or else a guess.

use super::field::{Column, Field, Type, Variant, value_key};
use super::outcome::Sign;
use super::tone::Tone;
use super::{Error, literal};
use crate::log::truth;
use crate::text::quoted;

/// The outcome that is likely to be the good one.
pub struct Guess {
    pub condition: String,
    /// Whether a name or a value suggested it.
    pub has_reason: bool,
}

/// The condition that the user has stated with a sign and a value.
pub fn stated(column: &Column, field: &Field, sign: Sign, value: &str) -> Result<String, Error> {
    if !matches!(sign, Sign::Is | Sign::IsNot) {
        return comparison(column, field, sign, value);
    }
    let tests = each_listed(column, value, |value| condition(field, value))?;
    let possible = match &field.ty {
        Type::Bool => 2.0,
        Type::Variants(variants) => variants.len() as f64,
        Type::Number {
            is_whole: true,
            range,
        } => range.1 - range.0 + 1.0,
        Type::Number { .. } => f64::INFINITY,
    };
    if tests.len() as f64 >= possible {
        return Err(Error::unusable(
            column,
            format!(
                "{} lists all of its values, so every row would count alike",
                quoted(value)
            ),
        ));
    }
    let any = tests.join(" or ");
    Ok(if sign == Sign::Is {
        any
    } else {
        format!("not ({any})")
    })
}

/// What `find` gives for a value, or else for each different one that it lists with commas.
pub fn each_listed<T: PartialEq>(
    column: &Column,
    list: &str,
    find: impl Fn(&str) -> Option<T>,
) -> Result<Vec<T>, Error> {
    if let Some(whole) = find(list) {
        return Ok(vec![whole]);
    }
    let mut all = Vec::new();
    for value in list.split(',') {
        let found = find(value).ok_or_else(|| no_value(column, value))?;
        if !all.contains(&found) {
            all.push(found);
        }
    }
    Ok(all)
}

fn comparison(column: &Column, field: &Field, sign: Sign, value: &str) -> Result<String, Error> {
    let symbol = sign.symbol();
    let Type::Number { range, .. } = field.ty else {
        let reason = format!(
            "`{symbol}` needs amounts, and it holds categories: name them, as in COLUMN=A,B"
        );
        return Err(Error::unusable(column, reason));
    };
    let edge = value_key(value.trim()).parse::<f64>().ok();
    let edge = edge.filter(|edge| edge.is_finite()).ok_or_else(|| {
        Error::unusable(
            column,
            format!("`{symbol}` needs a number, and not {}", quoted(value)),
        )
    })?;
    let condition = format!("{} {symbol} {}", field.name, literal::number(edge));
    let holds = sign.holds(range.0, edge);
    if holds == sign.holds(range.1, edge) {
        let numbers = &column.stats.numbers;
        let [low, high] = [numbers.low, numbers.high].map(literal::number);
        let rows = if holds { "every" } else { "no" };
        let reason =
            format!("its values run from {low} to {high}, so `{condition}` holds in {rows} row");
        return Err(Error::unusable(column, reason));
    }
    Ok(condition)
}

/// The condition that a field has a value, if it can.
pub fn condition(Field { name, ty }: &Field, value: &str) -> Option<String> {
    let key = value_key(value.trim());
    match ty {
        Type::Bool => truth(&key).map(|truth| {
            if truth {
                name.clone()
            } else {
                format!("not {name}")
            }
        }),
        Type::Number { is_whole, range } => {
            let fits = |number: &f64| {
                (range.0..=range.1).contains(number) && (!is_whole || number.fract() == 0.0)
            };
            key.parse()
                .ok()
                .filter(fits)
                .map(|number| format!("{name} == {}", literal::number(number)))
        }
        Type::Variants(variants) => {
            variant_spelled(variants, value).map(|at| format!("{name} == {}", variants[at].name))
        }
    }
}

/// The position of the variant that takes a value.
pub fn variant_spelled(variants: &[Variant], value: &str) -> Option<usize> {
    let key = value_key(value.trim());
    let spells = |variant: &Variant| variant.spellings.iter().any(|text| value_key(text) == key);
    variants.iter().position(spells)
}

/// Guesses the good outcome of a column whose name has this tone.
pub fn guess(column: &Column, Field { name, ty }: &Field, tone: Option<Tone>) -> Guess {
    let is_adverse = tone == Some(Tone::Adverse);
    let condition = match ty {
        Type::Bool if is_adverse => format!("not {name}"),
        Type::Bool => name.clone(),
        Type::Number { range, .. } => {
            let edge = literal::threshold(&column.stats.numbers, *range);
            let sign = if is_adverse { "<" } else { ">=" };
            format!("{name} {sign} {}", literal::number(edge))
        }
        Type::Variants(variants) => return guess_variant(name, variants, is_adverse),
    };
    Guess {
        condition,
        has_reason: tone.is_some(),
    }
}

/// With nothing else to go by, what a column is named for is taken to be its rarest value.
fn guess_variant(field: &str, variants: &[Variant], is_adverse: bool) -> Guess {
    let with_tone = |tone| {
        let all = variants.iter();
        Vec::from_iter(all.filter(|variant| Tone::of_value(&variant.name, field) == tone))
    };
    let [good, bad, others] = [Some(Tone::Favourable), Some(Tone::Adverse), None].map(with_tone);
    let rarest = |variants: &[&Variant]| {
        let rarest = variants
            .iter()
            .min_by_key(|variant| (variant.count == 0, variant.count));
        rarest.map_or_else(String::new, |variant| variant.name.clone())
    };
    let is_not = |variant: &&Variant| format!("{field} != {}", variant.name);
    let condition = if !good.is_empty() || others.is_empty() {
        let candidates = if good.is_empty() { &bad } else { &good };
        format!("{field} == {}", rarest(candidates))
    } else if !bad.is_empty() && others.len() > 1 {
        Vec::from_iter(bad.iter().map(is_not)).join(" and ")
    } else if bad.is_empty() && is_adverse {
        format!("{field} != {}", rarest(&others))
    } else {
        format!("{field} == {}", rarest(&others))
    };
    Guess {
        condition,
        has_reason: others.len() < variants.len(),
    }
}

fn no_value(column: &Column, value: &str) -> Error {
    let numbers = &column.stats.numbers;
    let ends = || {
        vec![format!(
            "{} to {}",
            literal::number(numbers.low),
            literal::number(numbers.high)
        )]
    };
    let mut values = column
        .stats
        .values
        .as_ref()
        .map_or_else(ends, |values| values.keys().cloned().collect());
    values.sort();
    Error::NoValue {
        column: column.stats.column.clone(),
        value: value.to_owned(),
        values,
    }
}
