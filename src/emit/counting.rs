//! What a monitor does with each event.

use std::collections::{BTreeMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::member::Member;
use super::names::Names;
use super::tokens::{doc, ident, index};
use super::window::Updates;
use super::{bulk, histograms, registers, samplers, tables};
use crate::lower::{Program, Table, Tables};

/// Each `let` opens a scope, and rustc's stack holds only so many. With more tables, each update is a block.
const MAX_UNBRACED: usize = 16;

/// The code that counts, for three places in the module.
pub struct Counting {
    pub members: Vec<Member>,
    pub methods: TokenStream,
    /// The statics that say where each register is counted.
    pub registers: TokenStream,
    /// Whether the fields of `Event` must lie in their written order.
    pub needs_field_order: bool,
}

impl Counting {
    pub fn new(program: &Program, names: &Names) -> Self {
        let layout = Tables::new(program, tables::LIMITS);
        let roots = layout
            .tables
            .iter()
            .flat_map(tables::taps)
            .chain(samplers::taps(program))
            .chain(histograms::taps(program));
        let updates = Updates::new(program, names, &Vec::from_iter(roots));
        let table_names = name_tables(&layout, &updates);
        let named = layout.tables.iter().zip(&table_names);
        let members = (updates.members.iter().cloned())
            .chain(samplers::members(program))
            .chain(histograms::member(program))
            .chain(named.map(|(table, name)| tables::member(table, name, &updates)));
        let count = count(program, &layout, &table_names, &updates);
        let (count_all, needs_field_order) = bulk::count_all(program, names, &layout, &table_names);
        let (samplers, counted) = (
            samplers::methods(program),
            registers::counted(&layout, &table_names),
        );
        Self {
            members: members.collect(),
            methods: quote!(impl Monitor { #count #count_all #samplers #counted }),
            registers: registers::items(program, &layout),
            needs_field_order,
        }
    }
}

fn count(
    program: &Program,
    layout: &Tables,
    table_names: &[Ident],
    updates: &Updates,
) -> TokenStream {
    let mut by_arity: BTreeMap<usize, TokenStream> = BTreeMap::new();
    for (table, name) in layout.tables.iter().zip(table_names) {
        let mut update = tables::update(table, name, updates);
        if layout.tables.len() > MAX_UNBRACED {
            update = quote!({ #update });
        }
        by_arity.entry(table.arity).or_default().extend(update);
    }
    if program.has_histograms() {
        by_arity
            .entry(1)
            .or_default()
            .extend(histograms::update(program, updates));
    }
    if program.samplers().next().is_some() {
        by_arity
            .entry(2)
            .or_default()
            .extend(samplers::update(program, updates));
    }
    let additions = by_arity.into_iter().map(|(arity, additions)| {
        let earlier = index(arity - 1);
        if arity == 1 {
            additions
        } else {
            quote!(if run >= #earlier { #additions })
        }
    });
    let (statements, afterwards) = (updates.statements(), &updates.afterwards);
    let edges = (program.window > 1).then(|| quote!(self.keep(event);));
    let reads_event = program.window > 1
        || program.has_histograms()
        || layout
            .tables
            .iter()
            .any(|table| tables::taps(table).next().is_some());
    let event = if reads_event {
        quote!(event)
    } else {
        quote!(_)
    };
    let about = doc("Counts the windows that a checked event completes.");
    quote! {
        #about
        #[inline]
        fn count(&mut self, #event: &Event) {
            let run = self.run;
            #statements
            #(#additions)*
            #afterwards
            #edges
            self.run = run + 1;
        }
    }
}

/// Names a table after the fields that index it, such as `by_race_sex`.
fn name_tables(layout: &Tables, updates: &Updates) -> Vec<Ident> {
    let mut taken = HashSet::new();
    let name = |(position, table): (usize, &Table)| {
        let fields = table.axes.iter().map(|axis| updates.field_name(axis.tap));
        let fields: Option<Vec<_>> = fields.collect();
        let name = fields
            .filter(|fields| !fields.is_empty())
            .map(|fields| format!("by_{}", fields.join("_")));
        ident(
            &name
                .filter(|name| taken.insert(name.clone()))
                .unwrap_or(format!("table_{position}")),
        )
    };
    layout.tables.iter().enumerate().map(name).collect()
}
