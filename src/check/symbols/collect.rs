//! Gathers the symbols and mentions of all that parsed.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::{Mention, Observations, Symbol, SymbolId, SymbolKind, Symbols, Target};
use crate::check::names::{Global, Names};
use crate::check::resolution::{Referent, Resolution};
use crate::spec::Span;
use crate::syntax::{Binder, Definition, Event, FieldType, Item, ItemKind, Name, NodeId, NodeKind};

pub(super) struct Collector<'a> {
    pub names: &'a Names<'a>,
    resolution: &'a Resolution,
    observations: Observations<'a>,
    pub symbols: Vec<Symbol>,
    /// Each symbol, by where its name starts.
    pub defined_at: HashMap<usize, SymbolId>,
    pub uses: Vec<(Name, Role)>,
    /// Where the names in `uses` start.
    pub used_at: HashSet<usize>,
}

/// How a name is used. Its target is found once all symbols are known.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Value(Referent),
    /// After a `.`, with what stands before that.
    Member(Referent),
    /// After the `by` of a follow-up, or of the unnamed event.
    Key(Option<SymbolId>),
}

/// The symbols that a name can stand for where no rule of scope has picked one.
#[derive(PartialEq, Eq, Hash)]
enum Namespace {
    Globals,
    Variants,
    /// Of one follow-up, or of any.
    Members(Option<SymbolId>),
}

impl Symbols {
    pub(in crate::check) fn collect<'a>(
        names: &'a Names,
        resolution: &'a Resolution,
        observations: Observations<'a>,
    ) -> Self {
        let mut collector = Collector {
            names,
            resolution,
            observations,
            symbols: Vec::new(),
            defined_at: HashMap::new(),
            uses: Vec::new(),
            used_at: HashSet::new(),
        };
        let items = &names.tree.items;
        for (position, item) in items.iter().enumerate() {
            // What is typed after an item's last token still belongs to that item.
            let next = items.get(position + 1);
            let end = next.map_or(names.tree.text.len(), |next| next.span.start);
            collector.item(item, end);
            collector.salvage(item, end);
        }
        collector.finish()
    }
}

