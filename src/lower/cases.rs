//! The rules of the stage of cases, and the program for closed ones.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::{Program, RegisterId};
use crate::cases::{Column, Fold, KindRules, Outcome, RowStep, Rules};
use crate::plan::Plan;
use crate::spec::{
    self, Body, Cases, Expr, ExprId, Exprs, Field, FieldId, FieldType, Fingerprint, FollowUp,
    OutcomeSource, Range, Schema, to_f64,
};

/// What stands in front of a program that has keys.
#[derive(Debug)]
pub struct CaseStage {
    /// As the spec has it, with the name and the schema of each kind of follow-up.
    pub declared: Cases,
    /// The unnamed event, as logs hold it.
    pub opening: Schema,
    pub rules: Rules,
    /// With follow-ups: the items that read them, over closed cases. The outer program has the
    /// others. With sequences there is none, and the outer program counts the rows of closed cases.
    pub closed: Option<Arc<Program>>,
    /// With sequences: the label of each mean that steps out of a state, and the register that
    /// counts the cases which ended there.
    pub endings: Vec<(String, RegisterId)>,
}

impl Program {
    /// The unnamed event, as logs hold it.
    pub fn event_schema(&self) -> &Schema {
        (self.cases.as_ref()).map_or(&self.schema, |cases| &cases.opening)
    }

    /// The fields of the unnamed events, and of each follow-up.
    pub fn event_schemas(&self) -> Vec<&Schema> {
        let kinds = self.follow_ups().iter().map(|kind| &kind.schema);
        [self.event_schema()].into_iter().chain(kinds).collect()
    }

    pub fn follow_ups(&self) -> &[FollowUp] {
        (self.cases.as_ref()).map_or(&[], |cases| cases.declared.follow_ups())
    }

    /// The program for closed cases, if there are follow-ups.
    pub fn closed(&self) -> Option<&Arc<Program>> {
        self.cases.as_ref()?.closed.as_ref()
    }

    /// This program, and then that for closed cases if there is one.
    pub fn streams(&self) -> impl Iterator<Item = &Program> {
        std::iter::once(self).chain(self.closed().map(Arc::as_ref))
    }
}

pub(super) fn stage(plan: &Plan) -> Option<CaseStage> {
    let declared = plan.cases.clone()?;
    let opening = plan.schema.without_added();
    let closed = plan.closed.as_deref().map(|it| Arc::new(super::lower(it)));
    let rules = match (&declared, &closed) {
        (Cases::FollowUps(kinds), Some(closed)) => follow_up_rules(&opening, kinds, closed),
        (Cases::Sequences { key, within }, _) => {
            let all = (0..opening.fields.len()).map(FieldId);
            rules(
                &opening,
                &[*key],
                all,
                plan.schema.fields.len(),
                *within,
                Vec::new(),
            )
        }
        (Cases::FollowUps(_), None) => unreachable!("follow-ups have a plan of their own"),
    };
    let ending = |(label, tally): &(String, _)| (label.clone(), RegisterId::from(*tally));
    Some(CaseStage {
        declared,
        opening,
        rules,
        closed,
        endings: plan.endings.iter().map(ending).collect(),
    })
}

/// A case holds only what the program for closed ones reads.
fn follow_up_rules(opening: &Schema, kinds: &[FollowUp], closed: &Program) -> Rules {
    let roots = super::registers::expressions(&closed.registers, &closed.histograms);
    let read = BTreeSet::from_iter(closed.exprs.reads(&roots).iter().map(|read| read.field));
    let mut keys = Vec::from_iter(kinds.iter().map(|kind| kind.opening_key));
    keys.sort_by_key(|&key| (opening[key].fingerprint(), key));
    keys.dedup();
    let kinds = kinds.iter().map(|kind| {
        let mut steps = Steps::new(kind, &closed.exprs);
        let outcomes = kind.outcomes.iter().filter(|it| read.contains(&it.field));
        KindRules {
            outcomes: outcomes.map(|outcome| steps.outcome(outcome)).collect(),
            name: kind.fingerprint(opening).0,
            key: kind.key.0,
            time: kind.schema.clock().map(|(id, _)| id.0),
            opening_key: keys
                .iter()
                .take_while(|&&key| key != kind.opening_key)
                .count(),
            within: kind.within,
            known: kind.known.0,
            steps: steps.steps,
        }
    });
    let held = (read.iter().copied()).filter(|&id| !closed.schema.is_added(id));
    rules(
        opening,
        &keys,
        held,
        closed.schema.fields.len(),
        None,
        kinds.collect(),
    )
}

fn rules(
    opening: &Schema,
    keys: &[FieldId],
    held: impl Iterator<Item = FieldId>,
    width: usize,
    within: Option<i64>,
    kinds: Vec<KindRules>,
) -> Rules {
    let time = opening.clock().map(|(id, _)| id);
    let fields = keys
        .iter()
        .chain(&time)
        .map(|&id| opening[id].fingerprint());
    let name = Fingerprint::of("cases")
        .set(fields)
        .word(within.unwrap_or(0) as u64)
        .set(kinds.iter().map(|kind| Fingerprint(kind.name)));
    let held = held.filter(|&id| opening[id].ty != FieldType::Key && Some(id) != time);
    Rules {
        name: name.0,
        keys: keys.iter().map(|key| key.0).collect(),
        time: time.map(|id| id.0),
        columns: Vec::from_iter(held.map(|id| column(id, &opening[id], opening[id].ty.range()))),
        width,
        within,
        kinds,
    }
}

