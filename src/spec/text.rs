//! Event expressions and means, written back in the spec's language.

use super::{Comparison, Expr, ExprId, Exprs, FieldType, Mean, Read, Type, number_text};
use crate::calendar::{Period, Zone};

/// Longer texts end in `…`, which also bounds the depth of the recursion.
const MAX_LENGTH: usize = 160;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Operand,
}

impl Exprs {
    /// The expression as a spec could write it, cut short if it is long.
    pub fn text(&self, id: ExprId) -> String {
        let mut writer = Writer {
            exprs: self,
            text: String::new(),
            calls_left: MAX_LENGTH,
        };
        writer.expression(id, Binding::Or);
        writer.text
    }

    /// A mean as a spec could write it, such as `P(A -> GrantA)`.
    pub fn mean_text(&mut self, mean: Mean) -> String {
        let name = if self.ty(mean.value) == Type::Truth {
            "P"
        } else {
            "E"
        };
        let next = self.offsets(mean.condition).map(|(_, last)| last + 1);
        match (next, self.offsets(mean.value)) {
            _ if mean.condition == Self::TRUE => format!("{name}({})", self.text(mean.value)),
            (Some(next), Some((first, _))) if first >= next => {
                let value = self.shift(mean.value, -(next as isize));
                format!(
                    "{name}({} -> {})",
                    self.text(mean.condition),
                    self.text(value)
                )
            }
            _ => format!(
                "{name}({} | {})",
                self.text(mean.value),
                self.text(mean.condition)
            ),
        }
    }
}

struct Writer<'a> {
    exprs: &'a Exprs,
    text: String,
    calls_left: usize,
}

