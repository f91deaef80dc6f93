//! What cases add to a plan: a second plan for closed cases, or counts of how sequences end.

use super::{Planner, TallyId};
use crate::spec::{
    Claim, Expr, ExprId, Exprs, Field, FieldId, FieldType, Mean, Read, Spec, TermId,
};

/// Which events a plan counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stream {
    /// The unnamed events.
    Events,
    /// Closed cases, each as its opening event with the outcomes of its follow-ups.
    ClosedCases,
}

/// The spec once for each stream that it has, with just the items that are computed from that one.
pub(super) fn by_stream(spec: &Spec) -> Vec<(Stream, Spec)> {
    let part = |stream| {
        let (mut part, is_closed) = (spec.clone(), stream == Stream::ClosedCases);
        (part.measures).retain(|it| spec.reads_follow_ups(it, |&term| vec![term]) == is_closed);
        (part.requirements)
            .retain(|it| spec.reads_follow_ups(it, Claim::compared_terms) == is_closed);
        if is_closed {
            part.schema = spec.exprs.schema().clone();
        }
        (stream, part)
    };
    vec![part(Stream::Events), part(Stream::ClosedCases)]
}

/// For each kind of follow-up, the condition that a case's are all known.
pub(super) fn kinds_are_known(spec: &Spec, exprs: &mut Exprs) -> Vec<ExprId> {
    let known = spec.follow_ups().iter().map(|kind| {
        let field = kind.known;
        let missing = exprs.add(Expr::Missing(Read { field, offset: 0 }));
        exprs.add(Expr::Not(missing))
    });
    known.collect()
}

impl Planner {
    /// The optional outcomes that some mean reads.
    pub(super) fn optional_outcomes(&self) -> Vec<FieldId> {
        let (tallies, exprs) = (self.tallies.iter(), &self.normal.exprs);
        let roots = tallies.flat_map(|tally| [tally.value, tally.condition]);
        let roots = Vec::from_iter(roots.chain(self.histograms.iter().map(|it| it.value)));
        let fields = exprs.reads(&roots).into_iter().map(|read| read.field);
        let schema = exprs.schema();
        Vec::from_iter(fields.filter(|&field| schema.is_added(field) && schema[field].optional))
    }

    /// For each mean that steps out of a state, its label and a count of the cases that end there.
    /// This adds the field that marks a case's last event.
    pub(super) fn endings(&mut self, spec: &Spec) -> Vec<(String, TallyId)> {
        let field = self.normal.exprs.add_field(Field {
            name: "the case ends".to_owned(),
            doc: None,
            column: "the end of a case".to_owned(),
            optional: false,
            ty: FieldType::Bool,
        });
        let measures = spec.measures.iter().flat_map(|item| item.entries.clone());
        let claims = spec.requirements.iter().flat_map(|item| &item.entries);
        let roots: Vec<TermId> = measures
            .chain(claims.flat_map(Claim::compared_terms))
            .collect();
        let means = spec.terms.means_in(&roots).into_iter();
        means
            .filter_map(|id| self.ending(spec.terms[id], field))
            .collect()
    }

    fn ending(&mut self, mean: Mean, field: FieldId) -> Option<(String, TallyId)> {
        let (written, offset) = (self.as_written(mean), mean.arity.checked_sub(2)?);
        let exprs = &mut self.normal.exprs;
        let mut before = exprs.conjuncts(written.condition);
        before.retain(|&part| exprs.offsets(part).is_some_and(|(_, last)| last <= offset));
        if before.is_empty() {
            return None;
        }
        before.push(exprs.add(Expr::Field(Read { field, offset })));
        let (label, condition) = (exprs.mean_text(written), exprs.add(Expr::And(before)));
        Some((label, self.counter(condition, mean.arity - 1)))
    }
}
