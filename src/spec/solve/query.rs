//! Evaluates expressions over a set of windows, and picks where to split that set.

use std::collections::{BTreeMap, HashMap};

use super::MIN_CASES;
use crate::spec::{Expr, ExprId, Exprs, FieldType, Range, Read};

/// A whole number with no threshold inside its range is split only if the range is this short.
const MAX_LISTED: f64 = 128.0;

/// A set of windows: a range for each unknown that has been narrowed.
#[derive(Clone, Default)]
pub struct Case(BTreeMap<Unknown, Range>);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Unknown {
    Value(Read),
    IsMissing(Read),
}

enum Node<'a> {
    Constant(Range),
    /// What reads the window.
    Leaf(&'a Expr),
    Operation(Expr),
}

/// Conditions that must all hold, and values of interest where they do.
pub struct Query<'a> {
    exprs: &'a Exprs,
    /// Operands first. Here and in the two lists below, an id is a position in this list.
    nodes: Vec<Node<'a>>,
    conditions: Vec<ExprId>,
    values: Vec<ExprId>,
    /// The constants that each field is compared with.
    thresholds: HashMap<Unknown, Vec<f64>>,
}

impl<'a> Query<'a> {
    pub fn new(exprs: &'a Exprs, conditions: &[ExprId], values: &[ExprId]) -> Self {
        let nodes = exprs.reachable(&[conditions, values].concat());
        let mut thresholds: HashMap<_, Vec<_>> = HashMap::new();
        for &id in &nodes {
            if let Expr::Compare(a, _, b) = exprs[id]
                && let (Expr::Field(read), Expr::Number(_)) = (&exprs[a], &exprs[b])
            {
                thresholds
                    .entry(Unknown::Value(*read))
                    .or_default()
                    .push(exprs.range(b).low);
            }
        }
        thresholds
            .values_mut()
            .for_each(|list| list.sort_by(f64::total_cmp));
        let local = |id: ExprId| ExprId(nodes.partition_point(|&other| other < id) as u32);
        let node = |&id: &ExprId| match &exprs[id] {
            Expr::Truth(_) | Expr::Number(_) | Expr::Cut(..) => Node::Constant(exprs.range(id)),
            leaf if leaf.read().is_some() => Node::Leaf(leaf),
            operation => Node::Operation(operation.map_operands(local)),
        };
        Self {
            exprs,
            nodes: nodes.iter().map(node).collect(),
            conditions: conditions.iter().copied().map(local).collect(),
            values: values.iter().copied().map(local).collect(),
            thresholds,
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len().max(1)
    }

    /// Visits cases that cover the windows which meet the conditions, each with the values' ranges.
    /// Returns whether all were visited: the budget can run out, and `visit` stops by returning `false`.
    pub fn explore(&self, budget: usize, mut visit: impl FnMut(&Case, &[Range]) -> bool) -> bool {
        let mut pending = vec![Case::default()];
        for _ in 0..(budget / self.size()).max(MIN_CASES) {
            let Some(case) = pending.pop() else { break };
            let ranges = self.evaluate(&case);
            if !self.may_hold(&ranges) {
                continue;
            }
            if let Some(halves) = self.split(&case, &ranges) {
                pending.extend(halves);
                continue;
            }
            let values: Vec<_> = self.values.iter().map(|id| ranges[id.index()]).collect();
            if !visit(&case, &values) {
                return false;
            }
        }
        pending.is_empty()
    }

    /// Each node's range over a case.
    pub fn evaluate(&self, case: &Case) -> Vec<Range> {
        let mut ranges: Vec<Range> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let expr = match node {
                Node::Constant(range) => {
                    ranges.push(*range);
                    continue;
                }
                Node::Leaf(leaf) => *leaf,
                Node::Operation(operation) => operation,
            };
            let of = |operand: ExprId| ranges[operand.index()];
            let range = match expr {
                Expr::Field(read) => self.domain(case, Unknown::Value(*read)),
                Expr::Missing(read) => self.domain(case, Unknown::IsMissing(*read)),
                Expr::Is(read, variants) => {
                    membership(self.domain(case, Unknown::Value(*read)), variants)
                }
                Expr::Not(x) => Range::point(1.0).plus(of(*x).negated()),
                Expr::And(xs) => xs
                    .iter()
                    .map(|&x| of(x))
                    .fold(Range::point(1.0), Range::min),
                Expr::Or(xs) => xs
                    .iter()
                    .map(|&x| of(x))
                    .fold(Range::point(0.0), Range::max),
                Expr::Compare(a, comparison, b) => truth(of(*a).decide(*comparison, of(*b))),
                number => self.exprs.number_range(number, of),
            };
            ranges.push(range);
        }
        ranges
    }

