//! The edits that mend diagnostics.

use super::{Document, Edit, words};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Span;
use crate::syntax::{Token, line_end};
use crate::text::backticked;

/// One way to mend a diagnostic.
pub struct Action<'a> {
    pub title: String,
    pub edit: Edit,
    pub diagnostic: &'a Diagnostic,
    /// Whether it is the only one, so that an editor may apply it without asking.
    pub is_only: bool,
}

impl Document {
    /// For the diagnostics that touch `span`.
    pub fn actions(&self, span: &Span) -> Vec<Action<'_>> {
        let touches = |other: &Span| other.start <= span.end && span.start <= other.end;
        let is_here = |it: &&Diagnostic| it.labels.iter().any(|label| touches(&label.span));
        let actions = self
            .diagnostics
            .iter()
            .filter(is_here)
            .flat_map(|diagnostic| {
                let fixes = diagnostic.fixes.iter().map(|fix| Action {
                    title: self.title(fix),
                    edit: fix.clone(),
                    diagnostic,
                    is_only: diagnostic.fixes.len() == 1,
                });
                fixes.chain(self.assumptions(diagnostic).into_iter().flatten())
            });
        actions.collect()
    }

    fn title(&self, Edit { span, replacement }: &Edit) -> String {
        let [old, new] = [self.source(span), replacement].map(backticked);
        match (span.is_empty(), replacement.trim().is_empty()) {
            (true, _) => format!("Insert {new}"),
            (false, true) => format!("Remove {old}"),
            (false, false) => format!("Replace {old} with {new}"),
        }
    }

    /// The choices for a spec with no `assume`. None is a plain fix, since only the user can know which is true.
    fn assumptions<'a>(&self, diagnostic: &'a Diagnostic) -> Option<Vec<Action<'a>>> {
        let lexemes = &self.tokens.lexemes;
        if diagnostic.code != Some(Code::ItemCount)
            || diagnostic.labels.len() != 1
            || lexemes.iter().any(|it| it.token == Token::Assume)
        {
            return None;
        }
        let event = self
            .tokens
            .within(&(diagnostic.span()?.start..self.text.len()));
        let is_other_item = |token: Token| token.starts_item() && token != Token::Event;
        let last = event
            .iter()
            .take_while(|it| !is_other_item(it.token))
            .last()?;
        let rest = &self.text[last.span.end..];
        let rest_of_line = &rest[..rest.find(['\r', '\n']).unwrap_or(rest.len())];
        let at = last.span.end
            + if rest_of_line.trim_start().starts_with("//") {
                rest_of_line.len()
            } else {
                0
            };
        let blank_line = line_end(&self.text).repeat(2);
        let actions = words::ASSUMPTIONS.iter().map(|word| Action {
            title: format!("Add `assume {}`. {}", word.text, word.meaning),
            edit: Edit {
                span: at..at,
                replacement: format!("{blank_line}assume {}", word.text),
            },
            diagnostic,
            is_only: false,
        });
        Some(actions.collect())
    }
}
