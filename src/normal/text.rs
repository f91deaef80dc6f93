//! Forms, written back in the spec's language.

use num_traits::{One, Signed, Zero};

use super::{Extreme, Form, FormId, Normaliser};
use crate::spec::{Number, number_text};

impl Normaliser {
    /// The form as a spec could write it, with `…` after `max_nodes` nodes. That also bounds the recursion.
    pub fn text(&mut self, id: FormId, max_nodes: usize) -> String {
        Writer {
            normal: self,
            nodes_left: max_nodes,
        }
        .form(id)
    }
}

struct Writer<'a> {
    normal: &'a mut Normaliser,
    nodes_left: usize,
}

impl Writer<'_> {
    fn form(&mut self, id: FormId) -> String {
        let Some(left) = self.nodes_left.checked_sub(1) else {
            return "…".to_owned();
        };
        self.nodes_left = left;
        match self.normal.forms[id].clone() {
            Form::Mean(mean) => self.normal.exprs.mean_text(mean),
            Form::Part(inner) | Form::Draw(inner, _) => self.operand(inner),
            Form::Recent(inner, lookback) => format!(
                "recent({}, {})",
                self.form(inner),
                crate::calendar::lookback_text(lookback)
            ),
            Form::Linear(constant, terms) => self.linear(&constant, terms),
            Form::Product(factors) => self.product(factors),
            Form::Derived(number) => format!("derived mean {number}"),
            Form::Ranked(ranked) => ranked.label.clone(),
            Form::Guard(test, _) => self.form(test),
            Form::Holds(x, comparison) => format!("{} {} 0", self.form(x), comparison.symbol()),
            Form::Sqrt(x) => format!("sqrt({})", self.form(x)),
            Form::Among(extreme, pairs) => {
                let values = self.list(&Vec::from_iter(pairs.iter().map(|pair| pair[1])));
                let list = format!("those that pass their guards, of {values}");
                match extreme {
                    Extreme::Min => format!("min({list})"),
                    Extreme::Max => format!("max({list})"),
                    Extreme::Spread => format!("(max({list}) - min(the same))"),
                    Extreme::Evenness => format!("(min({list}) / max(the same))"),
                }
            }
            Form::Abs(x) => format!("abs({})", self.form(x)),
            Form::Min(xs) => format!("min({})", self.list(&xs)),
            Form::Max(xs) => format!("max({})", self.list(&xs)),
            Form::Spread(xs) => format!("(max({}) - min(the same))", self.list(&xs)),
            Form::Evenness(xs) => format!("(min({}) / max(the same))", self.list(&xs)),
        }
    }

    /// In brackets unless it is a single item.
    fn operand(&mut self, id: FormId) -> String {
        let (form, text) = (self.normal.forms[id].clone(), self.form(id));
        let is_plain_number = form.as_constant().is_some() && !text.contains(['/', '-']);
        if matches!(form, Form::Linear(..) | Form::Product(_)) && !is_plain_number {
            format!("({text})")
        } else {
            text
        }
    }

    fn list(&mut self, operands: &[FormId]) -> String {
        self.joined(operands, |writer, position, &id| {
            format!(
                "{}{}",
                if position == 0 { "" } else { ", " },
                writer.form(id)
            )
        })
    }

    fn linear(&mut self, constant: &Number, terms: Vec<(Number, FormId)>) -> String {
        let mut summands: Vec<_> = terms
            .into_iter()
            .map(|(weight, id)| (weight, Some(id)))
            .collect();
        if !constant.is_zero() || summands.is_empty() {
            summands.push((constant.clone(), None));
        }
        summands.sort_by_key(|(weight, _)| weight.is_negative());
        self.joined(&summands, |writer, position, (weight, id)| {
            let sign =
                [["", "-"], [" + ", " - "]][position.min(1)][usize::from(weight.is_negative())];
            let size = number_text(&weight.abs());
            let Some(id) = *id else {
                return format!("{sign}{size}");
            };
            let term = if matches!(writer.normal.forms[id], Form::Product(_)) {
                writer.form(id)
            } else {
                writer.operand(id)
            };
            if weight.abs().is_one() {
                format!("{sign}{term}")
            } else {
                format!("{sign}{size} * {term}")
            }
        })
    }

    fn product(&mut self, mut factors: Vec<(FormId, i32)>) -> String {
        factors.sort_by_key(|factor| factor.1 < 0);
        self.joined(&factors, |writer, position, &(id, exponent)| {
            let operator =
                [["", "1 / "], [" * ", " / "]][position.min(1)][usize::from(exponent < 0)];
            let power = if exponent.abs() == 1 {
                String::new()
            } else {
                format!("^{}", exponent.abs())
            };
            format!("{operator}{}{power}", writer.operand(id))
        })
    }

    fn joined<T>(&mut self, items: &[T], write: impl Fn(&mut Self, usize, &T) -> String) -> String {
        let mut text = String::new();
        for (position, item) in items.iter().enumerate() {
            if self.nodes_left == 0 {
                return text + " …";
            }
            text += &write(self, position, item);
        }
        text
    }
}
