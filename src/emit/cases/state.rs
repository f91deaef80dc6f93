//! `save`, `restore` and `merge` of the outer monitor.

use proc_macro2::TokenStream;
use quote::quote;

use super::Module;

pub fn methods(module: &Module<'_>) -> TokenStream {
    let streams = module.modules();
    let (closed, unpacked) = match module.has_follow_ups() {
        true => (quote!(Some(&closed)), quote!(closed)),
        false => (quote!(None), quote!(_)),
    };
    let ranked = module
        .streams
        .iter()
        .filter(|it| it.program.has_histograms());
    let ranked = Vec::from_iter(ranked.map(|stream| &stream.module));
    let is_rounded = (!ranked.is_empty()).then(|| {
        quote! {
            /// Whether some quantile or `auc` has met over 100,000 distinct values, so that its estimate is rounded.
            pub fn is_rounded(&self) -> bool {
                #(self.#ranked.is_rounded())||*
            }
        }
    });
    quote! {
        impl Monitor {
            #is_rounded

            /// The state, with the open cases. `fairc merge` and `fairc run --state` read it too.
            pub fn to_state(&self) -> cases::Vec<u8> {
                #(let #streams = self.#streams.to_state();)*
                cases::state_with_cases(events, &self.stage.saved_stage(), #closed)
            }

            /// Writes [`Self::to_state`] to the start of `buffer`, and gives its length.
            ///
            /// # Errors
            ///
            /// If the buffer is too short.
            pub fn save(&self, buffer: &mut [u8]) -> Result<usize, StateError> {
                let state = self.to_state();
                let place = buffer.get_mut(..state.len());
                place.ok_or(runtime::StateError::BufferTooSmall)?.copy_from_slice(&state);
                Ok(state.len())
            }

            /// Goes on from a state that a monitor or `fairc run` saved, even under an edited spec.
            ///
            /// # Errors
            ///
            /// If the bytes are not one whole state, its cases are of other keys or deadlines, or it
            /// never counted a mean that this spec needs.
            pub fn restore(bytes: &[u8]) -> Result<Self, StateError> {
                let (events, stage, #unpacked) = cases::split_state(bytes)?;
                let (mut monitor, events) = (Self::new(), &events[..]);
                monitor.stage.restore_stage(stage)?;
                #(monitor.#streams = #streams::Monitor::restore(#streams)?;)*
                Ok(monitor)
            }

            /// Adds the cases of a stream that came right after this one.
            ///
            /// # Errors
            ///
            /// If either has open cases, or the spec's sums do not add. The monitor is then unchanged.
            pub fn merge(&mut self, later: &Self) -> Result<(), StateError> {
                self.stage.check_join(&later.stage)?;
                #(
                    let mut #streams = self.#streams.clone();
                    #streams.merge(&later.#streams)?;
                )*
                #(self.#streams = #streams;)*
                self.stage.join_stage(&later.stage);
                Ok(())
            }
        }
    }
}
