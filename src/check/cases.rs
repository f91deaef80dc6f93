//! Keys, and the `by` and `within` that group events into cases.

use super::eval::Checker;
use super::fields::TYPES;
use super::value::Value;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Lookback;
use crate::spec::{FieldType, Span};
use crate::syntax::{self, Event, Field, ItemKind, Name, NodeId, NodeKind, Unit};
use crate::text::backticked;

/// What the heading of an event with `by` says.
#[derive(Clone, Copy, Default)]
pub struct Grouping {
    pub key: usize,
    /// The same key in the unnamed event.
    pub opening_key: usize,
    pub within: Option<i64>,
}

impl<'a> Checker<'a> {
    /// The type of a field that is declared with the word `key`, and what follows its `in`.
    pub(super) fn key_type(
        &mut self,
        field: &Field,
        word: &Name,
        range: Option<NodeId>,
    ) -> Option<FieldType> {
        let problem = match range.map(|range| self.names.tree[range].span.clone()) {
            Some(range) => Diagnostic::new(Code::Key, "a `key` has no range")
                .label(range.clone(), "")
                .help("remove it; a key holds any text or whole number")
                .fix(word.span.end..range.end, ""),
            None if field.optional => Diagnostic::new(Code::Key, "a `key` cannot be `optional`")
                .label(
                    field.name.span.clone(),
                    "every event needs one, to find its case",
                )
                .help("remove `optional`")
                .fix(field.name.span.end..word.span.start, ": "),
            None => return Some(FieldType::Key),
        };
        self.fail(problem)
    }

    /// For the unnamed event and then each follow-up; `None` without `by`, and after an error.
    pub(super) fn groupings(&mut self, events: &[&Event]) -> Vec<Option<Grouping>> {
        self.check_agreement(events[0], &events[1..]);
        Vec::from_iter(events.iter().map(|event| self.grouping(event, events[0])))
    }

    fn grouping(&mut self, event: &Event, opening: &Event) -> Option<Grouping> {
        let within = event.within.map(|span| self.deadline(span));
        let Some(name) = &event.key else {
            return self.missing_by(event, opening);
        };
        let key = self.key_named(name, event)?;
        self.names.event?;
        let opening_key = self.key_named(name, opening)?;
        if let Some(span) = event.within {
            self.check_clock(opening, span)?;
            self.check_clock(event, span)?;
        }
        Some(Grouping {
            key,
            opening_key,
            within: within.map_or(Some(None), |within| within.map(Some))?,
        })
    }

    /// Reports an event that has no `by`, if it needs one.
    fn missing_by<T>(&mut self, event: &Event, opening: &Event) -> Option<T> {
        let key = event.fields.iter().find(|field| field.is("key"));
        let by = format!("by {}", key.map_or("…", |key| &key.name.text));
        let (diagnostic, before) = match (&event.name, event.within, key) {
            (Some(name), ..) if self.names.single("event").is_none() => {
                return self.fail(
                    Diagnostic::new(
                        Code::Grouping,
                        "only a follow-up has a name, and it needs `by`",
                    )
                    .label(name.span.clone(), "")
                    .help("the event that a spec is about has no name, so remove it")
                    .fix(name.span.clone(), ""),
                );
            }
            (Some(name), ..) => {
                let message = format!(
                    "{} does not say which key it follows by",
                    backticked(&name.text)
                );
                (
                    Diagnostic::new(Code::Grouping, message).label(name.span.clone(), ""),
                    name.span.end,
                )
            }
            (None, Some(within), _) => {
                let diagnostic = Diagnostic::new(Code::Grouping, "`within` needs `by`").label(
                    self.names.tree[within].span.clone(),
                    "this is how long a case stays open",
                );
                if !self.names.follow_ups.is_empty() {
                    return self
                        .fail(diagnostic.help("move it to the follow-ups, after their `by`"));
                }
                (diagnostic, self.event_keyword()?.end)
            }
            (None, None, Some(key)) if !self.may_have_follow_ups() => {
                let message = format!(
                    "nothing is joined by the key {}",
                    backticked(&key.name.text)
                );
                let diagnostic = Diagnostic::new(Code::Key, message)
                    .label(key.name.span.clone(), "")
                    .note(format!(
                        "a later event can join by it too, as in `event outcome {by} {{ … }}`"
                    ));
                (diagnostic, self.event_keyword()?.end)
            }
            (None, None, _) => return None,
        };
        let name = event.name.iter().map(|name| format!("{} ", name.text));
        let heading = format!("event {}{by}", String::from_iter(name));
        self.fail(
            match key.and_then(|key| field_named(opening, &key.name.text)) {
                Some(_) => diagnostic
                    .help(format!("write {}", backticked(&heading)))
                    .fix(before..before, format!(" {by}")),
                None => diagnostic.help(format!(
                    "write {}, with a `key` field that the events share",
                    backticked(&heading)
                )),
            },
        )
    }

