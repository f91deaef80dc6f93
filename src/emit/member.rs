//! The fields of a generated monitor.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::tokens::{doc, ident};

/// One field of `Monitor`.
#[derive(Clone, Debug)]
pub struct Member {
    name: Ident,
    about: String,
    ty: TokenStream,
    initial: TokenStream,
}

impl Member {
    pub fn new(name: &str, about: &str, ty: TokenStream, initial: TokenStream) -> Self {
        Self {
            name: ident(name),
            about: about.to_owned(),
            ty,
            initial,
        }
    }

    pub fn declaration(&self) -> TokenStream {
        let (about, name, ty) = (doc(&self.about), &self.name, &self.ty);
        quote!(#about #name: #ty)
    }

    pub fn initialiser(&self) -> TokenStream {
        let (name, initial) = (&self.name, &self.initial);
        quote!(#name: #initial)
    }
}
