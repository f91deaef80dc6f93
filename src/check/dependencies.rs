//! Which definitions use which. Evaluating them in this order needs no recursion from one to the next.

use std::collections::HashMap;

use super::names::{Global, Names};
use super::repeats::report_repeats;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::Span;
use crate::syntax::{Binder, Definition, FieldType, ItemKind, Name, NodeId, NodeKind};
use crate::text::{backticked, listed};

/// Definitions are positions in [`Names::definitions`].
pub struct Dependencies {
    /// All definitions, each after those that it uses.
    pub order: Vec<usize>,
    /// Those that the fields' ranges and `within` need, in such an order.
    pub for_ranges: Vec<usize>,
    /// Those that `where` needs, in such an order.
    pub for_filter: Vec<usize>,
    /// True for one definition of each cycle, which has been reported.
    pub is_recursive: Vec<bool>,
    pub is_definition_used: Vec<bool>,
    pub is_field_used: Vec<bool>,
    pub is_follow_up_named: Vec<bool>,
}

/// A definition that is used, and where.
type Use = (usize, Span);

impl Dependencies {
    pub fn find(names: &Names, diagnostics: &mut Diagnostics) -> Self {
        let count = names.definitions.len();
        let mut walk = Walk {
            names,
            diagnostics,
            bound: HashMap::new(),
            uses: Vec::new(),
            is_definition_used: vec![false; count],
            is_field_used: vec![false; names.fields.len()],
            is_follow_up_named: vec![false; names.follow_ups.len()],
        };
        let uses: Vec<_> = names
            .definitions
            .iter()
            .map(|defined| walk.definition(defined.definition))
            .collect();
        let fields = names.events().flat_map(|event| &event.fields);
        let ranges = fields.filter_map(|field| match field.ty {
            FieldType::Named(_, range) => range,
            FieldType::Variants(_) => None,
        });
        let ranges = walk.used_by(ranges.chain(names.events().filter_map(|event| event.within)));
        let filter = walk.used_by(names.filter());
        if let Some(ItemKind::Assume { argument, .. }) =
            names.single("assume").map(|item| &item.kind)
        {
            walk.used_by(*argument);
        }

        // Derived fields go first: a variant's name that several fields share does not show which
        // field it depends on.
        let derived = names.fields.iter().filter_map(|field| field.definition);
        let mut is_recursive = vec![false; count];
        let order = sorted(&uses, derived.chain(0..count), |path, (target, span)| {
            if !std::mem::replace(&mut is_recursive[*target], true) {
                walk.diagnostics.push(recursion(names, path, span));
            }
        });
        Self {
            order,
            for_ranges: sorted(&uses, ranges, |_, _| {}),
            for_filter: sorted(&uses, filter, |_, _| {}),
            is_recursive,
            is_definition_used: walk.is_definition_used,
            is_field_used: walk.is_field_used,
            is_follow_up_named: walk.is_follow_up_named,
        }
    }
}

/// The roots and all that they use, used ones first. `on_cycle` gets a cycle's path, and the use that closes it.
fn sorted(
    uses: &[Vec<Use>],
    roots: impl IntoIterator<Item = usize>,
    mut on_cycle: impl FnMut(&[usize], &Use),
) -> Vec<usize> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    let mut unfollowed: Vec<_> = uses.iter().map(|uses| uses.iter()).collect();
    let (mut depth, mut is_done) = (vec![None; uses.len()], vec![false; uses.len()]);
    for root in roots {
        path.extend((!is_done[root]).then_some(root));
        while let Some(&current) = path.last() {
            depth[current] = Some(path.len() - 1);
            match unfollowed[current].next() {
                Some((target, _)) if is_done[*target] => {}
                Some(next) => match depth[next.0] {
                    Some(start) => on_cycle(&path[start..], next),
                    None => path.push(next.0),
                },
                None => {
                    is_done[current] = true;
                    order.extend(path.pop());
                }
            }
        }
    }
    order
}

