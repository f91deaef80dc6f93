//! What can stand at the cursor inside an expression.

use super::place::Place;
use super::prefix::Prefix;
use crate::check::{STATISTICS, SymbolId, SymbolKind, Target, UNROLLING};
use crate::editor::words::{self, Word};
use crate::syntax::Token;

pub struct Operand {
    pub takes: Takes,
    pub prefers: Prefers,
    /// Forms that are likely here, and come first.
    pub forms: &'static [Word],
    /// Whether it starts a requirement.
    pub is_whole_claim: bool,
    pub takes_follow_ups: bool,
}

/// What can stand in a place at all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Constants,
    /// What a binder or an index can run over.
    Domains,
    Events,
    Measures,
    Anything,
    /// The fields of the follow-up that this binder runs over.
    FieldsOf(SymbolId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefers {
    Nothing,
    Truths,
    Numbers,
    OptionalFields,
    FollowUps,
    /// Fields with variants.
    Groups,
    VariantsOf(SymbolId),
}

impl Prefix<'_> {
    pub fn member(&self) -> Place {
        let owner = self
            .lexemes
            .iter()
            .rposition(|it| it.token.is_name() || it.token == Token::Number);
        let owner = owner.and_then(|at| self.source_of_values(at));
        match owner.map(|id| self.document.symbols[id].kind) {
            Some(SymbolKind::FollowUp) => Place::Member(owner),
            Some(SymbolKind::Parameter | SymbolKind::Let) => Place::Member(None),
            _ => Place::NOTHING,
        }
    }

    pub fn in_expression(&self) -> Place {
        use Token::*;
        if self.is_after_operand() {
            return self.operator();
        }
        let (keyword, last) = (self.lexemes[0].token, self.last(0));
        let takes_span = self.is_directly_in(&["recent"]) && self.position_in_list() == 1;
        let compared = self
            .lexemes
            .len()
            .checked_sub(2)
            .and_then(|at| self.symbol(at));
        let takes_date = matches!(
            last,
            Some(Less | AtMost | Greater | AtLeast | Equal | NotEqual)
        ) && compared
            .is_some_and(|id| self.document.type_word(&self.document.symbols[id]) == Some("time"));
        let is_domain = last == Some(In) && self.is_binder(self.lexemes.len() - 2);
        let is_compared = matches!(last, Some(Equal | NotEqual))
            || matches!(self.innermost(), Some(OpenBrace | OpenBracket));
        let takes = match keyword {
            _ if is_domain => Takes::Domains,
            _ if takes_span || takes_date || last == Some(In) => Takes::Constants,
            Event => Takes::Constants,
            Atom if self.brackets.first() == Some(&2) => Takes::Constants,
            _ if let Some(binder) = self.binder_of_fold() => Takes::FieldsOf(binder),
            _ if self.is_in_mean() => Takes::Events,
            Where | Atom | Derive => Takes::Events,
            Let => Takes::Anything,
            _ if is_compared || self.callees().any(|it| matches!(it, Target::Own(_))) => {
                Takes::Anything
            }
            _ => Takes::Measures,
        };
        Place::Operand(Operand {
            takes,
            prefers: self
                .expected_field()
                .map_or_else(|| self.preference(), Prefers::VariantsOf),
            forms: match (keyword, last) {
                _ if takes_span => words::SPANS,
                _ if takes_date => &[words::DATE],
                (_, Some(In)) => &[words::SET, words::BOUNDS],
                (Derive, Some(Assign)) => &[words::EVERY_OTHER],
                _ => &[],
            },
            is_whole_claim: keyword == Require && self.brackets.is_empty() && last == Some(Colon),
            takes_follow_ups: keyword != Where && !(is_domain && self.brackets == [2]),
        })
    }

    fn operator(&self) -> Place {
        use Token::*;
        use words::{ARITHMETIC, EQUALITIES, IN, JUNCTIONS, ORDERS};
        let (keyword, symbol) = (self.lexemes[0].token, self.symbol(self.lexemes.len() - 1));
        let has = |tokens: &[Token]| self.beside_cursor().any(|it| tokens.contains(&it));
        let takes_span =
            self.is_directly_in(&["recent"]) || (keyword == Let && self.lexemes.len() == 4);
        if self.last(0) == Some(Number) && takes_span {
            return Place::Unit { takes_events: true };
        }
        if self.last(0) == Some(Name)
            && symbol.is_none()
            && self.starts_part(1)
            && self.is_directly_in(&UNROLLING)
        {
            return Place::of(&[&[IN]]);
        }
        if symbol.is_some_and(|id| self.document.has_variants(id))
            && !matches!(self.last(1), Some(In | Equal | NotEqual))
        {
            return Place::of(&[EQUALITIES, &[IN]]);
        }
        let is_about_measures = matches!(keyword, Measure | Require) && !self.is_in_mean();
        let is_compared = has(&[Less, AtMost, Greater, AtLeast, Equal, NotEqual, In]);
        match keyword {
            Event => Place::NOTHING,
            Measure if is_about_measures && self.brackets.is_empty() => Place::of(&[ARITHMETIC]),
            _ if is_about_measures && is_compared => Place::of(&[JUNCTIONS, ARITHMETIC, ORDERS]),
            _ if is_about_measures => Place::of(&[ORDERS, &[IN], ARITHMETIC]),
            _ => {
                let given = self.is_directly_in(&STATISTICS) && !has(&[Bar, Arrow]);
                let in_mean: &[Word] = match self.is_directly_in(&["P", "E"]) {
                    true if given => &[words::NEXT, words::BY_WEIGHT],
                    true => &[words::BY_WEIGHT],
                    false => &[],
                };
                let given = given.then_some(words::GIVEN);
                let is_number = symbol
                    .and_then(|id| self.document.symbols[id].facts.as_ref()?.range)
                    .is_some();
                if is_number
                    && !is_compared
                    && !self.is_directly_in(&["E", "median", "quantile", "auc"])
                {
                    return Place::of(&[ORDERS, EQUALITIES, &[IN], ARITHMETIC, given.as_slice()]);
                }
                Place::of(&[
                    given.as_slice(),
                    JUNCTIONS,
                    EQUALITIES,
                    ORDERS,
                    &[IN],
                    ARITHMETIC,
                    &[words::THEN],
                    in_mean,
                ])
            }
        }
    }

    /// What the innermost call wants here.
    fn preference(&self) -> Prefers {
        let callee = self.innermost_callee();
        match (callee, self.last(0)) {
            (_, Some(Token::Bar | Token::And | Token::Or | Token::Not)) => Prefers::Truths,
            (_, Some(Token::Less | Token::AtMost | Token::Greater | Token::AtLeast)) => {
                Prefers::Numbers
            }
            _ if self.is_directly_in(&["any", "all", "count"]) => match self.last(0) {
                Some(Token::Colon) => Prefers::Truths,
                _ => Prefers::FollowUps,
            },
            _ if !self.starts_part(0) => Prefers::Nothing,
            (Some(Target::Builtin(builtin)), _) => match (builtin.name, self.position_in_list()) {
                ("P" | "if", 0) | ("auc", 1) => Prefers::Truths,
                ("E" | "median" | "auc" | "in_quantiles", 0) | ("quantile", 1) => Prefers::Numbers,
                ("missing" | "or_else", 0) => Prefers::OptionalFields,
                _ => Prefers::Nothing,
            },
            (Some(Target::Library(function)), _) => {
                match function.parameters.get(self.position_in_list()) {
                    Some(parameter) if parameter.text == "field" => Prefers::Groups,
                    _ => Prefers::Truths,
                }
            }
            _ => Prefers::Nothing,
        }
    }

    /// The field before `==`, `!=` or `in {`, or the one that this index of a measure runs over.
    fn expected_field(&self) -> Option<SymbolId> {
        use Token::*;
        let (end, symbols) = (self.lexemes.len(), &self.document.symbols);
        if matches!(self.last(0)?, Equal | NotEqual) {
            return self.source_of_values(end.checked_sub(2)?);
        }
        let opening = *self.brackets.last()?;
        match (self.lexemes[opening - 1].token, self.lexemes[opening].token) {
            (In, OpenBrace) => self.source_of_values(opening.checked_sub(2)?),
            (_, OpenBracket) => {
                let position = self.position_in_list();
                let (index, _) = symbols.members(self.symbol(opening - 1)?).nth(position)?;
                self.domain_of(index)
            }
            _ => None,
        }
    }

    /// The `p` of an `any(p in payment: …)` around the cursor.
    fn binder_of_fold(&self) -> Option<SymbolId> {
        let binders = self.brackets.iter().map(|bracket| bracket + 1);
        let mut binders = binders.filter(|&at| at < self.lexemes.len() && self.is_binder(at));
        binders.find_map(|at| {
            let domain = &self.document.symbols[self.source_of_values(at)?];
            self.symbol(at)
                .filter(|_| domain.kind == SymbolKind::FollowUp)
        })
    }

    /// Whether the name at this position defines a binder or an index.
    fn is_binder(&self, at: usize) -> bool {
        self.symbol(at).is_some_and(|id| {
            let symbol = &self.document.symbols[id];
            symbol.scope.is_some() && symbol.span == self.lexemes[at].span
        })
    }

    fn callees(&self) -> impl Iterator<Item = &Target> {
        self.brackets.iter().filter_map(|&at| self.callee(at))
    }

    fn is_in_mean(&self) -> bool {
        self.callees()
            .any(|it| is_builtin(it, &STATISTICS) || matches!(it, Target::Library(_)))
    }

    fn is_directly_in(&self, builtins: &[&str]) -> bool {
        let callee = self.innermost_callee();
        callee.is_some_and(|it| is_builtin(it, builtins))
    }
}

fn is_builtin(target: &Target, names: &[&str]) -> bool {
    matches!(target, Target::Builtin(builtin) if names.contains(&builtin.name))
}
