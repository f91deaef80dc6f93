//! The layout of expressions. One that does not fit breaks at its loosest operators first.

use pretty::DocAllocator;

use super::cursor::{Cursor, Doc, Gap, INDENT};
use crate::syntax::{Binder, NodeId, NodeKind, Unrolled};

/// What stands before the `:` of `max(r in race, P(r) > 0: x)`.
enum Clause<'a> {
    Binder(&'a Binder),
    Guard(NodeId),
}

impl<'a> Cursor<'a> {
    /// An expression that has its lines to itself if it breaks.
    pub fn expression(&mut self, id: NodeId) -> Doc<'a> {
        self.node(id, 0)
    }

    /// An expression that goes on from other text, so that its later lines are indented.
    pub fn operand(&mut self, id: NodeId) -> Doc<'a> {
        self.node(id, INDENT)
    }

    /// `(a, b)` or `[a, b]`, or with a part on each line if it does not fit.
    pub fn bracketed<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        let opening = self.token();
        let inside = self.gap(Gap::TightOrBreak) + self.separated(parts, Gap::SpaceOrBreak, write);
        (opening + self.close(inside, Gap::TightOrBreak)).group()
    }

    fn node(&mut self, id: NodeId, indent: isize) -> Doc<'a> {
        use NodeKind::*;
        let kind = &self.tree[id].kind;
        match kind {
            Truth(_) | Number(_) | Name(_) | Text(_) | Invalid => self.token(),
            Member(owner, _) => {
                self.operand(*owner) + self.then(Gap::Tight) + self.then(Gap::Tight)
            }
            Amount(amount, _) => self.operand(*amount) + self.then(Gap::Space),
            Not(inner) => self.token() + self.gap(Gap::Space) + self.operand(*inner),
            Negate(inner) => self.token() + self.gap(Gap::Tight) + self.operand(*inner),
            At(left, right) => self.unbroken(*left, Gap::Tight, *right),
            Power(left, right) | In(left, right) => self.unbroken(*left, Gap::Space, *right),
            Range(low, high) => {
                let opening = self.token() + self.gap(Gap::Tight);
                opening
                    + self.separated([*low, *high], Gap::Space, Self::operand)
                    + self.then(Gap::Tight)
            }
            Parenthesised(inner) => self.bracketed([*inner], Self::expression),
            Set(members) => self.block(members.iter().copied(), Self::expression),
            Call(_, parts) | Entry(_, parts) => {
                self.token()
                    + self.gap(Gap::Tight)
                    + self.bracketed(parts.iter().copied(), Self::expression)
            }
            Unrolled(call) => self.unrolled(call),
            Given(..) | Next(..) | Weighted(..) | Or(_) | Then(_) | And(_) | Compare(..)
            | Sum(_) | Product(_) => self.chain(&kind.children(), indent),
        }
    }

    fn unbroken(&mut self, left: NodeId, gap: Gap, right: NodeId) -> Doc<'a> {
        self.operand(left) + self.then(gap) + self.gap(gap) + self.operand(right)
    }

    /// Operands with an operator between each two, which starts a line if they do not fit on one.
    fn chain(&mut self, operands: &[NodeId], indent: isize) -> Doc<'a> {
        let (first, mut rest) = (self.operand(operands[0]), self.arena.nil());
        for &operand in &operands[1..] {
            rest += self.operator() + self.operand(operand);
        }
        (first + rest.nest(indent)).group()
    }

    fn unrolled(&mut self, call: &Unrolled) -> Doc<'a> {
        let binders = call.binders.iter().map(Clause::Binder);
        let mut clauses =
            Vec::from_iter(binders.chain(call.guards.iter().copied().map(Clause::Guard)));
        clauses.sort_by_key(|clause| match clause {
            Clause::Binder(binder) => binder.name.span.start,
            Clause::Guard(guard) => self.tree[*guard].span.start,
        });
        let opening = self.token() + self.then(Gap::Tight);
        let clauses = self.gap(Gap::TightOrBreak)
            + self.separated(clauses, Gap::SpaceOrBreak, |cursor, clause| match clause {
                Clause::Binder(binder) => cursor.binder(binder),
                Clause::Guard(guard) => cursor.operand(guard),
            });
        let inside = clauses.group()
            + self.then(Gap::Tight)
            + self.gap(Gap::SpaceOrBreak)
            + self.expression(call.body);
        (opening + self.close(inside, Gap::TightOrBreak)).group()
    }
}
