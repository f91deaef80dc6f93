//! The syntax tree. Expressions lie in one array, so that no depth can overflow the stack when it is dropped.

use std::collections::{HashMap, HashSet};

use super::units::Unit;
use crate::spec::{Comparison, Number, Span};

/// A parsed spec.
#[derive(Debug, Default)]
pub struct Tree<'a> {
    pub text: &'a str,
    pub items: Vec<Item>,
    /// The names in the parts that did not parse. Any of them may be defined there.
    pub unread_names: HashSet<String>,
    pub(super) nodes: Vec<Node>,
    pub(super) docs: HashMap<usize, String>,
}

/// A name in Unicode's composed form (NFC), so that names which look the same are the same.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    /// Its first word, which may be a misspelling of the keyword.
    pub keyword: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Event(Event),
    Assume {
        choice: Option<Name>,
        argument: Option<NodeId>,
    },
    Confidence {
        level: NodeId,
        is_percent: bool,
        words: Vec<Name>,
    },
    Method(Name),
    Where(NodeId),
    Define(Name, Definition),
    /// Did not parse, and has been reported. Holds its keyword, if it has one.
    Broken(Option<&'static str>),
    /// The same, for an `event` that has a name.
    BrokenFollowUp,
}

/// `event name by key within span { fields }`
#[derive(Debug, Default)]
pub struct Event {
    pub name: Option<Name>,
    pub key: Option<Name>,
    pub within: Option<NodeId>,
    pub fields: Vec<Field>,
}

/// What an item gives a name to.
#[derive(Debug)]
pub enum Definition {
    Let { parameters: Vec<Name>, body: NodeId },
    Atom { arity: NodeId, body: NodeId },
    Derive(Vec<Case>),
    Measure { indices: Vec<Binder>, body: NodeId },
    Require { indices: Vec<Binder>, body: NodeId },
}

#[derive(Debug)]
pub struct Field {
    pub name: Name,
    pub optional: bool,
    pub ty: FieldType,
    pub column: Option<String>,
}

#[derive(Debug)]
pub enum FieldType {
    /// A word such as `int`, and the range or zone after `in`.
    Named(Name, Option<NodeId>),
    Variants(Vec<Variant>),
}

#[derive(Debug)]
pub struct Variant {
    pub name: Name,
    pub spellings: Vec<Spelling>,
}

#[derive(Debug)]
pub struct Spelling {
    /// `None` for `_`.
    pub text: Option<String>,
    pub span: Span,
}

/// A variant of a derived field.
#[derive(Debug)]
pub struct Case {
    pub name: Name,
    /// `None` for `_`.
    pub condition: Option<NodeId>,
}

/// `name in domain`.
#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub domain: NodeId,
}

/// `sum(i in [0, 8]: x)`, or with a guard `max(r in race, P(r) > 0: x)`.
#[derive(Debug)]
pub struct Unrolled {
    pub name: Name,
    /// At least one.
    pub binders: Vec<Binder>,
    pub guards: Vec<NodeId>,
    pub body: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(super) u32);

/// An expression.
#[derive(Debug)]
pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
    /// How many nodes it has, itself included.
    pub size: usize,
    /// Whether it counts towards the nesting limit: a bracket, or an operator applied directly to
    /// another of its kind.
    pub is_level: bool,
    pub(super) nesting: usize,
}

#[derive(Debug)]
pub enum NodeKind {
    Truth(bool),
    Number(Number),
    Name(String),
    /// `label.repaid`
    Member(NodeId, Name),
    /// `"2026-01-31"`
    Text(String),
    /// `30 days`
    Amount(NodeId, Unit),
    /// `(x)`
    Parenthesised(NodeId),
    Set(Vec<NodeId>),
    Range(NodeId, NodeId),
    Call(Name, Vec<NodeId>),
    Unrolled(Unrolled),
    /// `rate[Black, Female]`
    Entry(Name, Vec<NodeId>),
    /// `x | c`
    Given(NodeId, NodeId),
    /// `u -> v`
    Next(NodeId, NodeId),
    /// `x by w`
    Weighted(NodeId, NodeId),
    Or(Vec<NodeId>),
    Then(Vec<NodeId>),
    And(Vec<NodeId>),
    Not(NodeId),
    Compare(NodeId, Comparison, NodeId),
    In(NodeId, NodeId),
    Sum(Vec<ChainOperand>),
    Product(Vec<ChainOperand>),
    Negate(NodeId),
    Power(NodeId, NodeId),
    /// `x@k`
    At(NodeId, NodeId),
    /// Has been reported.
    Invalid,
}

/// An operand of a sum or a product.
#[derive(Clone, Copy, Debug)]
pub struct ChainOperand {
    /// Whether it is subtracted, or divided by.
    pub is_inverse: bool,
    pub node: NodeId,
}

impl Field {
    /// Whether its type is this word.
    pub fn is(&self, word: &str) -> bool {
        matches!(&self.ty, FieldType::Named(ty, _) if ty.text == word)
    }
}

impl Tree<'_> {
    /// The `///` comment before the item, field or variant at `span`.
    pub fn doc(&self, span: &Span) -> Option<String> {
        self.docs.get(&span.start).cloned()
    }
}

impl std::ops::Index<NodeId> for Tree<'_> {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl NodeKind {
    /// The expressions directly inside this one.
    pub fn children(&self) -> Vec<NodeId> {
        use NodeKind::*;
        match self {
            Truth(_) | Number(_) | Name(_) | Text(_) | Invalid => Vec::new(),
            Parenthesised(x) | Not(x) | Negate(x) | Amount(x, _) | Member(x, _) => vec![*x],
            Range(a, b)
            | Given(a, b)
            | Next(a, b)
            | Weighted(a, b)
            | Compare(a, _, b)
            | In(a, b)
            | Power(a, b)
            | At(a, b) => vec![*a, *b],
            Set(xs) | Call(_, xs) | Entry(_, xs) | Or(xs) | Then(xs) | And(xs) => xs.clone(),
            Sum(operands) | Product(operands) => {
                operands.iter().map(|operand| operand.node).collect()
            }
            Unrolled(call) => (call.binders.iter())
                .map(|binder| binder.domain)
                .chain(call.guards.iter().copied())
                .chain([call.body])
                .collect(),
        }
    }

    /// Whether it is joined by `|`, `->` or `by`, which belong directly inside a mean.
    pub fn is_qualified(&self) -> bool {
        matches!(self, Self::Given(..) | Self::Next(..) | Self::Weighted(..))
    }
}
