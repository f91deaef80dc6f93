//! The `Event` struct, and the check of its ranges.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, kind_of};
use super::tokens::{comment, doc, doc_or};
use super::window::Code;
use crate::spec::{Field, FieldId, FieldType, Schema};

/// Where a struct stands, and so how it names types.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// In a plain monitor, which has no use for a key.
    Plain,
    /// Beside the types that it uses.
    Beside,
    /// In a module below them, whose own names are the user's.
    Below,
}

pub fn items(schema: &Schema, names: &Names, needs_field_order: bool) -> TokenStream {
    let (declarations, checker) = (
        declarations(schema, names, Scope::Plain),
        checker(schema, names),
    );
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
        pub struct Event { #declarations }
        impl Event { #checker }
    }
}

/// The fields of an event's struct.
pub fn declarations(schema: &Schema, names: &Names, scope: Scope) -> TokenStream {
    let (outer, option) = match scope {
        Scope::Below => (quote!(super::), quote!(core::option::Option)),
        Scope::Plain | Scope::Beside => (quote!(), quote!(Option)),
    };
    let declarations = schema.fields.iter().enumerate().map(|(position, field)| {
        let (about, name) = (describe(field), names.field(FieldId(position)));
        let ty = match (&field.ty, names.value_type(schema, FieldId(position))) {
            (FieldType::Key, _) if scope != Scope::Plain => quote!(#outer Key),
            (FieldType::Time(_) | FieldType::Variants(_), ty) => quote!(#outer #ty),
            (_, ty) => ty,
        };
        if field.optional {
            quote!(#about pub #name: #option<#ty>)
        } else {
            quote!(#about pub #name: #ty)
        }
    });
    quote!(#(#declarations),*)
}

/// The method `check`.
pub fn checker(schema: &Schema, names: &Names) -> TokenStream {
    let ids = (0..schema.fields.len() - schema.added).map(FieldId);
    let checks: Vec<_> = ids.filter_map(|id| check(schema, names, id)).collect();
    let refusal = (!checks.is_empty())
        .then(|| quote!(let refuse = |field| Err(OutOfRange { field, index: 0, _private: () });));
    quote! {
        #[inline]
        fn check(&self) -> Result<(), OutOfRange> {
            #refusal
            #(#checks)*
            Ok(())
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
