//! The code that finds a window's cell in a table, and adds to it.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::member::Member;
use super::registers::scale;
use super::tokens::{ident, index};
use super::window::{Binding, Code, Updates};
use crate::lower::{Axis, Table, TableLimits, Tap, ValueKind};
use crate::spec::Comparison;

/// A monitor holds its tables inline, often on the stack.
pub const LIMITS: TableLimits = TableLimits {
    tests: 32,
    shared_cells: 8192,
    joined_cells: 512,
    direct_cells: 2048,
};

/// What [`update`] reads; twice over where it may do so more than once.
pub fn taps(table: &Table) -> impl Iterator<Item = Tap> {
    let reads = |axis: &Axis| std::iter::repeat_n(axis.tap, if axis.is_direct { 1 } else { 2 });
    table
        .axes
        .iter()
        .flat_map(reads)
        .chain(table.summed.map(|summed| summed.value))
}

pub fn member(table: &Table, name: &Ident, updates: &Updates) -> Member {
    let (mut ty, mut initial) = match table.summed {
        Some(_) => (quote!(Tally), quote!(Tally::EMPTY)),
        None => (quote!(u64), quote!(0)),
    };
    for length in table.axes.iter().rev().map(|axis| index(axis.length())) {
        (ty, initial) = (quote!([#ty; #length]), quote!([#initial; #length]));
    }
    let mut about = match (table.summed, table.arity) {
        (Some(summed), _) => format!("Sums of `{}`", updates.text(summed.value)),
        (None, 1) => "Events".to_owned(),
        (None, arity) => format!("Windows of {arity} events"),
    };
    for (position, axis) in table.axes.iter().enumerate() {
        about += if position == 0 { ", by " } else { ", then by " };
        about += &describe(axis, updates);
    }
    Member::new(&name.to_string(), &(about + "."), ty, initial)
}

/// The statements that count the newest window.
pub fn update(table: &Table, name: &Ident, updates: &Updates) -> TokenStream {
    let mut taken = HashSet::new();
    let locals = Vec::from_iter(table.axes.iter().enumerate().map(|(position, axis)| {
        let local = local(axis, updates).filter(|name| taken.insert(name.clone()));
        ident(&local.unwrap_or(format!("index_{position}")))
    }));
    let bands = table.axes.iter().map(|axis| band(axis, updates));
    let (bands, cell) = (
        quote!(#(let #locals = #bands;)*),
        quote!(self.#name #([#locals])*),
    );
    let Some(summed) = table.summed else {
        return quote!(#bands #cell += 1;);
    };
    let value = updates.value(summed.value).cast(ValueKind::Real);
    let (scale, two_valued) = (scale(summed.scale), summed.two_valued);
    quote! {
        #bands
        let value = #value;
        let scale = #scale;
        #cell.record(value, 1, scale, #two_valued);
    }
}

/// The table as one slice.
pub fn flattened(table: &Table, name: &Ident) -> TokenStream {
    let flatten = table.axes.iter().skip(1).map(|_| quote!(.as_flattened()));
    match table.axes.len() {
        0 => quote!(&[self.#name]),
        1 => quote!(&self.#name),
        _ => quote!(self.#name #(#flatten)*),
    }
}

/// A name for the position on an axis, if the axis is a field's.
fn local(axis: &Axis, updates: &Updates) -> Option<String> {
    let when = ["", "previous_"].get(axis.tap.age)?;
    let field = updates.field_name(axis.tap)?;
    (!field.starts_with(char::is_numeric)).then(|| format!("{when}{field}_index"))
}

/// The newest window's position on an axis.
fn band(axis: &Axis, updates: &Updates) -> TokenStream {
    let value = updates.value(axis.tap);
    let position = value.above(updates.signals[axis.tap].range.low, &quote!(usize));
    if axis.is_direct {
        return position;
    }
    let value = match value.kind {
        ValueKind::Variant(_) => value.cast(ValueKind::Whole),
        _ => value,
    };
    if axis.has_few_cuts() {
        let passed = axis.cuts.iter().map(|&cut| reaches(&value, cut));
        return quote!(#(usize::from(#passed))+*);
    }
    if let Some(bands) = axis.listed_bands(updates.signals) {
        let bands = bands.into_iter().map(index);
        return quote!({
            const BANDS: &[u16] = &[#(#bands),*];
            usize::from(BANDS[#position])
        });
    }
    let cuts = axis.cuts.iter().map(|&cut| Code::constant(cut, value.kind));
    let (ty, value) = (value.kind.number_type(), value.within(Binding::Sum));
    quote!({
        const CUTS: &[#ty] = &[#(#cuts),*];
        CUTS.partition_point(|&cut| cut <= #value)
    })
}

fn describe(axis: &Axis, updates: &Updates) -> String {
    let band = if axis.is_direct { "" } else { "the band of " };
    let when = match axis.tap.age {
        0 => String::new(),
        1 => " one event earlier".to_owned(),
        age => format!(" {age} events earlier"),
    };
    format!("{band}`{}`{when}", updates.text(axis.tap))
}

/// `x > 0.5` reads better than the same test against the next float.
fn reaches(value: &Code, cut: f64) -> TokenStream {
    let is_strict = value.kind == ValueKind::Real
        && format!("{:e}", cut.next_down()).len() < format!("{cut:e}").len();
    let (comparison, threshold) = match is_strict {
        true => (Comparison::Greater, cut.next_down()),
        false => (Comparison::AtLeast, cut),
    };
    Code::compare(
        value.clone(),
        comparison,
        Code::constant(threshold, value.kind),
    )
    .into_token_stream()
}
