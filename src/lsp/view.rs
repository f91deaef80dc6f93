//! A document's answers, in the protocol's types.

use std::collections::HashMap;

use lsp_types as lsp;

use super::client::Client;
use super::diagnostics::diagnostic;
use super::markdown::markdown;
use super::positions::Positions;
use crate::check::SymbolKind;
use crate::editor::{Completion, CompletionKind, Document, Edit, Heading, Highlight};
use crate::spec::Span;

pub const TOKEN_TYPES: [&str; 10] = [
    "comment",
    "keyword",
    "type",
    "number",
    "string",
    "function",
    "property",
    "enumMember",
    "variable",
    "parameter",
];

/// Of a longer list only the first that match are sent, and the editor asks again with each letter.
const MAX_COMPLETIONS: usize = 1000;

/// An open document, as one client sees it.
pub struct View<'a> {
    pub uri: &'a lsp::Uri,
    pub document: &'a Document,
    pub positions: &'a Positions,
    pub client: Client,
}

impl View<'_> {
    /// The fixes of every diagnostic on the range's lines, since a cursor is seldom on the very mistake.
    pub fn actions(&self, parameters: lsp::CodeActionParams) -> Vec<lsp::CodeAction> {
        let is_wanted = |kind: &_| {
            matches!(
                kind,
                lsp::CodeActionKind::QuickFix | lsp::CodeActionKind::Empty
            )
        };
        if parameters
            .context
            .only
            .is_some_and(|kinds| !kinds.iter().any(is_wanted))
        {
            return Vec::new();
        }
        let actions = self
            .document
            .actions(&self.positions.whole_lines(parameters.range));
        let actions = actions.into_iter().map(|action| lsp::CodeAction {
            title: action.title,
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostic(
                action.diagnostic,
                self.uri,
                self.positions,
            )]),
            is_preferred: Some(action.is_only),
            edit: Some(self.workspace_edit(vec![action.edit])),
            ..lsp::CodeAction::default()
        });
        actions.collect()
    }

    pub fn completions(&self, offset: usize) -> lsp::CompletionList {
        let (typed, mut completions) = self.document.completions(offset);
        let is_incomplete = completions.len() > MAX_COMPLETIONS;
        if is_incomplete {
            let letters = self.document.text[typed.clone()].to_lowercase();
            completions.retain(|it| it.word.to_lowercase().contains(&letters));
            completions.truncate(MAX_COMPLETIONS);
        }
        let item = |(rank, completion): (usize, Completion)| {
            let snippet = completion.snippet.filter(|_| self.client.takes_snippets);
            lsp::CompletionItem {
                label: completion.label.into(),
                kind: Some(completion_kind(completion.kind)),
                detail: Some(completion.meaning.into()).filter(|it: &String| !it.is_empty()),
                sort_text: Some(format!("{rank:07}")),
                filter_text: Some(completion.word.to_string()),
                insert_text_format: snippet.is_some().then_some(lsp::InsertTextFormat::Snippet),
                text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(self.text_edit(
                    Edit {
                        span: typed.clone(),
                        replacement: snippet.unwrap_or(completion.word).into(),
                    },
                ))),
                ..lsp::CompletionItem::default()
            }
        };
        lsp::CompletionList {
            is_incomplete,
            items: completions.into_iter().enumerate().map(item).collect(),
            ..lsp::CompletionList::default()
        }
    }

    pub fn hover(&self, offset: usize) -> Option<lsp::Hover> {
        let (span, description) = self.document.hover(offset)?;
        let (kind, value) = if self.client.takes_markdown_in_hover {
            (lsp::MarkupKind::Markdown, markdown(&description))
        } else {
            let parts = [vec![description.code], description.paragraphs].concat();
            (
                lsp::MarkupKind::PlainText,
                parts.join("\n\n").trim_start().to_owned(),
            )
        };
        Some(lsp::Hover {
            contents: lsp::Contents::MarkupContent(lsp::MarkupContent { kind, value }),
            range: Some(self.positions.range(&span)),
        })
    }

    pub fn definitions(&self, offset: usize) -> Vec<lsp::Location> {
        let spans = self.document.definitions(offset);
        spans.iter().map(|span| self.location(span)).collect()
    }

    pub fn references(&self, offset: usize, with_definitions: bool) -> Vec<lsp::Location> {
        let mentions = self.document.references(offset).into_iter();
        let mentions = mentions.filter(|mention| with_definitions || !mention.is_definition);
        mentions
            .map(|mention| self.location(&mention.span))
            .collect()
    }

    pub fn occurrences(&self, offset: usize) -> Vec<lsp::DocumentHighlight> {
        let mentions = self.document.references(offset).into_iter();
        let highlights = mentions.map(|mention| lsp::DocumentHighlight {
            range: self.positions.range(&mention.span),
            kind: Some(match mention.is_definition {
                true => lsp::DocumentHighlightKind::Write,
                false => lsp::DocumentHighlightKind::Read,
            }),
        });
        highlights.collect()
    }

    #[expect(deprecated, reason = "the protocol's type has no default")]
    pub fn nested_outline(&self, headings: &[Heading]) -> Vec<lsp::DocumentSymbol> {
        let symbols = headings.iter().map(|heading| lsp::DocumentSymbol {
            name: heading.name.to_owned(),
            detail: None,
            kind: symbol_kind(heading.kind),
            tags: None,
            deprecated: None,
            range: self.positions.range(&heading.declaration),
            selection_range: self.positions.range(&heading.span),
            children: Some(self.nested_outline(&heading.members)),
        });
        symbols.collect()
    }

    #[expect(deprecated, reason = "the protocol's type has no default")]
    pub fn flat_outline(
        &self,
        headings: &[Heading],
        owner: Option<&str>,
    ) -> Vec<lsp::SymbolInformation> {
        let symbols = headings.iter().flat_map(|heading| {
            let symbol = lsp::SymbolInformation {
                deprecated: None,
                location: self.location(&heading.declaration),
                base_symbol_information: lsp::BaseSymbolInformation {
                    name: heading.name.to_owned(),
                    kind: symbol_kind(heading.kind),
                    tags: None,
                    container_name: owner.map(str::to_owned),
                },
            };
            std::iter::once(symbol).chain(self.flat_outline(&heading.members, Some(heading.name)))
        });
        symbols.collect()
    }

    pub fn semantic_tokens(&self) -> lsp::SemanticTokens {
        let mut last = lsp::Position::default();
        let tokens = self
            .document
            .highlights()
            .into_iter()
            .map(|(span, highlight)| {
                let lsp::Range { start, end } = self.positions.range(&span);
                let last = std::mem::replace(&mut last, start);
                let position = TOKEN_TYPES
                    .iter()
                    .position(|&it| it == token_type(highlight));
                lsp::SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line {
                            last.character
                        } else {
                            0
                        },
                    length: end.character - start.character,
                    token_type: position.unwrap_or_default() as u32,
                    token_modifiers_bitset: 0,
                }
            });
        lsp::SemanticTokens {
            result_id: None,
            data: tokens.collect(),
        }
    }

    pub fn workspace_edit(&self, edits: Vec<Edit>) -> lsp::WorkspaceEdit {
        let edits = edits.into_iter().map(|edit| self.text_edit(edit));
        lsp::WorkspaceEdit {
            changes: Some(HashMap::from([(self.uri.clone(), edits.collect())])),
            ..lsp::WorkspaceEdit::default()
        }
    }

    pub fn text_edit(&self, edit: Edit) -> lsp::TextEdit {
        lsp::TextEdit {
            range: self.positions.range(&edit.span),
            new_text: edit.replacement,
        }
    }

    fn location(&self, span: &Span) -> lsp::Location {
        lsp::Location {
            uri: self.uri.clone(),
            range: self.positions.range(span),
        }
    }
}

