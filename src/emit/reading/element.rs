//! Expressions that differ only in a slot, so that a long list of them can be written as a loop.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::formula::MAX_LISTED;
use crate::emit::tokens::index;

/// An expression for any slot, and the slot that it is wanted for.
pub struct Element {
    pub write: Box<dyn Fn(TokenStream) -> TokenStream>,
    pub slot: Literal,
}

impl Element {
    /// An expression that names its own slots.
    pub fn fixed(code: TokenStream) -> Self {
        Self {
            write: Box::new(move |_| code.clone()),
            slot: index(0),
        }
    }

    pub fn map(self, outer: impl Fn(TokenStream) -> TokenStream + 'static) -> Self {
        Self {
            write: Box::new(move |slot| outer((self.write)(slot))),
            slot: self.slot,
        }
    }

    pub fn written(&self) -> TokenStream {
        (self.write)(self.slot.to_token_stream())
    }
}

/// A long list has each distinct expression once, however many slots it is applied to.
pub fn array(elements: Vec<Element>) -> TokenStream {
    let (mut forms, mut known, mut chosen) = (Vec::new(), HashMap::new(), Vec::new());
    for code in elements.iter().map(|element| (element.write)(quote!(k))) {
        chosen.push(index(*known.entry(code.to_string()).or_insert_with(|| {
            forms.push(code);
            forms.len() - 1
        })));
    }
    if elements.len() <= MAX_LISTED || forms.len() == elements.len() {
        let elements = elements.iter().map(Element::written);
        return quote!([#(#elements),*]);
    }
    let slots = elements.iter().map(|element| &element.slot);
    if let [form] = &forms[..] {
        return quote!([#(#slots),*].map(|k| #form));
    }
    let numbered = (0..forms.len() - 1).map(|form| index(form).into_token_stream());
    let patterns = numbered.chain([quote!(_)]);
    quote!([#((#chosen, #slots)),*].map(|(form, k)| match form { #(#patterns => #forms),* }))
}
