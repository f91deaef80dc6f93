//! Renames a symbol so that the spec means, and reads, what it did.

mod checks;
mod namesakes;

use super::{Document, Edit};
use crate::check::{Symbol, SymbolKind, Target};
use crate::driver::Depth;
use crate::spec::Span;
use crate::syntax::{Name, Token, is_keyword, is_name, text_literal, unescape};
use crate::text::backticked;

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
        if self.symbols[self.symbols_at(offset)[0]].name == name {
            return Ok(Vec::new());
        }
        let symbols = self.renamed_together(self.symbols_at(offset), &name)?;
        let mut edits = Vec::new();
        // A use of a name that is defined twice stays with the definition that is not renamed.
        for mention in self.mentions_where(|all| all.iter().all(|id| symbols.contains(id))) {
            let symbol = &self.symbols[mention.symbols()[0]];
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

    /// What else a rename of the name at `offset` affects.
    pub fn rename_warning(&self, offset: usize) -> Option<&'static str> {
        (self.symbols[self.symbols.symbol_at(offset)?].kind == SymbolKind::FollowUp).then_some(
            "A follow-up's name is part of `--with` and of saved states. A state that was saved with the old name will be refused.",
        )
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
