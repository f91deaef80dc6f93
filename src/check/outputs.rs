//! Evaluates `measure` and `require`, once for each combination of their indices.

use std::collections::HashMap;
use std::rc::Rc;

use super::eval::{Checker, Known};
use super::indices::disambiguate_keys;
use super::names::Defined;
use super::value::{Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Claim, Index, Item, Span, TermId};
use crate::syntax::{Binder, NodeId};
use crate::text::{backticked, counted_ungrouped, listed};

/// A measure, as expressions refer to it.
pub struct Measure {
    /// Each entry with its size when written out.
    item: Item<(TermId, usize)>,
    /// For each index, where each value's name is in it.
    positions: Vec<HashMap<String, usize>>,
}

impl Measure {
    pub fn terms(&self) -> impl Iterator<Item = TermId> {
        self.item.entries.iter().map(|entry| entry.0)
    }
}

impl<'a> Checker<'a> {
    /// The measures and requirements that have no error, in the spec's order.
    pub fn outputs(&mut self) -> (Vec<Item<TermId>>, Vec<Item<Claim>>) {
        let (mut measures, mut requirements) = (Vec::new(), Vec::new());
        for known in self.known.drain(..).flatten() {
            match known {
                Known::Measure(measure) => {
                    measures.push(measure.item.with_entries(measure.terms().collect()));
                }
                Known::Requirement(item) => requirements.push(item),
                _ => {}
            }
        }
        (measures, requirements)
    }

    pub fn measure(
        &mut self,
        defined: Defined<'a>,
        indices: &'a [Binder],
        body: NodeId,
    ) -> Option<Rc<Measure>> {
        let item = self.item(defined, indices, body, |checker, entry| {
            Some((checker.term(entry)?, entry.size))
        })?;
        let positions = |index: &Index| {
            index
                .values
                .iter()
                .enumerate()
                .map(|(at, (_, name))| (name.clone(), at))
                .collect()
        };
        Some(Rc::new(Measure {
            positions: item.indices.iter().map(positions).collect(),
            item,
        }))
    }

    pub fn requirement(
        &mut self,
        defined: Defined<'a>,
        indices: &'a [Binder],
        body: NodeId,
    ) -> Option<Item<Claim>> {
        self.item(defined, indices, body, |checker, entry| {
            let statement = checker.statement(entry)?;
            let site = (&entry.span, Code::Unconfirmable);
            checker
                .lints
                .record(site, !statement.can_confirm, None, || {
                    unconfirmable(&entry.span)
                });
            Some(Rc::unwrap_or_clone(statement.claim))
        })
    }

    /// The entry of a measure that the operands pick.
    pub fn entry(
        &mut self,
        measure: &Measure,
        operands: &[Operand<'a>],
        span: &Span,
    ) -> Option<Value<'a>> {
        let item = &measure.item;
        if operands.len() != item.indices.len() {
            let given = counted_ungrouped(operands.len(), "index");
            let message = format!(
                "{} takes {}, but has {given} here",
                backticked(&item.name),
                counted_ungrouped(item.indices.len(), "index")
            );
            let diagnostic = Diagnostic::new(Code::ArgumentCount, message).label(span.clone(), "");
            return self.fail(
                diagnostic.help(format!("write it like {}", backticked(&item.entry_name(0)))),
            );
        }
        let mut entry = Some(0);
        for ((operand, index), positions) in
            operands.iter().zip(&item.indices).zip(&measure.positions)
        {
            if let (Value::Variant(variant), Some(source)) = (&operand.value, index.field) {
                self.observe_variant(variant, self.names.position_of(source));
            }
            let position = operand
                .value
                .constant_name()
                .and_then(|name| positions.get(&name));
            if position.is_none() && !operand.is_unknown() {
                let values = listed(index.values.iter().map(|(_, name)| backticked(name)), "and");
                let message = format!(
                    "{} has no entry for {}",
                    backticked(&item.name),
                    self.shown(operand)
                );
                self.report(
                    Diagnostic::new(Code::Index, message)
                        .label(operand.span.clone(), "")
                        .note(format!("this index runs over {values}")),
                );
            }
            entry = entry
                .zip(position)
                .map(|(entry, position)| entry * index.values.len() + position);
        }
        let (term, size) = item.entries[entry?];
        self.budget.grow(size);
        Some(Value::Term(term))
    }

    fn item<T>(
        &mut self,
        defined: Defined<'a>,
        binders: &'a [Binder],
        body: NodeId,
        mut entry: impl FnMut(&mut Self, &Operand<'a>) -> Option<T>,
    ) -> Option<Item<T>> {
        let found: Vec<_> = binders.iter().map(|binder| self.index(binder)).collect();
        let domains: Vec<_> = found
            .iter()
            .map(|found| found.as_ref().map(|(_, values)| values.clone()))
            .collect();
        let count = domains
            .iter()
            .flatten()
            .fold(1, |count: usize, values| count.saturating_mul(values.len()));
        self.can_afford(
            count.saturating_mul(self.names.tree[body].size),
            &defined.name.span,
        )?;
        let operands = self.unroll(binders, body, |_, position| domains[position].clone())?;
        let entries = operands
            .iter()
            .map(|operand| entry(self, operand))
            .collect::<Option<_>>()?;
        let mut indices: Vec<_> = found
            .into_iter()
            .flatten()
            .map(|(index, _)| index)
            .collect();
        disambiguate_keys(&mut indices);
        Some(Item {
            name: defined.name.text.clone(),
            doc: self.names.tree.doc(&defined.item.span),
            span: defined.name.span.clone(),
            text: defined.item.span.clone(),
            indices,
            entries,
        })
    }
}

fn unconfirmable(span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::Unconfirmable,
        "no amount of data can confirm this requirement",
    )
    .label(
        span.clone(),
        "it needs an exact value, and an interval is never one point",
    )
    .help("allow some tolerance, as in `abs(gap) <= 0.05`")
}
