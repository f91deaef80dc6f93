//! The method that forms one sample.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::NamedSampler;
use crate::emit::reading::{Number, formula, is_short, short_formula};
use crate::emit::registers::scale;
use crate::emit::tokens::{comment, doc, float, index};

impl NamedSampler<'_> {
    pub fn method(&self) -> TokenStream {
        let (mut draws, mut starts, mut drawn) = (Vec::new(), Vec::new(), 0);
        let generator = &self.generator;
        for (source, urn) in self.draws.sources.iter().zip(&self.urns) {
            let (start, end, draw) = (
                index(drawn),
                index(drawn + source.draws),
                quote!(self.#urn.draw(&mut self.#generator)),
            );
            draws.push(if source.draws == 1 {
                quote!(drawn[#start] = #draw;)
            } else {
                quote!(drawn[#start..#end].fill_with(|| #draw);)
            });
            starts.push(drawn);
            drawn += source.draws;
        }
        let (drawn, id) = (index(drawn), index(self.id.0));
        let about = doc(&format!("Draws one sample of `{}`.", self.register.label));
        let name = format_ident!("sample_{}", self.position);
        let (sample, scale) = (self.sample(&starts), scale(self.register.key.scale));
        let (parameter, draws) = if self.is_immediate() {
            let note = comment("There is only one successor to draw.");
            (
                quote!(class: usize),
                quote!(#note let drawn = [class]; self.#generator.below(1);),
            )
        } else {
            (quote!(), quote!(let mut drawn = [0; #drawn]; #(#draws)*))
        };
        quote! {
            #about
            fn #name(&mut self, #parameter) {
                #draws
                #sample
                let scale = #scale;
                self.carried[#id].record(sample, 1, scale, false);
                self.due = 0;
            }
        }
    }

    /// Computes `sample` from the classes in `drawn`, where each source's draws have these starts.
    fn sample(&self, starts: &[usize]) -> TokenStream {
        let variable = |position: usize| {
            let variable = &self.draws.variables[position];
            let values = variable.values.iter().copied().map(float);
            (
                index(starts[variable.source] + variable.draw),
                quote!([#(#values),*]),
            )
        };
        if is_short(&self.draws.sample) {
            let sample = short_formula(&self.draws.sample, Number::Plain, &|position| {
                let (draw, values) = variable(position);
                quote!(#values[drawn[#draw]])
            });
            return quote!(let sample = #sample;);
        }
        let count = self.draws.variables.len();
        let (draws, values): (Vec<_>, Vec<_>) = (0..count).map(variable).unzip();
        let (count, sample) = (index(count), formula(&self.draws.sample, Number::Plain));
        quote! {
            /// Each variable's draw, and its value for each class of successor.
            static VARIABLES: [(usize, &[f64]); #count] = [#((#draws, &#values)),*];
            let x = |variable: usize| VARIABLES[variable].1[drawn[VARIABLES[variable].0]];
            let sample = #sample;
        }
    }
}
