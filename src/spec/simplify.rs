//! The canonical form of an event expression.
//!
//! Saved states name their sums by fingerprints of this form, so a change here needs a migration.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, Zero};

use super::{Comparison, Expr, ExprId, Exprs, FieldType, Number, Read, Type, whole};

/// `and` and `or` absorb nested operands of their own kind up to this many, which keeps long chains linear.
const MAX_FLATTENED: usize = 64;

/// A node in canonical form.
pub(super) enum Simplified {
    Known(ExprId),
    New(Expr),
}

use Simplified::{Known, New};

impl Exprs {
    pub(super) fn simplify(&mut self, expr: Expr) -> Simplified {
        if let Some(number) = self.fold_constants(&expr) {
            return New(Expr::Number(number));
        }
        match expr {
            Expr::Missing(read) if !self.schema()[read.field].optional => Known(Self::FALSE),
            Expr::Is(read, variants) => self.membership(read, variants),
            Expr::Not(x) => self.negation(x),
            Expr::And(xs) => self.junction(xs, true),
            Expr::Or(xs) => self.junction(xs, false),
            Expr::Compare(a, comparison, b) => self.comparison(a, comparison, b),
            Expr::If(Self::TRUE, x, _) | Expr::If(Self::FALSE, _, x) => Known(x),
            Expr::If(_, a, b) if a == b => Known(a),
            Expr::Sum(xs) if self.order_matters(&xs) => New(Expr::Sum(xs)),
            Expr::Sum(xs) => self.list(xs, Expr::Sum),
            Expr::Min(xs) => self.list(xs, Expr::Min),
            Expr::Max(xs) => self.list(xs, Expr::Max),
            Expr::Multiply(a, b) | Expr::Divide(a, b)
                if self.constant(b).is_some_and(One::is_one) =>
            {
                Known(a)
            }
            Expr::Multiply(a, b) if self.constant(a).is_some_and(One::is_one) => Known(b),
            Expr::Multiply(a, b) if self.fingerprint(b) < self.fingerprint(a) => {
                New(Expr::Multiply(b, a))
            }
            other => New(other),
        }
    }

    /// The node's value, if it is a constant number.
    pub fn constant(&self, id: ExprId) -> Option<&Number> {
        match &self[id] {
            Expr::Number(number) => Some(number),
            _ => None,
        }
    }

    fn fold_constants(&self, expr: &Expr) -> Option<Number> {
        let all = |ids: &[ExprId]| {
            ids.iter()
                .map(|&id| self.constant(id))
                .collect::<Option<Vec<_>>>()
        };
        Some(match *expr {
            Expr::Indicator(Self::TRUE) => whole(1),
            Expr::Indicator(Self::FALSE) => whole(0),
            Expr::Sum(ref xs) => all(xs)?.into_iter().sum(),
            Expr::Negate(x) => -self.constant(x)?.clone(),
            Expr::Multiply(a, b) => self.constant(a)? * self.constant(b)?,
            Expr::Divide(a, b) => self.constant(a)? / self.constant(b).filter(|b| !b.is_zero())?,
            Expr::Abs(x) => self.constant(x)?.abs(),
            Expr::Min(ref xs) => all(xs)?.into_iter().min()?.clone(),
            Expr::Max(ref xs) => all(xs)?.into_iter().max()?.clone(),
            _ => return None,
        })
    }

    fn list(&self, mut operands: Vec<ExprId>, node: fn(Vec<ExprId>) -> Expr) -> Simplified {
        operands.sort_by_key(|&id| self.fingerprint(id));
        match operands[..] {
            [only] => Known(only),
            _ => New(node(operands)),
        }
    }

    fn variant_count(&self, read: Read) -> usize {
        match &self.schema()[read.field].ty {
            FieldType::Variants(variants) => variants.len(),
            _ => 0,
        }
    }

    fn membership(&self, read: Read, mut variants: Vec<usize>) -> Simplified {
        variants.sort_unstable();
        variants.dedup();
        match variants.len() {
            0 => Known(Self::FALSE),
            count if count == self.variant_count(read) => Known(Self::TRUE),
            _ => New(Expr::Is(read, variants)),
        }
    }