fn column(id: FieldId, field: &Field, range: Range) -> Column {
    let variants = (0..field.variants().len()).map(|at| field.variant_fingerprint(at).0);
    Column {
        field: id.0,
        name: field.fingerprint().0,
        variants: variants.collect(),
        low: range.low,
        high: range.high,
        is_whole: range.whole,
    }
}

/// The steps of one kind, in the making.
struct Steps<'a> {
    exprs: &'a Exprs,
    /// The follow-up's own field that each field of a body stands for.
    own_fields: HashMap<FieldId, usize>,
    steps: Vec<RowStep>,
    done: HashMap<ExprId, usize>,
}

impl<'a> Steps<'a> {
    fn new(kind: &FollowUp, exprs: &'a Exprs) -> Self {
        let own_fields = kind.outcomes.iter().filter_map(|it| match it.source {
            OutcomeSource::Latest(own) => Some((it.field, own.0)),
            _ => None,
        });
        Self {
            exprs,
            own_fields: own_fields.collect(),
            steps: Vec::new(),
            done: HashMap::new(),
        }
    }

    fn outcome(&mut self, outcome: &spec::Outcome) -> Outcome {
        let (field, truth) = (
            &self.exprs.schema()[outcome.field],
            Range::new(0.0, 1.0, true),
        );
        let (step, range, fold) = match outcome.source {
            OutcomeSource::Latest(own) => {
                let step = self.push(RowStep::Field(own.0, f64::NAN));
                (step, field.ty.range(), Fold::Latest)
            }
            OutcomeSource::Any(body) => (self.body(body, false), truth, Fold::Any),
            OutcomeSource::All(body) => (self.body(body, true), truth, Fold::None),
            OutcomeSource::Count(body) => (self.body(body, false), truth, Fold::Count),
            OutcomeSource::Sum(body) => {
                let (each, Range { low, high, .. }) =
                    (self.exprs.range(body.value), field.ty.range());
                let unit = sum_unit(each);
                (self.body(body, false), each, Fold::Sum { unit, low, high })
            }
        };
        Outcome {
            column: column(outcome.field, field, range),
            step,
            fold,
        }
    }

    fn body(&mut self, body: Body, is_negated: bool) -> usize {
        for id in self.exprs.reachable(&[body.value, body.present]) {
            if !self.done.contains_key(&id) {
                let step = self.translate(id);
                self.done.insert(id, step);
            }
        }
        let value = self.done[&body.value];
        let value = if is_negated { self.not(value) } else { value };
        if body.present == Exprs::TRUE {
            return value;
        }
        let missing = self.push(RowStep::Constant(f64::NAN));
        self.push(RowStep::If(self.done[&body.present], value, missing))
    }

    fn translate(&mut self, id: ExprId) -> usize {
        let expr = &self.exprs[id];
        let of = Vec::from_iter(expr.operands().iter().map(|operand| self.done[operand]));
        let field = |field: FieldId| {
            RowStep::Field(
                self.own_fields[&field],
                self.exprs.schema()[field].ty.range().low,
            )
        };
        let step = match expr {
            Expr::Cut(..) => unreachable!("`check` replaces every cut"),
            Expr::Truth(value) => RowStep::Constant(f64::from(*value)),
            Expr::Number(number) => RowStep::Constant(to_f64(number)),
            Expr::Field(read) => field(read.field),
            Expr::Missing(read) => RowStep::Missing(self.own_fields[&read.field]),
            Expr::Is(read, variants) => RowStep::Is(self.push(field(read.field)), variants.clone()),
            Expr::Indicator(_) => return of[0],
            Expr::Not(_) => return self.not(of[0]),
            Expr::And(_) | Expr::Min(_) => return self.folded(&of, RowStep::Min),
            Expr::Or(_) | Expr::Max(_) => return self.folded(&of, RowStep::Max),
            Expr::Sum(_) => return self.folded(&of, RowStep::Add),
            Expr::Compare(_, comparison, _) => RowStep::Compare(
                of[0],
                of[1],
                [-1, 0, 1].map(|sign| comparison.holds(sign, 0)),
            ),
            Expr::If(..) => RowStep::If(of[0], of[1], of[2]),
            Expr::Negate(_) => RowStep::Negate(of[0]),
            Expr::Multiply(..) => RowStep::Multiply(of[0], of[1]),
            Expr::Divide(..) => RowStep::Divide(of[0], of[1]),
            Expr::Abs(_) => RowStep::Abs(of[0]),
        };
        self.push(step)
    }

    fn not(&mut self, step: usize) -> usize {
        let zero = self.push(RowStep::Constant(0.0));
        self.push(RowStep::Compare(step, zero, [false, true, false]))
    }

    fn folded(&mut self, operands: &[usize], step: fn(usize, usize) -> RowStep) -> usize {
        let rest = operands[1..].iter();
        rest.fold(operands[0], |so_far, &next| self.push(step(so_far, next)))
    }

    fn push(&mut self, step: RowStep) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }
}

/// A power of two so small that 128 bits just hold the sum of 2³² values. Every value that is at
/// least 2⁻⁴² of the largest is a whole number of these units.
fn sum_unit(each: Range) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let power_of_two = f64::from_bits(each.abs().high.to_bits() & EXPONENT_BITS);
    (power_of_two / (1_u128 << 94) as f64).max(f64::MIN_POSITIVE)
}
