//! What can start an expression, and which of a spec's own names fit there.

use std::collections::{HashMap, HashSet};

use super::Completion;
use super::calls::with_blanks;
use super::expression::{Operand, Prefers, Takes};
use super::prefix::Prefix;
use crate::check::{Symbol, SymbolId, SymbolKind};
use crate::editor::{Document, words};
use crate::spec::Span;

impl Document {
    pub(super) fn operands(
        &self,
        place: &Operand,
        prefix: &Prefix,
        typed: &Span,
    ) -> Vec<Completion> {
        let mut all = match place.takes {
            Takes::FieldsOf(binder) => self.fields_of_each(binder, prefix, place.prefers),
            _ => Vec::new(),
        };
        let names = self.own_names(place, prefix, typed.start);
        let forms = place.forms.iter().map(Completion::from);
        match place.takes {
            Takes::Constants => all.extend(forms.chain(names)),
            _ => all.extend(names.into_iter().chain(forms)),
        }
        if !matches!(place.takes, Takes::Constants | Takes::Domains) {
            all.extend(self.provided_calls(place));
            all.extend(words::OPERANDS.iter().map(Completion::from));
        }
        if self.text[typed.end..].starts_with(['(', '[']) {
            all.iter_mut()
                .for_each(|completion| completion.snippet = None);
        }
        all
    }

    /// Such as `p.late`.
    fn fields_of_each(
        &self,
        binder: SymbolId,
        prefix: &Prefix,
        prefers: Prefers,
    ) -> Vec<Completion> {
        let fields = prefix
            .domain_of(binder)
            .into_iter()
            .flat_map(|kind| self.symbols.members(kind));
        let mut readable = Vec::from_iter(fields.filter(|(_, field)| !self.is_key(field)));
        readable.sort_by_key(|&(id, _)| !self.is_preferred(id, prefers));
        readable
            .iter()
            .map(|(_, field)| self.member_of(binder, field))
            .collect()
    }

    fn own_names(&self, place: &Operand, prefix: &Prefix, offset: usize) -> Vec<Completion> {
        let item = prefix.lexemes[0].span.start;
        let mut ranked = Vec::new();
        let mut members: HashMap<SymbolId, Vec<&str>> = HashMap::new();
        for (id, symbol) in self.symbols.iter() {
            if let (Some(owner), Some(_)) = (symbol.owner, &symbol.scope) {
                members.entry(owner).or_default().push(&symbol.name);
            }
            let is_being_defined = symbol.span.start == offset
                || (symbol.scope.is_none() && (item..offset).contains(&symbol.span.start));
            if !is_being_defined && self.can_stand(id, place, offset) {
                let field = prefix.domain_of(id).filter(|&field| field != id);
                let runs_over_field = field.map(Prefers::VariantsOf) == Some(place.prefers);
                let is_preferred = runs_over_field || self.is_preferred(id, place.prefers);
                ranked.push((!is_preferred, rank(symbol), id));
            }
        }
        ranked.sort();
        let uses = ranked
            .iter()
            .map(|&(.., id)| self.use_of(&self.symbols[id], members.get(&id)));
        let mut seen = HashSet::new();
        uses.filter(|it| seen.insert(it.word.clone())).collect()
    }

    fn can_stand(&self, id: SymbolId, place: &Operand, offset: usize) -> bool {
        use SymbolKind::*;
        let symbol = &self.symbols[id];
        let takes_events = matches!(place.takes, Takes::Events | Takes::Anything);
        let is_of_follow_up =
            symbol.kind == FollowUp || (symbol.kind == Field && symbol.owner.is_some());
        match (symbol.kind, place.takes) {
            _ if self.is_key(symbol) || (is_of_follow_up && !place.takes_follow_ups) => false,
            (Index | Binder, Takes::Domains) | (Requirement, _) => false,
            (_, Takes::FieldsOf(binder)) if binder == id => false,
            _ if let Some(scope) = &symbol.scope => scope.start <= offset && offset <= scope.end,
            (Variant, _) if let Prefers::VariantsOf(field) = place.prefers => {
                symbol.owner == Some(field)
            }
            (Field | Derived | FollowUp, Takes::Domains) => {
                !matches!(self.type_word(symbol), Some("real" | "time"))
            }
            (Field | Derived | FollowUp | Atom | Variant, _) => takes_events,
            (Let, _) if symbol.facts.as_ref().is_some_and(|it| it.arity.is_some()) => takes_events,
            (Measure, takes) => matches!(takes, Takes::Measures | Takes::Anything),
            (Function, takes) => !matches!(takes, Takes::Constants | Takes::Domains),
            _ => true,
        }
    }

    fn is_preferred(&self, id: SymbolId, prefers: Prefers) -> bool {
        let symbol = &self.symbols[id];
        let is_number = symbol.facts.as_ref().is_some_and(|it| it.range.is_some());
        let is_other = is_number || self.has_variants(id) || self.type_word(symbol) == Some("time");
        match prefers {
            Prefers::Nothing => false,
            Prefers::Truths => !is_other && symbol.kind != SymbolKind::FollowUp,
            Prefers::Numbers => is_number,
            Prefers::OptionalFields => self.is_optional(symbol),
            Prefers::FollowUps => symbol.kind == SymbolKind::FollowUp,
            Prefers::Groups => self.has_variants(id),
            Prefers::VariantsOf(field) => {
                symbol.kind == SymbolKind::Variant && symbol.owner == Some(field)
            }
        }
    }

    /// A field after the name of a follow-up or of a binder.
    fn member_of(&self, owner: SymbolId, field: &Symbol) -> Completion {
        let word = format!("{}.{}", self.symbols[owner].name, field.name);
        Completion {
            label: word.clone().into(),
            word: word.into(),
            ..self.of_symbol(field)
        }
    }

    /// `members` are a function's parameters, or a measure's indices.
    fn use_of(&self, symbol: &Symbol, members: Option<&Vec<&str>>) -> Completion {
        if let (SymbolKind::Field, Some(owner)) = (symbol.kind, symbol.owner) {
            return self.member_of(owner, symbol);
        }
        let mut completion = self.of_symbol(symbol);
        if let Some(members) = members {
            let [opening, closing] = if symbol.kind == SymbolKind::Measure {
                ['[', ']']
            } else {
                ['(', ')']
            };
            let inside = format!("{opening}{}{closing}", members.join(", "));
            completion.snippet = Some(format!("{}{}", symbol.name, with_blanks(&inside)).into());
            completion.label = format!("{}{inside}", symbol.name).into();
        }
        completion
    }
}

/// Lower is likelier.
fn rank(symbol: &Symbol) -> u8 {
    match symbol.kind {
        _ if symbol.scope.is_some() => 0,
        SymbolKind::Variant => 2,
        SymbolKind::Let | SymbolKind::Function
            if symbol.facts.as_ref().is_none_or(|it| it.arity.is_none()) =>
        {
            3
        }
        _ => 1,
    }
}
