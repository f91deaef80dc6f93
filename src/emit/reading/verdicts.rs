//! A function for the verdict of each requirement.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::bounds;
use super::routines::{Routines, Slots};
use crate::emit::names::Names;
use crate::emit::tokens::{index, path};
use crate::lower::{Program, QuantityId, Test, comparing};
use crate::runtime::Bounds;

/// Deeper tests are computed first, so that nothing that parses the output recurses far.
const MAX_DEPTH: usize = 4;

/// `TESTS`, with a row for each entry of each requirement, and its functions.
pub fn items(program: &Program, names: &Names) -> TokenStream {
    let mut routines = Routines::new("verdict_of");
    for (requirement, names) in program.requirements.iter().zip(&names.0.requirements) {
        for (entry, test) in requirement.entries.iter().enumerate() {
            let mut slots = Slots::default();
            let body = verdict(test, &mut |quantity| {
                let slot = slots.of(quantity.0);
                quote!(origin.interval(ids[#slot]))
            });
            let signature = match slots.is_empty() {
                true => quote!((_: Origin<'_>, _: &[usize]) -> Verdict),
                false => quote!((origin: Origin<'_>, ids: &[usize]) -> Verdict),
            };
            let label = requirement.entry_name(entry);
            routines.add(&names.name, &label, &signature, &body, slots);
        }
    }
    let about =
        "Each requirement: its function, and the positions in `QUANTITIES` of what it compares.";
    routines.finish(about, &quote!(TESTS), &quote!(Decide))
}

/// The code for a test's verdict, given the code for each interval.
pub fn verdict(test: &Test, interval: &mut dyn FnMut(QuantityId) -> TokenStream) -> TokenStream {
    Writer {
        interval,
        inner: Vec::new(),
    }
    .body(test)
}

struct Writer<'a> {
    interval: &'a mut dyn FnMut(QuantityId) -> TokenStream,
    inner: Vec<TokenStream>,
}

impl Writer<'_> {
    fn body(&mut self, test: &Test) -> TokenStream {
        let (verdict, inner) = (self.test(test, 0), &self.inner);
        if inner.is_empty() {
            return verdict;
        }
        let (count, positions) = (index(inner.len()), (0..inner.len()).map(index));
        quote! {
            let mut inner = [Verdict::Undecided; #count];
            #(inner[#positions] = #inner;)*
            #verdict
        }
    }

    fn test(&mut self, test: &Test, depth: usize) -> TokenStream {
        if depth == MAX_DEPTH {
            let verdict = self.test(test, 0);
            let position = index(self.inner.len());
            self.inner.push(verdict);
            return quote!(inner[#position]);
        }
        match test {
            Test::Compare {
                quantity,
                comparison,
                threshold,
            } => {
                let (interval, compare, threshold) = (
                    (self.interval)(*quantity),
                    path(comparing(*comparison)),
                    bounds(Bounds::new(threshold.0, threshold.1)),
                );
                quote!(#compare(#interval, #threshold))
            }
            Test::Not(test) => {
                let verdict = self.test(test, depth + 1);
                quote!(#verdict.negated())
            }
            Test::Lately(_, test) => self.test(test, depth),
            Test::All(tests) => self.fold(tests, depth, &quote!(Holds), &quote!(and)),
            Test::Any(tests) => self.fold(tests, depth, &quote!(Violated), &quote!(or)),
        }
    }

    fn fold(
        &mut self,
        tests: &[Test],
        depth: usize,
        neutral: &TokenStream,
        join: &TokenStream,
    ) -> TokenStream {
        let verdicts: Vec<_> = tests
            .iter()
            .map(|test| self.test(test, depth + 1))
            .collect();
        match &verdicts[..] {
            [] => quote!(Verdict::#neutral),
            [first, rest @ ..] if rest.len() < 4 => quote!(#first #(.#join(#rest))*),
            _ => quote!([#(#verdicts),*].into_iter().fold(Verdict::#neutral, Verdict::#join)),
        }
    }
}
