//! The events that users give, and their form as the stage's numbers.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Module;
use crate::emit::event::{Scope, checker, declarations};
use crate::emit::names::Names;
use crate::emit::tokens::{doc, doc_or, ident, index};
use crate::spec::rust_names::camel_case;
use crate::spec::{FieldId, FieldType, FollowUp, Schema};

/// `Event`, and the module `follow_ups`.
pub fn items(module: &Module<'_>) -> TokenStream {
    let (opening, names) = (&module.stage.opening, &module.streams[0].names);
    let about = doc(match module.has_follow_ups() {
        true => "One observation, which opens a case.",
        false => "One observation of a case.",
    });
    let (fields, methods) = (
        declarations(opening, names, Scope::Beside),
        methods(opening, names),
    );
    let kinds = module.stage.declared.follow_ups().iter().zip(&module.kinds);
    let structs = kinds.clone().map(|(kind, names)| {
        let about = doc_or(
            kind.doc.as_deref(),
            &format!("The follow-up `{}`.", kind.name),
        );
        let (name, fields) = (
            struct_name(kind),
            declarations(&kind.schema, names, Scope::Below),
        );
        quote!(#about #[derive(Clone, Copy, Debug, PartialEq)] pub struct #name { #fields })
    });
    let blocks = kinds.map(|(kind, names)| {
        let (name, methods) = (struct_name(kind), self::methods(&kind.schema, names));
        quote!(impl follow_ups::#name { #methods })
    });
    let follow_ups = module.has_follow_ups().then(|| {
        quote! {
            /// The named events.
            pub mod follow_ups { #(#structs)* }
            #(#blocks)*
        }
    });
    quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Event { #fields }
        impl Event { #methods }
        #follow_ups
    }
}

pub fn struct_name(kind: &FollowUp) -> Ident {
    ident(&camel_case(&kind.name))
}

/// `Event::of_numbers`, for a plain monitor.
pub fn from_numbers(schema: &Schema, names: &Names) -> TokenStream {
    let fields = schema.fields.iter().enumerate().map(|(position, field)| {
        let (id, at) = (FieldId(position), index(position));
        let (name, number) = (names.field(id), quote!(numbers[#at]));
        let value = names.value_of_number(schema, id, &number);
        match field.optional {
            true => quote!(#name: (!#number.is_nan()).then_some(#value)),
            false => quote!(#name: #value),
        }
    });
    quote! {
        impl Event {
            #[inline]
            fn of_numbers(numbers: &[f64]) -> Self { Self { #(#fields),* } }
        }
    }
}

fn methods(schema: &Schema, names: &Names) -> TokenStream {
    let numbers = schema.fields.iter().enumerate().map(|(position, field)| {
        let (id, name) = (FieldId(position), names.field(FieldId(position)));
        match field.ty {
            FieldType::Key => quote!(0.0),
            FieldType::Real { .. } if field.optional => quote!(self.#name.unwrap_or(f64::NAN)),
            _ if field.optional => {
                let number = Names::number_of_value(schema, id, &quote!(value));
                quote!(self.#name.map_or(f64::NAN, |value| #number))
            }
            _ => Names::number_of_value(schema, id, &quote!(self.#name)),
        }
    });
    let (check, count) = (checker(schema, names), index(schema.fields.len()));
    quote! {
        #check
        #[inline]
        fn numbers(&self) -> [f64; #count] { [#(#numbers),*] }
    }
}