    fn negation(&mut self, operand: ExprId) -> Simplified {
        match self[operand] {
            Expr::Truth(value) => New(Expr::Truth(!value)),
            Expr::Not(inner) => Known(inner),
            Expr::Compare(a, comparison, b) => self.comparison(a, comparison.negated(), b),
            Expr::Is(read, ref variants) => {
                let others =
                    (0..self.variant_count(read)).filter(|v| variants.binary_search(v).is_err());
                self.membership(read, others.collect())
            }
            _ => New(Expr::Not(operand)),
        }
    }

    /// `and` if `is_and`, else `or`: flat, with one test for each field, sorted and without repeats.
    fn junction(&mut self, written: Vec<ExprId>, is_and: bool) -> Simplified {
        let (neutral, decisive) = if is_and {
            (Self::TRUE, Self::FALSE)
        } else {
            (Self::FALSE, Self::TRUE)
        };
        let flat = written
            .into_iter()
            .flat_map(|id| match (&self[id], is_and) {
                (Expr::And(inner), true) | (Expr::Or(inner), false)
                    if inner.len() <= MAX_FLATTENED =>
                {
                    inner.clone()
                }
                _ => vec![id],
            });
        let mut operands = BTreeSet::new();
        let mut tests: BTreeMap<Read, Vec<ExprId>> = BTreeMap::new();
        for id in flat {
            match self[id] {
                Expr::Is(read, _) => tests.entry(read).or_default().push(id),
                _ => drop(operands.insert(id)),
            }
        }
        for (read, tests) in tests {
            operands.insert(self.one_test(read, tests, is_and));
        }
        operands.remove(&neutral);
        let has_opposite =
            |&id: &ExprId| matches!(self[id], Expr::Not(inner) if operands.contains(&inner));
        if operands.contains(&decisive) || operands.iter().any(has_opposite) {
            return Known(decisive);
        }
        if operands.is_empty() {
            return Known(neutral);
        }
        self.list(
            operands.into_iter().collect(),
            if is_and { Expr::And } else { Expr::Or },
        )
    }

    /// Joins tests of one field's variants into one.
    fn one_test(&mut self, read: Read, mut tests: Vec<ExprId>, is_and: bool) -> ExprId {
        tests.sort();
        tests.dedup();
        if let [only] = tests[..] {
            return only;
        }
        let lists = tests.iter().filter_map(|&id| match &self[id] {
            Expr::Is(_, variants) => Some(variants),
            _ => None,
        });
        let variants = match lists.clone().min_by_key(|list| list.len()) {
            Some(shortest) if is_and => {
                let is_in_all = |variant: &usize| {
                    lists
                        .clone()
                        .all(|list| list.binary_search(variant).is_ok())
                };
                shortest.iter().copied().filter(is_in_all).collect()
            }
            _ => lists.flatten().copied().collect(),
        };
        self.add(Expr::Is(read, variants))
    }

    /// The order of a sum can move its range by a rounding. A state names the comparison with its
    /// sums sorted, so it is folded only if that one is too.
    fn decided_by_ranges(&mut self, a: ExprId, comparison: Comparison, b: ExprId) -> Option<bool> {
        let outcome = self.range(a).decide(comparison, self.range(b))?;
        let [a, b] = [a, b].map(|id| self.with_sorted_sums(id));
        (self.range(a).decide(comparison, self.range(b))? == outcome).then_some(outcome)
    }

    fn comparison(&mut self, a: ExprId, comparison: Comparison, b: ExprId) -> Simplified {
        let decided = match (self.constant(a), self.constant(b)) {
            (Some(a), Some(b)) => Some(comparison.holds(a, b)),
            _ if a == b => Some(comparison.holds(0, 0)),
            _ => self.decided_by_ranges(a, comparison, b),
        };
        if let Some(value) = decided {
            return New(Expr::Truth(value));
        }
        // A constant goes on the right.
        let rank = |id| (self.offsets(id).is_none(), self.fingerprint(id));
        let (a, comparison, b) = if rank(b) < rank(a) {
            (b, comparison.mirrored(), a)
        } else {
            (a, comparison, b)
        };
        match (self.ty(b), &self[b]) {
            (Type::Truth, &Expr::Truth(value)) if comparison.holds(value, true) => Known(a),
            (Type::Truth, Expr::Truth(_)) => self.negation(a),
            _ => New(Expr::Compare(a, comparison, b)),
        }
    }
}