    fn may_have_follow_ups(&self) -> bool {
        let events = self.names.tree.items.iter().filter(|item| {
            matches!(
                item.kind,
                ItemKind::Event(_)
                    | ItemKind::BrokenFollowUp
                    | ItemKind::Broken(None | Some("event"))
            )
        });
        events.count() > 1
    }

    fn event_keyword(&self) -> Option<Span> {
        Some(self.names.single("event")?.keyword.clone())
    }

    /// The position of the `key` field that `by` names.
    fn key_named(&mut self, name: &Name, event: &Event) -> Option<usize> {
        let (shown, owner) = (backticked(&name.text), described(event));
        let problem = match field_named(event, &name.text) {
            Some((position, field)) if field.is("key") => return Some(position),
            Some((_, field)) if has_unknown_type(field) => return None,
            Some((_, field)) => {
                Diagnostic::new(Code::Grouping, format!("{shown} is not a `key` in {owner}"))
                    .label(name.span.clone(), "")
                    .label(field.name.span.clone(), "it is declared here")
                    .help(format!(
                        "declare it as {}; another field can read the same column with `from`",
                        backticked(&format!("{}: key", name.text))
                    ))
            }
            None if self.names.tree.unread_names.contains(&name.text) => return None,
            None => {
                let keys = event.fields.iter().filter(|field| field.is("key"));
                let declaration = backticked(&format!("{}: key", name.text));
                Diagnostic::new(Code::Grouping, format!("{owner} has no field {shown}"))
                    .label(name.span.clone(), "")
                    .help(format!(
                        "add {declaration} to it, with `from` if its column has another name"
                    ))
                    .suggest(
                        name.span.clone(),
                        &name.text,
                        keys.map(|key| key.name.text.as_str()),
                    )
            }
        };
        self.fail(problem)
    }

    /// What follows `within`, in microseconds.
    fn deadline(&mut self, span: NodeId) -> Option<i64> {
        let node = &self.names.tree[span];
        if !matches!(node.kind, NodeKind::Amount(_, Unit::Events)) {
            match self.evaluate(span).value {
                Value::Lookback(Lookback::Microseconds(length)) => return Some(length as i64),
                Value::Unknown => return None,
                _ => {}
            }
        }
        self.fail(
            Diagnostic::new(Code::Grouping, "`within` takes a span of time")
                .label(node.span.clone(), "")
                .help("write one like `30 days`; without `within`, cases close at the end of the logs"),
        )
    }

    fn check_clock(&mut self, event: &Event, within: NodeId) -> Option<()> {
        if event.fields.iter().any(|field| field.is("time")) {
            return Some(());
        }
        if self.names.is_excused("time") || event.fields.iter().any(has_unknown_type) {
            return None;
        }
        self.fail(
            Diagnostic::new(
                Code::Grouping,
                format!("`within` needs a `time` field in {}", described(event)),
            )
            .label(self.names.tree[within].span.clone(), "")
            .help("declare one, as in `at: time`, or remove `within` if the logs are finished"),
        )
    }

