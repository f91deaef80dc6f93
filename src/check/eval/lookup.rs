//! The values of names.

use super::builtins::BUILTINS;
use super::{Checker, Known};
use crate::check::cases::read_key;
use crate::check::library;
use crate::check::names::Global;
use crate::check::resolution::Referent;
use crate::check::value::{FieldRef, Operand, Value, VariantName};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Span;
use crate::syntax::{Definition, Name, NodeId};
use crate::text::backticked;

impl<'a> Checker<'a> {
    pub(super) fn bound(&self, name: &str) -> Option<&Operand<'a>> {
        self.frame
            .bindings
            .iter()
            .rev()
            .find(|(bound, _)| *bound == name)
            .map(|(_, operand)| operand)
    }

    pub(super) fn name(
        &mut self,
        name: &'a str,
        referent: Referent,
        span: &Span,
    ) -> Option<Value<'a>> {
        match referent {
            Referent::Bound(_) => Some(self.reuse(self.bound(name)?.clone())),
            Referent::Global(Global::Disputed) => None,
            Referent::Global(Global::Field(field)) => match self.names.declared.get(field) {
                _ if self.is_field_broken[field] => None,
                Some(declared) if declared.is("key") => self.fail(read_key(name, span)),
                _ => Some(Value::Field(FieldRef::to(field))),
            },
            Referent::Global(Global::FollowUp(kind)) => Some(Value::FollowUps(kind)),
            Referent::Global(Global::Definition(position)) => {
                match self.known[position].as_ref()? {
                    Known::Value(operand) => Some(self.reuse(operand.clone())),
                    Known::Measure(measure) => self.entry(&measure.clone(), &[], span),
                    _ => self.uncalled(name, referent, span),
                }
            }
            Referent::Variant => Some(Value::Variant(VariantName {
                name,
                field: None,
                span: span.clone(),
            })),
            Referent::Builtin(_) | Referent::Library(_) if !self.names.is_excused(name) => {
                self.uncalled(name, referent, span)
            }
            _ => self.unknown_name(name, span),
        }
    }

    /// `name[indices]`.
    pub(super) fn indexed(
        &mut self,
        name: &'a Name,
        referent: Referent,
        indices: &[NodeId],
        span: &Span,
    ) -> Option<Value<'a>> {
        let operands = self.evaluate_all(indices.iter().copied());
        if let Referent::Global(Global::Definition(position)) = referent
            && let Known::Measure(measure) = self.known[position].as_ref()?
        {
            return self.entry(&measure.clone(), &operands, span);
        }
        if matches!(self.name(&name.text, referent, &name.span)?, Value::Unknown) {
            return None;
        }
        self.fail(
            Diagnostic::new(
                Code::Index,
                format!(
                    "{} is not a measure, so it has no index",
                    backticked(&name.text)
                ),
            )
            .label(span.clone(), "")
            .help("to read a later event, write its offset after `@`"),
        )
    }

    /// Reports a name that nothing defines, with the nearest that something does.
    pub(super) fn unknown_name<T>(&mut self, name: &str, span: &Span) -> Option<T> {
        if self.names.is_excused(name) || self.is_known_to_be_unknown(name, span) {
            return None;
        }
        let diagnostic = Diagnostic::new(
            Code::UnknownName,
            format!("unknown name {}", backticked(name)),
        )
        .label(span.clone(), "");
        if !self.can_search_names(span) {
            return self.fail(diagnostic);
        }
        let mut requirements = self
            .names
            .definitions
            .iter()
            .filter(|it| matches!(it.definition, Definition::Require { .. }));
        if requirements.any(|requirement| requirement.name.text == name) {
            return self.fail(diagnostic.help(
                "a requirement has no value; to share its comparison, name that with `let`",
            ));
        }
        if let Some(member) = self.member_named(name) {
            let diagnostic = diagnostic.note("that is a field of a follow-up");
            return self.fail(diagnostic.write(span.clone(), member));
        }
        if let Some(variant) = self.variant_spelled(name) {
            let diagnostic = diagnostic.note(format!(
                "that is how logs spell the variant {}",
                backticked(&variant)
            ));
            return self.fail(diagnostic.write(span.clone(), variant));
        }
        let bound = self.frame.bindings.iter().map(|(name, _)| *name);
        let global = self
            .names
            .globals
            .keys()
            .chain(self.names.variants.keys())
            .copied();
        self.fail(diagnostic.suggest(
            span.clone(),
            name,
            bound.chain(global).chain(["true", "false"]),
        ))
    }

    pub(super) fn unknown_function<T>(&mut self, name: &Name) -> Option<T> {
        let Name { text, span } = name;
        if self.names.is_excused(text)
            || matches!(
                self.names.globals.get(text.as_str()),
                Some(Global::Disputed)
            )
        {
            return None;
        }
        if self.bound(text).is_some()
            || self.names.globals.contains_key(text.as_str())
            || self.names.variants.contains_key(text.as_str())
        {
            let message = format!("{} takes no arguments", backticked(text));
            return self.fail(
                Diagnostic::new(Code::ArgumentCount, message)
                    .label(span.clone(), "this is not a function"),
            );
        }
        if self.is_known_to_be_unknown(text, span) {
            return None;
        }
        let diagnostic = Diagnostic::new(
            Code::UnknownName,
            format!("unknown function {}", backticked(text)),
        )
        .label(span.clone(), "");
        if !self.can_search_names(span) {
            return self.fail(diagnostic);
        }
        match text.to_lowercase().as_str() {
            "mean" | "average" | "avg" => return self.fail(diagnostic.write(span.clone(), "E")),
            "pr" | "prob" | "probability" => return self.fail(diagnostic.write(span.clone(), "P")),
            _ => {}
        }
        let own = self
            .names
            .globals
            .keys()
            .copied()
            .filter(|name| self.names.function(name).is_some());
        let library = library::functions(false).map(|function| function.name.text.as_str());
        let builtins = BUILTINS.iter().map(|builtin| builtin.name);
        self.fail(diagnostic.suggest(span.clone(), text, own.chain(library).chain(builtins)))
    }

    /// Whether the name has been reported elsewhere. Its other uses join that error, since one
    /// missing definition is one mistake.
    fn is_known_to_be_unknown(&mut self, name: &str, span: &Span) -> bool {
        let first = self
            .unknown_names
            .entry(name.to_owned())
            .or_insert(span.clone());
        if first != span {
            self.diagnostics
                .add_place(first, span.clone(), "also used here");
        }
        first != span
    }

    fn reuse(&mut self, operand: Operand<'a>) -> Value<'a> {
        self.budget.shrink(1);
        self.budget.grow(operand.size.max(1));
        operand.value
    }

    fn uncalled<T>(&mut self, name: &str, referent: Referent, span: &Span) -> Option<T> {
        let signature = self.signature(referent)?;
        self.fail(
            Diagnostic::new(
                Code::ArgumentCount,
                format!(
                    "{} is a function, and needs its arguments",
                    backticked(name)
                ),
            )
            .label(span.clone(), "")
            .help(format!("call it as {}", backticked(&signature))),
        )
    }

    /// `None` too if fields give the spelling to variants of different names.
    fn variant_spelled(&self, spelling: &str) -> Option<String> {
        let variants = self
            .exprs
            .schema()
            .fields
            .iter()
            .flat_map(|field| field.variants());
        let mut spelled =
            variants.filter(|variant| variant.spellings.iter().any(|text| text == spelling));
        let first = &spelled.next()?.name;
        spelled
            .all(|other| other.name == *first)
            .then(|| first.clone())
    }
}
