//! What reading a field means for the windows that count. No field here is derived.

use super::Checker;
use crate::check::value::{EventExpr, FieldRef};
use crate::spec::{Expr, ExprId, Exprs};

impl Checker<'_> {
    /// The window of `id`, which is computed from a field or from whether it is missing.
    pub(super) fn reading(&mut self, at: FieldRef, id: ExprId) -> EventExpr {
        let owner = self.names.fields[at.field].owner;
        EventExpr {
            arity: at.offset + 1,
            known: match owner {
                Some((kind, _)) if !at.is_of_each => self.is_known(kind, at.offset),
                _ => Exprs::TRUE,
            },
            reads_opening: owner.is_none(),
            ..EventExpr::of(id)
        }
    }

    /// A node that reads a field, and so leaves out the windows in which it is missing.
    pub(super) fn plain_read(&mut self, at: FieldRef, expr: Expr) -> EventExpr {
        let (id, missing) = (self.exprs.add(expr), self.is_missing(at));
        EventExpr {
            present: self.exprs.add(Expr::Not(missing)),
            ..self.reading(at, id)
        }
    }

    /// Any field of the latest follow-up is missing if none came. One that came has all that are
    /// not `optional`, and its time.
    pub(super) fn is_missing(&mut self, at: FieldRef) -> ExprId {
        if let (Some((kind, own)), true) = (self.names.fields[at.field].owner, at.is_of_each) {
            let field = &self.names.follow_ups[kind].event.fields[own.0];
            if !field.optional || field.is("time") {
                return Exprs::FALSE;
            }
        }
        self.exprs.add(Expr::Missing(at.read()))
    }
}
