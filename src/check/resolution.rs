//! What each name in an expression refers to. This is the one place that knows the rules of scope.

use std::collections::HashMap;

use super::eval::{Builtin, builtin};
use super::library::{self, Function};
use super::names::{Global, Names};
use super::repeats::report_repeats;
use crate::diagnostic::Diagnostics;
use crate::syntax::{Binder, Definition, ItemKind, Name, NodeId, NodeKind};

/// What a name stands for where it is written.
#[derive(Clone, Copy, Default)]
pub enum Referent {
    /// A parameter or a binder, whose own name starts at this offset.
    Bound(usize),
    Global(Global),
    /// If several fields have the variant, the expression around it decides which is meant.
    Variant,
    Builtin(&'static Builtin),
    Library(Function<'static>),
    #[default]
    Unknown,
}

/// The referent of each name, call and entry of a tree, whatever mistakes it has.
pub struct Resolution(Vec<Referent>);

impl Resolution {
    pub fn of(names: &Names, diagnostics: &mut Diagnostics) -> Self {
        let mut resolver = Resolver {
            names,
            diagnostics,
            bound: HashMap::new(),
            referents: vec![Referent::Unknown; names.tree.node_count()],
        };
        for item in &names.tree.items {
            match &item.kind {
                ItemKind::Define(_, definition) => resolver.definition(definition),
                other => resolver.expressions(other.expressions()),
            }
        }
        Self(resolver.referents)
    }
}

impl std::ops::Index<NodeId> for Resolution {
    type Output = Referent;

    fn index(&self, id: NodeId) -> &Referent {
        &self.0[id.index()]
    }
}

impl Names<'_> {
    /// What a name that no parameter or binder hides stands for as a value.
    pub fn value_named(&self, name: &str) -> Referent {
        match self.globals.get(name) {
            Some(&global) => Referent::Global(global),
            None if self.variants.contains_key(name) => Referent::Variant,
            None => provided_function(name, false),
        }
    }

    /// What a name stands for before `(`. Only a function hides a function.
    pub fn function_named(&self, name: &str) -> Referent {
        match self.function(name) {
            Some((position, _)) => Referent::Global(Global::Definition(position)),
            None => provided_function(name, false),
        }
    }
}

/// A builtin, or a function of the library.
pub fn provided_function(name: &str, is_inside_library: bool) -> Referent {
    let in_library = || library::functions(is_inside_library).find(|it| it.name.text == name);
    (builtin(name).map(Referent::Builtin))
        .or_else(|| in_library().map(Referent::Library))
        .unwrap_or_default()
}

struct Resolver<'a, 'd> {
    names: &'a Names<'a>,
    diagnostics: &'d mut Diagnostics,
    /// Where the parameters and binders in scope with each name start, innermost last.
    bound: HashMap<&'a str, Vec<usize>>,
    referents: Vec<Referent>,
}

impl<'a> Resolver<'a, '_> {
    fn definition(&mut self, definition: &'a Definition) {
        match definition {
            Definition::Let { parameters, body } => {
                report_repeats(parameters, self.diagnostics);
                parameters.iter().for_each(|name| self.bind(name));
                self.expression(*body);
            }
            // Unlike a binder's domain, that of an index cannot use an earlier one.
            Definition::Measure { indices, body } | Definition::Require { indices, body } => {
                report_repeats(names_of(indices), self.diagnostics);
                self.expressions(indices.iter().map(|index| index.domain));
                names_of(indices).for_each(|name| self.bind(name));
                self.expression(*body);
            }
            other => self.expressions(other.expressions()),
        }
        self.bound = HashMap::new();
    }

    fn expressions(&mut self, ids: impl IntoIterator<Item = NodeId>) {
        ids.into_iter().for_each(|id| self.expression(id));
    }

    fn expression(&mut self, id: NodeId) {
        let kind = &self.names.tree[id].kind;
        self.referents[id.index()] = match kind {
            NodeKind::Name(name) | NodeKind::Entry(Name { text: name, .. }, _) => {
                match self
                    .bound
                    .get(name.as_str())
                    .and_then(|starts| starts.last())
                {
                    Some(&start) => Referent::Bound(start),
                    None => self.names.value_named(name),
                }
            }
            NodeKind::Call(name, _) => self.names.function_named(&name.text),
            NodeKind::Unrolled(call) => {
                builtin(&call.name.text).map_or(Referent::Unknown, Referent::Builtin)
            }
            _ => Referent::Unknown,
        };
        let NodeKind::Unrolled(call) = kind else {
            return self.expressions(kind.children());
        };
        report_repeats(names_of(&call.binders), self.diagnostics);
        for binder in &call.binders {
            self.expression(binder.domain);
            self.bind(&binder.name);
        }
        self.expressions(call.guards.iter().copied().chain([call.body]));
        for name in names_of(&call.binders) {
            self.bound.entry(&name.text).or_default().pop();
        }
    }

    fn bind(&mut self, name: &'a Name) {
        let starts = self.bound.entry(&name.text).or_default();
        starts.push(name.span.start);
    }
}

fn names_of(binders: &[Binder]) -> impl Iterator<Item = &Name> {
    binders.iter().map(|binder| &binder.name)
}
