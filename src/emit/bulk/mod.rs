//! `Monitor::count_all`, which counts many events at once where few kinds of window matter.

mod bits;
mod bytes;

use std::collections::BTreeMap;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Names, kind_of};
use super::tokens::{comment, doc, index};
use crate::lower::{Op, Program, Table, Tables, ValueKind};
use crate::spec::FieldId;

/// A monitor's only table, if it holds counts, its axes are fields, and every field is one byte.
struct SmallTable<'a> {
    table: &'a Table,
    name: &'a Ident,
    /// The field of each axis.
    fields: Vec<FieldId>,
    /// The cells that some mean counts. Those of one class add the same to every mean.
    classes: Vec<Vec<Range<usize>>>,
}

/// The method, and whether it needs the fields of `Event` to lie in their written order.
pub fn count_all(
    program: &Program,
    names: &Names,
    tables: &Tables,
    table_names: &[Ident],
) -> (TokenStream, bool) {
    let small = SmallTable::new(program, tables, table_names);
    let by_bits = small
        .as_ref()
        .and_then(|small| bits::count(program, names, small));
    let needs_order = by_bits.is_some();
    let body = by_bits.or_else(|| bytes::count(program, names, small.as_ref()?));
    let body = body.unwrap_or(quote!(for event in events {
        self.count(event);
    }));
    let about = doc("Counts checked events.");
    (
        quote!(#about fn count_all(&mut self, events: &[Event]) { #body }),
        needs_order,
    )
}

impl<'a> SmallTable<'a> {
    fn new(program: &Program, tables: &'a Tables, names: &'a [Ident]) -> Option<Self> {
        let ([table], [name]) = (tables.tables.as_slice(), names) else {
            return None;
        };
        let schema = &program.schema;
        let is_byte = |id| match kind_of(schema, id) {
            ValueKind::Truth | ValueKind::Variant(_) => {
                !schema[id].optional && schema[id].variants().len() <= 256
            }
            ValueKind::Whole | ValueKind::Real => false,
        };
        let fits = (0..schema.fields.len()).map(FieldId).all(is_byte) && table.cells() <= 256;
        if !fits
            || table.summed.is_some()
            || program.samplers().next().is_some()
            || program.has_histograms()
        {
            return None;
        }
        let fields = table
            .axes
            .iter()
            .map(|axis| match program.signals[axis.tap].op {
                Op::Field(field) if axis.is_direct => Some(field),
                _ => None,
            });
        let (fields, classes) = (fields.collect::<Option<Vec<_>>>()?, classes(table, tables));
        (!fields.is_empty() && !classes.is_empty()).then_some(Self {
            table,
            name,
            fields,
            classes,
        })
    }

    /// A cell's position on each axis.
    fn bands_of(&self, cell: usize) -> impl Iterator<Item = usize> {
        let axes = self.table.axes.iter().zip(self.table.strides());
        axes.map(move |(axis, stride)| cell / stride % axis.length())
    }

    /// Declares `counts`, with this zero for each class.
    fn declare_counts(&self, zero: &TokenStream) -> TokenStream {
        let note =
            comment("Cells that no mean tells apart are counted together, into the first of them.");
        let count = index(self.classes.len());
        quote!(#note let mut counts = [#zero; #count];)
    }

    /// Adds `counts` to the table.
    fn add_counts(&self) -> TokenStream {
        let add = |(class, ranges): (usize, &Vec<Range<usize>>)| {
            let (name, class, bands) = (
                self.name,
                index(class),
                self.bands_of(ranges[0].start).map(index),
            );
            quote!(self.#name #([#bands])* += u64::from(counts[#class]);)
        };
        self.classes.iter().enumerate().map(add).collect()
    }
}

fn classes(table: &Table, tables: &Tables) -> Vec<Vec<Range<usize>>> {
    let mut effects = vec![Vec::new(); table.cells()];
    for (register, place) in tables.places.iter().enumerate() {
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