fn symbol_kind(kind: SymbolKind) -> lsp::SymbolKind {
    use SymbolKind::*;
    match kind {
        FollowUp => lsp::SymbolKind::Event,
        Field => lsp::SymbolKind::Field,
        Derived => lsp::SymbolKind::Enum,
        Variant => lsp::SymbolKind::EnumMember,
        Function => lsp::SymbolKind::Function,
        Measure => lsp::SymbolKind::Number,
        Requirement => lsp::SymbolKind::Boolean,
        Let | Atom | Parameter | Index | Binder => lsp::SymbolKind::Variable,
    }
}

fn completion_kind(kind: CompletionKind) -> lsp::CompletionItemKind {
    use SymbolKind::*;
    match kind {
        CompletionKind::Word => lsp::CompletionItemKind::Keyword,
        CompletionKind::Provided | CompletionKind::Symbol(Function) => {
            lsp::CompletionItemKind::Function
        }
        CompletionKind::Symbol(FollowUp) => lsp::CompletionItemKind::Event,
        CompletionKind::Symbol(Field | Derived) => lsp::CompletionItemKind::Field,
        CompletionKind::Symbol(Variant) => lsp::CompletionItemKind::EnumMember,
        CompletionKind::Symbol(Measure) => lsp::CompletionItemKind::Value,
        CompletionKind::Symbol(_) => lsp::CompletionItemKind::Variable,
    }
}

fn token_type(highlight: Highlight) -> &'static str {
    use SymbolKind::*;
    match highlight {
        Highlight::Comment => "comment",
        Highlight::Keyword => "keyword",
        Highlight::Type | Highlight::Symbol(FollowUp) => "type",
        Highlight::Number => "number",
        Highlight::Text => "string",
        Highlight::Provided | Highlight::Symbol(Function) => "function",
        Highlight::Symbol(Field | Derived) => "property",
        Highlight::Symbol(Variant) => "enumMember",
        Highlight::Symbol(Let | Atom | Measure | Requirement) => "variable",
        Highlight::Symbol(Parameter | Index | Binder) => "parameter",
    }
}
