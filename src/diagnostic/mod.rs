//! Errors and warnings about a text, as data. They are rendered in one place.

mod code;
#[cfg(feature = "cli")]
mod json;
mod list;
mod render;
mod suggestion;

pub use code::Code;
#[cfg(feature = "cli")]
pub use json::to_json;
pub use list::Diagnostics;
pub use render::render;
pub use suggestion::nearest;

use crate::spec::Span;
use crate::text::backticked;

/// One mistake, or one thing that looks like a mistake.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Every diagnostic about a spec has one.
    pub code: Option<Code>,
    pub message: String,
    /// The first is the place of the mistake, and the others explain it.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Edits, any one of which mends the mistake.
    pub fixes: Vec<Fix>,
}

/// Whether a diagnostic stops the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// Advice that never fails a check, even with `--deny-warnings`.
    Note,
}

/// A part of the text, and what there is to say about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// Text to put in the place of a span.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

impl Diagnostic {
    /// A diagnostic about a spec.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self {
            severity: code.severity(),
            code: Some(code),
            ..Self::error(message)
        }
    }

    /// An error about another kind of file, which has no code.
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code: None,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
        }
    }

    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        self.labels.push(Label { span, message });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds an edit for tools to apply. The help says the same to people.
    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        self.fixes.push(Fix { span, replacement });
        self
    }

    /// Adds an edit, and the help that spells it out.
    pub fn write(self, span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        self.help(format!("write {}", backticked(&replacement)))
            .fix(span, replacement)
    }

    /// Offers the known word that is nearest to the one at `span`, if any is near.
    pub fn suggest<'a>(
        self,
        span: Span,
        word: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match nearest(word, known) {
            Some(near) => self.help(format!("did you mean `{near}`?")).fix(span, near),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn is_warning(&self) -> bool {
        self.severity == Severity::Warning
    }

    /// The place of the mistake, unless it is the text as a whole.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span.clone())
    }
}
