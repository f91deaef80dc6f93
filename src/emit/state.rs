//! `save`, `restore` and `merge`, in the interpreter's format.

use proc_macro2::TokenStream;
use quote::quote;

use super::samplers;
use super::tokens::{doc, index};
use super::watching::Features;
use crate::lower::Program;
use crate::spec::Assumption;

pub fn methods(program: &Program) -> TokenStream {
    let (length, has_edges) = (index(program.state_len()), program.room() > 0);
    let edges = if has_edges {
        quote!(self.edges())
    } else {
        quote!(StateEdges {
            room: 0,
            first: 0,
            last: 0
        })
    };
    let save_edges = has_edges.then(|| quote!(self.save_edges(&mut writer);));
    let restore_edges = has_edges.then(|| quote!(monitor.restore_edges(&reader)?;));
    let (save_urns, restore_urns, merge) = (
        samplers::save(program),
        samplers::restore(program),
        merge(program, has_edges),
    );
    let features = Features::of(program);
    let (save_watched, restore_watched) = (features.save(), features.restore());
    let (length, too_short, save_bins, restore_bins) = match program.has_histograms() {
        true => (
            quote!(),
            " If the buffer is shorter than [`Self::to_state`].",
            quote!(self.save_histograms(&mut writer);),
            quote!(monitor.restore_histograms(&reader)?;),
        ),
        false => (
            quote! {
                /// How many bytes [`Self::save`] writes.
                pub const STATE_LEN: usize = #length;
            },
            " If the buffer is shorter than [`Self::STATE_LEN`].",
            quote!(),
            quote!(),
        ),
    };
    quote! {
        impl Monitor {
            #length

            /// Writes the state to the start of `buffer`, and gives its length.
            /// `fairc merge` and `fairc run --state` read it too.
            ///
            /// # Errors
            ///
            #[doc = #too_short]
            pub fn save(&self, buffer: &mut [u8]) -> Result<usize, StateError> {
                let mut writer = StateWriter::new(buffer, &self.header(), #edges);
                writer.sums(&KEYS, |id| self.tally(id));
                #save_edges
                #save_urns
                #save_watched
                #save_bins
                Ok(writer.finish()?)
            }

            /// Goes on from a state that a monitor or `fairc run` saved, even under an edited spec.
            ///
            /// # Errors
            ///
            /// If the bytes are not one whole state, or it never counted a mean that this spec needs.
            pub fn restore(bytes: &[u8]) -> Result<Self, StateError> {
                let mut reader = StateReader::open(bytes)?;
                let mut totals = [Tally::EMPTY; REGISTER_COUNT];
                for ((total, key), register) in totals.iter_mut().zip(&KEYS).zip(&REGISTERS) {
                    let absent = runtime::StateError::NeverCounted(register.label);
                    *total = reader.sums(key)?.ok_or(absent)?;
                }
                let mut monitor = Self::new();
                #restore_edges
                #restore_urns
                for (id, &total) in totals.iter().enumerate() {
                    monitor.set_tally(id, total);
                }
                monitor.set_header(monitor.before.followed_by(&reader.header)?);
                #restore_watched
                #restore_bins
                Ok(monitor)
            }

            #merge
        }
    }
}

fn merge(program: &Program, has_edges: bool) -> TokenStream {
    let (refusal, urns) = match program.is_mergeable() {
        true => ("If there would be 2⁶⁴ events or more.", None),
        false if program.follows_order() => (
            "If both have events: this spec's stretches follow the order of one stream.",
            Some(quote!(if self.events() > 0 && later.events() > 0 {
                return Err(runtime::StateError::OneStream.into());
            })),
        ),
        false => (
            "If both have events: `classic` pairs transitions at random as they arrive.",
            Some(samplers::merge(program)),
        ),
    };
    let join = match has_edges {
        true => quote!(self.join(later);),
        false => quote!(for id in 0..REGISTER_COUNT {
            self.carried[id].absorb(later.tally(id));
        }),
    };
    // Joining counts the later stream's first events again, which must not reach the histograms.
    let join = match program.has_histograms() {
        true => quote! {
            self.merge_histograms(later);
            let histograms = self.histograms.each_mut().map(core::mem::take);
            #join
            self.histograms = histograms;
        },
        false => join,
    };
    let [before, after] = Features::of(program).merge();
    let refusal = doc(&format!("{refusal} The monitor is then unchanged."));
    let one_run = matches!(program.settings.assumption, Assumption::Mixing(_)).then(|| {
        doc("Both must be pieces of one run. Joining separate streams voids the guarantee of `mixing`, even with a gap between them.")
    });
    quote! {
        /// Adds a stream that came right after this one, exactly as if this monitor had seen it.
        #one_run
        ///
        /// # Errors
        ///
        #refusal
        pub fn merge(&mut self, later: &Self) -> Result<(), StateError> {
            let header = self.header().followed_by(&later.header())?;
            #urns
            #before
            #join
            self.set_header(header);
            #after
            Ok(())
        }
    }
}
