//! Counts events of three or more fields 64 at a time, with one bit of a word for each.
//!
//! Eight events are read as whole words, one for each field that an event has. Eight such groups are
//! packed into the bits of each byte, and the bytes are then sorted by field. That gives a word for
//! each bit of each field, and a cell's count is the ones in a conjunction of those words.

use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::quote;

use super::SmallTable;
use crate::emit::names::Names;
use crate::emit::tokens::{comment, hex, index};
use crate::lower::Program;
use crate::spec::FieldId;

const FIELDS: RangeInclusive<usize> = 3..=8;
/// With more cells, or more words to pack for each eight events, the table is faster.
const MAX_CELLS: usize = 32;
const MAX_PACKED: usize = 12;

pub fn count(program: &Program, names: &Names, small: &SmallTable) -> Option<TokenStream> {
    let (fields, axes) = (program.schema.fields.len(), &small.table.axes);
    // A field that no mean reads shares its words with the others, so it must be a single bit too.
    let values = program
        .schema
        .fields
        .iter()
        .map(|field| field.variants().len().max(2));
    let (is_binary, bits) = (
        values.max()? == 2,
        axes.iter().map(|axis| bits_for(axis.length())).max()?,
    );
    if program.window > 1
        || !FIELDS.contains(&fields)
        || small.table.cells() > MAX_CELLS
        || bits * fields > MAX_PACKED
    {
        return None;
    }
    let words = (0..fields).map(|word| {
        let bytes = (8 * word..8 * (word + 1)).map(|byte| {
            let (event, field) = (index(byte / fields), names.field(FieldId(byte % fields)));
            quote!(eight[#event].#field as u8)
        });
        quote!(u64::from_le_bytes([#(#bytes),*]))
    });
    let packing = (0..bits)
        .flat_map(|bit| (0..fields).map(move |word| (bit, word)))
        .map(|(bit, word)| {
            let [at, word] = [bit, word].map(index);
            let lowest = match bit {
                _ if is_binary => quote!(words[#word]),
                0 => quote!((words[#word] & 0x0101_0101_0101_0101)),
                _ => quote!(((words[#word] >> #at) & 0x0101_0101_0101_0101)),
            };
            quote!(packed[#at][#word] |= #lowest << shift;)
        });
    let planes = small.fields.iter().zip(axes).map(|(field, axis)| {
        let planes = (0..bits_for(axis.length())).map(|bit| plane(fields, field.0, bit));
        quote!([#(#planes),*])
    });
    let tests = small.classes.iter().enumerate().map(|(class, ranges)| {
        let cells = ranges
            .iter()
            .cloned()
            .flatten()
            .map(|cell| in_cell(small, cell));
        let class = index(class);
        quote!(counts[#class] = u64::count_ones(#(#cells)|*);)
    });
    let (counts, additions) = (small.declare_counts(&quote!(0)), small.add_counts());
    let (bits, fields) = (index(bits), index(fields));
    let note = comment("For each axis and each bit of its field, that bit of all 64 events.");
    Some(quote! {
        let blocks = events.chunks_exact(64);
        let rest = blocks.remainder();
        for block in blocks {
            let mut packed = [[0_u64; #fields]; #bits];
            for (shift, eight) in block.chunks_exact(8).enumerate() {
                let words = [#(#words),*];
                #(#packing)*
            }
            #note
            let planes = (#(#planes,)*);
            #counts
            #(#tests)*
            #additions
        }
        self.run += (events.len() - rest.len()) as u64;
        for event in rest { self.count(event); }
    })
}

fn bits_for(values: usize) -> usize {
    values.next_power_of_two().ilog2() as usize
}

/// Gathers one field's bytes from the packed words, so that an event has the same byte for every field.
fn plane(fields: usize, field: usize, bit: usize) -> TokenStream {
    // After this many words, events fall on the same bytes of a word again, and must move on by one.
    let period = fields >> fields.trailing_zeros();
    let parts = (0..fields).map(|word| {
        let bytes = (0..8).filter(|byte| (8 * word + byte) % fields == field);
        let mask = hex(bytes.map(|byte| 0xff << (8 * byte)).sum());
        let turn = index(8 * ((8 + word / period - field) % 8));
        let [bit, word] = [bit, word].map(index);
        quote!((packed[#bit][#word] & #mask).rotate_left(#turn))
    });
    quote!(#(#parts)|*)
}

/// A word with a 1 for each event in this cell.
fn in_cell(small: &SmallTable, cell: usize) -> TokenStream {
    let axes = small
        .table
        .axes
        .iter()
        .zip(small.bands_of(cell))
        .enumerate();
    let tests = axes.flat_map(|(position, (axis, band))| {
        (0..bits_for(axis.length())).map(move |bit| {
            let negation = (band >> bit & 1 == 0).then(|| quote!(!));
            let [position, bit] = [position, bit].map(index);
            quote!(#negation planes.#position[#bit])
        })
    });
    quote!(#(#tests)&*)
}
