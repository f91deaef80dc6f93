//! Diagnostics as JSON, for editors and other tools.

use codespan_reporting::files::{Files, SimpleFile};
use serde_json::{Value, json};

use super::{Diagnostic, Severity, render::within};
use crate::spec::Span;

/// An object for each diagnostic about `text`. Lines and columns count from 1, in characters.
pub fn to_json(diagnostics: &[Diagnostic], text: &str) -> Vec<Value> {
    let file = SimpleFile::new("", text);
    let position = |offset| {
        let at = file
            .location((), offset)
            .expect("the offset is inside the text");
        json!({ "line": at.line_number, "column": at.column_number })
    };
    let place = |span: &Span| {
        let span = within(text, span);
        json!({ "start": position(span.start), "end": position(span.end) })
    };
    let object = |diagnostic: &Diagnostic| {
        let labels = diagnostic.labels.iter();
        let labels =
            labels.map(|label| json!({ "span": place(&label.span), "message": label.message }));
        let fixes = diagnostic.fixes.iter();
        let fixes =
            fixes.map(|fix| json!({ "span": place(&fix.span), "replacement": fix.replacement }));
        json!({
            "severity": match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "note",
            },
            "code": diagnostic.code.map(|code| code.id()),
            "message": diagnostic.message,
            "labels": labels.collect::<Vec<_>>(),
            "notes": diagnostic.notes,
            "help": diagnostic.help,
            "fixes": fixes.collect::<Vec<_>>(),
        })
    };
    diagnostics.iter().map(object).collect()
}
