//! Event expressions as signals: values that are computed once, when their last event arrives.
//!
//! `A@2 then B` and `A@5 then B` are one signal, read at two ages. That is what lets a long window
//! be kept up to date instead of being scanned again.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::spec::{Comparison, Expr, ExprId, Exprs, FieldId, MAX_WHOLE, Range, Type, to_f64};

/// Each signal once, after its operands.
#[derive(Debug, Default)]
pub struct Signals {
    signals: Vec<Signal>,
    ids: HashMap<(Op, Vec<Tap>, ValueKind), usize>,
    /// Each expression's signal, and the last offset that it reads.
    of_expr: HashMap<ExprId, (usize, Option<usize>)>,
}

/// The value that a signal had `age` events ago. A constant's age is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tap {
    pub signal: usize,
    pub age: usize,
}

#[derive(Clone, Debug)]
pub struct Signal {
    pub op: Op,
    pub operands: Vec<Tap>,
    pub kind: ValueKind,
    pub range: Range,
    /// The age of the oldest event that it reads.
    pub span: usize,
    /// An expression that it stands for, to name it in comments.
    pub origin: Option<ExprId>,
}

/// As in [`Expr`], but a truth value serves as 0 or 1 wherever a number is needed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Its value is the one point of its range, whose bits these are.
    Constant(u64),
    Field(FieldId),
    Missing(FieldId),
    /// Whether the operand, a field, holds one of these variants.
    Is(Vec<usize>),
    Not,
    And,
    Or,
    Compare(Comparison),
    If,
    Sum,
    Negate,
    Multiply,
    Divide,
    Abs,
    Min,
    Max,
}

/// What a signal's values are. A later kind of number holds every value of an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ValueKind {
    Truth,
    Whole,
    Real,
    Variant(FieldId),
}

impl Signals {
    pub fn new(exprs: &Exprs, roots: &[ExprId]) -> Self {
        let mut signals = Self::default();
        for id in exprs.reachable(roots) {
            let latest = exprs.offsets(id).map(|(_, last)| last);
            let signal = signals.translate(exprs, id, latest.unwrap_or(0));
            signals.of_expr.insert(id, (signal, latest));
        }
        signals
    }

    /// An expression of the window of `arity` events that has just been completed.
    pub fn tap(&self, id: ExprId, arity: usize) -> Tap {
        let (signal, latest) = self.of_expr[&id];
        Tap {
            signal,
            age: latest.map_or(0, |latest| arity - 1 - latest),
        }
    }

    /// The operands that the tap's value was computed from.
    pub fn operands(&self, tap: Tap) -> impl Iterator<Item = Tap> {
        self[tap]
            .operands
            .iter()
            .map(move |&operand| match self.constant(operand) {
                Some(_) => operand,
                None => operand.older(tap.age),
            })
    }

    pub fn constant(&self, tap: Tap) -> Option<f64> {
        matches!(self[tap].op, Op::Constant(_)).then_some(self[tap].range.low)
    }

    /// The truth value that `op` gives for these operands, if the spec has it.
    pub fn find_truth(&self, op: Op, mut operands: Vec<Tap>) -> Option<Tap> {
        let age = operands.iter().map(|operand| operand.age).min()?;
        operands.iter_mut().for_each(|operand| operand.age -= age);
        let signal = *self.ids.get(&self.key(op, operands, ValueKind::Truth))?;
        Some(Tap { signal, age })
    }

    pub fn count(&self) -> usize {
        self.signals.len()
    }

