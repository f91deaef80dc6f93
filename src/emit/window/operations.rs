//! The Rust for each operation, given its operands.

use quote::quote;

use super::code::{Binding, Code, MAX_CHAIN};
use super::{Op, ValueKind};
use crate::emit::names::Names;
use crate::spec::FieldId;

/// An operation that is not a leaf, giving a value of `kind`.
pub fn apply(names: &Names, op: &Op, operands: Vec<Code>, kind: ValueKind) -> Code {
    let depth = 1 + operands
        .iter()
        .map(|operand| operand.depth)
        .max()
        .unwrap_or(0);
    let mut code = match (op, operands.as_slice()) {
        (
            Op::Is(variants),
            [
                value @ Code {
                    kind: ValueKind::Variant(field),
                    ..
                },
            ],
        ) => is_one_of(names, value, *field, variants),
        (Op::Not, [x]) => {
            let x = x.within(Binding::Prefix);
            Code::new(quote!(!#x), Binding::Prefix, kind)
        }
        (Op::And, _) => Code::all(&operands),
        (Op::Or, _) => Code::any(&operands),
        (Op::Compare(comparison), [a, b]) => Code::compare(a.clone(), *comparison, b.clone()),
        (Op::If, [condition, a, b]) => {
            let (a, b) = (a.clone().cast(kind).typed(), b.clone().cast(kind));
            Code::new(
                quote!(if #condition { #a } else { #b }),
                Binding::Block,
                kind,
            )
        }
        _ => {
            let numbers: Vec<_> = operands
                .into_iter()
                .map(|operand| operand.cast(kind))
                .collect();
            arithmetic(op, &numbers, kind)
        }
    };
    code.depth = depth;
    code
}

fn arithmetic(op: &Op, operands: &[Code], kind: ValueKind) -> Code {
    let ty = kind.number_type();
    let extreme = if *op == Op::Min {
        quote!(#ty::min)
    } else {
        quote!(#ty::max)
    };
    match (op, operands) {
        (Op::Sum, _) if operands.len() <= MAX_CHAIN => {
            Code::chain(operands, quote!(+), Binding::Sum, kind)
        }
        (Op::Sum, _) => Code::atom(quote!([#(#operands),*].into_iter().sum::<#ty>()), kind),
        (Op::Multiply, _) => Code::chain(operands, quote!(*), Binding::Product, kind),
        (Op::Divide, _) => Code::chain(operands, quote!(/), Binding::Product, kind),
        (Op::Negate, [x]) => x.negate(),
        (Op::Abs, [x]) => Code::atom(quote!(#ty::abs(#x)), kind),
        (Op::Min | Op::Max, [a, b]) => Code::atom(quote!(#extreme(#a, #b)), kind),
        (Op::Min | Op::Max, [first, rest @ ..]) => Code::atom(
            quote!([#(#rest),*].into_iter().fold(#first, #extreme)),
            kind,
        ),
        _ => unreachable!("{op:?} with {} operands is not arithmetic", operands.len()),
    }
}

/// Names the variants that pass, or those that fail if they are fewer.
fn is_one_of(names: &Names, value: &Code, field: FieldId, variants: &[usize]) -> Code {
    let count = names.variant_count(field);
    let is_negated = 2 * variants.len() > count;
    let listed: Vec<_> = if is_negated {
        (0..count)
            .filter(|position| variants.binary_search(position).is_err())
            .collect()
    } else {
        variants.to_vec()
    };
    let listed: Vec<_> = listed
        .into_iter()
        .map(|position| names.variant_path(field, position))
        .collect();
    match (listed.as_slice(), is_negated) {
        ([only], false) => Code::new(
            quote!(#value == #only),
            Binding::Comparison,
            ValueKind::Truth,
        ),
        ([only], true) => Code::new(
            quote!(#value != #only),
            Binding::Comparison,
            ValueKind::Truth,
        ),
        (_, false) => Code::atom(quote!(matches!(#value, #(#listed)|*)), ValueKind::Truth),
        (_, true) => Code::new(
            quote!(!matches!(#value, #(#listed)|*)),
            Binding::Prefix,
            ValueKind::Truth,
        ),
    }
}
