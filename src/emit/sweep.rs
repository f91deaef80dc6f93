//! Counts a slice of events with vector instructions, where few kinds of window matter.
//!
//! Adding to a cell in memory is one event at a time. Comparing a byte-sized cell number with a few
//! ranges, and adding the outcomes to byte-sized counters, is 16 or more at a time.

use std::collections::BTreeMap;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Names, kind_of};
use super::tokens::{comment, doc, index};
use crate::lower::{Op, Program, Signals, Table, Tables, ValueKind};
use crate::spec::FieldId;

/// With more ranges of cells to test, the table is faster.
const MAX_RANGES: usize = 24;
/// With more fields, loading them is too slow.
const MAX_FIELDS: usize = 2;
/// Fits a byte, and is a multiple of any vector's length.
const CHUNK: usize = 192;

/// `Monitor::count_all`.
pub fn count_all(
    program: &Program,
    names: &Names,
    layout: &Tables,
    table_names: &[Ident],
) -> TokenStream {
    let body = sweep(program, names, layout, table_names).unwrap_or(quote!(for event in events {
        self.count(event);
    }));
    let about = doc("Counts checked events.");
    quote!(#about fn count_all(&mut self, events: &[Event]) { #body })
}

fn sweep(
    program: &Program,
    names: &Names,
    layout: &Tables,
    table_names: &[Ident],
) -> Option<TokenStream> {
    let ([table], [name]) = (layout.tables.as_slice(), table_names) else {
        return None;
    };
    let mut fields = (0..program.schema.fields.len()).map(FieldId);
    let is_byte = |id| {
        !program.schema[id].optional
            && matches!(
                kind_of(&program.schema, id),
                ValueKind::Truth | ValueKind::Variant(_)
            )
    };
    let are_small = fields.len() <= MAX_FIELDS && fields.all(is_byte) && table.cells() <= 256;
    let reads_all =
        (0..program.window).all(|age| table.axes.iter().any(|axis| axis.tap.age == age));
    if !are_small
        || program.window > 2
        || !reads_all
        || table.summed.is_some()
        || program.samplers().next().is_some()
    {
        return None;
    }
    let (cell, classes) = (
        cell_number(table, names, &program.signals)?,
        classes(table, layout),
    );
    if classes.is_empty() || classes.iter().map(Vec::len).sum::<usize>() > MAX_RANGES {
        return None;
    }
    let tests = classes.iter().enumerate().map(|(class, ranges)| {
        let (class, tests) = (index(class), ranges.iter().map(holds_cell));
        quote!(counts[#class] += #(u8::from(#tests))|*;)
    });
    let tests = quote!(let cell = #cell; #(#tests)*);
    let additions = classes.iter().enumerate().map(|(class, ranges)| {
        let (class, bands) = (index(class), bands_of(table, ranges[0].start));
        quote!(self.#name #([#bands])* += u64::from(counts[#class]);)
    });
    let (chunk, count) = (index(CHUNK), index(classes.len()));
    let note =
        comment("Cells that no mean tells apart are counted together, into the first of them.");
    let counts = quote!(#note let mut counts = [0_u8; #count];);
    Some(match program.window {
        1 => quote! {
            for chunk in events.chunks(#chunk) {
                #counts
                for event in chunk { #tests }
                #(#additions)*
            }
            self.run += events.len() as u64;
        },
        _ => quote! {
            let (Some((first, rest)), Some(last)) = (events.split_first(), events.last()) else { return; };
            self.count(first);
            for (earlier, chunk) in events.chunks(#chunk).zip(rest.chunks(#chunk)) {
                #counts
                for (previous, event) in earlier.iter().zip(chunk) { #tests }
                #(#additions)*
            }
            self.recent = [*last];
            self.run += rest.len() as u64;
        },
    })
}

/// The position of a window's cell as a `u8`, if fields index the table directly.
fn cell_number(table: &Table, names: &Names, signals: &Signals) -> Option<TokenStream> {
    let mut terms = Vec::new();
    for (axis, stride) in table.axes.iter().zip(table.strides()) {
        let (Op::Field(field), true) = (&signals[axis.tap].op, axis.is_direct) else {
            return None;
        };
        let (field, factor) = (names.field(*field), index(stride));
        let value = if axis.tap.age == 0 {
            quote!(event.#field as u8)
        } else {
            quote!(previous.#field as u8)
        };
        terms.push(if stride == 1 {
            value
        } else {
            quote!(#value * #factor)
        });
    }
    Some(quote!(#(#terms)+*))
}

/// The cells that some mean counts, grouped by what they add to each mean.
fn classes(table: &Table, layout: &Tables) -> Vec<Vec<Range<usize>>> {
    let mut effects = vec![Vec::new(); table.cells()];
    for (register, place) in layout.places.iter().enumerate() {
        for (cells, steps) in place.iter().flat_map(|place| &place.runs) {
            effects[cells.clone()]
                .iter_mut()
                .for_each(|effect| effect.push((register, *steps)));
        }
    }
    let mut classes: BTreeMap<_, Vec<Range<usize>>> = BTreeMap::new();
    for (cell, effect) in effects
        .iter()
        .enumerate()
        .filter(|(_, effect)| !effect.is_empty())
    {
        let ranges = classes.entry(effect).or_default();
        match ranges.last_mut() {
            Some(range) if range.end == cell => range.end += 1,
            _ => ranges.push(cell..cell + 1),
        }
    }
    classes.into_values().collect()
}

fn holds_cell(cells: &Range<usize>) -> TokenStream {
    let (first, last) = (index(cells.start), index(cells.end - 1));
    if cells.len() == 1 {
        quote!(cell == #first)
    } else {
        quote!((#first..=#last).contains(&cell))
    }
}

fn bands_of(table: &Table, cell: usize) -> impl Iterator<Item = proc_macro2::Literal> {
    let axes = table.axes.iter().zip(table.strides());
    axes.map(move |(axis, stride)| index(cell / stride % axis.length()))
}
