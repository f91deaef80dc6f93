//! Prints what a call takes of one mean: its sums, its term or its evidence.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::Calls;
use super::element::Element;
use super::formula::MAX_LISTED;
use crate::emit::registers::scale;
use crate::emit::tokens::{float, path};
use crate::lower::{CurveOf, Sums};

impl Calls<'_> {
    /// Two arguments: a tally and its scale.
    pub fn read(&mut self, sums: Sums) -> Element {
        match sums {
            Sums::Counted(id) => self.of(
                self.id_of(id),
                |k| quote!(inputs.tally(#k), inputs.scale(#k)),
            ),
            Sums::Derived {
                function,
                registers: [first, second],
                scale: own,
                ..
            } => {
                let (function, first, own) =
                    (path(function), self.slots.of(self.id_of(first)), scale(own));
                let write =
                    move |k| quote!(#function(inputs.tally(#first), inputs.tally(#k)), #own);
                self.of(self.id_of(second), write)
            }
        }
    }

    pub fn curve(&mut self, curve: CurveOf) -> Element {
        match curve {
            CurveOf::Mean {
                function,
                sums,
                is_hedged,
            } => {
                let (function, hedged) = (path(function), is_hedged.then(|| quote!(.hedged())));
                self.read(sums)
                    .map(move |sums| quote!(#function(#sums)#hedged))
            }
            CurveOf::Weighted {
                total,
                weights,
                cross,
                scale: own,
            } => {
                let mut read = |id| self.read(Sums::Counted(id)).written();
                let (weights, own) = (read(weights), scale(own));
                let cross = cross
                    .map(read)
                    .map_or(quote!(None), |it| quote!(Some((#it))));
                (self.read(total))
                    .map(move |total| quote!(weighted_curve((#total), (#weights), #cross, #own)))
            }
        }
    }

    pub fn term(&mut self, weight: f64, sums: Sums) -> Element {
        let weight = float(weight);
        match sums {
            Sums::Counted(id) => self.of(id.0, move |k| quote!(inputs.weighted_term(#k, #weight))),
            Sums::Derived { two_valued, .. } => {
                (self.read(sums)).map(move |sums| quote!(Term::new(#weight, #sums, #two_valued)))
            }
        }
    }

    /// An array of terms.
    pub fn terms(&mut self, terms: &[(f64, Sums)]) -> TokenStream {
        let is_counted = |term: &(f64, Sums)| matches!(term.1, Sums::Counted(_));
        let elements = terms.iter().map(|&(weight, sums)| self.term(weight, sums));
        if terms.len() <= MAX_LISTED || !terms.iter().all(is_counted) {
            let terms = elements.map(|element| element.written());
            return quote!([#(#terms),*]);
        }
        let (slots, weights) = (
            elements.map(|it| it.slot),
            terms.iter().map(|it| float(it.0)),
        );
        quote!([#((#slots, #weights)),*].map(|(k, weight)| inputs.weighted_term(k, weight)))
    }
}