    /// Reports headings that cannot stand in one spec.
    fn check_agreement(&mut self, opening: &Event, follow_ups: &[&Event]) -> Option<()> {
        let named = |event: &Event| Some(event.name.as_ref()?.span.clone());
        let first = named(follow_ups.first()?)?;
        if self.names.single("event").is_none() && follow_ups.iter().all(|it| it.key.is_some()) {
            self.report_missing("event", || {
                Diagnostic::new(
                    Code::ItemCount,
                    "the spec has follow-ups, but no event for them to follow",
                )
                .label(first.clone(), "a named event is a follow-up")
                .help("add an `event { … }` with no name, which has the same key")
            });
        }
        if let Some(key) = &opening.key {
            return self.fail(
                Diagnostic::new(
                    Code::Grouping,
                    "a spec has sequences by key or follow-ups, and not both",
                )
                .label(key.span.clone(), "this makes sequences")
                .label(first, "this is a follow-up")
                .help("for follow-ups, the unnamed event needs no `by`: each one opens a case"),
            );
        }
        let with = follow_ups.iter().find_map(|event| event.within)?;
        let without = follow_ups
            .iter()
            .find(|it| it.within.is_none() && it.key.is_some())?;
        self.fail(
            Diagnostic::new(
                Code::Grouping,
                "either all follow-ups have a `within`, or none has",
            )
            .label(
                named(without)?,
                "this has none, so its cases would never close in time",
            )
            .label(self.names.tree[with].span.clone(), "this has one")
            .help("add a `within` to each, or remove them all if the logs are finished"),
        )
    }

    /// Marks the keys that `by` names as used. Gives each follow-up and, if it is used, each of its
    /// fields, with a word for it and whether it is used.
    pub(super) fn uses_of_cases(&mut self) -> Vec<(&'static str, &'a Name, bool)> {
        let names = self.names;
        for key in names.events().filter_map(|event| event.key.as_ref()) {
            if let Some((position, _)) = names.event.and_then(|it| field_named(it, &key.text)) {
                self.is_field_used[position] = true;
            }
        }
        let mut uses = Vec::new();
        for (kind, &is_named) in names
            .follow_ups
            .iter()
            .zip(&self.dependencies.is_follow_up_named)
        {
            let is_read =
                |position: &Option<usize>| position.is_some_and(|at| self.is_field_used[at]);
            let is_used = is_named || kind.positions.iter().any(is_read);
            uses.push(("the follow-up ", kind.name, is_used));
            for (field, position) in kind
                .event
                .fields
                .iter()
                .zip(&kind.positions)
                .filter(|_| is_used)
            {
                let is_key =
                    (kind.event.key.as_ref()).is_some_and(|key| key.text == field.name.text);
                uses.push((
                    "the field ",
                    &field.name,
                    is_key || field.is("time") || is_read(position),
                ));
            }
        }
        uses
    }
}

/// The error for a key in an expression.
pub fn read_key(written: &str, span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::Key,
        format!("{} is a key, which only joins events", backticked(written)),
    )
    .label(span.clone(), "")
    .help("to read its values, declare another field that takes the same column with `from`")
}

fn field_named<'a>(event: &'a Event, name: &str) -> Option<(usize, &'a Field)> {
    (event.fields.iter().enumerate()).find(|(_, field)| field.name.text == name)
}

/// Whether its type has been reported, so that any may be meant.
fn has_unknown_type(field: &Field) -> bool {
    matches!(field.ty, syntax::FieldType::Named(..)) && !TYPES.iter().any(|word| field.is(word))
}

fn described(event: &Event) -> String {
    (event.name.as_ref()).map_or("the unnamed event".to_owned(), |name| {
        backticked(&name.text)
    })
}