    fn translate(&mut self, exprs: &Exprs, id: ExprId, latest: usize) -> usize {
        let operands = exprs[id].operands().into_iter();
        let mut operands: Vec<_> = operands
            .map(|operand| self.tap(operand, latest + 1))
            .collect();
        let op = match &exprs[id] {
            Expr::Indicator(_) => return operands[0].signal,
            Expr::Cut(..) => unreachable!("`check` replaces every cut"),
            Expr::Truth(value) => Op::Constant(f64::from(*value).to_bits()),
            Expr::Number(number) => Op::Constant(to_f64(number).to_bits()),
            Expr::Field(read) => Op::Field(read.field),
            Expr::Missing(read) => Op::Missing(read.field),
            Expr::Is(read, variants) => {
                let (kind, range) = (
                    ValueKind::Variant(read.field),
                    exprs.schema()[read.field].ty.range(),
                );
                operands.push(Tap::now(self.add(
                    Op::Field(read.field),
                    Vec::new(),
                    kind,
                    range,
                )));
                Op::Is(variants.clone())
            }
            Expr::Not(_) => Op::Not,
            Expr::And(_) => Op::And,
            Expr::Or(_) => Op::Or,
            Expr::Compare(_, comparison, _) => Op::Compare(*comparison),
            Expr::If(..) => Op::If,
            Expr::Sum(_) => Op::Sum,
            Expr::Negate(_) => Op::Negate,
            Expr::Multiply(..) => Op::Multiply,
            Expr::Divide(..) => Op::Divide,
            Expr::Abs(_) => Op::Abs,
            Expr::Min(_) => Op::Min,
            Expr::Max(_) => Op::Max,
        };
        let kind = match exprs.ty(id) {
            Type::Truth => ValueKind::Truth,
            Type::Variant(field) => ValueKind::Variant(field),
            Type::Number(range) if range.whole && self.is_exact(&op, &operands) => ValueKind::Whole,
            Type::Number(_) => ValueKind::Real,
        };
        let signal = self.add(op, operands, kind, exprs.range(id));
        let origin = &mut self.signals[signal].origin;
        if origin.is_none_or(|known| exprs.offsets(id) < exprs.offsets(known)) {
            *origin = Some(id);
        }
        signal
    }

    /// Whether whole operands give the same result in any order, in `i64` and in `f64`.
    fn is_exact(&self, op: &Op, operands: &[Tap]) -> bool {
        let sizes = operands
            .iter()
            .map(|&operand| self[operand].range.abs().high);
        let most = if *op == Op::Sum { MAX_WHOLE } else { 1 << 61 };
        sizes.sum::<f64>() <= most as f64
    }

    fn add(&mut self, op: Op, operands: Vec<Tap>, kind: ValueKind, range: Range) -> usize {
        let span = operands
            .iter()
            .map(|&operand| operand.age + self[operand].span)
            .max()
            .unwrap_or(0);
        let key = self.key(op, operands, kind);
        *self.ids.entry(key).or_insert_with_key(|(op, operands, _)| {
            self.signals.push(Signal {
                op: op.clone(),
                operands: operands.clone(),
                kind,
                range,
                span,
                origin: None,
            });
            self.signals.len() - 1
        })
    }

    /// Puts operands oldest first and constants last, except in a sum of reals, whose rounding depends on the order.
    fn key(
        &self,
        mut op: Op,
        mut operands: Vec<Tap>,
        kind: ValueKind,
    ) -> (Op, Vec<Tap>, ValueKind) {
        let rank = |&tap: &Tap| (self.constant(tap).is_some(), Reverse(tap.age), tap.signal);
        match op {
            Op::Compare(comparison) if !operands.is_sorted_by_key(rank) => {
                operands.reverse();
                op = Op::Compare(comparison.mirrored());
            }
            Op::Sum if kind == ValueKind::Real => {}
            Op::And | Op::Or | Op::Sum | Op::Multiply | Op::Min | Op::Max => {
                operands.sort_by_key(rank)
            }
            _ => {}
        }
        (op, operands, kind)
    }
}

impl Signal {
    /// What its history holds before any event. It is in range, so that nothing computed from it overflows.
    pub fn filler(&self) -> f64 {
        0.0_f64.clamp(self.range.low, self.range.high)
    }
}

impl Tap {
    pub fn now(signal: usize) -> Self {
        Self { signal, age: 0 }
    }

    pub fn older(self, by: usize) -> Self {
        Self {
            age: self.age + by,
            ..self
        }
    }
}

impl std::ops::Index<Tap> for Signals {
    type Output = Signal;

    fn index(&self, tap: Tap) -> &Signal {
        &self.signals[tap.signal]
    }
}
