//! Which definitions use which. Evaluating them in this order needs no recursion from one to the next.

use super::names::{Global, Names};
use super::resolution::{Referent, Resolution};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::Span;
use crate::syntax::{Event, NodeId};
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
    pub fn find(names: &Names, resolution: &Resolution, diagnostics: &mut Diagnostics) -> Self {
        let count = names.definitions.len();
        let mut walk = Walk {
            names,
            resolution,
            uses: Vec::new(),
            is_definition_used: vec![false; count],
            is_field_used: vec![false; names.fields.len()],
            is_follow_up_named: vec![false; names.follow_ups.len()],
        };
        let uses: Vec<_> = names
            .definitions
            .iter()
            .map(|defined| walk.uses_in(defined.definition.expressions()))
            .collect();
        let ranges = walk.used_by(names.events().flat_map(Event::expressions));
        let filter = walk.used_by(names.filter());
        let assumption = names.single("assume").into_iter();
        walk.used_by(assumption.flat_map(|item| item.kind.expressions()));

        // Derived fields go first: a variant's name that several fields share does not show which
        // field it depends on.
        let derived = names.fields.iter().filter_map(|field| field.definition);
        let mut is_recursive = vec![false; count];
        let order = sorted(&uses, derived.chain(0..count), |path, (target, span)| {
            if !std::mem::replace(&mut is_recursive[*target], true) {
                diagnostics.push(recursion(names, path, span));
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

struct Walk<'a> {
    names: &'a Names<'a>,
    resolution: &'a Resolution,
    uses: Vec<Use>,
    is_definition_used: Vec<bool>,
    is_field_used: Vec<bool>,
    is_follow_up_named: Vec<bool>,
}

impl Walk<'_> {
    fn used_by(&mut self, roots: impl IntoIterator<Item = NodeId>) -> Vec<usize> {
        Vec::from_iter(
            self.uses_in(roots)
                .into_iter()
                .map(|(position, _)| position),
        )
    }

    fn uses_in(&mut self, roots: impl IntoIterator<Item = NodeId>) -> Vec<Use> {
        roots.into_iter().for_each(|root| self.expression(root));
        std::mem::take(&mut self.uses)
    }

    fn expression(&mut self, id: NodeId) {
        let node = &self.names.tree[id];
        if let Some((name, span)) = node.name() {
            match self.resolution[id] {
                Referent::Global(Global::Definition(position)) => {
                    self.use_definition(position, span)
                }
                Referent::Global(Global::FollowUp(kind)) => self.is_follow_up_named[kind] = true,
                Referent::Global(Global::Field(field)) => self.use_field(field, span),
                Referent::Variant if let [field] = self.names.variants[name][..] => {
                    self.use_field(field, span)
                }
                _ => {}
            }
        }
        for child in node.kind.children() {
            self.expression(child);
        }
    }

    fn use_field(&mut self, field: usize, span: &Span) {
        self.is_field_used[field] = true;
        if let Some(position) = self.names.fields[field].definition {
            self.use_definition(position, span);
        }
    }

    fn use_definition(&mut self, position: usize, span: &Span) {
        self.is_definition_used[position] = true;
        self.uses.push((position, span.clone()));
    }
}
