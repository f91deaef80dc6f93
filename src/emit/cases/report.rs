//! The outer report and views, which hand each item on to the plain monitor that has it.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Module, Stream};
use crate::emit::tokens::index;
use crate::emit::views::{View, handed_on, with_stretches};
use crate::spec::Item;

pub fn items(module: &Module<'_>) -> TokenStream {
    let (streams, lines) = (module.modules(), lines(module));
    let (mut measures, mut requirements, mut stretches) = Default::default();
    for Stream {
        module,
        program,
        names,
    } in &module.streams
    {
        let mut has_stretch = with_stretches(program).into_iter();
        for (item, own) in program.measures.iter().zip(&names.0.measures) {
            add(
                &mut measures,
                item,
                handed_on(item, own, names, &View::measures(), module),
            );
            if has_stretch.next() == Some(true) {
                add(
                    &mut stretches,
                    item,
                    handed_on(item, own, names, &View::stretches(), module),
                );
            }
        }
        for (item, own) in program.requirements.iter().zip(&names.0.requirements) {
            add(
                &mut requirements,
                item,
                handed_on(item, own, names, &View::requirements(), module),
            );
            if has_stretch.next() == Some(true) {
                add(
                    &mut stretches,
                    item,
                    handed_on(item, own, names, &View::stretches(), module),
                );
            }
        }
    }
    let scoped = module
        .streams
        .iter()
        .filter(|stream| !stream.program.watches.is_empty());
    let scoped = Vec::from_iter(scoped.map(|stream| &stream.module));
    let measures = view(&quote!(Measures), &quote!(measures), &streams, measures);
    let requirements = view(
        &quote!(Requirements),
        &quote!(requirements),
        &streams,
        requirements,
    );
    let stretches = (!scoped.is_empty())
        .then(|| view(&quote!(Stretches), &quote!(stretches), &scoped, stretches));
    let (count, positions) = (index(lines.len()), (0..streams.len()).map(index));
    quote! {
        impl Monitor {
            /// Every measure and requirement as of now.
            pub fn report(&self) -> Report {
                Report { gaps: self.gaps(), #(#streams: self.#streams.report(),)* }
            }
        }

        #measures
        #requirements
        #stretches

        /// Every measure and requirement at one moment.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Report {
            gaps: u64,
            #(#streams: #streams::Report,)*
        }

        impl Report {
            /// How many unnamed events had been counted.
            pub fn events(&self) -> u64 {
                self.events.events()
            }

            /// How many unnamed events had been dropped.
            pub fn gaps(&self) -> u64 {
                self.gaps
            }

            /// Whether some events were counted under another assumption, confidence, guarantee or method.
            /// A setting that was chosen after seeing results voids the guarantee.
            pub fn settings_changed(&self) -> bool {
                #(self.#streams.settings_changed())||*
            }

            /// The measures and then the requirements, in the spec's order.
            pub fn iter(&self) -> Entries<'_> {
                Entries { line: 0, #(#streams: self.#streams.iter(),)* }
            }
        }

        /// Iterates over a [`Report`].
        #[derive(Clone, Debug)]
        pub struct Entries<'a> {
            line: usize,
            #(#streams: #streams::Entries<'a>,)*
        }

        impl Iterator for Entries<'_> {
            type Item = Entry;

            fn next(&mut self) -> Option<Entry> {
                self.line += 1;
                match STREAM_OF_LINE.get(self.line - 1)? {
                    #(#positions => self.#streams.next(),)*
                    _ => None,
                }
            }
        }

        /// For each line of a report, which of the plain monitors has it.
        static STREAM_OF_LINE: [u8; #count] = [#(#lines),*];
    }
}

/// Methods, each with the place of its item in the spec.
type Methods = Vec<(usize, TokenStream)>;

fn add<T>(methods: &mut Methods, item: &Item<T>, method: TokenStream) {
    methods.push((item.span.start, method));
}

/// A view of some streams, and the methods that give it.
fn view(
    ty: &TokenStream,
    name: &TokenStream,
    streams: &[&Ident],
    mut methods: Methods,
) -> TokenStream {
    methods.sort_by_key(|(place, _)| *place);
    let (methods, about) = (
        methods.into_iter().map(|it| it.1),
        format!(" The {name}, by name."),
    );
    let getter = quote! {
        #[doc = #about]
        pub fn #name(&self) -> #ty<'_> {
            #ty { #(#streams: self.#streams.#name(),)* }
        }
    };
    quote! {
        impl Monitor { #getter }
        impl Report { #getter }
        #[doc = #about]
        #[derive(Clone, Copy, Debug)]
        pub struct #ty<'a> { #(#streams: #streams::#ty<'a>,)* }
        impl #ty<'_> { #(#methods)* }
    }
}

/// The stream of each line: the measures and then the requirements, in the spec's order.
fn lines(module: &Module<'_>) -> Vec<proc_macro2::Literal> {
    let mut items = Vec::new();
    for (stream, Stream { program, .. }) in module.streams.iter().enumerate() {
        let measures = program
            .measures
            .iter()
            .map(|it| (0, it.span.start, it.entries.len()));
        let requirements = program
            .requirements
            .iter()
            .map(|it| (1, it.span.start, it.entries.len()));
        items.extend(measures.chain(requirements).map(|item| (item, stream)));
    }
    items.sort();
    let lines = items
        .into_iter()
        .map(|((_, _, entries), stream)| vec![index(stream); entries]);
    lines.flatten().collect()
}
