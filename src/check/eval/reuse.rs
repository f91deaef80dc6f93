//! Evaluates a `min`, `max` or `sum` of measures once, however many entries it stands in.

use super::Checker;
use crate::check::value::Value;
use crate::runtime::Lookback;
use crate::spec::{Number, TermId};
use crate::syntax::{NodeId, NodeKind};

/// An expression, and the values of the parameters and binders that it mentions.
#[derive(PartialEq, Eq, Hash)]
pub struct Instance<'a>(NodeId, Vec<Option<Constant<'a>>>);

#[derive(PartialEq, Eq, Hash)]
enum Constant<'a> {
    Truth(bool),
    Number(Number),
    Variant(&'a str, Option<usize>),
    Field(usize, usize, Option<usize>),
    Term(TermId),
    Lookback(Lookback),
}

impl<'a> Checker<'a> {
    /// The measure that this node gave earlier with the same values bound, or else `evaluate`'s result.
    pub(super) fn once(
        &mut self,
        id: NodeId,
        evaluate: impl FnOnce(&mut Self) -> Option<Value<'a>>,
    ) -> Option<Value<'a>> {
        let Some(instance) = self.instance(id) else {
            return evaluate(self);
        };
        if let Some(&term) = self.instances.get(&instance) {
            return Some(Value::Term(term));
        }
        let value = evaluate(self)?;
        if let Value::Term(term) = value {
            self.instances.insert(instance, term);
        }
        Some(value)
    }

    /// `None` where the node cannot be a measure of the spec's own, or mentions more than constants.
    fn instance(&self, id: NodeId) -> Option<Instance<'a>> {
        if self.frame.is_about_events || self.frame.library_call.is_some() {
            return None;
        }
        let (mut values, mut pending) = (Vec::new(), vec![id]);
        while let Some(node) = pending.pop() {
            let kind = &self.frame.tree[node].kind;
            pending.extend(kind.children());
            if let NodeKind::Name(name) = kind {
                values.push(match self.bound(name) {
                    Some(operand) => Some(constant(&operand.value)?),
                    None => None,
                });
            }
        }
        Some(Instance(id, values))
    }
}

fn constant<'a>(value: &Value<'a>) -> Option<Constant<'a>> {
    Some(match value {
        Value::Number(number) => Constant::Number(number.clone()),
        Value::Variant(variant) => Constant::Variant(variant.name, variant.field),
        Value::Field(at) => Constant::Field(at.field, at.offset, at.default),
        Value::Term(term) => Constant::Term(*term),
        Value::Lookback(lookback) => Constant::Lookback(*lookback),
        other => Constant::Truth(other.constant_truth()?),
    })
}
