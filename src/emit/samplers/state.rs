//! The samplers' statements in `save`, `restore` and `merge`.

use proc_macro2::TokenStream;
use quote::quote;

use super::{NamedSampler, samplers};
use crate::emit::tokens::hex;
use crate::lower::Program;

pub fn save(program: &Program) -> TokenStream {
    let save = |sampler: NamedSampler| {
        let (generator, urns) = (sampler.generator, sampler.urns);
        let fingerprint = hex(sampler.register.key.fingerprint);
        quote!(writer.sampler(#fingerprint, self.#generator, &[#(&self.#urns.counters),*]);)
    };
    samplers(program).map(save).collect()
}

pub fn restore(program: &Program) -> TokenStream {
    let restore = |sampler: NamedSampler| {
        let (generator, urns) = (sampler.generator, sampler.urns);
        let fingerprint = hex(sampler.register.key.fingerprint);
        quote! {
            if let Some((generator, mut counters)) = reader.sampler(#fingerprint)? {
                monitor.#generator = generator;
                #(counters.fill(&mut monitor.#urns)?;)*
                if !counters.0.is_empty() {
                    return Err(runtime::StateError::Damaged.into());
                }
            }
        }
    };
    samplers(program).map(restore).collect()
}

/// Refuses unless one of the two streams has no events, and keeps the other's urns.
pub fn merge(program: &Program) -> TokenStream {
    let members: Vec<_> = samplers(program)
        .flat_map(|sampler| [vec![sampler.generator], sampler.urns].concat())
        .collect();
    quote! {
        if self.events() == 0 {
            #(self.#members = later.#members;)*
        } else if later.events() > 0 {
            return Err(runtime::StateError::NotMergeable.into());
        }
    }
}
