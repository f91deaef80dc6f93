//! The evaluator of expressions. A method that gives `None` has reported why, or met an unknown value.

mod arithmetic;
mod budget;
mod builtins;
mod calls;
mod coerce;
mod compare;
mod constants;
mod cuts;
mod decided;
mod empty_means;
mod folds;
mod guards;
mod logic;
mod lookback;
mod lookup;
mod means;
mod measured;
mod members;
mod mismatch;
mod products;
mod ranked;
mod reads;
mod reuse;
mod roots;
mod times;
mod unclamped;
mod unroll;
mod variants;
mod weights;
mod windows;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

pub use builtins::{BUILTINS, Builtin, builtin};
pub use calls::STATISTICS;
pub use unroll::UNROLLING;
pub use windows::MAX_ARITY;

use self::{budget::Budget, cuts::Cuts, measured::RangedTerms, reuse::Instance};
use super::dependencies::Dependencies;
use super::lints::Lints;
use super::names::Names;
use super::outcomes::Outcomes;
use super::outputs::Measure;
use super::resolution::{Referent, Resolution, provided_function};
use super::symbols::Observations;
use super::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::{Cases, Claim, Exprs, Item, Schema, Span, TermId, Terms};
use crate::syntax::{NodeId, NodeKind, Tree};
use crate::text::backticked;

pub struct Checker<'a> {
    pub names: &'a Names<'a>,
    resolution: &'a Resolution,
    pub dependencies: &'a Dependencies,
    pub diagnostics: &'a mut Diagnostics,
    /// Kept only for an editor.
    pub observations: Option<Observations<'a>>,
    /// An editor sets it once the text has changed, and evaluation then stops with an error.
    pub is_cancelled: Option<&'a AtomicBool>,
    pub lints: Lints,
    pub budget: Budget,
    pub exprs: Exprs,
    pub terms: RangedTerms,
    pub outcomes: Outcomes,
    /// For each definition, what it came to; `None` before its turn and after an error.
    pub known: Vec<Option<Known<'a>>>,
    pub is_field_used: Vec<bool>,
    /// Whether a field's type has been reported.
    pub is_field_broken: Vec<bool>,
    pub filter: Option<EventExpr>,
    /// The arity of the atom that is being defined, and where it is declared.
    pub atom: Option<(usize, Span)>,
    /// For each `P(x | c)` that is always 0, the text `P(c -> x)`.
    pub arrow_forms: HashMap<Span, String>,
    /// The first call of `recent` or `lately`, and which it is.
    pub first_lookback: Option<(&'static str, Span)>,
    /// The first guard that estimates decide.
    pub first_guard: Option<Span>,
    cuts: Cuts,
    /// The kind of follow-up that the `any`, `all`, `count` or `sum` being evaluated runs over.
    folded: Option<usize>,
    /// Where each unknown name has been reported.
    unknown_names: HashMap<String, Span>,
    instances: HashMap<Instance<'a>, TermId>,
    frame: Frame<'a>,
}

/// A definition that has been evaluated.
pub enum Known<'a> {
    Value(Operand<'a>),
    Function,
    /// Each variant's condition.
    Derived(Vec<EventExpr>),
    Measure(Rc<Measure>),
    Requirement(Item<Claim>),
}

/// The definition or call that is being evaluated.
struct Frame<'a> {
    tree: &'a Tree<'a>,
    /// Parameters and binders, innermost last.
    bindings: Vec<(&'a str, Operand<'a>)>,
    /// The outermost call that led here.
    call: Option<Span>,
    /// Inside the library, the spec's call of it.
    library_call: Option<Span>,
    /// Whether this is inside a mean, an `atom`, a `derive` or `where`.
    is_about_events: bool,
}

