//! The names of follow-ups and of their fields.

use super::names::{Names, variant_names};
use super::repeats::report_repeats;
use crate::diagnostic::Diagnostics;
use crate::spec::{FieldId, IndexField};
use crate::syntax::{Event, Item, Name};

/// A named event.
pub struct FollowUpNames<'a> {
    pub name: &'a Name,
    pub event: &'a Event,
    pub item: &'a Item,
    /// Where each of its fields is in [`Names::fields`]; `None` for a key.
    pub positions: Vec<Option<usize>>,
}

impl<'a> FollowUpNames<'a> {
    pub(super) fn new(name: &'a Name, event: &'a Event, item: &'a Item) -> Self {
        Self {
            name,
            event,
            item,
            positions: Vec::new(),
        }
    }
}

impl<'a> Names<'a> {
    /// The unnamed event, if it parsed, and then the follow-ups.
    pub fn events(&self) -> impl Iterator<Item = &'a Event> {
        let follow_ups = self.follow_ups.iter().map(|kind| kind.event);
        self.event.into_iter().chain(follow_ups)
    }

    pub(super) fn add_follow_up_fields(&mut self, diagnostics: &mut Diagnostics) {
        for kind in 0..self.follow_ups.len() {
            let FollowUpNames { name, event, .. } = self.follow_ups[kind];
            report_repeats(event.fields.iter().map(|field| &field.name), diagnostics);
            for (own, field) in event.fields.iter().enumerate() {
                let position = (!field.is("key")).then_some(self.fields.len());
                self.follow_ups[kind].positions.push(position);
                if let Some(position) = position {
                    let source = IndexField::Declared(FieldId(position));
                    self.add_field(&field.name, source, variant_names(field), None, diagnostics);
                    self.fields[position].written = format!("{}.{}", name.text, field.name.text);
                    self.fields[position].owner = Some((kind, FieldId(own)));
                }
            }
        }
    }
}
