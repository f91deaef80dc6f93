//! Renames a symbol so that the spec means, and reads, what it did.

use std::collections::{HashMap, HashSet};

use super::{Document, Edit};
use crate::check::{Mention, Symbol, SymbolId, SymbolKind, Target};
use crate::diagnostic::{Code, Diagnostic};
use crate::driver::Depth;
use crate::spec::Span;
use crate::syntax::{Name, Token, is_keyword, is_name, text_literal, unescape};
use crate::text::backticked;

/// The errors that a new name can cause by itself.
const CLASHES: [Code; 4] = [
    Code::DefinedTwice,
    Code::RustNameClash,
    Code::AmbiguousVariant,
    Code::SharedSpelling,
];

impl Document {
    /// The name at `offset`, or why it cannot be renamed.
    pub fn renameable(&self, offset: usize) -> Result<Span, String> {
        let mention = self.symbols.mention_at(offset).ok_or(
            match self.tokens.lexemes.is_empty() && !self.diagnostics.is_empty() {
                true => "the text cannot be read as a spec",
                false => "there is no name here",
            },
        )?;
        let name = backticked(self.source(&mention.span));
        match &mention.target {
            Target::Own(symbols) if symbols.is_empty() => Err(format!("nothing defines {name}")),
            Target::Own(symbols) if !self.belong_together(symbols) => Err(format!(
                "{name} is defined twice, so rename it where it is defined"
            )),
            Target::Own(_) => Ok(mention.span.clone()),
            Target::Builtin(_) | Target::Library(_) => {
                Err(format!("{name} is part of the language"))
            }
        }
    }

    /// The edits in the order of the text, or why there are none.
    pub fn rename(&self, offset: usize, name: &str) -> Result<Vec<Edit>, String> {
        self.renameable(offset)?;
        let name = valid_name(name)?;
        let chosen = match self.is_fully_evaluated() {
            true => self.symbols_at(offset).to_vec(),
            false => self.cautious_choice(self.symbols_at(offset), &name)?,
        };
        let (mut edits, symbols) = (Vec::new(), self.namesakes(&chosen));
        for mention in self.mentions_of(&symbols) {
            let symbol = &self.symbols[mention.symbols()[0]];
            if symbol.name == name
                || !mention
                    .symbols()
                    .iter()
                    .take(2)
                    .all(|id| symbols.contains(id))
            {
                continue;
            }
            edits.push(Edit {
                span: mention.span.clone(),
                replacement: name.clone(),
            });
            if mention.is_definition {
                edits.extend(self.keep_source(symbol, &name)?);
            }
        }
        let edits = joined(edits);
        let renamed = Self::new(applied(&self.text, &edits), self.depth.min(Depth::Checked));
        self.check_unchanged(&renamed, &name).map(|()| edits)
    }

    /// Only then is it known which variants are matched by name.
    fn is_fully_evaluated(&self) -> bool {
        self.depth > Depth::Names && !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// What to rename if any two variants of one name may be matched, and `field == x` may mean
    /// either a variant or another `x`.
    fn cautious_choice(&self, chosen: &[SymbolId], name: &str) -> Result<Vec<SymbolId>, String> {
        let symbol = &self.symbols[chosen[0]];
        let called = |name: &str, is_variant: bool| {
            let alike = self.symbols.iter().filter(|(_, it)| {
                let is_field = it.owner.is_none()
                    && matches!(it.kind, SymbolKind::Field | SymbolKind::Derived);
                it.name == name
                    && if is_variant {
                        it.kind == SymbolKind::Variant
                    } else {
                        is_field
                    }
            });
            Vec::from_iter(alike.map(|(id, _)| id))
        };
        let (variants, fields) = (called(&symbol.name, true), called(&symbol.name, false));
        let is_variant = symbol.kind == SymbolKind::Variant;
        let doubtful = match is_variant || fields.contains(&chosen[0]) {
            false => None,
            true if !variants.is_empty() && !fields.is_empty() => Some(symbol.name.as_str()),
            true if !called(name, true).is_empty() => Some(name),
            true => Some(name).filter(|name| is_variant && !called(name, false).is_empty()),
        };
        if let Some(name) = doubtful.filter(|_| symbol.name != name) {
            let cause = if self.depth == Depth::Names {
                "is slow to check"
            } else {
                "has errors"
            };
            return Err(format!(
                "the spec {cause}, so it is not known which {} each use would mean",
                backticked(name)
            ));
        }
        Ok(if is_variant && self.belong_together(&variants) {
            variants
        } else {
            chosen.to_vec()
        })
    }

    /// What else a rename of the name at `offset` affects.
    pub fn rename_warning(&self, offset: usize) -> Option<&'static str> {
        (self.symbols[self.symbols.symbol_at(offset)?].kind == SymbolKind::FollowUp).then_some(
            "A follow-up's name is part of `--with` and of saved states. A state that was saved with the old name will be refused.",
        )
    }

