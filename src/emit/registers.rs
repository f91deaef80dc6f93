//! The table of registers, and the code that sums each one's tally from its cells.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::tables::flattened;
use super::tokens::{doc, float, hex, index, integer};
use crate::lower::{Program, Tables};
use crate::runtime::Scale;

/// `REGISTERS` and `KEYS`.
pub fn items(program: &Program, tables: &Tables) -> TokenStream {
    let registers = program.registers.iter().zip(&tables.places).map(|(register, place)| {
        let (label, two_valued) = (&register.label, register.two_valued);
        let table = index(place.as_ref().map_or(tables.tables.len(), |place| place.table));
        let runs = place.iter().flat_map(|place| &place.runs).map(|(cells, steps)| {
            let (start, end, steps) = (index(cells.start), index(cells.end), integer(*steps));
            quote!((#start..#end, #steps))
        });
        quote!(Register { label: #label, two_valued: #two_valued, table: #table, runs: &[#(#runs),*] })
    });
    let keys = program.registers.iter().map(|register| {
        let (fingerprint, scale) = (hex(register.key.fingerprint), scale(register.key.scale));
        quote!(StateKey { fingerprint: #fingerprint, scale: #scale })
    });
    let count = index(program.registers.len());
    let about_registers = doc("What is counted, and in which cells of which table.");
    let about_keys = doc("The scale of each register, and its name in a saved state.");
    quote! {
        const REGISTER_COUNT: usize = #count;
        #about_registers
        static REGISTERS: [Register; REGISTER_COUNT] = [#(#registers),*];
        #about_keys
        static KEYS: [StateKey; REGISTER_COUNT] = [#(#keys),*];
    }
}

pub fn scale(scale: Scale) -> TokenStream {
    if scale == Scale::TRUTH {
        return quote!(Scale::TRUTH);
    }
    let (offset, span, unit) = (
        integer(scale.offset),
        integer(scale.span),
        float(scale.unit),
    );
    quote!(Scale { offset: #offset, span: #span, unit: #unit })
}

/// `Monitor::counted`.
pub fn counted(tables: &Tables, names: &[Ident]) -> TokenStream {
    let about = doc("What the tables hold of one register.");
    if tables.tables.is_empty() {
        return quote!(#about fn counted(&self, _: usize) -> Tally { Tally::EMPTY });
    }
    let arms = tables.tables.iter().zip(names).enumerate().map(|(position, (table, name))| {
        let (position, cells) = (index(position), flattened(table, name));
        match table.summed {
            Some(_) => quote!(#position => Tally::of_sums(#cells, register.runs),),
            None => quote!(#position => Tally::of_counts(#cells, register.runs, KEYS[id].scale, register.two_valued),),
        }
    });
    quote! {
        #about
        #[inline]
        fn counted(&self, id: usize) -> Tally {
            let register = &REGISTERS[id];
            match register.table { #(#arms)* _ => Tally::EMPTY }
        }
    }
}
