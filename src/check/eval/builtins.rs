//! The built-in functions.

use std::ops::RangeInclusive;

use super::Checker;
use super::coerce::{Numbers, Truths};
use crate::check::value::{EventExpr, FieldRef, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, FieldType, IndexField, Span};
use crate::text::{backticked, listed};

pub struct Builtin {
    pub name: &'static str,
    /// `None` for one that takes only binders.
    arguments: Option<RangeInclusive<usize>>,
    pub usage: &'static [&'static str],
    /// For an editor to show.
    pub meaning: &'static str,
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    Builtin { name: "P", arguments: Some(1..=1), usage: &["P(x)", "P(x | condition)", "P(u -> v)"],
        meaning: "The share of events where `x` holds: of all, of those that meet the condition after `|`, or of those that come right after `u`. `by w` weights them." },
    Builtin { name: "E", arguments: Some(1..=1), usage: &["E(x)", "E(x | condition)", "E(u -> x)"],
        meaning: "The mean of the number `x`: over all events, over those that meet the condition after `|`, or right after `u`. `by w` weights them." },
    Builtin { name: "median", arguments: Some(1..=1), usage: &["median(x)", "median(x | condition)"],
        meaning: "The middle value of `x`. Compared with `x` inside a `P`, it cuts the events in two. It needs `assume independent`." },
    Builtin { name: "quantile", arguments: Some(2..=2), usage: &["quantile(0.9, x)", "quantile(0.9, x | condition)"],
        meaning: "The least value that this share of events does not exceed. It needs `assume independent`." },
    Builtin { name: "in_quantiles", arguments: Some(3..=3), usage: &["in_quantiles(x, 0, 0.25)"],
        meaning: "Inside a `P`, whether an event lies between these two shares of all events, ranked by `x`. It needs `assume independent`." },
    Builtin { name: "auc", arguments: Some(2..=2), usage: &["auc(score, truth)", "auc(score, truth | condition)"],
        meaning: "The chance that an event with `truth` outscores one without, with ties as half. It needs `assume independent`." },
    Builtin { name: "sqrt", arguments: Some(1..=1), usage: &["sqrt(measure)"],
        meaning: "The square root of a measure." },
    Builtin { name: "if", arguments: Some(3..=3), usage: &["if(condition, a, b)"],
        meaning: "`a` where the condition holds, and `b` elsewhere." },
    Builtin { name: "abs", arguments: Some(1..=1), usage: &["abs(x)"],
        meaning: "The size of a number, without its sign." },
    Builtin { name: "min", arguments: Some(2..=usize::MAX), usage: &["min(a, b, …)", "min(r in race: x)"],
        meaning: "The lowest of several numbers, or of `x` over each value of the binders." },
    Builtin { name: "max", arguments: Some(2..=usize::MAX), usage: &["max(a, b, …)", "max(r in race: x)"],
        meaning: "The highest of several numbers, or of `x` over each value of the binders." },
    Builtin { name: "clamp", arguments: Some(3..=3), usage: &["clamp(x, low, high)"],
        meaning: "`x`, raised to `low` or lowered to `high` if it lies outside them." },
    Builtin { name: "missing", arguments: Some(1..=1), usage: &["missing(field)"],
        meaning: "Whether an `optional` field has no value." },
    Builtin { name: "or_else", arguments: Some(2..=2), usage: &["or_else(field, default)"],
        meaning: "The field's value, or the default if it has none." },
    Builtin { name: "recent", arguments: Some(2..=2), usage: &["recent(measure, 30 days)", "recent(measure, 10_000 events)"],
        meaning: "The measure over a window that ends now. Its guarantee is that of `assume nothing`." },
    Builtin { name: "lately", arguments: Some(1..=1), usage: &["lately(claim)"],
        meaning: "The verdict on the shortest stretch of latest events that has one. It is the whole of a requirement, and its guarantee is that of `assume nothing`." },
    Builtin { name: "any", arguments: None, usage: &["any(i in [0, 8]: x)", "any(follow_up)"],
        meaning: "Whether `x` holds for some value of the binders, or whether a follow-up came." },
    Builtin { name: "all", arguments: None, usage: &["all(i in [0, 8]: x)"],
        meaning: "Whether `x` holds for every value of the binders." },
    Builtin { name: "count", arguments: None, usage: &["count(i in [0, 8]: x)", "count(follow_up)"],
        meaning: "For how many values of the binders `x` holds, or how many follow-ups came." },
    Builtin { name: "sum", arguments: None, usage: &["sum(i in [0, 8]: x)"],
        meaning: "The total of `x` over each value of the binders." },
];

pub fn builtin(name: &str) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.name == name)
}

impl Builtin {
    pub fn takes(&self, count: usize) -> bool {
        self.arguments
            .as_ref()
            .is_some_and(|range| range.contains(&count))
    }

