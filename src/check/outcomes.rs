//! The fields that follow-ups add to a closed case.

use std::collections::HashMap;

use super::cases::Grouping;
use super::eval::Checker;
use crate::spec::{
    Cases, Expr, ExprId, Exprs, Field, FieldId, FieldType, Fingerprint, FollowUp, MAX_FOLLOW_UPS,
    Outcome, OutcomeSource, Range, Read, Schema,
};

/// The spec's cases, with the outcomes that its expressions have asked for so far.
#[derive(Default)]
pub struct Outcomes {
    sequences: Option<Cases>,
    /// One for each named event. After an error, its keys mean nothing.
    kinds: Vec<FollowUp>,
    folds: HashMap<(usize, OutcomeSource), FieldId>,
}

impl Outcomes {
    pub fn into_cases(self) -> Option<Cases> {
        match self.kinds.is_empty() {
            true => self.sequences,
            false => Some(Cases::FollowUps(self.kinds)),
        }
    }
}

impl Checker<'_> {
    /// Starts the expressions afresh. Both lists have the unnamed event, and then each follow-up.
    pub(super) fn start_over(&mut self, schemas: &[Schema], groupings: &[Option<Grouping>]) {
        let (opening, names) = (&schemas[0], &self.names.follow_ups);
        let latest_fields = names
            .iter()
            .flat_map(|kind| kind.positions.iter().flatten());
        let first_known = opening.fields.len() + latest_fields.count();
        let (mut fields, mut known_fields, mut kinds) =
            (opening.fields.clone(), Vec::new(), Vec::new());
        for (names, (schema, grouping)) in names.iter().zip(schemas.iter().zip(groupings).skip(1)) {
            let Grouping {
                key,
                opening_key,
                within,
            } = grouping.unwrap_or_default();
            let mut kind = FollowUp {
                name: names.name.text.clone(),
                doc: self.names.tree.doc(&names.item.span),
                schema: schema.clone(),
                key: FieldId(key),
                opening_key: FieldId(opening_key),
                within,
                known: FieldId(first_known + kinds.len()),
                outcomes: Vec::new(),
            };
            let identity = hex(match grouping {
                Some(_) => kind.fingerprint(opening),
                None => Fingerprint::of(&kind.name),
            });
            for (own, (field, position)) in schema.fields.iter().zip(&names.positions).enumerate() {
                let Some(position) = *position else { continue };
                fields.push(Field {
                    name: self.names.fields[position].written.clone(),
                    column: format!("{identity} latest {}", hex(field.fingerprint())),
                    optional: true,
                    ..field.clone()
                });
                kind.outcomes.push(Outcome {
                    field: FieldId(position),
                    source: OutcomeSource::Latest(FieldId(own)),
                });
            }
            known_fields.push(Field {
                name: kind.name.clone(),
                doc: None,
                column: identity,
                optional: true,
                ty: FieldType::Bool,
            });
            kinds.push(kind);
        }
        fields.extend(known_fields);
        self.restart(Exprs::new(Schema {
            added: fields.len() - opening.fields.len(),
            fields,
            derived: opening.derived.clone(),
        }));
        self.outcomes = Outcomes {
            sequences: groupings[0].map(|Grouping { key, within, .. }| Cases::Sequences {
                key: FieldId(key),
                within,
            }),
            kinds,
            folds: HashMap::new(),
        };
    }

    /// The condition that no follow-up of this kind was skipped in a case.
    pub fn is_known(&mut self, kind: usize, offset: usize) -> ExprId {
        let field = self.outcomes.kinds[kind].known;
        let missing = self.exprs.add(Expr::Missing(Read { field, offset }));
        self.exprs.add(Expr::Not(missing))
    }

    /// The field that holds a fold. If it is new, it gets this name.
    pub fn outcome_field(&mut self, kind: usize, source: OutcomeSource, name: String) -> FieldId {
        let (word, body, ty) = match source {
            OutcomeSource::Latest(_) => {
                unreachable!("each field has its latest value from the start")
            }
            OutcomeSource::Any(body) => ("any", body, FieldType::Bool),
            OutcomeSource::All(body) => ("all", body, FieldType::Bool),
            OutcomeSource::Count(body) => ("count", body, total(Range::point(1.0))),
            OutcomeSource::Sum(body) => ("sum", body, total(self.exprs.range(body.value))),
        };
        *self
            .outcomes
            .folds
            .entry((kind, source))
            .or_insert_with(|| {
                let kind = &mut self.outcomes.kinds[kind];
                let [value, present] =
                    [body.value, body.present].map(|id| hex(self.exprs.fingerprint(id)));
                let identity = &self.exprs.schema()[kind.known].column;
                let field = self.exprs.add_field(Field {
                    name,
                    doc: None,
                    column: format!("{identity} {word} {value} {present}"),
                    optional: body.present != Exprs::TRUE,
                    ty,
                });
                kind.outcomes.push(Outcome { field, source });
                field
            })
    }

    /// Whether a field is a count or a sum of follow-ups.
    pub fn is_total(&self, field: FieldId) -> bool {
        let is_fold = (self.outcomes.kinds.last()).is_some_and(|last| field > last.known);
        is_fold && self.exprs.schema()[field].ty != FieldType::Bool
    }
}

/// The type of a sum over the follow-ups of one case.
fn total(each: Range) -> FieldType {
    let Range { low, high, whole } = each.times(Range::new(0.0, MAX_FOLLOW_UPS as f64, true));
    match whole {
        true => FieldType::Int {
            low: low as i64,
            high: high as i64,
        },
        false => FieldType::Real { low, high },
    }
}

fn hex(fingerprint: Fingerprint) -> String {
    format!("{:032x}", fingerprint.0)
}