impl Collector<'_> {
    pub fn define(
        &mut self,
        name: &Name,
        kind: SymbolKind,
        declaration: &Span,
        owner: Option<SymbolId>,
    ) -> SymbolId {
        let id = SymbolId(self.symbols.len());
        self.defined_at.insert(name.span.start, id);
        self.symbols.push(Symbol {
            name: name.text.clone(),
            kind,
            span: name.span.clone(),
            declaration: declaration.clone(),
            owner,
            scope: None,
            doc: self.names.tree.doc(declaration),
            facts: self.observations.facts.remove(&name.span.start),
            is_broken: false,
        });
        id
    }

    pub fn add_use(&mut self, name: Name, role: Role) {
        self.used_at.insert(name.span.start);
        self.uses.push((name, role));
    }

    fn item(&mut self, item: &Item, end: usize) {
        match &item.kind {
            ItemKind::Event(event) => self.event(event, &item.span),
            ItemKind::Define(name, definition) => {
                self.definition(name, definition, &item.span, end)
            }
            _ => {}
        }
        for root in item.kind.expressions() {
            self.expression(root);
        }
    }

    fn event(&mut self, event: &Event, span: &Span) {
        let name = event.name.as_ref();
        let owner = name.map(|name| self.define(name, SymbolKind::FollowUp, span, None));
        if let Some(key) = &event.key {
            self.add_use(key.clone(), Role::Key(owner));
        }
        for field in &event.fields {
            let id = self.define(&field.name, SymbolKind::Field, &field.span, owner);
            if let FieldType::Variants(variants) = &field.ty {
                for variant in variants {
                    self.define(&variant.name, SymbolKind::Variant, &variant.span, Some(id));
                }
            }
        }
    }

    fn definition(&mut self, name: &Name, definition: &Definition, span: &Span, end: usize) {
        let kind = match definition {
            Definition::Let { parameters, .. } if parameters.is_empty() => SymbolKind::Let,
            Definition::Let { .. } => SymbolKind::Function,
            Definition::Atom { .. } => SymbolKind::Atom,
            Definition::Derive(_) => SymbolKind::Derived,
            Definition::Measure { .. } => SymbolKind::Measure,
            Definition::Require { .. } => SymbolKind::Requirement,
        };
        let owner = Some(self.define(name, kind, span, None));
        match definition {
            Definition::Let { parameters, .. } => {
                for name in parameters {
                    let id = self.define(name, SymbolKind::Parameter, &name.span, owner);
                    self.symbols[id.0].scope = Some(name.span.end..end);
                }
            }
            Definition::Derive(cases) => {
                for case in cases {
                    self.define(&case.name, SymbolKind::Variant, &case.span, owner);
                }
            }
            Definition::Measure { indices, .. } | Definition::Require { indices, .. } => {
                self.binders(indices, SymbolKind::Index, owner, end)
            }
            Definition::Atom { .. } => {}
        }
    }

    fn binders(
        &mut self,
        binders: &[Binder],
        kind: SymbolKind,
        owner: Option<SymbolId>,
        end: usize,
    ) {
        for Binder { name, domain } in binders {
            let declaration = name.span.start..self.names.tree[*domain].span.end;
            let id = self.define(name, kind, &declaration, owner);
            self.symbols[id.0].scope = Some(declaration.end..end);
        }
    }

    fn expression(&mut self, id: NodeId) {
        let node = &self.names.tree[id];
        if let Some((text, span)) = node.name() {
            let (text, span) = (text.to_owned(), span.clone());
            self.add_use(Name { text, span }, Role::Value(self.resolution[id]));
        }
        match &node.kind {
            NodeKind::Member(owner, field) => {
                self.add_use(field.clone(), Role::Member(self.resolution[*owner]))
            }
            NodeKind::Unrolled(call) => {
                self.binders(&call.binders, SymbolKind::Binder, None, node.span.end - 1)
            }
            _ => {}
        }
        for child in node.kind.children() {
            self.expression(child);
        }
    }

    fn finish(self) -> Symbols {
        let namespaces = self.namespaces();
        let definitions = self.symbols.iter().enumerate().map(|(at, symbol)| Mention {
            span: symbol.span.clone(),
            is_definition: true,
            target: Target::Own([SymbolId(at)].into()),
        });
        let uses = self.uses.iter().map(|(name, role)| Mention {
            span: name.span.clone(),
            is_definition: false,
            target: self.target(name, *role, &namespaces),
        });
        let mut mentions = Vec::from_iter(definitions.chain(uses));
        mentions.sort_by_key(|mention| mention.span.start);
        let ties = self.observations.ties.iter();
        let mut ties = Vec::from_iter(
            ties.map(|&(name, fields)| fields.map(|field| self.of_field(field, Some(name)))),
        );
        ties.sort();
        Symbols {
            ties,
            mentions,
            symbols: self.symbols,
        }
    }

    fn namespaces(&self) -> HashMap<(Namespace, &str), Arc<[SymbolId]>> {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        for (at, symbol) in self.symbols.iter().enumerate() {
            let namespaces = match (symbol.kind, symbol.owner) {
                _ if symbol.scope.is_some() => vec![],
                (SymbolKind::Requirement, _) => vec![],
                (SymbolKind::Variant, _) => vec![Namespace::Variants],
                (_, None) => vec![Namespace::Globals],
                (_, owner) => vec![Namespace::Members(owner), Namespace::Members(None)],
            };
            for namespace in namespaces {
                let key = (namespace, symbol.name.as_str());
                all.entry(key).or_default().push(SymbolId(at));
            }
        }
        all.into_iter()
            .map(|(key, ids)| (key, ids.into()))
            .collect()
    }

    fn target(
        &self,
        name: &Name,
        role: Role,
        namespaces: &HashMap<(Namespace, &str), Arc<[SymbolId]>>,
    ) -> Target {
        if let Some(observed) = self.observations.uses.get(&name.span.start) {
            let observed = observed.iter();
            return Target::Own(sorted(
                observed.map(|&(field, variant)| self.of_field(field, variant)),
            ));
        }
        let among = |namespace| namespaces.get(&(namespace, name.text.as_str())).cloned();
        let symbols = match role {
            Role::Value(Referent::Builtin(builtin)) => return Target::Builtin(builtin),
            Role::Value(Referent::Library(function)) => return Target::Library(function),
            Role::Value(Referent::Variant) => among(Namespace::Variants),
            Role::Value(referent) => match self.of_referent(referent) {
                Some(id) => Some([id].into()),
                None => among(Namespace::Globals).or_else(|| among(Namespace::Variants)),
            },
            Role::Member(owner @ Referent::Global(Global::FollowUp(_))) => {
                among(Namespace::Members(self.of_referent(owner)))
            }
            Role::Member(_) => among(Namespace::Members(None)),
            Role::Key(follow_up) => {
                let own = follow_up.and_then(|_| among(Namespace::Members(follow_up)));
                let both = [own, among(Namespace::Globals)].into_iter().flatten();
                let is_field = |id: &SymbolId| self.symbols[id.0].kind == SymbolKind::Field;
                Some(sorted(both.map(|ids| ids[0]).filter(is_field)))
            }
        };
        Target::Own(symbols.unwrap_or_default())
    }

    fn of_referent(&self, referent: Referent) -> Option<SymbolId> {
        let name = match referent {
            Referent::Bound(start) => return self.defined_at.get(&start).copied(),
            Referent::Global(Global::Field(at)) => self.names.fields[at].name,
            Referent::Global(Global::Definition(at)) => self.names.definitions[at].name,
            Referent::Global(Global::FollowUp(at)) => self.names.follow_ups[at].name,
            _ => return None,
        };
        Some(self.defined_at[&name.span.start])
    }

    /// A field's symbol, or that of one of its variants.
    fn of_field(&self, field: usize, variant: Option<&str>) -> SymbolId {
        let field = &self.names.fields[field];
        let name = variant.map_or(field.name, |name| field.variants[field.positions[name]]);
        self.defined_at[&name.span.start]
    }
}

fn sorted(ids: impl Iterator<Item = SymbolId>) -> Arc<[SymbolId]> {
    BTreeSet::from_iter(ids).into_iter().collect()
}