    pub fn misuse(&self, span: &Span) -> Diagnostic {
        Diagnostic::new(
            Code::ArgumentCount,
            format!("`{}` does not take these arguments", self.name),
        )
        .label(span.clone(), "")
        .help(format!(
            "call it as {}",
            listed(self.usage.iter().map(|usage| backticked(usage)), "or")
        ))
    }
}

impl<'a> Checker<'a> {
    /// Applies a function to as many operands as it takes.
    pub(super) fn builtin(
        &mut self,
        name: &str,
        operands: &[Operand<'a>],
        span: &Span,
    ) -> Option<Value<'a>> {
        match name {
            "if" => self.choice(operands, span),
            "abs" => self.abs(operands, span),
            "sqrt" => self.root(&operands[0], span),
            "in_quantiles" => self.band(operands, span),
            "clamp" => self.clamp(operands, span),
            "missing" => self.missing(&operands[0], span),
            "or_else" => self.or_else(&operands[0], &operands[1], span),
            "recent" => self.recent(&operands[0], &operands[1], span),
            "lately" => self.lately(&operands[0], span),
            _ => self.extreme(operands, name == "max", span),
        }
    }

    fn choice(&mut self, operands: &[Operand<'a>], span: &Span) -> Option<Value<'a>> {
        let (condition, branches) = (&operands[0], &operands[1..]);
        let pick = |holds: bool| Some(branches[usize::from(!holds)].value.clone());
        let mut parts = if self.is_truth(&branches[0].value) {
            match (self.truths(branches)?, condition.value.constant_truth()) {
                (Truths::Constants(_) | Truths::Claims(_), Some(holds)) => {
                    return pick(holds);
                }
                _ => self.each(branches, Self::condition)?,
            }
        } else {
            match (self.numbers(branches)?, condition.value.constant_truth()) {
                (Numbers::Constants(_) | Numbers::Terms(_), Some(holds)) => {
                    return pick(holds);
                }
                _ if matches!(condition.value, Value::Claim(_)) => {
                    return self.mismatch(condition, "a condition on events");
                }
                _ => self.each(branches, Self::quantity)?,
            }
        };
        parts.push(self.truth_value(condition)?);
        self.event(
            &parts,
            Expr::If(parts[2].id, parts[0].id, parts[1].id),
            span,
        )
        .map(Value::Event)
    }

    fn clamp(&mut self, operands: &[Operand<'a>], span: &Span) -> Option<Value<'a>> {
        self.numbers(operands)?;
        if let (Value::Number(low), Value::Number(high)) = (&operands[1].value, &operands[2].value)
            && low > high
        {
            return self.fail(Self::empty_range(span));
        }
        let raised = Operand {
            value: self.extreme(&operands[..2], true, span)?,
            ..operands[0].clone()
        };
        self.extreme(&[raised, operands[2].clone()], false, span)
    }

    fn missing(&mut self, operand: &Operand<'a>, span: &Span) -> Option<Value<'a>> {
        let field = self.declared_field(operand)?;
        let id = self.is_missing(field);
        let tested = self.exprs.add(Expr::Not(id));
        let mut window = EventExpr {
            tested,
            ..self.reading(field, id)
        };
        self.watch_condition(&mut window, span, "the field is not `optional`");
        Some(Value::Event(window))
    }

    fn or_else(
        &mut self,
        operand: &Operand<'a>,
        default: &Operand<'a>,
        span: &Span,
    ) -> Option<Value<'a>> {
        let field = self.declared_field(operand)?;
        let read = field.read();
        let default = match self.exprs.schema()[read.field].ty {
            FieldType::Variants(_) => {
                let default = Some(self.position_in(field.field, default)?);
                return Some(Value::Field(FieldRef { default, ..field }));
            }
            FieldType::Bool => self.truth_value(default)?,
            FieldType::Int { .. } | FieldType::Real { .. } => self.quantity(default)?,
            FieldType::Time(_) | FieldType::Key => return self.fail(self.misused_time(operand)),
        };
        let (missing, value) = (self.is_missing(field), self.exprs.add(Expr::Field(read)));
        let expr = Expr::If(missing, default.id, value);
        let parts = [default, self.reading(field, value)];
        self.event(&parts, expr, span).map(Value::Event)
    }

    fn declared_field(&mut self, operand: &Operand<'a>) -> Option<FieldRef> {
        if let Value::Field(at @ FieldRef { default: None, .. }) = operand.value
            && let IndexField::Declared(_) = self.names.fields[at.field].source
        {
            return Some(at);
        }
        if let Value::Field(at) = operand.value
            && !matches!(self.names.fields[at.field].source, IndexField::Declared(_))
        {
            let name = backticked(&self.names.fields[at.field].name.text);
            return self.fail(
                Diagnostic::new(
                    Code::Type,
                    format!("expected a field of `event`, but {name} is derived"),
                )
                .label(operand.span.clone(), "")
                .help("it is missing when a field that it reads is, so name that field"),
            );
        }
        self.mismatch(operand, "a field of `event`")
    }
}
