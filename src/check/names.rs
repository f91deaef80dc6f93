//! What each name at the top of a spec stands for.

use std::collections::{HashMap, HashSet};

use super::follow_up_names::FollowUpNames;
use super::library::Function;
use super::repeats::{defined_twice, repeated_item, report_repeats};
use crate::diagnostic::Diagnostics;
use crate::spec::{FieldId, IndexField};
use crate::syntax::{Definition, Event, Field, FieldType, Item, ItemKind, Name, NodeId, Tree};

pub struct Names<'a> {
    pub tree: &'a Tree<'a>,
    /// The unnamed event, and its fields.
    pub event: Option<&'a Event>,
    pub declared: &'a [Field],
    pub follow_ups: Vec<FollowUpNames<'a>>,
    /// The declared fields, then those of follow-ups but for their keys, and then the derived ones.
    /// Up to those, a position is also the [`FieldId`].
    pub fields: Vec<FieldNames<'a>>,
    pub definitions: Vec<Defined<'a>>,
    pub globals: HashMap<&'a str, Global>,
    /// For each variant's name, the positions in `fields` of those that have it.
    pub variants: HashMap<&'a str, Vec<usize>>,
    /// The first item with each keyword that may stand only once.
    singles: HashMap<&'static str, &'a Item>,
    /// The names in a second `event` block.
    ignored: HashSet<&'a str>,
}

pub struct FieldNames<'a> {
    pub name: &'a Name,
    /// As an expression writes it, such as `label.repaid`.
    pub written: String,
    pub source: IndexField,
    /// The follow-up that it belongs to, and which of that one's fields it is.
    pub owner: Option<(usize, FieldId)>,
    pub variants: Vec<&'a Name>,
    pub positions: HashMap<&'a str, usize>,
    /// The position in `definitions` of a derived field.
    pub definition: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Defined<'a> {
    pub name: &'a Name,
    pub definition: &'a Definition,
    pub item: &'a Item,
}

#[derive(Clone, Copy)]
pub enum Global {
    Field(usize),
    Definition(usize),
    /// A position in [`Names::follow_ups`].
    FollowUp(usize),
    /// Defined twice, so that nobody knows which is meant.
    Disputed,
}

impl<'a> Names<'a> {
    pub fn collect(tree: &'a Tree<'a>, diagnostics: &mut Diagnostics) -> Self {
        let mut names = Self {
            tree,
            event: None,
            declared: &[],
            follow_ups: Vec::new(),
            fields: Vec::new(),
            definitions: Vec::new(),
            globals: HashMap::new(),
            variants: HashMap::new(),
            singles: HashMap::new(),
            ignored: HashSet::new(),
        };
        tree.items
            .iter()
            .for_each(|item| names.add_item(item, diagnostics));
        for (position, field) in names.declared.iter().enumerate() {
            let source = IndexField::Declared(FieldId(position));
            names.add_field(&field.name, source, variant_names(field), None, diagnostics);
        }
        names.add_follow_up_fields(diagnostics);
        let underived = names.fields.len();
        for (position, defined) in names.definitions.clone().into_iter().enumerate() {
            if let Definition::Derive(cases) = defined.definition {
                let source = IndexField::Derived(names.fields.len() - underived);
                let variants = cases.iter().map(|case| &case.name);
                names.add_field(defined.name, source, variants, Some(position), diagnostics);
            }
        }
        names.add_globals(diagnostics);
        names
    }

