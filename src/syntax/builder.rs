//! What the grammar's actions call to make nodes.

use super::literal::{constant_problem, parse_number, unescape};
use super::tree::{Binder, ChainOperand, Name, Node, NodeId, NodeKind, Tree, Unrolled};
use super::units::Unit;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Comparison, Span};

/// The most levels of brackets, prefix operators and calls. It bounds every recursion over a tree.
pub const MAX_NESTING: usize = 256;

/// The error for passing [`MAX_NESTING`].
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        format!("nesting passes the limit of {MAX_NESTING} levels"),
    )
    .label(span, "")
    .help("give inner parts names with `let`")
}

pub struct Builder<'a> {
    pub tree: Tree<'a>,
    /// Mistakes in the current item that the grammar lets through.
    pub problems: Vec<Diagnostic>,
    /// Whether the current item has passed [`MAX_NESTING`].
    pub is_too_deep: bool,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            tree: Tree {
                text,
                ..Tree::default()
            },
            problems: Vec::new(),
            is_too_deep: false,
        }
    }

    pub fn node(&mut self, kind: NodeKind, span: Span) -> NodeId {
        let is_level = self.is_level(&kind);
        let (mut size, mut deepest) = (1, 0);
        for child in kind.children() {
            size += self.tree[child].size;
            deepest = deepest.max(self.tree[child].nesting);
        }
        let nesting = deepest + usize::from(is_level);
        if nesting > MAX_NESTING && !std::mem::replace(&mut self.is_too_deep, true) {
            self.problems.push(too_deep(span.start..span.start + 1));
        }
        self.tree.nodes.push(Node {
            kind,
            span,
            size,
            is_level,
            nesting,
        });
        NodeId(self.tree.nodes.len() as u32 - 1)
    }

    pub fn name(&self, span: Span) -> Name {
        Name::at(self.tree.text, span)
    }

    /// The lexer has reported any bad escape.
    pub fn text(&self, span: Span) -> String {
        let written = &self.tree.text[span];
        unescape(written).unwrap_or_else(|_| written.to_owned())
    }

    pub fn number(&mut self, span: Span) -> NodeId {
        let number = parse_number(&self.tree.text[span.clone()]);
        match constant_problem(number.as_ref(), span.clone()) {
            Some(problem) => self.invalid(problem, span),
            None => self.node(number.map_or(NodeKind::Invalid, NodeKind::Number), span),
        }
    }

    /// `30 days`
    pub fn amount(&mut self, amount: NodeId, unit: Span, span: Span) -> NodeId {
        let unit = Unit::named(&self.tree.text[unit]);
        self.node(
            unit.map_or(NodeKind::Invalid, |unit| NodeKind::Amount(amount, unit)),
            span,
        )
    }

    /// One node for `a and b and c`, however long.
    pub fn chain(&mut self, operands: Vec<NodeId>, kind: fn(Vec<NodeId>) -> NodeKind) -> NodeId {
        match operands[..] {
            [first, .., last] => self.node(kind(operands), self.between(first, last)),
            _ => operands[0],
        }
    }

    /// One node for `a + b - c`, however long.
    pub fn arithmetic_chain(
        &mut self,
        first: NodeId,
        mut rest: Vec<ChainOperand>,
        kind: fn(Vec<ChainOperand>) -> NodeKind,
    ) -> NodeId {
        let Some(last) = rest.last() else {
            return first;
        };
        let span = self.between(first, last.node);
        rest.insert(
            0,
            ChainOperand {
                is_inverse: false,
                node: first,
            },
        );
        self.node(kind(rest), span)
    }

    /// A comparison, where `None` stands for `in`.
    pub fn comparison(&mut self, left: NodeId, rest: Vec<(Option<Comparison>, NodeId)>) -> NodeId {
        let Some(&(_, last)) = rest.last() else {
            return left;
        };
        let span = self.between(left, last);
        let problem = || {
            Diagnostic::new(Code::Syntax, "comparisons cannot be chained").label(span.clone(), "")
        };
        match rest[..] {
            [(Some(comparison), right)] => {
                self.node(NodeKind::Compare(left, comparison, right), span)
            }
            [(None, right)] => self.node(NodeKind::In(left, right), span),
            [(_, middle), _] => {
                let [first, second] = [(left, middle), (middle, last)]
                    .map(|(a, b)| &self.tree.text[self.between(a, b)]);
                self.invalid(
                    problem().write(span.clone(), format!("{first} and {second}")),
                    span,
                )
            }
            _ => self.invalid(problem().help("join them with `and`"), span),
        }
    }

    /// `name(binders: body)`. The binders were parsed as expressions, which keeps the grammar LALR(1).
    pub fn unrolled(
        &mut self,
        name: Name,
        written: Vec<NodeId>,
        body: NodeId,
        span: Span,
    ) -> NodeId {
        let (mut binders, mut guards) = (Vec::new(), Vec::new());
        for id in written {
            match self.tree[id].kind {
                NodeKind::In(bound, domain)
                    if matches!(self.tree[bound].kind, NodeKind::Name(_)) =>
                {
                    binders.push(Binder {
                        name: self.name(self.tree[bound].span.clone()),
                        domain,
                    });
                }
                _ => guards.push(id),
            }
        }
        if binders.is_empty() {
            let problem = Diagnostic::new(Code::Syntax, "expected a name and what it runs over")
                .label(self.tree[guards[0]].span.clone(), "")
                .help("before the `:` stands something like `i in [0, 8]` or `r in race`");
            return self.invalid(problem, span);
        }
        let call = Unrolled {
            name,
            binders,
            guards,
            body,
        };
        self.node(NodeKind::Unrolled(call), span)
    }

    fn invalid(&mut self, problem: Diagnostic, span: Span) -> NodeId {
        self.problems.push(problem);
        self.node(NodeKind::Invalid, span)
    }

    fn between(&self, first: NodeId, last: NodeId) -> Span {
        self.tree[first].span.start..self.tree[last].span.end
    }

    fn is_level(&self, kind: &NodeKind) -> bool {
        use NodeKind::*;
        match *kind {
            Parenthesised(_) | Set(_) | Range(..) | Call(..) | Unrolled(..) | Entry(..) => true,
            Not(x) | Negate(x) | Power(_, x) => {
                matches!(self.tree[x].kind, Not(_) | Negate(_) | Power(..))
            }
            At(x, _) => matches!(self.tree[x].kind, At(..)),
            Given(x, _) | Next(x, _) | Weighted(x, _) => self.tree[x].kind.is_qualified(),
            _ => false,
        }
    }
}
