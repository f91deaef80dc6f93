//! The words of spans, as in `within 30 days`. They are names wherever a name can stand.

use super::token::{Lexeme, Token};
use crate::diagnostic::{Diagnostic, nearest};
use crate::spec::Span;

/// What a span is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Events,
    /// A unit of time that is this many seconds long.
    Seconds(i64),
}

pub const UNITS: [(&str, Unit); 6] = [
    ("events", Unit::Events),
    ("seconds", Unit::Seconds(1)),
    ("minutes", Unit::Seconds(60)),
    ("hours", Unit::Seconds(3600)),
    ("days", Unit::Seconds(86_400)),
    ("weeks", Unit::Seconds(604_800)),
];

impl Unit {
    /// In the plural or the singular.
    pub(super) fn named(word: &str) -> Option<Self> {
        let is_word = |plural: &str| plural == word || plural.strip_suffix('s') == Some(word);
        UNITS
            .into_iter()
            .find(|(plural, _)| is_word(plural))
            .map(|(_, unit)| unit)
    }
}

/// Marks each unit that follows an operand, and each `within` before an event's fields, where no name could stand.
pub fn mark(text: &str, lexemes: &mut [Lexeme]) {
    use Token::*;
    let (mut in_expression, mut in_heading) = (false, false);
    for at in 0..lexemes.len() {
        let token = lexemes[at].token;
        let follows_operand = || {
            let before = lexemes[at - 1].token;
            before.is_name() || matches!(before, Number | CloseParen)
        };
        let can_be_unit = match (token, lexemes.get(at + 1).map(|after| after.token)) {
            (Name, Some(Assign | OpenParen | OpenBracket)) => false,
            (Name, _) | (Event, Some(CloseParen)) => true,
            _ => false,
        };
        let is_within = || match (
            lexemes[at - 1].token,
            lexemes.get(at + 1).map(|it| it.token),
        ) {
            (By | Within, _) | (Event, Some(By | OpenBrace)) => false,
            _ => &text[lexemes[at].span.clone()] == "within",
        };
        if in_heading && is_within() {
            (lexemes[at].token, in_expression) = (Within, true);
        } else if in_heading && token == OpenBrace {
            (in_heading, in_expression) = (false, false);
        } else if in_expression
            && can_be_unit
            && follows_operand()
            && super::Unit::named(&text[lexemes[at].span.clone()]).is_some()
        {
            lexemes[at].token = Unit;
        } else if token.starts_item() {
            in_expression = token.starts_definition() || token == Where;
            in_heading = token == Event;
        }
    }
}

/// Adds advice for a word that stands where the unit of a span would.
pub fn advise(diagnostic: Diagnostic, word: &str, span: Span) -> Diagnostic {
    let plurals = UNITS.map(|(plural, _)| plural);
    match word.trim_end_matches('s') {
        "month" | "quarter" | "year" => diagnostic.help(
            "its length varies, so count in `days`; `fairc run --per` reports by the calendar",
        ),
        _ if nearest(word, plurals).is_some() => diagnostic.suggest(span, word, plurals),
        _ => diagnostic
            .help("the units are `events`, `seconds`, `minutes`, `hours`, `days` and `weeks`"),
    }
}
