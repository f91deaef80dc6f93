//! Counts events of one or two fields with vector instructions.
//!
//! Adding to a cell in memory is one event at a time. Comparing a byte-sized cell number with a few
//! ranges, and adding the outcomes to byte-sized counters, is 16 or more at a time.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;

use super::SmallTable;
use crate::emit::names::Names;
use crate::emit::tokens::index;
use crate::lower::Program;

/// With more ranges of cells to test, the table is faster.
const MAX_RANGES: usize = 24;
/// With more fields, taking them apart is too slow.
const MAX_FIELDS: usize = 2;
/// Fits a byte, and is a multiple of any vector's length.
const CHUNK: usize = 192;

pub fn count(program: &Program, names: &Names, small: &SmallTable) -> Option<TokenStream> {
    let reads_all =
        (0..program.window).all(|age| small.table.axes.iter().any(|axis| axis.tap.age == age));
    let ranges: usize = small.classes.iter().map(Vec::len).sum();
    if program.schema.fields.len() > MAX_FIELDS
        || program.window > 2
        || !reads_all
        || ranges > MAX_RANGES
    {
        return None;
    }
    let tests = small.classes.iter().enumerate().map(|(class, ranges)| {
        let (class, tests) = (index(class), ranges.iter().map(holds_cell));
        quote!(counts[#class] += #(u8::from(#tests))|*;)
    });
    let cell = cell_number(small, names);
    let tests = quote!(let cell = #cell; #(#tests)*);
    let (chunk, counts, additions) = (
        index(CHUNK),
        small.declare_counts(&quote!(0_u8)),
        small.add_counts(),
    );
    Some(match program.window {
        1 => quote! {
            for chunk in events.chunks(#chunk) {
                #counts
                for event in chunk { #tests }
                #additions
            }
            self.run += events.len() as u64;
        },
        _ => quote! {
            let (Some((first, rest)), Some(last)) = (events.split_first(), events.last()) else { return; };
            self.count(first);
            for (earlier, chunk) in events.chunks(#chunk).zip(rest.chunks(#chunk)) {
                #counts
                for (previous, event) in earlier.iter().zip(chunk) { #tests }
                #additions
            }
            self.recent = [Kept::new(last)];
            self.run += rest.len() as u64;
        },
    })
}

/// The position of a window's cell, as a `u8`.
fn cell_number(small: &SmallTable, names: &Names) -> TokenStream {
    let axes = small
        .table
        .axes
        .iter()
        .zip(&small.fields)
        .zip(small.table.strides());
    let terms = axes.map(|((axis, &field), stride)| {
        let (field, factor) = (names.field(field), index(stride));
        let event = if axis.tap.age == 0 {
            quote!(event)
        } else {
            quote!(previous)
        };
        match stride {
            1 => quote!(#event.#field as u8),
            _ => quote!(#event.#field as u8 * #factor),
        }
    });
    quote!(#(#terms)+*)
}

fn holds_cell(cells: &Range<usize>) -> TokenStream {
    let (first, last) = (index(cells.start), index(cells.end - 1));
    if cells.len() == 1 {
        quote!(cell == #first)
    } else {
        quote!((#first..=#last).contains(&cell))
    }
}
