//! A function for the verdict of each requirement.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::bounds;
use super::routines::{Routines, Slots};
use crate::emit::names::Names;
use crate::emit::tokens::{index, path};
use crate::lower::{Program, Test, comparing};
use crate::runtime::Bounds;

/// Deeper tests are computed first, so that nothing that parses the output recurses far.
const MAX_DEPTH: usize = 4;

/// `TESTS`, with a row for each entry of each requirement, and its functions.
pub fn items(program: &Program, names: &Names) -> TokenStream {
    let mut routines = Routines::new("verdict_of");
    for (requirement, names) in program.requirements.iter().zip(&names.0.requirements) {
        for (entry, test) in requirement.entries.iter().enumerate() {
            let mut writer = Writer::default();
            let body = writer.body(test);
            let signature = match writer.slots.is_empty() {
                true => quote!((_: Origin<'_>, _: &[usize]) -> Verdict),
                false => quote!((origin: Origin<'_>, ids: &[usize]) -> Verdict),
            };
            let label = requirement.entry_name(entry);
            routines.add(&names.name, &label, &signature, &body, writer.slots);
        }
    }
    let about =
        "Each requirement: its function, and the positions in `QUANTITIES` of what it compares.";
    routines.finish(about, &quote!(TESTS), &quote!(Decide))
}

#[derive(Default)]
struct Writer {
    slots: Slots,
    inner: Vec<TokenStream>,
}

impl Writer {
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
                let (slot, compare, threshold) = (
                    self.slots.of(quantity.0),
                    path(comparing(*comparison)),
                    bounds(Bounds::new(threshold.0, threshold.1)),
                );
                quote!(#compare(origin.interval(ids[#slot]), #threshold))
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