    pub fn may_hold(&self, ranges: &[Range]) -> bool {
        self.conditions
            .iter()
            .all(|id| ranges[id.index()].high > 0.0)
    }

    /// Two cases that make up this one, told apart by something that is still open and matters.
    pub fn split(&self, case: &Case, ranges: &[Range]) -> Option<[Case; 2]> {
        let range = |id: ExprId| ranges[id.index()];
        let mut seen = vec![false; self.nodes.len()];
        let mut pending = [&self.values[..], &self.conditions].concat();
        while let Some(id) = pending.pop() {
            if range(id).low == range(id).high || std::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            let unknown = match self.nodes[id.index()] {
                Node::Leaf(&(Expr::Field(read) | Expr::Is(read, _))) => Unknown::Value(read),
                Node::Leaf(&Expr::Missing(read)) => Unknown::IsMissing(read),
                Node::Leaf(_) | Node::Constant(_) => continue,
                Node::Operation(Expr::If(condition, a, b)) => {
                    pending.extend((range(condition).high == 1.0).then_some(a));
                    pending.extend((range(condition).low == 0.0).then_some(b));
                    pending.push(condition);
                    continue;
                }
                Node::Operation(ref other) => {
                    pending.extend(other.operands());
                    continue;
                }
            };
            if let Some(halves) = self.halves(unknown, self.domain(case, unknown)) {
                return Some(halves.map(|half| {
                    let mut narrowed = case.clone();
                    narrowed.0.insert(unknown, half);
                    narrowed
                }));
            }
        }
        None
    }

    /// The one value of a field over a case, where the inner `None` is a missing one.
    pub fn fixed(&self, case: &Case, read: Read) -> Option<Option<f64>> {
        let (missing, value) = (
            self.domain(case, Unknown::IsMissing(read)),
            self.domain(case, Unknown::Value(read)),
        );
        if missing.low == 1.0 {
            return Some(None);
        }
        (missing.high == 0.0 && value.low == value.high).then_some(Some(value.low))
    }

    fn domain(&self, case: &Case, unknown: Unknown) -> Range {
        let schema = self.exprs.schema();
        case.0
            .get(&unknown)
            .copied()
            .unwrap_or_else(|| match unknown {
                Unknown::Value(read) => schema[read.field].ty.range(),
                Unknown::IsMissing(read) => truth((!schema[read.field].optional).then_some(false)),
            })
    }

    fn halves(&self, unknown: Unknown, range: Range) -> Option<[Range; 2]> {
        let Range { low, high, whole } = range;
        let all = self.thresholds.get(&unknown).map_or(&[][..], Vec::as_slice);
        let inside = &all[all.partition_point(|&x| x < low)..all.partition_point(|&x| x <= high)];
        let has_variants = matches!(unknown, Unknown::Value(read)
            if matches!(self.exprs.schema()[read.field].ty, FieldType::Variants(_)));
        let last_of_lower = match inside.get(inside.len() / 2) {
            Some(&threshold) if threshold < high => threshold,
            Some(_) => high.next_down(),
            None if has_variants || (whole && high - low <= MAX_LISTED) => {
                (low + ((high - low) / 2.0).floor()).floor()
            }
            None => return None,
        };
        let (end, start) = match whole {
            true => (last_of_lower.floor(), last_of_lower.floor() + 1.0),
            false => (last_of_lower, last_of_lower.next_up()),
        };
        Some([Range::new(low, end, whole), Range::new(start, high, whole)])
    }
}

fn truth(value: Option<bool>) -> Range {
    value.map_or(Range::new(0.0, 1.0, true), |value| {
        Range::point(f64::from(u8::from(value)))
    })
}

fn membership(positions: Range, variants: &[usize]) -> Range {
    let (low, high) = (positions.low as usize, positions.high as usize);
    let members = variants.partition_point(|&v| v <= high) - variants.partition_point(|&v| v < low);
    truth((members == 0 || members > high - low).then_some(members > 0))
}
