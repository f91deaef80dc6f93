//! The fields of follow-ups, as in `label.repaid`.

use super::Checker;
use crate::check::cases::read_key;
use crate::check::value::{FieldRef, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Span;
use crate::syntax::{Name, NodeId};
use crate::text::{backticked, listed};

impl<'a> Checker<'a> {
    /// `owner.field`.
    pub(super) fn member(&mut self, owner: NodeId, field: &Name, span: &Span) -> Option<Value<'a>> {
        let owner = self.evaluate(owner);
        let (kind, is_of_each) = match owner.value {
            Value::Unknown => return None,
            Value::FollowUps(kind) => (&self.names.follow_ups[kind], false),
            Value::OneFollowUp(kind) => (&self.names.follow_ups[kind], true),
            ref other => {
                return self.fail(
                    Diagnostic::new(Code::Type, format!("expected a follow-up before `.`, found {}", self.kind_of(other)))
                        .label(owner.span.clone(), "")
                        .help("only a named event has fields after a `.`; those of the unnamed one stand alone"),
                );
            }
        };
        let declared = kind.event.fields.iter().map(|it| it.name.text.as_str());
        match declared
            .clone()
            .position(|name| name == field.text)
            .map(|own| kind.positions[own])
        {
            Some(Some(position)) => {
                self.is_field_used[position] = true;
                self.observe_use(&field.span, position, None);
                let at = FieldRef {
                    is_of_each,
                    ..FieldRef::to(position)
                };
                (!self.is_field_broken[position]).then_some(Value::Field(at))
            }
            Some(None) => self.fail(read_key(self.source(span), span)),
            None if self.names.is_excused(&field.text) => None,
            None => {
                let [owner, name] = [kind.name, field].map(|name| backticked(&name.text));
                let fields = listed(declared.clone().map(backticked), "and");
                self.fail(
                    Diagnostic::new(Code::UnknownName, format!("{owner} has no field {name}"))
                        .label(field.span.clone(), "")
                        .help(format!("declare it there, beside {fields}"))
                        .suggest(field.span.clone(), &field.text, declared),
                )
            }
        }
    }

    /// How to write a field here: inside a fold over its follow-up, with that one's binder.
    pub(super) fn written_here(&self, field: usize) -> String {
        let field = &self.names.fields[field];
        let is_owner = |bound: &Operand| matches!(bound.value, Value::OneFollowUp(kind) if field.owner.is_some_and(|(owner, _)| owner == kind));
        match self
            .frame
            .bindings
            .iter()
            .find(|(_, bound)| is_owner(bound))
        {
            Some((binder, _)) => format!("{binder}.{}", field.name.text),
            None => field.written.clone(),
        }
    }

    /// How to write a follow-up's field that has this name, if there is one.
    pub(super) fn member_named(&self, name: &str) -> Option<String> {
        let fields = self.names.fields.iter().enumerate();
        let (position, _) = fields
            .filter(|(_, field)| field.name.text == name)
            .filter_map(|(position, field)| Some((position, field.owner?.0)))
            .min_by_key(|&(_, kind)| self.folded != Some(kind))?;
        Some(self.written_here(position))
    }

    /// The error for a follow-up that stands where a value is wanted, if the operand is one.
    pub(super) fn bare_follow_up(&self, operand: &Operand, wanted: &str) -> Option<Diagnostic> {
        let (Value::FollowUps(kind) | Value::OneFollowUp(kind)) = operand.value else {
            return None;
        };
        let (span, text) = (operand.span.clone(), self.source(&operand.span));
        let message = format!("expected {wanted}, found {}", self.kind_of(&operand.value));
        let diagnostic = Diagnostic::new(Code::FollowUp, message).label(span.clone(), "");
        let fields = self.names.follow_ups[kind].event.fields.iter();
        let example = (fields
            .filter(|it| !it.is("key"))
            .min_by_key(|it| it.is("time")))
        .map_or("…", |field| &field.name.text);
        let (member, any, count) = (
            format!("{text}.{example}"),
            format!("any({text})"),
            format!("count({text})"),
        );
        if let Value::OneFollowUp(_) = operand.value {
            return Some(diagnostic.help(format!(
                "read one of its fields, as in {}",
                backticked(&member)
            )));
        }
        let diagnostic = diagnostic.help(format!(
            "write {} for whether one came, {} for how many, or {} for a field of the latest",
            backticked(&any),
            backticked(&count),
            backticked(&member)
        ));
        Some(match wanted {
            "a truth value" => diagnostic.fix(span, any),
            _ => diagnostic,
        })
    }
}