    /// The item with a keyword that may stand only once.
    pub fn single(&self, keyword: &str) -> Option<&'a Item> {
        self.singles.get(keyword).copied()
    }

    pub fn filter(&self) -> Option<NodeId> {
        match self.single("where")?.kind {
            ItemKind::Where(condition) => Some(condition),
            _ => None,
        }
    }

    /// The spec's own function of that name, and its position in `definitions`.
    pub fn function(&self, name: &str) -> Option<(usize, Function<'a>)> {
        let &Global::Definition(position) = self.globals.get(name)? else {
            return None;
        };
        let defined = self.definitions[position];
        Some((position, Function::of(defined.name, defined.definition)?))
    }

    /// Where a field is in `fields`.
    pub fn position_of(&self, field: IndexField) -> usize {
        match field {
            IndexField::Declared(id) => id.0,
            IndexField::Derived(at) => {
                at + self.fields.partition_point(|it| it.definition.is_none())
            }
        }
    }

    /// Whether a mistake that has been reported may be why this name is unknown.
    pub fn is_excused(&self, name: &str) -> bool {
        self.single("event").is_none()
            || self.tree.unread_names.contains(name)
            || self.ignored.contains(name)
    }

    fn add_item(&mut self, item: &'a Item, diagnostics: &mut Diagnostics) {
        let keyword = match &item.kind {
            ItemKind::Define(name, definition) => {
                return self.definitions.push(Defined {
                    name,
                    definition,
                    item,
                });
            }
            ItemKind::Event(event) => match &event.name {
                Some(name) => return self.follow_ups.push(FollowUpNames::new(name, event, item)),
                None => "event",
            },
            ItemKind::BrokenFollowUp => return,
            ItemKind::Assume { .. } => "assume",
            ItemKind::Confidence { .. } => "confidence",
            ItemKind::Method(_) => "method",
            ItemKind::Where(_) => "where",
            ItemKind::Broken(keyword) => {
                self.singles.extend(
                    keyword
                        .filter(|word| self.single(word).is_none())
                        .map(|word| (word, item)),
                );
                return;
            }
        };
        let first = *self.singles.entry(keyword).or_insert(item);
        let is_first = std::ptr::eq(first, item);
        if !is_first {
            diagnostics.push(repeated_item(keyword, first, item));
        }
        match &item.kind {
            ItemKind::Event(event) if is_first => {
                (self.event, self.declared) = (Some(event), &event.fields)
            }
            ItemKind::Event(Event { fields, .. }) => {
                let names = fields
                    .iter()
                    .flat_map(|field| variant_names(field).chain([&field.name]));
                self.ignored.extend(names.map(|name| name.text.as_str()));
            }
            _ => {}
        }
    }

    pub(super) fn add_field(
        &mut self,
        name: &'a Name,
        source: IndexField,
        variants: impl Iterator<Item = &'a Name>,
        definition: Option<usize>,
        diagnostics: &mut Diagnostics,
    ) {
        let (variants, mut positions) = (variants.collect::<Vec<_>>(), HashMap::new());
        for (position, variant) in variants.iter().enumerate() {
            match *positions.entry(variant.text.as_str()).or_insert(position) {
                first if first < position => {
                    diagnostics.push(defined_twice(variants[first], variant))
                }
                _ => self
                    .variants
                    .entry(&variant.text)
                    .or_default()
                    .push(self.fields.len()),
            }
        }
        self.fields.push(FieldNames {
            name,
            written: name.text.clone(),
            source,
            owner: None,
            variants,
            positions,
            definition,
        });
    }

    fn add_globals(&mut self, diagnostics: &mut Diagnostics) {
        let mut named: Vec<_> = self
            .fields
            .iter()
            .enumerate()
            .filter(|(_, field)| field.owner.is_none())
            .map(|(at, field)| (field.name, Global::Field(at)))
            .collect();
        let kinds = self.follow_ups.iter().enumerate();
        named.extend(kinds.map(|(at, kind)| (kind.name, Global::FollowUp(at))));
        let mut requirements = Vec::new();
        for (position, defined) in self.definitions.iter().enumerate() {
            match defined.definition {
                Definition::Derive(_) => {}
                Definition::Require { .. } => requirements.push(defined.name),
                _ => named.push((defined.name, Global::Definition(position))),
            }
        }
        report_repeats(requirements, diagnostics);
        let mut first_names = HashMap::new();
        for (name, mut global) in named {
            if let Some(first) = first_names.insert(&name.text, name) {
                diagnostics.push(defined_twice(first, name));
                global = Global::Disputed;
            } else if let Some(variant) = self.rival_variant(name, global) {
                let note = "one is a variant, whose name alone tests its field";
                diagnostics.push(defined_twice(variant, name).note(note));
                global = Global::Disputed;
            }
            self.globals.insert(&name.text, global);
        }
    }

    /// A variant that this name could be confused with. Variants are conditions, so a field that is
    /// not a truth value never is.
    fn rival_variant(&self, name: &Name, global: Global) -> Option<&'a Name> {
        match global {
            Global::Field(at) if !self.declared.get(at).is_some_and(|it| it.is("bool")) => {
                return None;
            }
            Global::FollowUp(_) => return None,
            _ => {}
        }
        let field = &self.fields[self.variants.get(name.text.as_str())?[0]];
        Some(field.variants[field.positions[name.text.as_str()]])
    }
}

pub(super) fn variant_names(field: &Field) -> impl Iterator<Item = &Name> {
    let variants = match &field.ty {
        FieldType::Variants(variants) => &variants[..],
        FieldType::Named(..) => &[],
    };
    variants.iter().map(|variant| &variant.name)
}
