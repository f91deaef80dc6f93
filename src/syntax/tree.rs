//! The syntax tree. Expressions lie in one array, so that no depth can overflow the stack when it is dropped.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::tokens::Tokens;
use super::units::Unit;
use crate::spec::{Comparison, Number, Span};

/// A parsed spec.
#[derive(Debug, Default)]
pub struct Tree<'a> {
    pub text: &'a str,
    /// Every token and comment, those of broken items too.
    pub tokens: Tokens,
    pub items: Vec<Item>,
    /// The names in the parts that did not parse. Any of them may be defined there.
    pub unread_names: HashSet<String>,
    pub(super) nodes: Vec<Node>,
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
    pub span: Span,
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
    pub span: Span,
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
    pub span: Span,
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
        let comments = self.tokens.comments_before(span.start).iter();
        let lines = Vec::from_iter(comments.filter_map(|it| doc_line(&self.text[it.clone()])));
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }
}

/// What a `///` comment says. `None` for any other comment.
pub fn doc_line(comment: &str) -> Option<&str> {
    let line = comment
        .strip_prefix("///")
        .filter(|line| !line.starts_with('/'))?;
    Some(line.strip_prefix(' ').unwrap_or(line).trim_end())
}

impl Name {
    /// The name that is written at `span`.
    pub fn at(text: &str, span: Span) -> Self {
        let written = &text[span.clone()];
        let text = if written.is_ascii() {
            written.to_owned()
        } else {
            written.nfc().collect()
        };
        Self { text, span }
    }
}

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ItemKind {
    /// The expressions directly inside it, in the order of the text.
    pub fn expressions(&self) -> Vec<NodeId> {
        match self {
            Self::Event(event) => event.expressions().collect(),
            Self::Assume { argument, .. } => Vec::from_iter(*argument),
            Self::Confidence { level: id, .. } | Self::Where(id) => vec![*id],
            Self::Define(_, definition) => definition.expressions(),
            Self::Method(_) | Self::Broken(_) | Self::BrokenFollowUp => Vec::new(),
        }
    }
}

impl Definition {
    /// The expressions directly inside it, in the order of the text.
    pub fn expressions(&self) -> Vec<NodeId> {
        match self {
            Self::Let { body, .. } => vec![*body],
            Self::Atom { arity, body } => vec![*arity, *body],
            Self::Derive(cases) => cases.iter().filter_map(|case| case.condition).collect(),
            Self::Measure { indices, body } | Self::Require { indices, body } => {
                let domains = indices.iter().map(|index| index.domain);
                domains.chain([*body]).collect()
            }
        }
    }
}

impl Event {
    /// What follows `within`, and each `in` of a field's type.
    pub fn expressions(&self) -> impl Iterator<Item = NodeId> {
        let ranges = self.fields.iter().filter_map(|field| match field.ty {
            FieldType::Named(_, range) => range,
            FieldType::Variants(_) => None,
        });
        self.within.into_iter().chain(ranges)
    }
}

impl std::ops::Index<NodeId> for Tree<'_> {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Node {
    /// The name that it is, calls or indexes, and where that stands.
    pub fn name(&self) -> Option<(&str, &Span)> {
        match &self.kind {
            NodeKind::Name(name) => Some((name, &self.span)),
            NodeKind::Call(name, _)
            | NodeKind::Entry(name, _)
            | NodeKind::Unrolled(Unrolled { name, .. }) => Some((&name.text, &name.span)),
            _ => None,
        }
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
