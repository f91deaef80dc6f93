//! The names and functions that can start an expression.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::expression::{Operand, Prefers, Takes};
use super::prefix::Prefix;
use super::{Completion, CompletionKind};
use crate::check::{BUILTINS, Symbol, SymbolId, SymbolKind, library_functions};
use crate::editor::hover::metric_meaning;
use crate::editor::{Document, words};
use crate::spec::Span;
use crate::syntax::UNITS;

/// The builtins that give or take only measures, and those that are only about events.
const OF_MEASURES: [&str; 5] = ["P", "E", "auc", "sqrt", "recent"];
const OF_EVENTS: [&str; 3] = ["missing", "or_else", "in_quantiles"];

/// The builtins that are offered first.
const COMMON: [&str; 4] = ["P", "E", "abs", "lately"];

/// One completion for each way to call a builtin, and one for each metric.
static BUILTIN_CALLS: LazyLock<Vec<Completion>> = LazyLock::new(|| {
    let calls = BUILTINS.iter().flat_map(|builtin| {
        (builtin.usage.iter()).map(|usage| provided(builtin.name, usage, builtin.meaning))
    });
    calls.collect()
});
static METRIC_CALLS: LazyLock<Vec<Completion>> = LazyLock::new(|| {
    let calls = library_functions(false).map(|function| {
        let meaning = metric_meaning(function).unwrap_or_default();
        provided(&function.name.text, &function.signature(), meaning)
    });
    calls.collect()
});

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
        let forms = Vec::from_iter(place.forms.iter().map(Completion::from));
        all.extend(
            if place.takes == Takes::Constants {
                [forms, names]
            } else {
                [names, forms]
            }
            .concat(),
        );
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
                let runs_over_field = matches!(place.prefers, Prefers::VariantsOf(field) if id != field && prefix.domain_of(id) == Some(field));
                ranked.push((
                    !runs_over_field && !self.is_preferred(id, place.prefers),
                    rank(symbol),
                    id,
                ));
            }
        }
        ranked.sort();
        let uses = ranked
            .iter()
            .map(|&(.., id)| self.use_of(&self.symbols[id], members.get(&id)));
        let mut seen = HashSet::new();
        uses.filter(|it| seen.insert(it.word.clone())).collect()
    }

    fn provided_calls(&self, place: &Operand) -> Vec<Completion> {
        let takes_measures = matches!(place.takes, Takes::Measures | Takes::Anything);
        let kinds = |kind| self.symbols.iter().filter(move |(_, it)| it.kind == kind);
        let has_follow_ups = place.takes_follow_ups && kinds(SymbolKind::FollowUp).next().is_some();
        let builtins = BUILTIN_CALLS.iter().filter(move |call| match &*call.word {
            "lately" => place.is_whole_claim,
            _ if call.label.ends_with("(follow_up)") => {
                has_follow_ups && place.takes != Takes::Measures
            }
            name if OF_MEASURES.contains(&name) => takes_measures,
            name => place.takes != Takes::Measures || !OF_EVENTS.contains(&name),
        });
        let metrics = METRIC_CALLS.iter().filter(move |_| takes_measures);
        let hiding =
            HashSet::<_>::from_iter(kinds(SymbolKind::Function).map(|(_, it)| it.name.as_str()));
        let mut calls = Vec::from_iter(
            builtins
                .chain(metrics)
                .filter(|it| !hiding.contains(&*it.word))
                .cloned(),
        );
        // The metrics over a whole field are those that compare groups.
        calls.sort_by_key(|it| {
            (
                !COMMON.contains(&&*it.word),
                !it.label.ends_with(", field)"),
            )
        });
        calls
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

fn provided(name: &'static str, usage: &str, meaning: impl Into<Cow<'static, str>>) -> Completion {
    let inside = usage[name.len()..].replace(", …", "");
    Completion {
        label: usage.to_owned().into(),
        word: name.into(),
        snippet: Some(format!("{name}{}", with_blanks(&inside)).into()),
        kind: CompletionKind::Provided,
        meaning: meaning.into(),
    }
}

/// A call's bracket as a snippet, with a blank for each name and number in it.
fn with_blanks(bracket: &str) -> String {
    let is_separator = |c: char| "()[],:|-> ".contains(c);
    let mut blanks = 0;
    let pieces = bracket.split_inclusive(is_separator).map(|piece| {
        let word = piece.trim_end_matches(is_separator);
        if word.is_empty() || word == "in" || UNITS.iter().any(|(unit, _)| *unit == word) {
            return piece.to_owned();
        }
        blanks += 1;
        format!("${{{blanks}:{word}}}{}", &piece[word.len()..])
    });
    pieces.collect()
}
