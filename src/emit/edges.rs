//! The events that a state keeps at each end of a stream.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::{Names, kind_of};
use super::tokens::{float, hex, index};
use crate::lower::{EdgeField, Program, ValueKind};
use crate::spec::{FieldId, Schema};

/// An event that is one of this many states, or fewer, is kept as a word.
const MAX_WIDENED: usize = 64;

/// The fields that longer windows read, and their conversions to and from a state's numbers.
pub fn items(program: &Program, names: &Names) -> TokenStream {
    let (schema, fields) = (&program.schema, &program.edge_fields);
    if program.room() == 0 {
        return TokenStream::new();
    }
    let (room, count, described) = (
        index(program.room()),
        index(fields.len()),
        fields.iter().map(describe),
    );
    let lowest = (0..schema.fields.len()).map(FieldId).map(|id| {
        let (name, lowest) = (names.field(id), names.lowest(schema, id));
        if schema[id].optional {
            quote!(#name: None)
        } else {
            quote!(#name: #lowest)
        }
    });
    let conversions = fields
        .iter()
        .enumerate()
        .map(|(position, field)| conversions(schema, names, field.id, position));
    let (saved, restored): (Vec<_>, Vec<_>) = conversions.unzip();
    let others = (fields.len() < schema.fields.len()).then(|| quote!(..Self::LOWEST));
    let value = if fields.is_empty() {
        quote!(_)
    } else {
        quote!(value)
    };
    let kept = kept(schema, names);
    quote! {
        /// How many events are kept at each end of the stream: one less than the longest window.
        const ROOM: usize = #room;
        /// The fields of those events that a state holds.
        static EDGE_FIELDS: [StateField<'static>; #count] = [#(#described),*];
        #kept
        impl Event {
            const LOWEST: Self = Self { #(#lowest),* };
            fn saved(&self, field: usize) -> Option<f64> {
                match field { #(#saved,)* _ => None }
            }
            fn restored(#value: impl Fn(usize) -> Result<Option<f64>, runtime::StateError>) -> Result<Self, StateError> {
                Ok(Self { #(#restored,)* #others })
            }
        }
    }
}

/// `Kept`, the form in which a monitor holds its latest events.
fn kept(schema: &Schema, names: &Names) -> TokenStream {
    let variants = match &schema.fields[..] {
        [only] if !only.optional && (2..=MAX_WIDENED).contains(&only.variants().len()) => {
            only.variants().len()
        }
        _ => {
            return quote! {
                #[derive(Clone, Copy)]
                struct Kept(Event);
                impl Kept {
                    #[inline] const fn new(event: &Event) -> Self { Self(*event) }
                    #[inline] fn event(self) -> Event { self.0 }
                }
            };
        }
    };
    let field = names.field(FieldId(0));
    let wide = Vec::from_iter((0..variants).map(|position| format_ident!("V{position}")));
    let narrow =
        Vec::from_iter((0..variants).map(|position| names.variant_path(FieldId(0), position)));
    quote! {
        /// An event as a whole word, which some processors store twice as fast as a byte.
        #[derive(Clone, Copy)]
        #[repr(usize)]
        enum Kept { #(#wide),* }
        impl Kept {
            #[inline]
            const fn new(event: &Event) -> Self {
                match event.#field { #(#narrow => Self::#wide),* }
            }
            #[inline]
            fn event(self) -> Event {
                let #field = match self { #(Self::#wide => #narrow),* };
                Event { #field }
            }
        }
    }
}

fn describe(field: &EdgeField) -> TokenStream {
    let field = field.describe();
    let (fingerprint, variants) = (
        hex(field.fingerprint),
        field.variants.iter().copied().map(hex),
    );
    let (low, high) = (float(field.low), float(field.high));
    quote!(StateField { fingerprint: #fingerprint, variants: &[#(#variants),*], low: #low, high: #high })
}

/// A match arm that gives the field as a number, and an initialiser that takes it from one.
fn conversions(
    schema: &Schema,
    names: &Names,
    id: FieldId,
    position: usize,
) -> (TokenStream, TokenStream) {
    let (name, position) = (names.field(id), index(position));
    let to_number = |value: TokenStream| Names::number_of_value(schema, id, &value);
    let from_number = (kind_of(schema, id) != ValueKind::Real).then(|| {
        let value = names.value_of_number(schema, id, &quote!(number));
        quote!(.map(|number| #value))
    });
    let restored = quote!(#name: value(#position)? #from_number);
    if schema[id].optional {
        let number = to_number(quote!(value));
        return (
            quote!(#position => self.#name.map(|value| #number)),
            restored,
        );
    }
    let number = to_number(quote!(self.#name));
    (
        quote!(#position => Some(#number)),
        quote!(#restored.unwrap_or(Self::LOWEST.#name)),
    )
}
