//! Writes a formula as an expression over `x(0)`, `x(1)` and so on.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::instructions;
use crate::emit::tokens::{float, index, integer};
use crate::emit::window::{Binding, Code};
use crate::lower::ValueKind;
use crate::lower::{Extreme, Formula, Step};

/// A formula with more operands than this is written as data, which rustc compiles in linear
/// time and which needs no stack for each step.
const MAX_WRITTEN_OUT: usize = 96;
const MAX_DEPTH: usize = 12;
/// A longer list of inputs is written as a range.
pub const MAX_LISTED: usize = 4;

/// The kind of number that a formula is computed in. They share their methods' names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Plain,
    Estimate,
    Bounds,
    Sloped,
    Profile,
}

/// The formula's value. The caller defines `x`.
pub fn formula(formula: &Formula, number: Number) -> TokenStream {
    short_formula(formula, number, &|input| {
        let input = index(input);
        quote!(x(#input))
    })
}

/// Whether [`short_formula`] needs no `x`.
pub fn is_short(formula: &Formula) -> bool {
    let is_input = |step: &&Step| matches!(step, Step::Input(_));
    let operands = formula.steps.iter().map(|step| step.operands().len());
    formula.steps.iter().filter(is_input).count() <= MAX_LISTED
        && operands.sum::<usize>() <= MAX_WRITTEN_OUT
}

/// The formula's value, with each input written in place.
pub fn short_formula(
    formula: &Formula,
    number: Number,
    input: &dyn Fn(usize) -> TokenStream,
) -> TokenStream {
    let mut uses = vec![0; formula.steps.len()];
    for step in formula
        .steps
        .iter()
        .filter(|step| input_range(formula, step).is_none())
    {
        step.operands()
            .into_iter()
            .for_each(|operand| uses[operand] += 1);
    }
    if uses.iter().sum::<usize>() > MAX_WRITTEN_OUT {
        return instructions::run(formula, number);
    }
    let (mut statements, mut values) = (TokenStream::new(), Vec::new());
    for (position, step) in formula.steps.iter().enumerate() {
        let mut value = match *step {
            Step::Input(position) => Code::atom(input(position), ValueKind::Real),
            _ => operation(formula, step, &values, number),
        };
        value.depth = step
            .operands()
            .into_iter()
            .map(|operand| values[operand].depth + 1)
            .max()
            .unwrap_or(0);
        if (uses[position] > 1 && !matches!(step, Step::Constant { .. })) || value.depth > MAX_DEPTH
        {
            let local = format_ident!("value_{position}");
            statements.extend(quote!(let #local = #value;));
            value = Code::atom(quote!(#local), ValueKind::Real);
        }
        values.push(value);
    }
    let result = values.last();
    if statements.is_empty() {
        quote!(#result)
    } else {
        quote!({ #statements #result })
    }
}

impl Number {
    pub fn ty(self) -> TokenStream {
        match self {
            Self::Plain => quote!(f64),
            Self::Estimate => quote!(Estimate),
            Self::Bounds => quote!(Bounds),
            Self::Sloped => quote!(Sloped),
            Self::Profile => quote!(Profile),
        }
    }

    pub fn constant(self, [nearest, low, high]: [TokenStream; 3]) -> TokenStream {
        let ty = self.ty();
        match self {
            Self::Plain => nearest,
            Self::Estimate => quote!(#ty::new(#nearest, #low, #high)),
            Self::Bounds | Self::Sloped | Self::Profile => quote!(#ty::new(#low, #high)),
        }
    }
}

fn operation(formula: &Formula, step: &Step, values: &[Code], number: Number) -> Code {
    let ty = number.ty();
    let infix = |a: usize, operator, b: usize, binding| {
        Code::chain(
            &[values[a].clone(), values[b].clone()],
            operator,
            binding,
            ValueKind::Real,
        )
    };
    let list = |operands: &[usize]| match input_range(formula, step) {
        Some((first, end)) => {
            let (first, end) = (
                index(first + step.operands().len() - operands.len()),
                index(end),
            );
            quote!((#first..#end).map(x))
        }
        None => {
            let operands = operands.iter().map(|&operand| &values[operand]);
            quote!([#(#operands),*])
        }
    };
    let fold = |operands: &[usize], function: TokenStream| {
        let (first, last, rest) = (
            &values[operands[0]],
            &values[operands[operands.len() - 1]],
            list(&operands[1..]),
        );
        if operands.len() == 2 {
            quote!(#function(#first, #last))
        } else {
            quote!(#rest.into_iter().fold(#first, #function))
        }
    };
    let call = |function: TokenStream, argument: TokenStream| quote!(#function(#argument));
    let tokens = match *step {
        Step::Add(a, b) => return infix(a, quote!(+), b, Binding::Sum),
        Step::Subtract(a, b) => return infix(a, quote!(-), b, Binding::Sum),
        Step::Multiply(a, b) => return infix(a, quote!(*), b, Binding::Product),
        Step::Divide(a, b) => return infix(a, quote!(/), b, Binding::Product),
        Step::Negate(x) => return values[x].negate(),
        Step::Constant { nearest, .. } if number == Number::Plain => {
            return Code::constant(nearest, ValueKind::Real);
        }
        Step::Constant { nearest, low, high } => number.constant([nearest, low, high].map(float)),
        Step::Input(_) => unreachable!("the caller writes inputs"),
        Step::Abs(x) => call(quote!(#ty::abs), values[x].within(Binding::Block)),
        Step::Power(x, exponent) => {
            let (x, exponent) = (&values[x], integer(exponent));
            quote!(#ty::pow(#x, #exponent))
        }
        Step::Sqrt(x) => call(quote!(#ty::root), values[x].within(Binding::Block)),
        Step::Holds(x, outcomes) => {
            let x = &values[x];
            quote!(#ty::by_sign(#x, [#(#outcomes),*]))
        }
        Step::Among(extreme, ref operands) => {
            let (count, values) = (index(operands.len()), operands.iter().map(|&x| &values[x]));
            let among = among(
                extreme,
                number,
                &quote!(#count),
                &quote!(|position: usize| operands[position]),
            );
            return Code::new(
                quote!({ let operands = [#(#values),*]; #among }),
                Binding::Block,
                ValueKind::Real,
            );
        }
        Step::Min(ref operands) => fold(operands, quote!(#ty::min)),
        Step::Max(ref operands) => fold(operands, quote!(#ty::max)),
        Step::Spread(ref operands) => call(quote!(#ty::spread), list(operands)),
        Step::Evenness(ref operands) => call(quote!(#ty::evenness), list(operands)),
    };
    Code::atom(tokens, ValueKind::Real)
}

/// An extreme of the candidates that pass, given how many operands there are and a function for each.
pub fn among(
    extreme: Extreme,
    number: Number,
    count: &TokenStream,
    operand: &TokenStream,
) -> TokenStream {
    let (ty, none) = (
        number.ty(),
        number.constant([f64::NAN, f64::NEG_INFINITY, f64::INFINITY].map(float)),
    );
    let extreme = match extreme {
        Extreme::Min => quote!(|first, all| all.fold(first, #ty::min)),
        Extreme::Max => quote!(|first, all| all.fold(first, #ty::max)),
        Extreme::Spread => quote!(|_, all| #ty::spread(all)),
        Extreme::Evenness => quote!(|_, all| #ty::evenness(all)),
    };
    quote!(among_passing(#count, #operand, #ty::is_passed, #none, #extreme))
}

/// The first input and the one after the last, if the step is a long list of consecutive inputs.
fn input_range(formula: &Formula, step: &Step) -> Option<(usize, usize)> {
    let operands = Some(step.operands()).filter(|_| !matches!(step, Step::Among(..)))?;
    let (&Step::Input(first), true) = (
        &formula.steps[*operands.first()?],
        operands.len() > MAX_LISTED,
    ) else {
        return None;
    };
    let are_consecutive = operands
        .iter()
        .zip(first..)
        .all(|(&operand, input)| formula.steps[operand] == Step::Input(input));
    are_consecutive.then_some((first, first + operands.len()))
}
