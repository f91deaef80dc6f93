//! The stage's rules, as Rust.

use proc_macro2::TokenStream;
use quote::quote;

use crate::cases::{Column, Fold, KindRules, Outcome, RowStep, Rules};
use crate::emit::tokens::{float, hex, index, integer};

/// `spec_rules`.
pub fn function(rules: &Rules) -> TokenStream {
    let (name, keys, width) = (hex(rules.name), positions(&rules.keys), index(rules.width));
    let (time, within) = time_and_span(rules.time, rules.within);
    let (columns, kinds) = (
        list(rules.columns.iter().map(column)),
        list(rules.kinds.iter().map(kind)),
    );
    quote! {
        /// What the spec says about its cases.
        pub fn spec_rules() -> Rules {
            Rules { name: #name, keys: #keys, time: #time, columns: #columns, width: #width, within: #within, kinds: #kinds }
        }
    }
}

fn kind(kind: &KindRules) -> TokenStream {
    let (name, (time, within)) = (hex(kind.name), time_and_span(kind.time, kind.within));
    let [key, opening_key, known] = [kind.key, kind.opening_key, kind.known].map(index);
    let (steps, outcomes) = (
        list(kind.steps.iter().map(step)),
        list(kind.outcomes.iter().map(outcome)),
    );
    quote! {
        KindRules {
            name: #name, key: #key, time: #time, opening_key: #opening_key, within: #within,
            known: #known, steps: #steps, outcomes: #outcomes,
        }
    }
}

fn outcome(outcome: &Outcome) -> TokenStream {
    let (column, step) = (column(&outcome.column), index(outcome.step));
    let fold = match outcome.fold {
        Fold::Any => quote!(Any),
        Fold::None => quote!(None),
        Fold::Count => quote!(Count),
        Fold::Sum { unit, low, high } => {
            let [unit, low, high] = [unit, low, high].map(float);
            quote!(Sum { unit: #unit, low: #low, high: #high })
        }
        Fold::Latest => quote!(Latest),
    };
    quote!(Outcome { column: #column, step: #step, fold: Fold::#fold })
}

fn column(column: &Column) -> TokenStream {
    let (field, name, is_whole) = (index(column.field), hex(column.name), column.is_whole);
    let variants = list(column.variants.iter().copied().map(hex));
    let [low, high] = [column.low, column.high].map(float);
    quote!(Column { field: #field, name: #name, variants: #variants, low: #low, high: #high, is_whole: #is_whole })
}

fn step(step: &RowStep) -> TokenStream {
    let of = |name: TokenStream, operands: &[&usize], last: Option<TokenStream>| {
        let operands = operands.iter().map(|&&operand| integer(operand as u64));
        let arguments = operands.chain(last);
        quote!(RowStep::#name(#(#arguments),*))
    };
    match step {
        RowStep::Constant(value) => of(quote!(Constant), &[], Some(float(*value))),
        RowStep::Field(id, otherwise) => of(quote!(Field), &[id], Some(float(*otherwise))),
        RowStep::Missing(id) => of(quote!(Missing), &[id], None),
        RowStep::Is(a, variants) => of(quote!(Is), &[a], Some(positions(variants))),
        RowStep::Compare(a, b, outcomes) => {
            of(quote!(Compare), &[a, b], Some(quote!([#(#outcomes),*])))
        }
        RowStep::If(condition, a, b) => of(quote!(If), &[condition, a, b], None),
        RowStep::Add(a, b) => of(quote!(Add), &[a, b], None),
        RowStep::Negate(a) => of(quote!(Negate), &[a], None),
        RowStep::Multiply(a, b) => of(quote!(Multiply), &[a, b], None),
        RowStep::Divide(a, b) => of(quote!(Divide), &[a, b], None),
        RowStep::Abs(a) => of(quote!(Abs), &[a], None),
        RowStep::Min(a, b) => of(quote!(Min), &[a, b], None),
        RowStep::Max(a, b) => of(quote!(Max), &[a, b], None),
    }
}

fn time_and_span(time: Option<usize>, within: Option<i64>) -> (TokenStream, TokenStream) {
    let optional = |value: Option<i64>| {
        value
            .map(integer)
            .map_or(quote!(None), |it| quote!(Some(#it)))
    };
    (optional(time.map(|field| field as i64)), optional(within))
}

fn positions(positions: &[usize]) -> TokenStream {
    list(positions.iter().copied().map(index))
}

fn list(items: impl Iterator<Item = impl quote::ToTokens>) -> TokenStream {
    quote!(Vec::from([#(#items),*]))
}
