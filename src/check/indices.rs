//! What the indices of a measure or a requirement run over.

use std::collections::HashSet;

use num_traits::ToPrimitive;

use super::eval::Checker;
use super::value::{Operand, Value, VariantName};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{FieldType, Index, IndexField, Span};
use crate::syntax::Binder;
use crate::text::{backticked, listed};

impl<'a> Checker<'a> {
    pub(super) fn index(&mut self, binder: &Binder) -> Option<(Index, Vec<Value<'a>>)> {
        let domain = self.evaluate(binder.domain);
        let (field, values) = match &domain.value {
            Value::Unknown => return None,
            Value::Field(at) if self.can_index(at.field) => (at.field, self.domain(&domain, 1)?),
            Value::Field(at) if self.is_whole_field(at.field) => {
                let key = self.names.fields[at.field].written.clone();
                return self.numeric_index(binder, key, &domain);
            }
            Value::Range(_) => {
                return self.numeric_index(binder, binder.name.text.clone(), &domain);
            }
            Value::Set(members) if matches!(members[0].value, Value::Number(_)) => {
                return self.numeric_index(binder, binder.name.text.clone(), &domain);
            }
            Value::Set(members) => self.index_set(members, &domain.span)?,
            Value::Field(_) if self.is_number(&domain.value) => {
                return self.fail(bad_index(&domain.span, "this is a `real` field"));
            }
            _ => {
                return self.fail(bad_index(
                    &domain.span,
                    format!("this is {}", self.kind_of(&domain.value)),
                ));
            }
        };
        let names = &self.names.fields[field];
        let named = values.iter().filter_map(|value| match value {
            Value::Variant(variant) => {
                Some((names.positions[variant.name], variant.name.to_owned()))
            }
            Value::TruthIndex { holds, .. } => Some((usize::from(*holds), holds.to_string())),
            _ => None,
        });
        let (binder, key) = (binder.name.text.clone(), names.written.clone());
        Some((
            Index {
                binder,
                field: Some(names.source),
                values: named.collect(),
                key,
            },
            values,
        ))
    }

    /// An index over a range, a set of numbers or an `int` field.
    fn numeric_index(
        &mut self,
        binder: &Binder,
        key: String,
        domain: &Operand<'a>,
    ) -> Option<(Index, Vec<Value<'a>>)> {
        let values = self.domain(domain, 1)?;
        if values.is_empty() {
            return self.fail(Self::empty_range(&domain.span));
        }
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        for (position, value) in values.iter().enumerate() {
            let span = match &domain.value {
                Value::Set(members) => &members[position].span,
                _ => &domain.span,
            };
            let Value::Number(number) = value else {
                return self.fail(bad_index(span, "this is not a constant number"));
            };
            let problem = match number.to_i64() {
                _ if !number.is_integer() => "this is not whole",
                None => "this does not fit in 64 bits",
                Some(number) if !seen.insert(number) => "this is in the set twice",
                Some(number) => {
                    names.push((position, number.to_string()));
                    continue;
                }
            };
            return self.fail(bad_index(span, problem));
        }
        let index = Index {
            binder: binder.name.text.clone(),
            field: None,
            values: names,
            key,
        };
        Some((index, values))
    }

    fn is_whole_field(&self, field: usize) -> bool {
        matches!(self.names.fields[field].source, IndexField::Declared(id)
            if matches!(self.exprs.schema()[id].ty, FieldType::Int { .. }))
    }

    fn can_index(&self, field: usize) -> bool {
        match self.names.fields[field].source {
            IndexField::Declared(id) => matches!(
                self.exprs.schema()[id].ty,
                FieldType::Bool | FieldType::Variants(_)
            ),
            IndexField::Derived(_) => true,
        }
    }

    /// The one field that has all members of a set, and the members as its variants.
    fn index_set(
        &mut self,
        members: &[Operand<'a>],
        span: &Span,
    ) -> Option<(usize, Vec<Value<'a>>)> {
        let (mut variants, mut seen) = (Vec::new(), HashSet::new());
        for member in members {
            match &member.value {
                Value::Variant(variant) if seen.insert(variant.name) => variants.push(variant),
                Value::Variant(_) => {
                    return self.fail(bad_index(&member.span, "this is in the set twice"));
                }
                other => {
                    return self.fail(bad_index(
                        &member.span,
                        format!("this is {}", self.kind_of(other)),
                    ));
                }
            }
        }
        let field = match self.common_fields(&variants)[..] {
            [field] => field,
            [] => return self.fail(bad_index(span, "no field has all of these")),
            ref fields => {
                let fields = listed(
                    fields
                        .iter()
                        .map(|&field| backticked(&self.names.fields[field].written)),
                    "and",
                );
                let diagnostic = Diagnostic::new(
                    Code::AmbiguousVariant,
                    format!("{fields} have these variants alike"),
                );
                return self.fail(
                    diagnostic
                        .label(span.clone(), "")
                        .help("let the index run over one of those fields"),
                );
            }
        };
        self.is_field_used[field] = true;
        for variant in &variants {
            self.observe_variant(variant, field);
        }
        let of_field = |variant: &VariantName<'a>| {
            Value::Variant(VariantName {
                field: Some(field),
                ..variant.clone()
            })
        };
        Some((field, variants.into_iter().map(of_field).collect()))
    }
}

/// Names the indices. Several over the same field take their binders' names. If one of those equals
/// another index's field name, all indices take their binders' names.
pub(super) fn disambiguate_keys(indices: &mut [Index]) {
    let is_shared = |indices: &[Index], at: usize| {
        indices
            .iter()
            .filter(|index| index.key == indices[at].key)
            .count()
            > 1
    };
    let shared: Vec<_> = (0..indices.len())
        .filter(|&at| is_shared(indices, at))
        .collect();
    shared
        .into_iter()
        .for_each(|at| indices[at].key = indices[at].binder.clone());
    if (0..indices.len()).any(|at| is_shared(indices, at)) {
        indices
            .iter_mut()
            .for_each(|index| index.key = index.binder.clone());
    }
}

fn bad_index(span: &Span, label: impl Into<String>) -> Diagnostic {
    Diagnostic::new(
        Code::Index,
        "an index runs over variants of one field, a `bool` field, or whole numbers",
    )
    .label(span.clone(), label)
    .note("`derive` makes variants from numbers and conditions")
}