fn recursion(names: &Names, path: &[usize], span: &Span) -> Diagnostic {
    let name = |position: usize| names.definitions[position].name;
    let first = name(path[0]);
    let diagnostic = Diagnostic::new(
        Code::Recursion,
        format!("{} is defined in terms of itself", backticked(&first.text)),
    )
    .label(span.clone(), "used here")
    .label(first.span.clone(), "while it is being defined");
    let through = path[1..]
        .iter()
        .map(|&position| backticked(&name(position).text));
    match path.len() {
        1 => diagnostic,
        _ => diagnostic.note(format!("the cycle goes through {}", listed(through, "and"))),
    }
}

struct Walk<'a, 'd> {
    names: &'a Names<'a>,
    diagnostics: &'d mut Diagnostics,
    /// How many parameters and binders in scope have each name.
    bound: HashMap<&'a str, usize>,
    uses: Vec<Use>,
    is_definition_used: Vec<bool>,
    is_field_used: Vec<bool>,
    is_follow_up_named: Vec<bool>,
}

impl<'a> Walk<'a, '_> {
    fn used_by(&mut self, roots: impl IntoIterator<Item = NodeId>) -> Vec<usize> {
        roots.into_iter().for_each(|root| self.expression(root));
        self.uses.drain(..).map(|(position, _)| position).collect()
    }

    fn definition(&mut self, definition: &'a Definition) -> Vec<Use> {
        match definition {
            Definition::Let { parameters, body } => {
                report_repeats(parameters, self.diagnostics);
                parameters.iter().for_each(|name| self.bind(name));
                self.expression(*body);
            }
            Definition::Atom { arity, body } => [arity, body]
                .into_iter()
                .for_each(|&id| self.expression(id)),
            Definition::Derive(cases) => cases
                .iter()
                .filter_map(|case| case.condition)
                .for_each(|id| self.expression(id)),
            Definition::Measure { indices, body } | Definition::Require { indices, body } => {
                indices
                    .iter()
                    .for_each(|index| self.expression(index.domain));
                self.unrolled(indices, &[], *body);
            }
        }
        self.bound = HashMap::new();
        std::mem::take(&mut self.uses)
    }

    fn expression(&mut self, id: NodeId) {
        let node = &self.names.tree[id];
        match &node.kind {
            NodeKind::Unrolled(call) => {
                return self.unrolled(&call.binders, &call.guards, call.body);
            }
            NodeKind::Name(name) => self.mention(name, &node.span),
            NodeKind::Entry(name, _) => self.mention(&name.text, &name.span),
            NodeKind::Call(name, _) => {
                if let Some((position, _)) = self.names.function(&name.text) {
                    self.use_definition(position, &name.span);
                }
            }
            _ => {}
        }
        node.kind
            .children()
            .into_iter()
            .for_each(|child| self.expression(child));
    }

    fn unrolled(&mut self, binders: &'a [Binder], guards: &[NodeId], body: NodeId) {
        report_repeats(binders.iter().map(|binder| &binder.name), self.diagnostics);
        for binder in binders {
            self.expression(binder.domain);
            self.bind(&binder.name);
        }
        guards.iter().for_each(|&guard| self.expression(guard));
        self.expression(body);
        for binder in binders {
            self.bound
                .entry(&binder.name.text)
                .and_modify(|count| *count -= 1);
        }
    }

    fn bind(&mut self, name: &'a Name) {
        *self.bound.entry(&name.text).or_default() += 1;
    }

    fn mention(&mut self, name: &str, span: &Span) {
        if self.bound.get(name).is_some_and(|&count| count > 0) {
            return;
        }
        let owners = self.names.variants.get(name).map(Vec::as_slice);
        match (self.names.globals.get(name), owners) {
            (Some(&Global::Definition(position)), _) => self.use_definition(position, span),
            (Some(&Global::FollowUp(kind)), _) => self.is_follow_up_named[kind] = true,
            (Some(&Global::Field(field)), _) | (None, Some(&[field])) => {
                self.is_field_used[field] = true;
                if let Some(position) = self.names.fields[field].definition {
                    self.use_definition(position, span);
                }
            }
            _ => {}
        }
    }

    fn use_definition(&mut self, position: usize, span: &Span) {
        self.is_definition_used[position] = true;
        self.uses.push((position, span.clone()));
    }
}
