//! What a name or a word is, in plain words.

use super::{Document, words};
use crate::check::{Builtin, Facts, Function, LIBRARY, Symbol, SymbolId, SymbolKind, Target};
use crate::explain::{Summary, rounded};
use crate::spec::Span;
use crate::syntax::Token;
use crate::text::{backticked, listed, masked};

/// The most of a declaration that is shown.
const MAX_LINES: usize = 12;
const MAX_BYTES: usize = 1000;

#[derive(Default)]
pub struct Description {
    /// In the spec language. It may be empty.
    pub code: String,
    /// Plain text, in which backticks set off code.
    pub paragraphs: Vec<String>,
}

impl Document {
    /// The name or word at `offset`, and what it is.
    pub fn hover(&self, offset: usize) -> Option<(Span, Description)> {
        let mention = self.symbols.mention_at(offset);
        if mention.is_none_or(|it| it.span.end == offset)
            && let word @ Some(_) = self.hover_on_word(offset)
        {
            return word;
        }
        let mention = mention?;
        let description = match &mention.target {
            Target::Builtin(builtin) => describe_builtin(builtin),
            Target::Library(function) => describe_metric(*function),
            Target::Own(symbols) => self.describe(symbols)?,
        };
        Some((mention.span.clone(), description))
    }

    fn hover_on_word(&self, offset: usize) -> Option<(Span, Description)> {
        let before = self.tokens.before(offset + 1);
        let word = before.last().filter(|lexeme| offset <= lexeme.span.end)?;
        if self.symbols.mention_of(&word.span).is_some() {
            return None;
        }
        let keyword = self.tokens.item_before(offset + 1).first();
        let is_in_event = keyword.is_some_and(|it| it.token == Token::Event);
        let meaning = words::meaning(self.source(&word.span), is_in_event)?;
        let description = Description {
            paragraphs: vec![meaning.to_owned()],
            ..Description::default()
        };
        Some((word.span.clone(), description))
    }

    fn describe(&self, symbols: &[SymbolId]) -> Option<Description> {
        let symbol = &self.symbols[*symbols.first()?];
        let summary = (self.compiled.as_ref())
            .filter(|_| symbol.kind == SymbolKind::Measure)
            .and_then(|it| Summary::new(&it.plan, &it.program, &symbol.span));
        let line = match (summary, symbol.kind) {
            (Some(Summary { range, bound }), _) => {
                format!(
                    "{}, {}. {bound}",
                    self.measure_noun(symbol),
                    range_text(range)
                )
            }
            (None, SymbolKind::Measure) if self.has_errors() => {
                format!(
                    "{} It gets its bound once the spec has no error.",
                    self.nature(symbol)
                )
            }
            (None, SymbolKind::Variant) => {
                self.variant_of(symbols.iter().filter_map(|&id| self.symbols[id].owner))
            }
            (None, _) => self.nature(symbol),
        };
        Some(Description {
            code: excerpt(self.source(&symbol.declaration)),
            paragraphs: std::iter::once(line)
                .chain(symbol.doc.as_deref().map(masked))
                .collect(),
        })
    }

    /// A symbol's kind, type, range and arity.
    pub(super) fn nature(&self, symbol: &Symbol) -> String {
        use SymbolKind::*;
        let noun = match symbol.kind {
            Field if self.is_key(symbol) => {
                return "A key, which only joins events into cases.".to_owned();
            }
            Field if self.is_optional(symbol) => "A field that may be missing",
            Field => "A field",
            Derived => "A derived field",
            FollowUp => "A kind of follow-up",
            Variant => return self.variant_of(symbol.owner),
            Let => "A name",
            Function => "A function",
            Atom => "An atom",
            Measure => self.measure_noun(symbol),
            Requirement => "A requirement, which holds, is violated, or is undecided",
            Parameter => "A parameter",
            Index => "An index, with one entry for each of its values",
            Binder => "A binder, which takes each of its values in turn",
        };
        let Some(facts) = &symbol.facts else {
            return format!("{noun}.");
        };
        let range = facts.range.map(|it| range_text((it.low, it.high)));
        let arity = facts.arity.map_or_else(String::new, |arity| match arity {
            1 => " Arity 1: it reads one event.".to_owned(),
            _ => format!(" Arity {arity}: it reads {arity} consecutive events."),
        });
        match symbol.kind {
            Measure => format!(
                "{noun}{}.",
                range.map_or_else(String::new, |it| format!(", {it}"))
            ),
            Function => format!("{noun}. Its calls give {}.{arity}", value_text(facts)),
            Let => format!("{noun} for {}.{arity}", value_text(facts)),
            _ => format!("{noun}: {}.{arity}", value_text(facts)),
        }
    }

    fn measure_noun(&self, measure: &Symbol) -> &'static str {
        match self.tokens.within(&measure.declaration).get(2) {
            Some(lexeme) if lexeme.token == Token::OpenBracket => {
                "A measure for each value of the indices"
            }
            _ => "A measure",
        }
    }

    fn variant_of(&self, fields: impl IntoIterator<Item = SymbolId>) -> String {
        match listed(fields.into_iter().map(|field| self.path(field)), "and") {
            owners if owners.is_empty() => "A variant.".to_owned(),
            owners => format!("A variant of {owners}."),
        }
    }

    /// A field's name in backticks, with that of its follow-up.
    fn path(&self, field: SymbolId) -> String {
        let field = &self.symbols[field];
        backticked(&match field.owner {
            Some(owner) => format!("{}.{}", self.symbols[owner].name, field.name),
            None => field.name.clone(),
        })
    }
}

fn describe_builtin(builtin: &Builtin) -> Description {
    Description {
        code: builtin.usage.join("\n"),
        paragraphs: vec![builtin.meaning.to_owned()],
    }
}

fn describe_metric(function: Function) -> Description {
    let body = &LIBRARY.text[LIBRARY[function.body].span.clone()];
    // The library's own helpers would mean nothing to a reader.
    let code = match body.contains("(_") || body.starts_with('_') {
        true => function.signature(),
        false => format!("{} = {body}", function.signature()),
    };
    Description {
        code,
        paragraphs: Vec::from_iter(metric_meaning(function)),
    }
}

pub(super) fn metric_meaning(function: Function) -> Option<String> {
    let keyword = LIBRARY.tokens.before(function.name.span.start).last()?;
    LIBRARY.doc(&keyword.span)
}

/// Such as "a whole number from 1 to 10".
fn value_text(facts: &Facts) -> String {
    match (&facts.constant, facts.range) {
        (Some(constant), _) => format!("{}, {}", facts.kind, backticked(constant)),
        (None, Some(range)) => {
            let kind = if range.whole && facts.arity.is_some() {
                "a whole number"
            } else {
                facts.kind
            };
            format!("{kind} {}", range_text((range.low, range.high)))
        }
        (None, None) => facts.kind.to_owned(),
    }
}

fn range_text((low, high): (f64, f64)) -> String {
    format!("from {} to {}", rounded(low, 12), rounded(high, 12))
}

fn excerpt(declaration: &str) -> String {
    let start = masked(&declaration[..declaration.floor_char_boundary(MAX_BYTES)]);
    let mut lines = Vec::from_iter(start.lines());
    if lines.len() > MAX_LINES || declaration.len() > MAX_BYTES {
        lines.truncate(MAX_LINES);
        lines.push("…");
    }
    lines.join("\n")
}
