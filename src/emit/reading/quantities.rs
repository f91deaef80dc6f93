//! A function for the interval of each quantity.

use std::collections::HashMap;
use std::mem::discriminant;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::calls::{Calls, bounds, trends};
use super::formula::{Number, formula, is_short, short_formula};
use super::routines::{Routines, Slots};
use crate::emit::names::Names;
use crate::emit::tokens::{ident, index};
use crate::lower::{Computation, EstimateFrom, Program, QuantityId, Step, Trend};

/// `QUANTITIES` and its functions.
pub fn items(program: &Program, names: &Names) -> TokenStream {
    let mut owners = HashMap::new();
    for (measure, names) in program.measures.iter().zip(&names.0.measures) {
        for (entry, id) in measure.entries.iter().enumerate() {
            let owner = || (names.name.as_str(), measure.entry_name(entry));
            owners.entry(*id).or_insert_with(owner);
        }
    }
    for (requirement, names) in program.requirements.iter().zip(&names.0.requirements) {
        for (entry, test) in requirement.entries.iter().enumerate() {
            let label = || format!("what {} compares", requirement.entry_name(entry));
            for id in test.quantities() {
                owners.entry(id).or_insert_with(|| (&names.name, label()));
            }
        }
    }
    let mut routines = Routines::new("interval_of");
    let mut in_scope = Routines::new("interval_over_stretch_of");
    for (position, quantity) in program.quantities.iter().enumerate() {
        let (stem, label) = owners
            .remove(&QuantityId(position))
            .unwrap_or_else(|| ("part", "a part of another".to_owned()));
        let mut calls = Calls {
            program,
            slots: Slots::default(),
            scope: quantity.scope,
        };
        let body = body(quantity, &mut calls);
        let inputs = if calls.slots.is_empty() {
            quote!(_)
        } else {
            quote!(inputs)
        };
        let Some(scope) = quantity.scope else {
            let signature = quote!((#inputs: Inputs<'_>) -> Interval);
            routines.add(stem, &label, &signature, &body, calls.slots);
            continue;
        };
        routines.add_row(
            &label,
            &ident("interval_in_scope"),
            vec![scope.0, in_scope.row_count()],
        );
        let signature = quote!((#inputs: Scoped<'_>) -> Interval);
        in_scope.add(stem, &label, &signature, &body, calls.slots);
    }
    let in_scope = (!program.watches.is_empty()).then(|| {
        let about =
            "The same for numbers over a stretch, with positions among the stretch's registers.";
        in_scope.finish(about, &quote!(IN_SCOPE), &quote!(ComputeInScope))
    });
    let count = index(program.quantities.len());
    let about = "Each number that has an interval: its function, and its inputs' positions in `REGISTERS`.\n\
        Numbers of the same form share a function.";
    let table = routines.finish(about, &quote!(QUANTITIES), &quote!(Compute));
    quote!(const QUANTITY_COUNT: usize = #count; #table #in_scope)
}

fn body(quantity: &Computation, calls: &mut Calls) -> TokenStream {
    let (estimate, limits) = (estimate(quantity, calls), bounds(quantity.limits));
    let bounds = match (&quantity.trends, &quantity.calls[..]) {
        (Some(trends), _) => range(quantity, trends, calls),
        (None, [only]) if quantity.formula.steps == [Step::Input(0)] => {
            let bounds = calls.single(only);
            quote!(let bounds = #bounds;)
        }
        _ => interval_arithmetic(quantity, calls),
    };
    quote!(#estimate #bounds Interval::new(estimate, bounds, #limits))
}

fn interval_arithmetic(quantity: &Computation, calls: &mut Calls) -> TokenStream {
    let array = calls.array(&quantity.calls);
    if is_short(&quantity.formula) {
        let bounds = short_formula(&quantity.formula, Number::Bounds, &|part| {
            let part = index(part);
            quote!(parts[#part])
        });
        let parts = (!quantity.calls.is_empty()).then(|| quote!(let parts = #array;));
        return quote!(#parts let bounds = #bounds;);
    }
    let bounds = formula(&quantity.formula, Number::Bounds);
    quote!(let parts = #array; let x = |part: usize| parts[part]; let bounds = #bounds;)
}

/// For a formula that uses a part more than once.
fn range(quantity: &Computation, of_parts: &[Trend], calls: &mut Calls) -> TokenStream {
    let (array, trends) = (calls.array(&quantity.calls), trends(of_parts));
    let count = index(quantity.calls.len());
    let formula = formula(&quantity.formula, Number::Sloped);
    quote! {
        let parts = #array;
        let trends = #trends;
        let mut region: [Input; #count] = core::array::from_fn(|k| Input::new(parts[k], trends[k]));
        let bounds = range(&mut region, |x| #formula);
    }
}

/// Comes first, so that the estimate's k-th input gets slot k.
fn estimate(quantity: &Computation, calls: &mut Calls) -> TokenStream {
    let inputs = &quantity.estimate_inputs;
    for input in inputs {
        let id = match *input {
            EstimateFrom::Register(id) => calls.id_of(id),
            EstimateFrom::Ranked(id) => id.0,
            EstimateFrom::Quantity(id) => id.0,
        };
        calls.slots.push(id);
    }
    let read = |input: &EstimateFrom, k: TokenStream| match input {
        EstimateFrom::Register(_) => quote!(inputs.mean(#k)),
        EstimateFrom::Ranked(_) => quote!(inputs.monitor.ranked_estimate(inputs.ids[#k])),
        EstimateFrom::Quantity(_) => quote!(inputs.finished(#k).as_estimate()),
    };
    if is_short(&quantity.estimate) {
        let value = short_formula(&quantity.estimate, Number::Estimate, &|input| {
            read(&inputs[input], index(input).to_token_stream())
        });
        return quote!(let estimate = #value;);
    }
    // The first input's way of reading serves all that are not listed.
    let mut ways: Vec<(&EstimateFrom, Vec<_>)> = Vec::new();
    for (k, input) in inputs.iter().enumerate() {
        match ways
            .iter_mut()
            .find(|way| discriminant(way.0) == discriminant(input))
        {
            Some(way) => way.1.push(index(k)),
            None => ways.push((input, vec![index(k)])),
        }
    }
    let mut ways = ways
        .into_iter()
        .map(|(input, slots)| (read(input, quote!(k)), slots));
    let first = ways.next().map_or(quote!(inputs.mean(k)), |way| way.0);
    let input = ways.fold(
        first,
        |others, (way, slots)| quote!(if matches!(k, #(#slots)|*) { #way } else { #others }),
    );
    let value = formula(&quantity.estimate, Number::Estimate);
    quote!(let x = |k: usize| #input; let estimate = #value;)
}
