//! The `Event` struct, and the check of its ranges.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, kind_of};
use super::tokens::{comment, doc, doc_or};
use super::window::Code;
use crate::spec::{Field, FieldId, FieldType, Schema};

pub fn items(schema: &Schema, names: &Names, needs_field_order: bool) -> TokenStream {
    let ids = || (0..schema.fields.len()).map(FieldId);
    let declarations = ids().map(|id| {
        let (about, name, ty) = (
            describe(&schema[id]),
            names.field(id),
            names.value_type(schema, id),
        );
        if schema[id].optional {
            quote!(#about pub #name: Option<#ty>)
        } else {
            quote!(#about pub #name: #ty)
        }
    });
    let checks: Vec<_> = ids().filter_map(|id| check(schema, names, id)).collect();
    let refusal = (!checks.is_empty())
        .then(|| quote!(let refuse = |field| Err(OutOfRange { field, index: 0, _private: () });));
    let about = doc("One observation.");
    let order = needs_field_order.then(|| {
        let note =
            comment("With its fields in order, `observe_all` reads eight of them in one load.");
        quote!(#note #[repr(C)])
    });
    quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq)]
        #order
        pub struct Event { #(#declarations),* }
        impl Event {
            #[inline]
            fn check(&self) -> Result<(), OutOfRange> {
                #refusal
                #(#checks)*
                Ok(())
            }
        }
    }
}

fn describe(field: &Field) -> TokenStream {
    let about = doc_or(
        field.doc.as_deref(),
        &format!("The field `{}`.", field.name),
    );
    let range = match field.ty {
        FieldType::Int { low, high } => doc(&format!("From {low} to {high}.")),
        FieldType::Real { low, high } => doc(&format!("From {low:?} to {high:?}.")),
        FieldType::Time(_) => doc("From 1900 to 2200."),
        FieldType::Bool | FieldType::Key | FieldType::Variants(_) => TokenStream::new(),
    };
    quote!(#about #range)
}

fn check(schema: &Schema, names: &Names, id: FieldId) -> Option<TokenStream> {
    let field = &schema[id];
    if matches!(
        field.ty,
        FieldType::Bool | FieldType::Key | FieldType::Variants(_)
    ) {
        return None;
    }
    let (range, name, value) = (
        field.ty.range(),
        &field.name,
        names.read(schema, id, &quote!(self)),
    );
    let [low, high] = [range.low, range.high].map(|end| Code::constant(end, kind_of(schema, id)));
    Some(quote! {
        if !(#low..=#high).contains(&#value) {
            return refuse(#name);
        }
    })
}
