//! The measures of a draft for which no decision is named.

use std::fmt::Write;

use heck::ToSnakeCase;

use super::{Writer, is_group};
use crate::init::field::{Field, Type};
use crate::init::literal;

/// A first draft measures at most this many fields.
const MAX_SUMMARIES: usize = 100;

impl Writer<'_> {
    /// A first comparison if the names suggest one, and a figure for every other field.
    pub(super) fn overview(&mut self) {
        let fields = Vec::from_iter(self.fields());
        let groups = fields
            .iter()
            .copied()
            .filter(|&at| is_group(self.field(at)));
        let group = groups.min_by_key(|&at| self.field(at).name.contains('_'));
        let outcomes = || {
            fields
                .iter()
                .copied()
                .filter(|&at| !is_group(self.field(at)))
        };
        let outcome = outcomes()
            .rfind(|&at| matches!(self.field(at).ty, Type::Bool))
            .or_else(|| outcomes().next_back());
        if let (Some(group), Some(outcome)) = (group, outcome) {
            let (by, g, (name, mean)) = (
                &self.field(group).name,
                &self.index,
                summary(self.field(outcome)),
            );
            let rest = format!("[{g} in {by}] = {mean} | {by} == {g})");
            self.define("A first comparison of groups.", "measure", &name, &rest);
            self.measures.used = vec![group, outcome];
            self.measures.groups = vec![group];
        }
        let rest: Vec<_> = fields
            .into_iter()
            .filter(|at| !self.measures.used.contains(at))
            .take(MAX_SUMMARIES)
            .collect();
        if !rest.is_empty() {
            self.measures.text += "\n// One figure for each field. Delete those that you do not need, with their fields.\n";
        }
        for at in rest {
            let (name, mean) = summary(self.field(at));
            let _ = writeln!(
                self.measures.text,
                "measure {} = {mean})",
                self.names.item(&name)
            );
            self.measures.used.push(at);
        }
        let shown = outcome.filter(|at| self.measures.used.contains(at));
        if let Some(at) = shown.or(self.measures.used.first().copied()) {
            let (name, mean) = summary(self.field(at));
            let least = match self.field(at).ty {
                Type::Number { range, .. } => {
                    literal::threshold(&self.columns[at].stats.numbers, range)
                }
                _ => 0.5,
            };
            self.show_over_time(&name, &format!("{mean})"), &literal::number(least));
        }
    }
}

/// A name for a field's mean, and the mean without its closing bracket.
fn summary(Field { name, ty }: &Field) -> (String, String) {
    match ty {
        Type::Bool => (format!("{name}_rate"), format!("P({name}")),
        Type::Number { .. } => (format!("mean_{name}"), format!("E({name}")),
        Type::Variants(variants) => {
            let commonest = variants
                .iter()
                .rev()
                .max_by_key(|variant| variant.count)
                .map_or("", |variant| &variant.name);
            (
                format!("{name}_is_{}", commonest.to_snake_case()),
                format!("P({name} == {commonest}"),
            )
        }
    }
}
