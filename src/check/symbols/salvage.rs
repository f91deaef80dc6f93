//! Finds the definitions and uses in what did not parse, from the tokens around each name.

use std::collections::HashMap;

use super::collect::{Collector, Role};
use super::{SymbolId, SymbolKind};
use crate::check::eval::UNROLLING;
use crate::check::resolution::Referent;
use crate::syntax::{self, Item, Lexeme, MAX_NESTING, Name, Token};

/// One pass over the tokens of an item.
struct Scan<'a> {
    lexemes: &'a [Lexeme],
    /// Where the next item starts.
    end: usize,
    brackets: Vec<Bracket>,
    /// The symbol that the item defines, and its latest field.
    item: Option<SymbolId>,
    field: Option<SymbolId>,
    /// The parameters and binders so far, by name.
    bound: HashMap<String, Vec<SymbolId>>,
}

/// A bracket that is still open.
struct Bracket {
    /// Its position among the item's lexemes.
    at: usize,
    /// The salvaged binders whose scope it ends.
    binders: Vec<SymbolId>,
}

enum Guess {
    Defines(SymbolKind, Option<SymbolId>),
    Uses(Role),
    /// A word such as `bool` or `uniform`.
    Nothing,
}

impl Collector<'_> {
    /// Adds each name of an item that has been neither defined nor used.
    pub fn salvage(&mut self, item: &Item, end: usize) {
        let tree = self.names.tree;
        let mut scan = Scan {
            lexemes: tree.tokens.within(&item.span),
            end,
            brackets: Vec::new(),
            item: None,
            field: None,
            bound: HashMap::new(),
        };
        for (at, Lexeme { token, span, .. }) in scan.lexemes.iter().enumerate() {
            if token.is_opening() {
                let binders = Vec::new();
                scan.brackets.push(Bracket { at, binders });
            } else if token.is_closing() {
                for id in scan.brackets.pop().into_iter().flat_map(|it| it.binders) {
                    self.symbols[id.0].scope = Some(self.symbols[id.0].span.end..span.start);
                }
            } else if token.is_name() && !self.used_at.contains(&span.start) {
                let known = self.defined_at.get(&span.start).copied();
                if let Some(id) = known.or_else(|| self.salvage_name(&mut scan, at, item)) {
                    self.remember(&mut scan, at, id);
                }
            }
        }
    }

    /// Gives the new symbol, if the name defines one.
    fn salvage_name(&mut self, scan: &mut Scan, at: usize, item: &Item) -> Option<SymbolId> {
        let name = Name::at(self.names.tree.text, scan.lexemes[at].span.clone());
        let (kind, owner) = match self.guess(scan, at, &name) {
            Guess::Defines(kind, owner) => (kind, owner),
            Guess::Uses(role) => {
                self.add_use(name, role);
                return None;
            }
            Guess::Nothing => return None,
        };
        let declaration = if at == 1 { &item.span } else { &name.span };
        let id = self.define(&name, kind, declaration, owner);
        self.symbols[id.0].is_broken = true;
        if matches!(
            kind,
            SymbolKind::Parameter | SymbolKind::Index | SymbolKind::Binder
        ) {
            self.symbols[id.0].scope = Some(name.span.end..scan.end);
        }
        if let (SymbolKind::Binder, Some(bracket)) = (kind, scan.brackets.last_mut()) {
            bracket.binders.push(id);
        }
        Some(id)
    }

    fn remember(&self, scan: &mut Scan, at: usize, id: SymbolId) {
        let symbol = &self.symbols[id.0];
        match symbol.kind {
            _ if at == 1 => scan.item = Some(id),
            _ if symbol.scope.is_some() => {
                scan.bound.entry(symbol.name.clone()).or_default().push(id)
            }
            SymbolKind::Field => scan.field = Some(id),
            _ => {}
        }
    }

    fn guess(&self, scan: &Scan, at: usize, name: &Name) -> Guess {
        use Token::*;
        let token = |at: usize| scan.lexemes.get(at).map(|lexeme| lexeme.token);
        let (keyword, after) = (scan.lexemes[0].token, token(at + 1));
        let before = at.checked_sub(1).and_then(token);
        let opening = scan.brackets.last().map(|bracket| bracket.at);
        let is_first_in_list = before.is_some_and(|it| it.is_opening() || it == Comma);
        let follows_name = opening == Some(2) && is_first_in_list;
        let kind = match (keyword, opening.and_then(token)) {
            (Confidence | Method, _) => return Guess::Nothing,
            (Assume, _) if at == 1 => return Guess::Nothing,
            (Event, None) if before == Some(By) => return Guess::Uses(Role::Key(scan.item)),
            (Event, _) if at == 1 => SymbolKind::FollowUp,
            (Event, _) if after == Some(Colon) => {
                return Guess::Defines(SymbolKind::Field, scan.item);
            }
            (Event, Some(OpenBrace)) if scan.brackets.len() == 2 && is_first_in_list => {
                return Guess::Defines(SymbolKind::Variant, scan.field);
            }
            (Event, Some(OpenBrace)) => return Guess::Nothing,
            (Let, _) if at == 1 && after == Some(OpenParen) => SymbolKind::Function,
            (Let, _) if at == 1 => SymbolKind::Let,
            (Atom, _) if at == 1 => SymbolKind::Atom,
            (Derive, _) if at == 1 => SymbolKind::Derived,
            (Measure, _) if at == 1 => SymbolKind::Measure,
            (Require, _) if at == 1 => SymbolKind::Requirement,
            (Let, Some(OpenParen)) if follows_name => SymbolKind::Parameter,
            (Derive, Some(OpenBrace)) if follows_name => SymbolKind::Variant,
            (Measure | Require, Some(OpenBracket)) if follows_name => SymbolKind::Index,
            (_, Some(OpenParen))
                if is_first_in_list && after == Some(In) && self.is_unrolling(scan) =>
            {
                return Guess::Defines(SymbolKind::Binder, None);
            }
            _ if before == Some(Dot) && at >= 2 => {
                let owner =
                    syntax::Name::at(self.names.tree.text, scan.lexemes[at - 2].span.clone());
                return Guess::Uses(Role::Member(self.value_named(scan, &owner)));
            }
            _ if after == Some(OpenParen) => {
                return Guess::Uses(Role::Value(self.names.function_named(&name.text)));
            }
            _ => return Guess::Uses(Role::Value(self.value_named(scan, name))),
        };
        Guess::Defines(kind, scan.item)
    }

    /// Whether the innermost bracket is that of a call which takes binders.
    fn is_unrolling(&self, scan: &Scan) -> bool {
        let callee = scan.brackets.last().and_then(|it| it.at.checked_sub(1));
        callee.is_some_and(|at| {
            UNROLLING.contains(&&self.names.tree.text[scan.lexemes[at].span.clone()])
        })
    }

    fn value_named(&self, scan: &Scan, name: &Name) -> Referent {
        let latest = scan.bound.get(&name.text).into_iter().flatten().rev();
        let mut symbols = latest.take(MAX_NESTING).map(|id| &self.symbols[id.0]);
        match symbols.find(|it| {
            it.scope
                .as_ref()
                .is_some_and(|it| it.contains(&name.span.start))
        }) {
            Some(symbol) => Referent::Bound(symbol.span.start),
            None => self.names.value_named(&name.text),
        }
    }
}