impl<'a> Checker<'a> {
    pub fn new(
        names: &'a Names<'a>,
        resolution: &'a Resolution,
        dependencies: &'a Dependencies,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            names,
            resolution,
            dependencies,
            diagnostics,
            observations: None,
            is_cancelled: None,
            lints: Lints::default(),
            budget: Budget::default(),
            exprs: Exprs::new(Schema::default()),
            terms: RangedTerms::default(),
            outcomes: Outcomes::default(),
            known: names.definitions.iter().map(|_| None).collect(),
            is_field_used: dependencies.is_field_used.clone(),
            is_field_broken: vec![false; names.fields.len()],
            filter: None,
            atom: None,
            arrow_forms: HashMap::new(),
            first_lookback: None,
            first_guard: None,
            cuts: Cuts::default(),
            folded: None,
            unknown_names: HashMap::new(),
            instances: HashMap::new(),
            frame: Frame {
                tree: names.tree,
                bindings: Vec::new(),
                call: None,
                library_call: None,
                is_about_events: false,
            },
        }
    }

    pub fn forget_definitions(&mut self) {
        self.known.fill_with(|| None);
    }

    /// Drops all that was built over an earlier schema.
    pub fn restart(&mut self, exprs: Exprs) {
        (self.exprs, self.terms, self.lints) = (exprs, RangedTerms::default(), Lints::default());
        self.instances.clear();
        self.observations = self.observations.take().map(|_| Observations::default());
        self.cuts = Cuts::default();
    }

    /// Reports the warnings, and returns the expression graphs and the cases.
    pub fn finish(mut self) -> (Exprs, Terms, Option<Cases>) {
        std::mem::take(&mut self.lints).report(self.diagnostics);
        self.report_unused();
        (
            self.exprs,
            self.terms.into_terms(),
            self.outcomes.into_cases(),
        )
    }

    pub fn evaluate(&mut self, id: NodeId) -> Operand<'a> {
        let (node, span) = (&self.frame.tree[id], self.span_of(id));
        let (value, size) =
            self.within_budget(node.is_level, &span, |checker| checker.value(id, &span));
        Operand {
            value: value.unwrap_or(Value::Unknown),
            span,
            size,
        }
    }

    /// Evaluates an expression that must be about events, so that a mean inside it is reported as
    /// the mistake.
    pub fn evaluate_for_events(&mut self, id: NodeId) -> Operand<'a> {
        let outer = std::mem::replace(&mut self.frame.is_about_events, true);
        let operand = self.evaluate(id);
        self.frame.is_about_events = outer;
        operand
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_outside = |call: &Span| {
            diagnostic
                .span()
                .is_some_and(|at| !call.contains(&at.start))
        };
        match self.frame.call.clone().filter(is_outside) {
            Some(call) => self
                .diagnostics
                .push(diagnostic.label(call, "in this call")),
            None => self.diagnostics.push(diagnostic),
        }
    }

    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.report(diagnostic);
        None
    }

    /// An operand for a message: a variant by its own name, anything else as it is written.
    pub fn shown(&self, operand: &Operand) -> String {
        match &operand.value {
            Value::Variant(variant) => backticked(variant.name),
            _ => backticked(self.source(&operand.span)),
        }
    }

    fn source(&self, span: &Span) -> &'a str {
        &self.names.tree.text[span.clone()]
    }

    /// Where to report a mistake in a node. In the library that is the argument, or else the call.
    fn span_of(&self, id: NodeId) -> Span {
        let node = &self.frame.tree[id];
        match (&self.frame.library_call, &node.kind) {
            (None, _) => node.span.clone(),
            (Some(call), NodeKind::Name(name)) => self
                .bound(name)
                .map_or(call, |operand| &operand.span)
                .clone(),
            (Some(call), _) => call.clone(),
        }
    }

    /// The library's expressions name nothing but their own parameters, binders and functions.
    fn referent(&self, id: NodeId) -> Referent {
        let node = &self.frame.tree[id];
        match (&self.frame.library_call, &node.kind) {
            (None, _) => self.resolution[id],
            (Some(_), NodeKind::Call(name, _)) => provided_function(&name.text, true),
            (Some(_), _) => Referent::Bound(node.span.start),
        }
    }

    fn evaluate_all(&mut self, ids: impl IntoIterator<Item = NodeId>) -> Vec<Operand<'a>> {
        ids.into_iter().map(|id| self.evaluate(id)).collect()
    }

    fn value(&mut self, id: NodeId, span: &Span) -> Option<Value<'a>> {
        let kind = &self.frame.tree[id].kind;
        match kind {
            NodeKind::Invalid => None,
            NodeKind::Truth(value) => Some(Value::Truth(*value)),
            NodeKind::Number(number) => Some(Value::Number(number.clone())),
            NodeKind::Name(name) => self.name(name, self.referent(id), span),
            NodeKind::Member(owner, field) => self.member(*owner, field, span),
            NodeKind::Text(text) => self.time_literal(text, span),
            NodeKind::Call(name, arguments) => self.call(name, self.referent(id), arguments, span),
            NodeKind::Unrolled(call) => self.once(id, |checker| checker.unrolled(call, span)),
            NodeKind::Entry(name, indices) => self.indexed(name, self.referent(id), indices, span),
            NodeKind::Compare(left, comparison, right) => {
                self.compare(*left, *comparison, *right, span)
            }
            NodeKind::In(element, collection) => self.membership(*element, *collection, span),
            _ => {
                let operands = self.evaluate_all(kind.children());
                self.operation(kind, operands, span)
            }
        }
    }

    fn operation(
        &mut self,
        kind: &NodeKind,
        mut operands: Vec<Operand<'a>>,
        span: &Span,
    ) -> Option<Value<'a>> {
        match kind {
            NodeKind::Set(_) => self
                .collection(operands)
                .map(|members| Value::Set(members.into())),
            NodeKind::Range(..) => self
                .collection(operands)?
                .try_into()
                .ok()
                .map(|ends| Value::Range(Rc::new(ends))),
            NodeKind::Given(..) => {
                self.fail(misplaced("|", span).help("for a choice between conditions, write `or`"))
            }
            NodeKind::Next(..) => {
                self.fail(misplaced("->", span).help("for a sequence of events, write `then`"))
            }
            NodeKind::Weighted(..) => self.fail(
                misplaced("by", span).help("a weight comes last in a mean, as in `E(x | c by w)`"),
            ),
            NodeKind::Or(_) => self.or(&operands),
            NodeKind::Then(_) => self.then(&operands, span),
            NodeKind::And(_) => self.and(&operands, span),
            NodeKind::Not(_) => self.not(&operands, span),
            NodeKind::Sum(steps) => {
                self.sum(&operands, |position| steps[position].is_inverse, span)
            }
            NodeKind::Product(steps) => self.product(&operands, steps, span),
            NodeKind::Negate(_) => self.sum(&operands, |_| true, span),
            NodeKind::Power(..) => self.power(&operands[0], &operands[1], span),
            NodeKind::Amount(_, unit) => self.lookback(&operands[0], *unit, span),
            NodeKind::At(..) => self.at(&operands[0], &operands[1], span),
            _ => operands.pop().map(|inner| inner.value),
        }
    }

    /// The members of a set or the ends of a range, which are single values.
    fn collection(&mut self, members: Vec<Operand<'a>>) -> Option<Vec<Operand<'a>>> {
        match members.iter().find(|member| {
            matches!(
                member.value,
                Value::Unknown | Value::Set(_) | Value::Range(_)
            )
        }) {
            Some(member) => self.mismatch(member, "a single value"),
            None => Some(members),
        }
    }
}

fn misplaced(sign: &str, span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::MisplacedCondition,
        format!("`{sign}` stands only directly inside `P` or `E`"),
    )
    .label(span.clone(), "")
}
