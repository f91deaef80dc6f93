//! Lets entries that differ only in what they read share one function.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::emit::tokens::{comment, doc, ident, index};

/// The things that one entry reads, numbered in order of first use.
#[derive(Default)]
pub struct Slots {
    ids: Vec<usize>,
    positions: HashMap<usize, usize>,
}

/// Functions that take a list of ids, and a table with the function and the list of each entry.
#[derive(Default)]
pub struct Routines {
    prefix: &'static str,
    /// Written before each function.
    pub attributes: TokenStream,
    definitions: TokenStream,
    by_body: HashMap<String, Ident>,
    names: HashSet<String>,
    rows: Vec<TokenStream>,
}

impl Slots {
    /// Where the function finds this id.
    pub fn of(&mut self, id: usize) -> Literal {
        if !self.positions.contains_key(&id) {
            self.push(id);
        }
        index(self.positions[&id])
    }

    /// Gives the next slot to this id.
    pub fn push(&mut self, id: usize) {
        self.positions.entry(id).or_insert(self.ids.len());
        self.ids.push(id);
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }
}

impl Routines {
    /// Each function's name will start with `prefix`.
    pub fn new(prefix: &'static str) -> Self {
        Self {
            prefix,
            ..Self::default()
        }
    }

    /// Adds the next entry. If its function is new, it is named after `stem`.
    pub fn add(
        &mut self,
        stem: &str,
        label: &str,
        signature: &TokenStream,
        body: &TokenStream,
        slots: Slots,
    ) {
        let name = self.by_body.entry(body.to_string()).or_insert_with(|| {
            let mut name = format!("{}_{}", self.prefix, stem.trim_matches('_'));
            while !self.names.insert(name.clone()) {
                name += &format!("_{}", self.rows.len());
            }
            let name = ident(&name);
            let attributes = &self.attributes;
            self.definitions
                .extend(quote!(#attributes fn #name #signature { #body }));
            name
        });
        let name = name.clone();
        self.add_row(label, &name, slots.ids);
    }

    /// Adds the next entry, whose function is defined elsewhere.
    pub fn add_row(&mut self, label: &str, function: &Ident, ids: Vec<usize>) {
        let (label, ids) = (comment(label), ids.into_iter().map(index));
        self.rows.push(quote!(#label (#function, &[#(#ids),*])));
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The table under the given name, and the functions.
    pub fn finish(self, about: &str, table: &TokenStream, function: &TokenStream) -> TokenStream {
        let (about, count) = (doc(about), index(self.rows.len()));
        let (rows, definitions) = (self.rows, self.definitions);
        quote! {
            #about
            static #table: [(#function, &[usize]); #count] = [#(#rows),*];
            #definitions
        }
    }
}
