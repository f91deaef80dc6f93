//! The methods that bear the names of measures and requirements, and the lines of a report.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Names, enum_path, variant_path};
use super::tokens::{doc, doc_or, ident, index};
use crate::lower::{Program, ScopeId, Test};
use crate::spec::rust_names::MethodNames;
use crate::spec::{Index, Item};

/// What differs between the views.
pub struct View {
    noun: &'static str,
    result: TokenStream,
    /// What an index outside the item's set gives.
    unknown: TokenStream,
    unknown_doc: &'static str,
}

impl View {
    pub fn measures() -> Self {
        Self {
            noun: "measure",
            result: quote!(Interval),
            unknown: quote!(Interval::UNKNOWN),
            unknown_doc: "has no estimate and no bounds",
        }
    }

    pub fn requirements() -> Self {
        Self {
            noun: "requirement",
            result: quote!(Verdict),
            unknown: quote!(Verdict::Undecided),
            unknown_doc: "is undecided",
        }
    }

    pub fn stretches() -> Self {
        Self {
            noun: "stretch",
            result: quote!(Stretch),
            unknown: quote!(Stretch::NONE),
            unknown_doc: "is empty",
        }
    }
}

pub fn items(program: &Program, names: &Names) -> TokenStream {
    let (mut lines, mut measures, mut requirements) = (Vec::new(), Vec::new(), Vec::new());
    let view = View::measures();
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
    let view = View::requirements();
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
    let view = View::stretches();
    let (scopes, mut methods, mut first) = (scopes_of_lines(program), Vec::new(), 0);
    let mut has_stretch = with_stretches(program).into_iter();
    for (measure, own) in program.measures.iter().zip(&names.0.measures) {
        if has_stretch.next() == Some(true) {
            methods.push(method(measure, own, names, &view, first));
        }
        first += measure.entries.len();
    }
    for (requirement, own) in program.requirements.iter().zip(&names.0.requirements) {
        if has_stretch.next() == Some(true) {
            methods.push(method(requirement, own, names, &view, first));
        }
        first += requirement.entries.len();
    }
    let scopes = scopes.concat();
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

/// For each measure and then each requirement, whether the view of stretches has it.
pub fn with_stretches(program: &Program) -> Vec<bool> {
    let items = scopes_of_lines(program).into_iter();
    items
        .map(|lines| lines.iter().any(Option::is_some))
        .collect()
}

/// For each entry of each item, its one scope.
fn scopes_of_lines(program: &Program) -> Vec<Vec<Option<ScopeId>>> {
    let only_scope = |&id| match Vec::from_iter(program.scopes_of(id).into_iter().flatten())[..] {
        [scope] => Some(scope),
        _ => None,
    };
    let lately = |test: &Test| match test {
        Test::Lately(scope, _) => Some(*scope),
        _ => None,
    };
    let measures = program
        .measures
        .iter()
        .map(|item| item.entries.iter().map(only_scope).collect());
    let requirements = program
        .requirements
        .iter()
        .map(|item| item.entries.iter().map(lately).collect());
    measures.chain(requirements).collect()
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
    let mut lookups = Vec::new();
    let mut line = Vec::from_iter(
        (first_line > 0 || item.indices.is_empty())
            .then(|| index(first_line))
            .map(|line| quote!(#line)),
    );
    let mut stride = item.entries.len();
    for (over, argument) in item.indices.iter().zip(&own.arguments) {
        let argument = ident(argument);
        let (_, variant_count) = type_of(over, names);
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
    let (signature, read) = (signature(item, own, names, view), ident(view.noun));
    quote!(#signature { #(#lookups)* self.0.#read(#(#line)+*) })
}

/// The method of an item that a view in the field `inner` has.
pub fn handed_on<T>(
    item: &Item<T>,
    own: &MethodNames,
    names: &Names,
    view: &View,
    inner: &Ident,
) -> TokenStream {
    let (signature, name) = (signature(item, own, names, view), ident(&own.name));
    let arguments = own.arguments.iter().map(|argument| ident(argument));
    quote!(#signature { self.#inner.#name(#(#arguments),*) })
}

/// With its doc comment.
fn signature<T>(item: &Item<T>, own: &MethodNames, names: &Names, view: &View) -> TokenStream {
    let parameters = item
        .indices
        .iter()
        .zip(&own.arguments)
        .map(|(over, argument)| {
            let (argument, (ty, _)) = (ident(argument), type_of(over, names));
            quote!(#argument: #ty)
        });
    let about = doc_or(
        item.doc.as_deref(),
        &format!("The {} `{}`.", view.noun, item.name),
    );
    let is_partial = |over: &Index| over.values.len() < type_of(over, names).1;
    let caveat = item.indices.iter().any(is_partial).then(|| {
        let caveat = doc(&format!(
            "For a value that the spec does not list, it {}.",
            view.unknown_doc
        ));
        quote!(#[doc = ""] #caveat)
    });
    let (name, result) = (ident(&own.name), &view.result);
    quote!(#about #caveat pub fn #name(&self, #(#parameters),*) -> #result)
}

/// An index's type, and how many values that has, or for `i64` more than any index has.
fn type_of(over: &Index, names: &Names) -> (TokenStream, usize) {
    let Some(field) = over.field else {
        return (quote!(i64), usize::MAX);
    };
    let names = names.0.index_enum(field);
    names.map_or((quote!(bool), 2), |names| {
        (enum_path(names), names.variants.len())
    })
}

fn arms(over: &Index, names: &Names) -> TokenStream {
    let arms = over
        .values
        .iter()
        .enumerate()
        .map(|(entry, &(position, ref name))| {
            let (entry, truth) = (index(entry), position == 1);
            let pattern = match over.field.map(|field| names.0.index_enum(field)) {
                Some(Some(names)) => variant_path(names, position),
                Some(None) => quote!(#truth),
                None => name.parse().expect("a whole number is a pattern"),
            };
            quote!(#pattern => #entry,)
        });
    arms.collect()
}
