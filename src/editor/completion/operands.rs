//! The names and functions that can start an expression.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::place::{Operand, Prefix};
use super::{Completion, CompletionKind};
use crate::check::{BUILTINS, Symbol, SymbolId, SymbolKind, library_functions};
use crate::editor::hover::metric_meaning;
use crate::editor::{Document, words};
use crate::spec::Span;
use crate::syntax::UNITS;

/// The builtins that give or take only measures, and those that are only about events.
const OF_MEASURES: [&str; 5] = ["P", "E", "auc", "sqrt", "recent"];
const OF_EVENTS: [&str; 3] = ["missing", "or_else", "in_quantiles"];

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
        let item = prefix.lexemes[0].span.start;
        let ranked = self.symbols.iter().filter_map(|(id, symbol)| {
            let is_own_item = symbol.declaration.start == item || symbol.span.start == typed.start;
            Some((
                self.rank(symbol, place, typed.start)
                    .filter(|_| !is_own_item)?,
                id,
            ))
        });
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort();
        let mut members: HashMap<SymbolId, Vec<&str>> = HashMap::new();
        for (_, symbol) in self.symbols.iter().filter(|(_, it)| it.scope.is_some()) {
            if let Some(owner) = symbol.owner {
                members.entry(owner).or_default().push(&symbol.name);
            }
        }
        let own = ranked
            .iter()
            .map(|&(_, id)| self.use_of(&self.symbols[id], members.get(&id)));
        let mut seen = HashSet::new();
        let mut all = Vec::from_iter(own.filter(|it| seen.insert(it.word.clone())));

        let builtins = BUILTIN_CALLS.iter().filter(|call| match &*call.word {
            "lately" => place.is_whole_claim,
            name if OF_MEASURES.contains(&name) => place.takes_measures,
            name => place.takes_events || !OF_EVENTS.contains(&name),
        });
        let metrics = METRIC_CALLS.iter().filter(|_| place.takes_measures);
        let functions = self
            .symbols
            .iter()
            .filter(|(_, it)| it.kind == SymbolKind::Function);
        let hiding = HashSet::<_>::from_iter(functions.map(|(_, it)| it.name.as_str()));
        all.extend(
            builtins
                .chain(metrics)
                .filter(|it| !hiding.contains(&*it.word))
                .cloned(),
        );
        all.extend(words::OPERANDS.iter().map(Completion::from));
        all.extend(
            place
                .is_whole_case
                .then(|| Completion::from(&words::EVERY_OTHER)),
        );
        if self.text[typed.end..].starts_with(['(', '[']) {
            all.iter_mut()
                .for_each(|completion| completion.snippet = None);
        }
        all
    }

    /// Lower is likelier. `None` for a symbol that cannot stand here.
    fn rank(&self, symbol: &Symbol, place: &Operand, offset: usize) -> Option<u8> {
        use SymbolKind::*;
        if let Some(scope) = &symbol.scope {
            return (scope.start <= offset && offset <= scope.end).then_some(1);
        }
        let reads_events = symbol.facts.as_ref().map(|facts| facts.arity.is_some());
        match symbol.kind {
            Variant if place.field.is_some() => (symbol.owner == place.field).then_some(0),
            Field | Derived | FollowUp | Atom => {
                (place.takes_events && !self.is_key(symbol)).then_some(2)
            }
            Let if reads_events == Some(true) => place.takes_events.then_some(2),
            Variant => place.takes_events.then_some(3),
            Measure => place.takes_measures.then_some(2),
            Let | Function => Some(4),
            Requirement | Parameter | Index | Binder => None,
        }
    }

    /// `members` are a function's parameters, or a measure's indices.
    fn use_of(&self, symbol: &Symbol, members: Option<&Vec<&str>>) -> Completion {
        let mut completion = self.of_symbol(symbol);
        if let (SymbolKind::Field, Some(owner)) = (symbol.kind, symbol.owner) {
            completion.word = format!("{}.{}", self.symbols[owner].name, symbol.name).into();
            completion.label = completion.word.clone();
        }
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
