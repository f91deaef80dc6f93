//! A diagnostic in the protocol's form.

use lsp_types as lsp;

use super::positions::Positions;
use crate::diagnostic::{Code, Diagnostic, Severity};

pub fn diagnostic(
    diagnostic: &Diagnostic,
    uri: &lsp::Uri,
    positions: &Positions,
) -> lsp::Diagnostic {
    let first_label = diagnostic
        .labels
        .iter()
        .take(1)
        .map(|label| label.message.clone());
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    let lines = [diagnostic.message.clone()]
        .into_iter()
        .chain(first_label)
        .chain(notes)
        .chain(help);
    let related = diagnostic
        .labels
        .iter()
        .skip(1)
        .map(|label| lsp::DiagnosticRelatedInformation {
            location: lsp::Location {
                uri: uri.clone(),
                range: positions.range(&label.span),
            },
            message: Some(label.message.clone())
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| "also here".to_owned()),
        });
    lsp::Diagnostic {
        range: positions.range(&diagnostic.span().unwrap_or_default()),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::Error,
            Severity::Warning => lsp::DiagnosticSeverity::Warning,
            Severity::Note => lsp::DiagnosticSeverity::Information,
        }),
        code: diagnostic
            .code
            .map(|code| lsp::Code::String(code.id().to_owned())),
        source: Some("fairc".to_owned()),
        message: lsp::Message::String(Vec::from_iter(lines.filter(|it| !it.is_empty())).join("\n")),
        tags: (diagnostic.code == Some(Code::Unused))
            .then(|| vec![lsp::DiagnosticTag::Unnecessary]),
        related_information: Some(related.collect()).filter(|it: &Vec<_>| !it.is_empty()),
        ..lsp::Diagnostic::default()
    }
}