impl Writer<'_> {
    fn push(&mut self, text: &str) {
        if self.text.len() < MAX_LENGTH && self.calls_left > 0 {
            self.text.push_str(text);
        } else if !self.text.ends_with('…') {
            self.text.push('…');
        }
    }

    fn expression(&mut self, id: ExprId, context: Binding) {
        self.calls_left = self.calls_left.saturating_sub(1);
        if self.calls_left == 0 {
            return self.push("");
        }
        let bracketed = self.binding(id) < context;
        self.push(if bracketed { "(" } else { "" });
        self.bare(id);
        if bracketed {
            self.push(")");
        }
    }

    fn binding(&self, id: ExprId) -> Binding {
        match &self.exprs[id] {
            Expr::Or(_) => Binding::Or,
            Expr::And(_) => Binding::And,
            Expr::Not(_) => Binding::Not,
            Expr::Compare(..) | Expr::Cut(..) => Binding::Comparison,
            Expr::Is(read, variants) if self.unique_variant(*read, variants).is_none() => {
                Binding::Comparison
            }
            Expr::Sum(_) => Binding::Sum,
            Expr::Multiply(..) | Expr::Divide(..) => Binding::Product,
            Expr::Number(number) if number_text(number).contains('/') => Binding::Product,
            _ => Binding::Operand,
        }
    }

    fn bare(&mut self, id: ExprId) {
        let schema = self.exprs.schema();
        match &self.exprs[id] {
            Expr::Truth(value) => self.push(&value.to_string()),
            Expr::Number(number) => self.push(&number_text(number)),
            Expr::Field(read) => self.push(&at(&schema[read.field].name, *read)),
            Expr::Missing(read) => {
                self.push(&at(&format!("missing({})", schema[read.field].name), *read))
            }
            Expr::Is(read, variants) => self.push(&self.membership(*read, variants)),
            Expr::Cut(_, text) => self.push(text),
            Expr::Not(x) => self.list("not ", &[*x], "", Binding::Not, ""),
            Expr::And(xs) => self.list("", &self.in_reading_order(xs), " and ", Binding::Not, ""),
            Expr::Or(xs) => self.list("", &self.in_reading_order(xs), " or ", Binding::And, ""),
            &Expr::Compare(a, comparison, b)
                if let Expr::Field(read) = self.exprs[a]
                    && let FieldType::Time(zone) = &schema[read.field].ty =>
            {
                let literal = time_literal(zone, comparison, self.exprs.range(b).low as i64);
                self.list(
                    "",
                    &[a],
                    "",
                    Binding::Sum,
                    &format!(" {} \"{literal}\"", comparison.symbol()),
                );
            }
            Expr::Compare(a, comparison, b) => {
                self.list(
                    "",
                    &[*a, *b],
                    &format!(" {} ", comparison.symbol()),
                    Binding::Sum,
                    "",
                );
            }
            Expr::If(condition, a, b) => {
                self.list("if(", &[*condition, *a, *b], ", ", Binding::Or, ")")
            }
            Expr::Indicator(x) => self.list("if(", &[*x], "", Binding::Or, ", 1, 0)"),
            Expr::Sum(xs) => self.sum(xs),
            Expr::Negate(x) => self.list("-", &[*x], "", Binding::Operand, ""),
            Expr::Multiply(a, b) if self.exprs.constant(*b).is_some() => {
                self.list("", &[*b, *a], " * ", Binding::Product, "")
            }
            Expr::Multiply(a, b) => self.list("", &[*a, *b], " * ", Binding::Product, ""),
            Expr::Divide(a, b) => self.list("", &[*a, *b], " / ", Binding::Operand, ""),
            Expr::Abs(x) => self.list("abs(", &[*x], "", Binding::Or, ")"),
            Expr::Min(xs) => self.list("min(", &self.in_reading_order(xs), ", ", Binding::Or, ")"),
            Expr::Max(xs) => self.list("max(", &self.in_reading_order(xs), ", ", Binding::Or, ")"),
        }
    }

    fn list(
        &mut self,
        open: &str,
        operands: &[ExprId],
        separator: &str,
        context: Binding,
        close: &str,
    ) {
        self.push(open);
        for (position, &operand) in operands.iter().enumerate().take(MAX_LENGTH) {
            self.push(if position == 0 { "" } else { separator });
            self.expression(operand, context);
        }
        if !close.is_empty() {
            self.push(close);
        }
    }

    fn sum(&mut self, operands: &[ExprId]) {
        let signed = |id| match self.exprs[id] {
            Expr::Negate(x) => (true, x),
            _ => (false, id),
        };
        let mut summands = Vec::from_iter(operands.iter().copied().map(signed));
        if !self.exprs.order_matters(operands) {
            summands = self
                .in_reading_order(operands)
                .into_iter()
                .map(signed)
                .collect();
            summands.sort_by_key(|&(is_negated, _)| is_negated);
        }
        for (position, (is_negated, id)) in summands.into_iter().enumerate().take(MAX_LENGTH) {
            self.push([["", "-"], [" + ", " - "]][position.min(1)][usize::from(is_negated)]);
            self.expression(id, Binding::Product);
        }
    }

    /// Earlier events first, then the order in which the spec wrote things.
    fn in_reading_order(&self, operands: &[ExprId]) -> Vec<ExprId> {
        let mut operands = operands.to_vec();
        operands.sort_by_key(|&id| {
            let read = self.exprs[id].read();
            (
                self.exprs.offsets(id).map(|(first, _)| first),
                read.is_none(),
                read,
                id,
            )
        });
        operands
    }

    fn membership(&self, read: Read, members: &[usize]) -> String {
        if let Some(name) = self.unique_variant(read, members) {
            return at(name, read);
        }
        let field = &self.exprs.schema()[read.field];
        let (subject, variants) = (at(&field.name, read), field.variants());
        let other =
            || (0..variants.len()).find(|position| members.binary_search(position).is_err());
        match members {
            [only] => format!("{subject} == {}", variants[*only].name),
            _ if members.len() + 1 == variants.len() => {
                format!("{subject} != {}", variants[other().unwrap_or(0)].name)
            }
            _ => {
                let names: Vec<_> = members
                    .iter()
                    .take(12)
                    .map(|&member| variants[member].name.as_str())
                    .collect();
                format!(
                    "{subject} in {{ {}{} }}",
                    names.join(", "),
                    if members.len() > 12 { ", …" } else { "" }
                )
            }
        }
    }

    /// The name of a single variant, unless another field shares it.
    fn unique_variant(&self, read: Read, members: &[usize]) -> Option<&str> {
        let schema = self.exprs.schema();
        let &[only] = members else { return None };
        let name = &schema[read.field].variants()[only].name;
        self.exprs.variants[read.field.0][only]
            .is_unique
            .then_some(name)
    }
}

fn at(text: &str, read: Read) -> String {
    if read.offset == 0 {
        text.to_owned()
    } else {
        format!("{text}@{}", read.offset)
    }
}

/// The shortest literal that gives this bound in this comparison.
fn time_literal(zone: &Zone, comparison: Comparison, bound: i64) -> String {
    let (local, day) = (zone.local(bound), zone.period_around(Period::Day, bound));
    let bound_of_date = match comparison {
        Comparison::AtMost | Comparison::Greater => day.end - 1,
        _ => day.start,
    };
    let clock = local.strftime("%Y-%m-%d %H:%M:%S%.f").to_string();
    match zone.times_in(&clock) {
        _ if bound == bound_of_date => local.date().to_string(),
        Some(times) if times.start == bound => clock,
        // The zone's clocks show it twice.
        _ => crate::calendar::rfc3339(bound),
    }
}