    /// These symbols and all that must keep the same name: the keys that join events, and the
    /// variants or members that one use stands for or that are matched by name.
    fn namesakes(&self, start: &[SymbolId]) -> HashSet<SymbolId> {
        let mut seen = HashSet::new();
        let uses = self.symbols.mentions.iter().map(Mention::symbols);
        let uses = uses.filter(|group| {
            group.len() > 1
                && seen.insert(std::ptr::from_ref(*group))
                && self.belong_together(group)
        });
        let mut neighbours: HashMap<SymbolId, Vec<SymbolId>> = HashMap::new();
        for group in uses.chain(self.symbols.ties.iter().map(|tie| &tie[..])) {
            for pair in group.windows(2) {
                neighbours.entry(pair[0]).or_default().push(pair[1]);
                neighbours.entry(pair[1]).or_default().push(pair[0]);
            }
        }
        let (mut found, mut pending) = (HashSet::new(), start.to_vec());
        while let Some(id) = pending.pop() {
            found.insert(id);
            pending.extend(neighbours.remove(&id).unwrap_or_default());
        }
        found
    }

    /// Whether symbols of one name may all have it. If not, it is defined twice.
    fn belong_together(&self, symbols: &[SymbolId]) -> bool {
        let mut owners = HashSet::new();
        symbols
            .iter()
            .all(|&id| owners.insert(self.symbols[id].owner))
    }

    /// Adds the `from` or the spelling that keeps what a field or a variant reads, or drops one
    /// that the new name makes needless.
    fn keep_source(&self, symbol: &Symbol, name: &str) -> Result<Option<Edit>, String> {
        let owner = symbol.owner.map(|owner| self.symbols[owner].kind);
        let (token, word) = match (symbol.kind, owner) {
            (SymbolKind::Field, _) => (Token::From, "from"),
            (SymbolKind::Variant, Some(SymbolKind::Field) | None) => (Token::Assign, "="),
            _ => return Ok(None),
        };
        if symbol.is_broken {
            return Err(format!(
                "mend the declaration of {} first",
                backticked(&symbol.name)
            ));
        }
        let end = symbol.declaration.end;
        let (span, replacement) = match self.tokens.within(&symbol.declaration) {
            [.., before, sign, source] if sign.token == token && source.token == Token::Text => {
                let clause = before.span.end..end;
                let is_needless =
                    unescape(self.source(&source.span)).is_ok_and(|text| text == name);
                if !is_needless || !self.tokens.comments_within(&clause).is_empty() {
                    return Ok(None);
                }
                (clause, String::new())
            }
            [_, sign, ..] if sign.token == Token::Assign => return Ok(None),
            _ => (end..end, format!(" {word} {}", text_literal(&symbol.name))),
        };
        Ok(Some(Edit { span, replacement }))
    }

    /// Refuses a name that brings an error, or makes any name stand for something else.
    fn check_unchanged(&self, renamed: &Self, name: &str) -> Result<(), String> {
        let name = backticked(name);
        let was_sound = !self.diagnostics.iter().any(Diagnostic::is_error);
        let count = |document: &Self, code| {
            document
                .diagnostics
                .iter()
                .filter(|it| it.code == code)
                .count()
        };
        let is_new = |error: &&Diagnostic| {
            let is_clash = error.code.is_some_and(|code| CLASHES.contains(&code));
            error.is_error()
                && (was_sound || (is_clash && count(renamed, error.code) > count(self, error.code)))
        };
        if let Some(error) = renamed.diagnostics.iter().rfind(is_new) {
            return Err(format!("with the name {name}, {}", error.message));
        }
        let (old, new) = (&self.symbols, &renamed.symbols);
        let mut seen = HashSet::new();
        let mut is_kept = |(old, new): (&Mention, &Mention)| match (&old.target, &new.target) {
            (Target::Own(old), _) if old.is_empty() => true,
            (Target::Own(old), Target::Own(new)) => {
                let is_subset =
                    || !new.is_empty() && new.iter().all(|id| old.binary_search(id).is_ok());
                !seen.insert((old.as_ptr(), new.as_ptr())) || is_subset()
            }
            (old, new) => !matches!(old, Target::Own(_)) && !matches!(new, Target::Own(_)),
        };
        if old.mentions.len() != new.mentions.len()
            || !old.mentions.iter().zip(&new.mentions).all(&mut is_kept)
        {
            return Err(format!(
                "{name} would hide another name, or be hidden by it"
            ));
        }
        if was_sound && old.ties != new.ties {
            return Err(format!(
                "another field has a variant {name}, which this one would then match"
            ));
        }
        Ok(())
    }
}

fn valid_name(written: &str) -> Result<String, String> {
    let name = Name::at(written, 0..written.len()).text;
    match name.trim() {
        name if is_name(name) => Ok(name.to_owned()),
        name if is_keyword(name) => Err(format!("`{name}` is a keyword, so it cannot be a name")),
        name => Err(format!(
            "{} is not a name; write one word, such as `flag_rate2`",
            backticked(name)
        )),
    }
}

/// Sorts edits, and makes one of each two that touch, since editors differ on their order.
fn joined(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.span.start);
    edits.dedup_by(|next, last| {
        let touches = last.span.end == next.span.start;
        if touches {
            last.span.end = next.span.end;
            last.replacement += &next.replacement;
        }
        touches
    });
    edits
}

fn applied(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut end) = (String::new(), 0);
    for edit in edits {
        result.extend([&text[end..edit.span.start], &edit.replacement]);
        end = edit.span.end;
    }
    result + &text[end..]
}
