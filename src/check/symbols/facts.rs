//! The type, range and arity of what a name stands for.

use crate::calendar::lookback_text;
use crate::check::eval::{Checker, Known};
use crate::check::value::{FieldRef, Value};
use crate::spec::{IndexField, Range, number_text, to_f64};
use crate::syntax::Name;

#[derive(Clone)]
pub struct Facts {
    /// Such as "a truth value".
    pub kind: &'static str,
    /// Only numbers have one.
    pub range: Option<Range>,
    /// How many consecutive events it reads. Constants and measures have none.
    pub arity: Option<usize>,
    /// The value of a constant.
    pub constant: Option<String>,
}

impl Facts {
    /// What holds for both.
    fn join(self, other: Self) -> Self {
        Self {
            kind: match self.kind == other.kind {
                true => self.kind,
                false => "a value whose type depends on the arguments",
            },
            range: self.range.zip(other.range).map(|(a, b)| a.hull(b)),
            arity: self.arity.max(other.arity),
            constant: (self.constant).filter(|it| Some(it) == other.constant.as_ref()),
        }
    }
}

impl Checker<'_> {
    /// A function's facts are those of all its calls together.
    pub fn observe_result(&mut self, function: &Name, result: &Value) {
        let facts = self.observations.as_ref().and_then(|_| self.facts(result));
        if let (Some(facts), Some(observations)) = (facts, &mut self.observations) {
            let earlier = observations.facts.remove(&function.span.start);
            let joined = earlier.into_iter().fold(facts, Facts::join);
            observations.facts.insert(function.span.start, joined);
        }
    }

    /// Of each field, `let`, `atom` and measure that has no mistake, by where its name starts.
    pub(super) fn facts_of_names(&self) -> impl Iterator<Item = (usize, Facts)> {
        let fields = self.names.fields.iter().enumerate();
        let fields = fields.filter_map(|(position, field)| {
            let value = Value::Field(FieldRef::to(position));
            let facts = self
                .facts(&value)
                .filter(|_| !self.is_field_broken[position]);
            Some((field.name.span.start, facts?))
        });
        let definitions = self.names.definitions.iter().zip(&self.known);
        fields.chain(definitions.filter_map(|(defined, known)| {
            let facts = match known.as_ref()? {
                Known::Value(operand) => self.facts(&operand.value),
                Known::Measure(measure) => (measure.terms())
                    .filter_map(|term| self.facts(&Value::Term(term)))
                    .reduce(Facts::join),
                _ => None,
            };
            Some((defined.name.span.start, facts?))
        }))
    }

    fn facts(&self, value: &Value) -> Option<Facts> {
        let mut facts = Facts {
            kind: self.kind_of(value),
            range: None,
            arity: None,
            constant: value.constant_name(),
        };
        match value {
            Value::Unknown => return None,
            Value::Number(number) => facts.range = Some(Range::point(to_f64(number))),
            Value::Lookback(lookback) => facts.constant = Some(lookback_text(*lookback)),
            Value::Range(ends)
                if let [Value::Number(low), Value::Number(high)] =
                    [&ends[0].value, &ends[1].value] =>
            {
                facts.constant = Some(format!("[{}, {}]", number_text(low), number_text(high)));
            }
            Value::Field(at) => {
                facts.arity = Some(at.offset + 1);
                if !self.names.fields[at.field].variants.is_empty() {
                    facts.kind = "one of several variants";
                }
                if let IndexField::Declared(id) = self.names.fields[at.field].source {
                    facts.range = Some(self.exprs.schema()[id].ty.range());
                }
            }
            Value::Event(window) => {
                facts.arity = Some(window.arity);
                facts.range = Some(self.exprs.range(window.id));
            }
            Value::Term(term) => {
                facts.kind = "a measure";
                // A mean with a mistake in it has a stand-in, which is unbounded.
                let is_trusted =
                    |range: &Range| range.is_bounded() || !self.diagnostics.has_errors();
                facts.range = Some(self.terms.range(*term)).filter(is_trusted);
            }
            _ => {}
        }
        facts.range = facts.range.filter(|_| self.is_number(value));
        Some(facts)
    }
}
