//! The order in which a sum is rounded.
//!
//! A sum is computed in its written order. Saved states name it with its operands sorted, so that
//! writing them in another order keeps a state usable.

use super::{Expr, ExprId, Exprs, Fingerprint, MAX_WHOLE};

impl Exprs {
    /// Whether these operands can add up to another number in another order.
    pub fn order_matters(&self, operands: &[ExprId]) -> bool {
        let ranges = || operands.iter().map(|&id| self.range(id));
        let largest_total: f64 = ranges().map(|range| range.abs().high).sum();
        let is_exact = ranges().all(|range| range.whole) && largest_total <= MAX_WHOLE as f64;
        operands.len() > 2 && !is_exact
    }

    /// The expression as a state names it. It can differ from `root` by rounding.
    pub fn with_sorted_sums(&mut self, root: ExprId) -> ExprId {
        let known = |exprs: &Self, id| match exprs.has_ordered_sum(id) {
            true => exprs.sorted.get(&id).copied(),
            false => Some(id),
        };
        for id in self.reachable_until(&[root], |id| known(self, id).is_some()) {
            let mut expr = self[id].map_operands(|operand| known(self, operand).unwrap_or(operand));
            if let Expr::Sum(operands) = &mut expr {
                operands.sort_by_key(|&operand| self.fingerprint(operand));
            }
            let sorted = self.add(expr);
            self.sorted.extend([(id, sorted), (sorted, sorted)]);
        }
        known(self, root).unwrap_or(root)
    }

    /// The fingerprint under which a state knows the expression.
    pub fn saved_fingerprint(&mut self, id: ExprId) -> Fingerprint {
        let sorted = self.with_sorted_sums(id);
        self.fingerprint(sorted)
    }
}
