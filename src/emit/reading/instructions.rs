//! Writes a large formula as a table of instructions and a loop that runs them.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::formula::{Number, among};
use crate::emit::tokens::{float, index, integer};
use crate::lower::{Extreme, Formula, Step};

/// A block that gives the formula's value.
pub fn run(formula: &Formula, number: Number) -> TokenStream {
    let mut uses = vec![0_usize; formula.steps.len()];
    formula
        .steps
        .iter()
        .flat_map(Step::operands)
        .for_each(|operand| uses[operand] += 1);
    let (mut places, mut free, mut place_count) = (vec![None; formula.steps.len()], Vec::new(), 0);
    let (mut instructions, mut arms, mut result) = (Vec::new(), BTreeMap::new(), 0);
    for position in depth_first(formula) {
        let step = &formula.steps[position];
        let operands: Vec<_> = step
            .operands()
            .into_iter()
            .map(|operand| self::operand(&formula.steps[operand], places[operand]))
            .collect();
        for operand in step.operands() {
            uses[operand] -= 1;
            free.extend(places[operand].filter(|_| uses[operand] == 0));
        }
        result = free.pop().unwrap_or_else(|| {
            place_count += 1;
            place_count - 1
        });
        places[position] = Some(result);
        let ((operation, arm), place) = (operation(step, number), index(result));
        instructions.push(quote!((#place, Operation::#operation, &[#(#operands),*])));
        arms.insert(arm.to_string(), arm);
    }
    let (count, place_count, result, arms) = (
        index(instructions.len()),
        index(place_count),
        index(result),
        arms.values(),
    );
    let zero = number.constant([0.0; 3].map(float));
    let (pattern, constant) = match number {
        Number::Plain => (quote!(nearest, _, _), [quote!(nearest), quote!(), quote!()]),
        Number::Estimate => (
            quote!(nearest, low, high),
            [quote!(nearest), quote!(low), quote!(high)],
        ),
        _ => (quote!(_, low, high), [quote!(), quote!(low), quote!(high)]),
    };
    let constant = number.constant(constant);
    quote! {{
        static PROGRAM: [(usize, Operation, &[Operand]); #count] = [#(#instructions),*];
        let mut held = [#zero; #place_count];
        for &(place, operation, operands) in &PROGRAM {
            let at = |position: usize| match operands[position] {
                Operand::Input(input) => x(input),
                Operand::Held(place) => held[place],
                Operand::Constant(#pattern) => #constant,
            };
            held[place] = match operation { #(#arms,)* _ => at(0) };
        }
        held[#result]
    }}
}

/// The steps that compute something, each just before it is needed, so that few results wait.
fn depth_first(formula: &Formula) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; formula.steps.len()]);
    let mut pending = vec![(formula.steps.len() - 1, false)];
    while let Some((position, is_ready)) = pending.pop() {
        let operands = formula.steps[position].operands();
        if is_ready {
            order.push(position);
        } else if !operands.is_empty() && !std::mem::replace(&mut seen[position], true) {
            pending.push((position, true));
            pending.extend(operands.into_iter().rev().map(|operand| (operand, false)));
        }
    }
    order
}

fn operand(step: &Step, place: Option<usize>) -> TokenStream {
    match *step {
        Step::Input(input) => {
            let input = index(input);
            quote!(Operand::Input(#input))
        }
        Step::Constant { nearest, low, high } => {
            let numbers = [nearest, low, high].map(float);
            quote!(Operand::Constant(#(#numbers),*))
        }
        _ => {
            let place = place.map(index);
            quote!(Operand::Held(#place))
        }
    }
}

/// A step's `Operation`, and the arm that carries it out.
fn operation(step: &Step, number: Number) -> (TokenStream, TokenStream) {
    let ty = number.ty();
    let all = if number == Number::Profile {
        quote!([at(0), at(1)])
    } else {
        quote!((0..operands.len()).map(at))
    };
    let (name, value) = match step {
        Step::Power(_, exponent) => {
            let exponent = integer(*exponent);
            return (
                quote!(Power(#exponent)),
                quote!(Operation::Power(exponent) => #ty::pow(at(0), exponent)),
            );
        }
        Step::Holds(_, outcomes) => {
            let arm = quote!(Operation::Holds(outcomes) => at(0).by_sign(outcomes));
            return (quote!(Holds([#(#outcomes),*])), arm);
        }
        Step::Among(extreme, _) => {
            let name = match extreme {
                Extreme::Min => quote!(MinAmong),
                Extreme::Max => quote!(MaxAmong),
                Extreme::Spread => quote!(SpreadAmong),
                Extreme::Evenness => quote!(EvennessAmong),
            };
            (
                name,
                among(*extreme, number, &quote!(operands.len()), &quote!(at)),
            )
        }
        Step::Sqrt(_) => (quote!(Root), quote!(at(0).root())),
        Step::Add(..) => (quote!(Add), quote!(at(0) + at(1))),
        Step::Subtract(..) => (quote!(Subtract), quote!(at(0) - at(1))),
        Step::Multiply(..) => (quote!(Multiply), quote!(at(0) * at(1))),
        Step::Divide(..) => (quote!(Divide), quote!(at(0) / at(1))),
        Step::Negate(_) => (quote!(Negate), quote!(-at(0))),
        Step::Abs(_) => (quote!(Abs), quote!(at(0).abs())),
        Step::Min(_) => (
            quote!(Min),
            quote!((1..operands.len()).map(at).fold(at(0), #ty::min)),
        ),
        Step::Max(_) => (
            quote!(Max),
            quote!((1..operands.len()).map(at).fold(at(0), #ty::max)),
        ),
        Step::Spread(_) => (quote!(Spread), quote!(#ty::spread(#all))),
        Step::Evenness(_) => (quote!(Evenness), quote!(#ty::evenness(#all))),
        Step::Input(_) | Step::Constant { .. } => unreachable!("these are operands"),
    };
    let arm = quote!(Operation::#name => #value);
    (name, arm)
}
