//! The methods that bear the names of measures and requirements, and the lines of a report.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{Names, enum_path, variant_path};
use super::tokens::{doc, doc_or, ident, index};
use crate::lower::{Program, ScopeId, Test};
use crate::spec::rust_names::MethodNames;
use crate::spec::{Index, Item};

/// What differs between the two views.
struct View {
    noun: &'static str,
    result: TokenStream,
    /// What an index outside the item's set gives.
    unknown: TokenStream,
    unknown_doc: &'static str,
}

pub fn items(program: &Program, names: &Names) -> TokenStream {
    let (mut lines, mut measures, mut requirements) = (Vec::new(), Vec::new(), Vec::new());
    let view = View {
        noun: "measure",
        result: quote!(Interval),
        unknown: quote!(Interval::UNKNOWN),
        unknown_doc: "has no estimate and no bounds",
    };
    for (measure, method_names) in program.measures.iter().zip(&names.0.measures) {
        measures.push(method(measure, method_names, names, &view, lines.len()));
        lines.extend(
            measure
                .entries
                .iter()
                .enumerate()
                .map(|(entry, id)| line(measure, entry, id.0)),
        );
    }
    let measure_lines = lines.len();
    let view = View {
        noun: "requirement",
        result: quote!(Verdict),
        unknown: quote!(Verdict::Undecided),
        unknown_doc: "is undecided",
    };
    for (requirement, method_names) in program.requirements.iter().zip(&names.0.requirements) {
        let first = lines.len();
        requirements.push(method(requirement, method_names, names, &view, first));
        lines.extend(
            (0..requirement.entries.len())
                .map(|entry| line(requirement, entry, first - measure_lines + entry)),
        );
    }
    let (count, measure_lines) = (index(lines.len()), index(measure_lines));
    let about = doc("The lines of a report: the measures, and then the requirements.");
    let measures = (!measures.is_empty()).then(|| quote!(impl Measures<'_> { #(#measures)* }));
    let requirements =
        (!requirements.is_empty()).then(|| quote!(impl Requirements<'_> { #(#requirements)* }));
    let stretches = (!program.watches.is_empty()).then(|| stretches(program, names));
    quote! {
        #measures
        #requirements
        #stretches
        #about
        static LINES: [Line; #count] = [#(#lines),*];
        const MEASURE_LINES: usize = #measure_lines;
    }
}

/// The view of stretches, with a method for each item that has one.
fn stretches(program: &Program, names: &Names) -> TokenStream {
    let view = View {
        noun: "stretch",
        result: quote!(Stretch),
        unknown: quote!(Stretch::NONE),
        unknown_doc: "is empty",
    };
    let only_scope = |id| match Vec::from_iter(program.scopes_of(id).into_iter().flatten())[..] {
        [scope] => Some(scope),
        _ => None,
    };
    let (mut scopes, mut methods): (Vec<Option<ScopeId>>, _) = (Vec::new(), Vec::new());
    for (measure, own) in program.measures.iter().zip(&names.0.measures) {
        let first = scopes.len();
        scopes.extend(measure.entries.iter().copied().map(only_scope));
        methods.extend(
            scopes[first..]
                .iter()
                .any(Option::is_some)
                .then(|| method(measure, own, names, &view, first)),
        );
    }
    for (requirement, own) in program.requirements.iter().zip(&names.0.requirements) {
        let first = scopes.len();
        scopes.extend(requirement.entries.iter().map(|test| match test {
            Test::Lately(scope, _) => Some(*scope),
            _ => None,
        }));
        methods.extend(
            scopes[first..]
                .iter()
                .any(Option::is_some)
                .then(|| method(requirement, own, names, &view, first)),
        );
    }
    let count = index(scopes.len());
    let scopes = scopes.into_iter().map(|scope| {
        scope
            .map(|scope| index(scope.0))
            .map_or(quote!(None), |scope| quote!(Some(#scope)))
    });
    quote! {
        impl Stretches<'_> { #(#methods)* }
        static LINE_SCOPES: [Option<usize>; #count] = [#(#scopes),*];
    }
}

fn line<T>(item: &Item<T>, entry: usize, id: usize) -> TokenStream {
    let (name, id) = (&item.name, index(id));
    let pairs = item
        .index_of(entry)
        .into_iter()
        .map(|(key, value)| quote!((#key, #value)));
    quote!(Line { name: #name, index: &[#(#pairs),*], id: #id })
}

fn method<T>(
    item: &Item<T>,
    own: &MethodNames,
    names: &Names,
    view: &View,
    first_line: usize,
) -> TokenStream {
    let (mut parameters, mut lookups) = (Vec::new(), Vec::new());
    let mut line = Vec::from_iter(
        (first_line > 0 || item.indices.is_empty())
            .then(|| index(first_line))
            .map(|line| quote!(#line)),
    );
    let (mut stride, mut is_partial) = (item.entries.len(), false);
    for (over, argument) in item.indices.iter().zip(&own.arguments) {
        let argument = ident(argument);
        let (ty, variant_count) = names
            .0
            .index_enum(over.field)
            .map_or((quote!(bool), 2), |names| {
                (enum_path(names), names.variants.len())
            });
        parameters.push(quote!(#argument: #ty));
        let position = if over
            .values
            .iter()
            .map(|(position, _)| *position)
            .eq(0..variant_count)
        {
            quote!(#argument as usize)
        } else {
            let (arms, unknown) = (arms(over, names), &view.unknown);
            let otherwise =
                (over.values.len() < variant_count).then(|| quote!(_ => return #unknown,));
            is_partial |= otherwise.is_some();
            lookups.push(quote!(let #argument = match #argument { #arms #otherwise };));
            quote!(#argument)
        };
        stride /= over.values.len();
        let factor = index(stride);
        line.push(if stride == 1 {
            position
        } else {
            quote!(#position * #factor)
        });
    }
    let about = doc_or(
        item.doc.as_deref(),
        &format!("The {} `{}`.", view.noun, item.name),
    );
    let caveat = is_partial.then(|| {
        let caveat = doc(&format!(
            "For a value that the spec does not list, it {}.",
            view.unknown_doc
        ));
        quote!(#[doc = ""] #caveat)
    });
    let (name, read, result) = (ident(&own.name), ident(view.noun), &view.result);
    quote! {
        #about
        #caveat
        pub fn #name(&self, #(#parameters),*) -> #result {
            #(#lookups)*
            self.0.#read(#(#line)+*)
        }
    }
}

fn arms(over: &Index, names: &Names) -> TokenStream {
    let arms = over
        .values
        .iter()
        .enumerate()
        .map(|(entry, &(position, _))| {
            let (entry, truth) = (index(entry), position == 1);
            let pattern = names
                .0
                .index_enum(over.field)
                .map_or(quote!(#truth), |names| variant_path(names, position));
            quote!(#pattern => #entry,)
        });
    arms.collect()
}
