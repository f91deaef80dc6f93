//! The `fields` module: an enum for each field with variants.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, enum_path};
use super::tokens::{doc, doc_or, ident, index};
use crate::spec::rust_names::EnumNames;
use crate::spec::{Schema, Variant};

/// The enums are alone in their module, where they may be called `Option` or `Result`.
pub fn items(events: &[(&Schema, &Names)]) -> TokenStream {
    let (mut definitions, mut implementations) = (TokenStream::new(), TokenStream::new());
    let mut add = |name: &str, written: Option<&str>, variants: &[Variant], names: &EnumNames| {
        definitions.extend(definition(
            doc_or(written, &format!("The values of `{name}`.")),
            variants,
            names,
        ));
        implementations.extend(implementation(name, variants, names));
    };
    let declared = events
        .iter()
        .flat_map(|(schema, names)| schema.fields.iter().zip(&names.0.enums));
    let derived = events
        .iter()
        .flat_map(|(schema, names)| schema.derived.iter().zip(&names.0.derived));
    for (field, names) in declared {
        if let Some(names) = names {
            add(&field.name, field.doc.as_deref(), field.variants(), names);
        }
    }
    for (field, names) in derived {
        let variant = |name: &String| Variant {
            name: name.clone(),
            doc: None,
            spellings: vec![name.clone()],
            catch_all: false,
        };
        add(
            &field.name,
            field.doc.as_deref(),
            &field.variants.iter().map(variant).collect::<Vec<_>>(),
            names,
        );
    }
    let about = doc("The values of the fields that have variants.");
    quote!(#about pub mod fields { #definitions } #implementations)
}

fn definition(about: TokenStream, variants: &[Variant], names: &EnumNames) -> TokenStream {
    let (name, identifiers) = (
        ident(&names.name),
        names.variants.iter().map(|name| ident(name)),
    );
    let docs = variants.iter().map(|variant| {
        let spellings: Vec<_> = variant
            .spellings
            .iter()
            .map(|text| format!("{text:?}"))
            .collect();
        let spelled = if variant.catch_all {
            "Any other value.".to_owned()
        } else {
            format!("Written {}.", spellings.join(" or "))
        };
        doc_or(variant.doc.as_deref(), &spelled)
    });
    quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum #name { #(#docs #identifiers),* }
    }
}

fn implementation(field: &str, variants: &[Variant], names: &EnumNames) -> TokenStream {
    let (ty, count) = (enum_path(names), index(variants.len()));
    let identifiers: Vec<_> = names.variants.iter().map(|name| ident(name)).collect();
    let spelled = variants
        .iter()
        .zip(&identifiers)
        .filter(|(variant, _)| !variant.catch_all);
    let spellings = spelled.flat_map(|(variant, identifier)| {
        variant
            .spellings
            .iter()
            .map(move |text| quote!((#text, Self::#identifier)))
    });
    let other = match variants
        .iter()
        .position(|variant| variant.catch_all)
        .map(|position| &identifiers[position])
    {
        Some(other) => quote!(Some(Self::#other)),
        None => quote!(None),
    };
    let about = doc("Every variant, in the spec's order.");
    quote! {
        impl #ty {
            #about
            pub const ALL: [Self; #count] = [#(Self::#identifiers),*];
        }
        impl core::str::FromStr for #ty {
            type Err = UnknownVariant;
            fn from_str(text: &str) -> Result<Self, UnknownVariant> {
                let spellings = &[#(#spellings),*];
                let unknown = UnknownVariant { field: #field, _private: () };
                spelled(text, spellings, #other).ok_or(unknown)
            }
        }
    }
}
