//! Tests of fields that have variants, declared or derived.

use super::{Checker, Known};
use crate::check::value::{EventExpr, FieldRef, Operand, Value, VariantName};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Comparison, Expr, Exprs, FieldType, IndexField, Span};
use crate::text::{backticked, listed};

impl<'a> Checker<'a> {
    /// The field, if the value is one that has variants.
    pub(super) fn variant_field(&self, value: &Value) -> Option<FieldRef> {
        match *value {
            Value::Field(at) if !self.names.fields[at.field].variants.is_empty() => Some(at),
            _ => None,
        }
    }

    /// The fields that all of these can be variants of.
    pub fn common_fields(&self, variants: &[&VariantName]) -> Vec<usize> {
        let has = |field: usize, variant: &VariantName| {
            variant.field.is_none_or(|own| own == field)
                && self.names.fields[field]
                    .positions
                    .contains_key(variant.name)
        };
        let candidates = variants
            .first()
            .map_or(&[][..], |first| match &first.field {
                Some(field) => std::slice::from_ref(field),
                None => &self.names.variants[first.name],
            });
        candidates
            .iter()
            .copied()
            .filter(|&field| variants.iter().all(|variant| has(field, variant)))
            .collect()
    }

    /// A variant's name on its own, which tests its field: inside a fold, that of each follow-up if it has one.
    pub(super) fn variant_test(&mut self, variant: &VariantName<'a>) -> Option<EventExpr> {
        let mut fields = self.common_fields(&[variant]);
        let is_folded = |field: &usize| {
            (self.names.fields[*field].owner).is_some_and(|(kind, _)| self.folded == Some(kind))
        };
        let is_of_each = fields.iter().any(is_folded);
        fields.retain(|field| is_folded(field) == is_of_each);
        let field = match fields[..] {
            [field] => field,
            ref fields => return self.fail(self.ambiguous(variant, fields)),
        };
        self.observe_variant(variant, field);
        let position = self.names.fields[field].positions[variant.name];
        self.field_test(
            FieldRef {
                is_of_each,
                ..FieldRef::to(field)
            },
            vec![position],
        )
    }

    /// Where a variant is among a field's. It goes by name, so one field's index can test another field.
    pub(super) fn position_in(&mut self, field: usize, operand: &Operand<'a>) -> Option<usize> {
        if let Value::Variant(variant) = &operand.value {
            self.observe_variant(variant, field);
        }
        let names = &self.names.fields[field];
        let field = backticked(&names.written);
        let Value::Variant(variant) = &operand.value else {
            return self.mismatch(operand, &format!("a variant of {field}"));
        };
        names.positions.get(variant.name).copied().or_else(|| {
            let variants = listed(
                names.variants.iter().map(|name| backticked(&name.text)),
                "and",
            );
            self.fail(
                Diagnostic::new(
                    Code::Type,
                    format!("{} is not a variant of {field}", backticked(variant.name)),
                )
                .label(operand.span.clone(), "")
                .note(format!("{field} has {variants}")),
            )
        })
    }

    /// The field's variant that logs spell so, or else the one of that name.
    pub(super) fn variant_written(&self, at: FieldRef, text: &str) -> Option<String> {
        let declared = match self.declared_type(&at) {
            Some(FieldType::Variants(variants)) => &variants[..],
            _ => &[],
        };
        let spelled = declared
            .iter()
            .find(|variant| variant.spellings.iter().any(|it| it == text));
        let named = self.names.fields[at.field]
            .positions
            .contains_key(text)
            .then_some(text);
        spelled
            .map(|variant| variant.name.as_str())
            .or(named)
            .map(str::to_owned)
    }

    /// That the field holds one of these variants.
    pub(super) fn field_test(&mut self, at: FieldRef, positions: Vec<usize>) -> Option<EventExpr> {
        self.is_field_used[at.field] = true;
        if let IndexField::Derived(_) = self.names.fields[at.field].source {
            return self.derived_test(at, &positions);
        }
        let takes_default = at.default.map(|default| positions.contains(&default));
        let plain = self.plain_read(at, Expr::Is(at.read(), positions));
        let id = match takes_default {
            None => return Some(plain),
            Some(false) => Expr::And(vec![plain.present, plain.id]),
            Some(true) => Expr::Or(vec![self.is_missing(at), plain.id]),
        };
        Some(EventExpr {
            id: self.exprs.add(id),
            present: Exprs::TRUE,
            ..plain
        })
    }

    /// That two fields hold variants of the same name.
    pub(super) fn same_variant(
        &mut self,
        one: FieldRef,
        other: FieldRef,
        span: &Span,
    ) -> Option<EventExpr> {
        let [left, right] = [one, other].map(|at| &self.names.fields[at.field]);
        if let (IndexField::Declared(_), None, None, true) = (
            left.source,
            one.default,
            other.default,
            one.field == other.field,
        ) {
            let parts = [one, other].map(|at| self.plain_read(at, Expr::Field(at.read())));
            return self.event(
                &parts,
                Expr::Compare(parts[0].id, Comparison::Equal, parts[1].id),
                span,
            );
        }
        self.can_afford(3 * left.variants.len(), span)?;
        self.budget.spend(3 * left.variants.len());
        let mut matches = Vec::new();
        for (position, name) in left.variants.iter().enumerate() {
            if let Some(&twin) = right.positions.get(name.text.as_str()) {
                self.observe_tie(&name.text, one.field, other.field);
                let both = [
                    self.field_test(one, vec![position])?,
                    self.field_test(other, vec![twin])?,
                ];
                matches.push(self.event_junction(&both, true));
            }
        }
        if matches.is_empty() {
            let message = format!(
                "{} and {} have no variant in common",
                backticked(&left.written),
                backticked(&right.written)
            );
            return self.fail(
                Diagnostic::new(Code::Type, message)
                    .label(span.clone(), "fields are compared by their variants' names"),
            );
        }
        Some(self.event_junction(&matches, false))
    }

    fn derived_test(&mut self, at: FieldRef, positions: &[usize]) -> Option<EventExpr> {
        let names = &self.names.fields[at.field];
        let Some(Known::Derived(variants)) = &self.known[names.definition?] else {
            // Only a variant that several fields have can hide such a cycle from `dependencies`.
            let message = format!(
                "{} is needed before it can be derived",
                backticked(&names.name.text)
            );
            let cycle =
                Diagnostic::new(Code::Recursion, message).label(names.name.span.clone(), "");
            return if self.diagnostics.has_errors() {
                None
            } else {
                self.fail(cycle)
            };
        };
        let parts: Vec<_> = positions
            .iter()
            .map(|&position| variants[position].clone())
            .collect();
        let test = self.event_junction(&parts, false);
        Some(self.shifted(&test, at.offset))
    }

    fn ambiguous(&self, variant: &VariantName, fields: &[usize]) -> Diagnostic {
        let fields = fields.iter().map(|&field| self.written_here(field));
        let tests = fields
            .clone()
            .map(|field| format!("{field} == {}", variant.name));
        let message = format!(
            "{} is a variant of {}",
            backticked(variant.name),
            listed(fields.map(|field| backticked(&field)), "and")
        );
        let diagnostic = Diagnostic::new(Code::AmbiguousVariant, message)
            .label(variant.span.clone(), "which field is meant?")
            .help(format!(
                "write {}",
                listed(tests.clone().map(|test| backticked(&test)), "or")
            ));
        tests.take(2).fold(diagnostic, |diagnostic, test| {
            diagnostic.fix(variant.span.clone(), format!("({test})"))
        })
    }
}
