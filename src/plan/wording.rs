//! Means, and what requirements compare, in the spec's words.

use std::collections::HashMap;

use super::{Planner, QuantityId};
use crate::calendar::lookback_text;
use crate::spec::{Expr, Mean, Spec, Term, TermId, number_text};

/// A subject with more terms than this goes without a name.
const MAX_TERMS: usize = 12;

impl Planner {
    /// A mean without the conditions that go without saying: those of `unsaid`, and that an
    /// optional field which it reads plainly is present.
    pub(super) fn as_written(&mut self, mean: Mean) -> Mean {
        let exprs = &mut self.normal.exprs;
        let presence_of = |id| match exprs[id] {
            Expr::Not(inner) if matches!(exprs[inner], Expr::Missing(_)) => exprs[inner].read(),
            _ => None,
        };
        let mut parts = exprs.conjuncts(mean.condition);
        parts.retain(|part| !self.unsaid.contains(part));
        if parts.iter().any(|&part| presence_of(part).is_some()) {
            let others = parts
                .iter()
                .copied()
                .filter(|&part| presence_of(part).is_none());
            let nodes = exprs.reachable(&Vec::from_iter(others.chain([mean.value])));
            let is_read_plainly = |read| {
                let mut uses = nodes
                    .iter()
                    .map(|&id| &exprs[id])
                    .filter(|node| node.read() == Some(read))
                    .peekable();
                uses.peek().is_some() && uses.all(|node| !matches!(node, Expr::Missing(_)))
            };
            parts.retain(|&part| !presence_of(part).is_some_and(is_read_plainly));
        }
        Mean {
            condition: exprs.add(Expr::And(parts)),
            ..mean
        }
    }

    /// Such as `abs(parity)` or `rate[A] - rate[B]`, for each subject that is short enough.
    pub(super) fn subject_names(&mut self, spec: &Spec) -> HashMap<QuantityId, String> {
        let mut measures = HashMap::new();
        for item in &spec.measures {
            for (entry, &term) in item.entries.iter().enumerate() {
                if !self.is_number(term) {
                    measures
                        .entry(term)
                        .or_insert_with(|| item.entry_name(entry));
                }
            }
        }
        let subjects = std::mem::take(&mut self.subjects).into_iter();
        let name = |(quantity, term)| {
            let mut writer = Writer {
                planner: self,
                measures: &measures,
                terms_left: MAX_TERMS,
            };
            Some((quantity, writer.write(term, Binding::Sum)?))
        };
        subjects.filter_map(name).collect()
    }
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Whole,
}

struct Writer<'a> {
    planner: &'a mut Planner,
    measures: &'a HashMap<TermId, String>,
    terms_left: usize,
}

impl Writer<'_> {
    /// In brackets if it binds more loosely than its place needs.
    fn write(&mut self, id: TermId, needed: Binding) -> Option<String> {
        use Binding::{Power, Product, Sum, Whole};
        self.terms_left = self.terms_left.checked_sub(1)?;
        if let Some(name) = self.measures.get(&id) {
            return Some(name.clone());
        }
        let (text, binding) = match self.planner.terms[id].clone() {
            Term::Number(number) => {
                let text = number_text(&number);
                let binding = if text.contains(['-', '/']) {
                    Sum
                } else {
                    Whole
                };
                (text, binding)
            }
            Term::Mean(mean) => {
                let mean = self.planner.as_written(self.planner.terms[mean]);
                (self.planner.normal.exprs.mean_text(mean), Whole)
            }
            Term::Sum(terms) => (self.sum(&terms)?, Sum),
            Term::Negate(x) => (format!("-{}", self.write(x, Product)?), Sum),
            Term::Product(factors) => (self.list(&factors, Product, " * ")?, Product),
            Term::Divide(a, b) => (
                format!("{} / {}", self.write(a, Product)?, self.write(b, Power)?),
                Product,
            ),
            Term::Power(x, exponent) => (format!("{}^{exponent}", self.write(x, Whole)?), Power),
            Term::Ranked(ranked) => (ranked.label.clone(), Whole),
            Term::Sqrt(x) => (format!("sqrt({})", self.write(x, Sum)?), Whole),
            Term::MinAmong(_) | Term::MaxAmong(_) | Term::Guard(..) | Term::Holds(..) => {
                return None;
            }
            Term::Abs(x) => (format!("abs({})", self.write(x, Sum)?), Whole),
            Term::Recent(x, lookback) => {
                let span = lookback_text(lookback);
                (format!("recent({}, {span})", self.write(x, Sum)?), Whole)
            }
            Term::Min(terms) => (format!("min({})", self.list(&terms, Sum, ", ")?), Whole),
            Term::Max(terms) => (format!("max({})", self.list(&terms, Sum, ", ")?), Whole),
        };
        Some(if binding < needed {
            format!("({text})")
        } else {
            text
        })
    }

    fn list(&mut self, terms: &[TermId], needed: Binding, separator: &str) -> Option<String> {
        let texts: Option<Vec<_>> = terms.iter().map(|&term| self.write(term, needed)).collect();
        Some(texts?.join(separator))
    }

    fn sum(&mut self, terms: &[TermId]) -> Option<String> {
        let mut text = self.write(terms[0], Binding::Sum)?;
        for &term in &terms[1..] {
            let next = self.write(term, Binding::Sum)?;
            let is_negated = matches!(self.planner.terms[term], Term::Negate(_));
            text += &match next.strip_prefix('-') {
                Some(subtracted) if is_negated => format!(" - {subtracted}"),
                _ => format!(" + {next}"),
            };
        }
        Some(text)
    }
}
