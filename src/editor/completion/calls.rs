//! Calls of the builtins and of the library's metrics.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::LazyLock;

use super::expression::{Operand, Takes};
use super::{Completion, CompletionKind};
use crate::check::{BUILTINS, SymbolKind, library_functions};
use crate::editor::Document;
use crate::editor::hover::metric_meaning;
use crate::syntax::UNITS;

/// One way to call a function.
struct Call {
    completion: Completion,
    stands: Stands,
    /// Lower is likelier.
    rank: u8,
}

#[derive(Clone, Copy)]
enum Stands {
    Anywhere,
    AmongMeasures,
    AmongEvents,
    WithFollowUps,
    AsWholeClaim,
}

/// The likeliest first: the common builtins, and then the metrics that compare a field's groups.
static CALLS: LazyLock<Vec<Call>> = LazyLock::new(|| {
    let builtins = BUILTINS.iter().flat_map(|builtin| {
        builtin.usage.iter().map(|usage| Call {
            completion: completion(builtin.name, usage, builtin.meaning.into()),
            stands: match builtin.name {
                "lately" => Stands::AsWholeClaim,
                "P" | "E" | "auc" | "sqrt" | "recent" => Stands::AmongMeasures,
                "missing" | "or_else" | "in_quantiles" => Stands::AmongEvents,
                "any" | "count" if !usage.contains(':') => Stands::WithFollowUps,
                _ => Stands::Anywhere,
            },
            rank: if matches!(builtin.name, "P" | "E" | "abs" | "lately") {
                0
            } else {
                2
            },
        })
    });
    let metrics = library_functions(false).map(|function| {
        let meaning = metric_meaning(function).unwrap_or_default();
        let compares_groups = function.parameters.iter().any(|it| it.text == "field");
        Call {
            completion: completion(&function.name.text, &function.signature(), meaning.into()),
            stands: Stands::AmongMeasures,
            rank: if compares_groups { 1 } else { 2 },
        }
    });
    let mut calls = Vec::from_iter(builtins.chain(metrics));
    calls.sort_by_key(|call| call.rank);
    calls
});

impl Document {
    /// Those that can stand here, and that no function of the spec hides.
    pub(super) fn provided_calls(&self, place: &Operand) -> Vec<Completion> {
        let of_kind = |kind| self.symbols.iter().filter(move |(_, it)| it.kind == kind);
        let own = HashSet::<_>::from_iter(of_kind(SymbolKind::Function).map(|(_, it)| &*it.name));
        let has_follow_ups =
            place.takes_follow_ups && of_kind(SymbolKind::FollowUp).next().is_some();
        let can_stand = |call: &&Call| match call.stands {
            _ if own.contains(&*call.completion.word) => false,
            Stands::Anywhere => true,
            Stands::AmongMeasures => matches!(place.takes, Takes::Measures | Takes::Anything),
            Stands::AmongEvents => place.takes != Takes::Measures,
            Stands::WithFollowUps => place.takes != Takes::Measures && has_follow_ups,
            Stands::AsWholeClaim => place.is_whole_claim,
        };
        Vec::from_iter(
            CALLS
                .iter()
                .filter(can_stand)
                .map(|call| call.completion.clone()),
        )
    }
}

fn completion(name: &'static str, usage: &str, meaning: Cow<'static, str>) -> Completion {
    let inside = usage[name.len()..].replace(", …", "");
    Completion {
        label: usage.to_owned().into(),
        word: name.into(),
        snippet: Some(format!("{name}{}", with_blanks(&inside)).into()),
        kind: CompletionKind::Provided,
        meaning,
    }
}

/// A call's bracket as a snippet, with a blank for each name and number in it.
pub fn with_blanks(bracket: &str) -> String {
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
