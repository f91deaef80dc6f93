//! The paper's Algorithm 3: urns of successors, and samples drawn from them.

mod sample;
mod state;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::member::Member;
use super::tokens::{hex, index};
use super::window::{Binding, Code, Updates};
use crate::lower::{Program, Register, RegisterId, Sampler, Source, Tap, ValueKind, tabulate};
pub use state::{merge, restore, save};

/// A sampler, and the names of its members.
struct NamedSampler<'a> {
    id: RegisterId,
    register: &'a Register,
    draws: &'a Sampler,
    position: usize,
    generator: Ident,
    urns: Vec<Ident>,
}

/// What [`update`] asks of its [`Updates`].
pub fn taps(program: &Program) -> Vec<Tap> {
    let signals = &program.signals;
    let sources = program.samplers().flat_map(|(_, sampler)| &sampler.sources);
    let taps = sources.flat_map(|source| {
        let [condition, class] = [source.condition, source.class].map(|id| signals.tap(id, 2));
        [
            condition,
            tabulate(signals, class).map_or(class, |table| table.0),
        ]
    });
    taps.collect()
}

/// Their initial values use `seed`.
pub fn members(program: &Program) -> Vec<Member> {
    let mut members = Vec::new();
    for sampler in samplers(program) {
        let fingerprint = hex(sampler.register.key.fingerprint);
        members.push(Member::new(
            &sampler.generator.to_string(),
            &format!("The random draws for `{}`.", sampler.register.label),
            quote!(Generator),
            quote!(Generator::new(seed, #fingerprint)),
        ));
        for (source, urn) in sampler.draws.sources.iter().zip(&sampler.urns) {
            let (state, classes) = (program.exprs.text(source.condition), index(source.classes));
            members.push(Member::new(
                &urn.to_string(),
                &format!("Its unused successors of `{state}`."),
                quote!(Urn<[u64; #classes]>),
                quote!(Urn { counters: [0; #classes], held: 0 }),
            ));
        }
    }
    members
}

/// Puts the newest transition into its urns, and samples from those that are full enough.
pub fn update(program: &Program, updates: &Updates) -> TokenStream {
    let mut statements = TokenStream::new();
    for sampler in samplers(program) {
        let (sample, mut are_full) = (format_ident!("sample_{}", sampler.position), Vec::new());
        for (source, urn) in sampler.draws.sources.iter().zip(&sampler.urns) {
            let is_source = updates.value(updates.signals.tap(source.condition, 2));
            let (class, draws) = (class(source, updates), index(source.draws));
            if sampler.is_immediate() {
                statements
                    .extend(quote!(if #is_source { let class = #class; self.#sample(class); }));
                continue;
            }
            statements.extend(quote!(self.#urn.put_if(#is_source, #class);));
            let is_full = quote!(self.#urn.held >= #draws);
            are_full.push(Code::new(is_full, Binding::Comparison, ValueKind::Truth));
        }
        if !sampler.is_immediate() {
            let are_full = Code::all(&are_full);
            statements.extend(quote!(if #are_full { self.#sample(); }));
        }
    }
    statements
}

/// The class of the newest successor.
fn class(source: &Source, updates: &Updates) -> TokenStream {
    let class = updates.signals.tap(source.class, 2);
    let position = |tap: Tap, low| updates.value(tap).above(low, &quote!(usize));
    let Some((input, classes)) = tabulate(updates.signals, class) else {
        return position(class, 0.0);
    };
    let classes = classes.into_iter().map(|class| index(class as usize));
    let position = position(input, updates.signals[input].range.low);
    quote!(const { &[#(#classes),*] }[#position])
}

/// For each sampler, the method that forms one sample.
pub fn methods(program: &Program) -> TokenStream {
    samplers(program).map(|sampler| sampler.method()).collect()
}

fn samplers(program: &Program) -> impl Iterator<Item = NamedSampler<'_>> {
    program
        .samplers()
        .enumerate()
        .map(|(position, (id, draws))| NamedSampler {
            id,
            register: &program[id],
            draws,
            position,
            generator: format_ident!("generator_{position}"),
            urns: (0..draws.sources.len())
                .map(|source| format_ident!("urn_{position}_{source}"))
                .collect(),
        })
}

impl NamedSampler<'_> {
    /// Whether each successor makes a sample by itself, so that the urn is always empty.
    fn is_immediate(&self) -> bool {
        matches!(self.draws.sources[..], [Source { draws: 1, .. }])
    }
}
