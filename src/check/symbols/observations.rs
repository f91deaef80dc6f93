//! What only evaluation can tell about names: which field a variant or a member belongs to.

use std::collections::{BTreeSet, HashMap};

use super::Facts;
use crate::check::eval::Checker;
use crate::check::value::VariantName;
use crate::spec::Span;

/// Fields are positions in [`Names::fields`](crate::check::names::Names::fields), and names are
/// known by the offset at which they start.
#[derive(Default)]
pub struct Observations<'a> {
    /// For a name in an expression, each field that it stood for, or with a name each variant.
    pub(super) uses: HashMap<usize, BTreeSet<(usize, Option<&'a str>)>>,
    /// A variant's name, and two fields whose variants were matched by it.
    pub(super) ties: BTreeSet<(&'a str, [usize; 2])>,
    /// By the name in the definition.
    pub(super) facts: HashMap<usize, Facts>,
}

impl<'a> Checker<'a> {
    pub fn observe_use(&mut self, span: &Span, field: usize, variant: Option<&'a str>) {
        if let Some(observations) = &mut self.observations {
            let uses = observations.uses.entry(span.start).or_default();
            uses.insert((field, variant));
        }
    }

    /// Notes that a variant is looked up among a field's.
    pub fn observe_variant(&mut self, variant: &VariantName<'a>, field: usize) {
        if self.observations.is_some()
            && self.names.fields[field]
                .positions
                .contains_key(variant.name)
        {
            match variant.field {
                Some(own) => self.observe_tie(variant.name, own, field),
                None => self.observe_use(&variant.span, field, Some(variant.name)),
            }
        }
    }

    /// Notes an `==` between two variants, whose outcome depends on their names alone.
    pub fn observe_comparison(&mut self, one: &VariantName<'a>, other: &VariantName<'a>) {
        if self.observations.is_none() || one.name != other.name {
            return;
        }
        let owners = &self.names.variants[one.name];
        let known = one.field.or(other.field);
        for &field in known.as_ref().map_or(&owners[..], std::slice::from_ref) {
            self.observe_variant(one, field);
            self.observe_variant(other, field);
        }
    }

    pub fn observe_tie(&mut self, variant: &'a str, one: usize, other: usize) {
        if let Some(observations) = self.observations.as_mut().filter(|_| one != other) {
            observations.ties.insert((variant, [one, other]));
        }
    }

    /// Call this once every definition has been evaluated.
    pub fn take_observations(&mut self) -> Observations<'a> {
        let Some(mut observations) = self.observations.take() else {
            return Observations::default();
        };
        observations.facts.extend(self.facts_of_names());
        observations
    }
}
