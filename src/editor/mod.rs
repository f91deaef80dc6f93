//! What an editor asks about a spec. Places are byte offsets, and no protocol is involved.

mod completion;
mod fields;
mod fixes;
mod highlight;
mod hover;
mod navigation;
mod rename;
mod words;

use std::sync::atomic::AtomicBool;

pub use completion::{Completion, CompletionKind};
pub use highlight::Highlight;
pub use hover::Description;
pub use navigation::Heading;

use crate::check::Symbols;
use crate::diagnostic::Diagnostic;
use crate::driver::{Compiled, Depth, analyse_for_editor};
use crate::format::format;
use crate::spec::Span;
use crate::syntax::{Tokens, styled_like};

/// One version of a spec's text, with any line ends, and all that is known about it.
///
/// Every offset that it takes must be on a character's boundary.
pub struct Document {
    pub text: String,
    pub diagnostics: Vec<Diagnostic>,
    tokens: Tokens,
    symbols: Symbols,
    compiled: Option<Compiled>,
    depth: Depth,
}

/// Text to put in the place of a span.
pub type Edit = crate::diagnostic::Fix;

impl Document {
    /// This and [`Self::rename`] need a [large stack](crate::driver::large_stack) for deep nesting.
    pub fn new(text: String, depth: Depth) -> Self {
        Self::cancellable(text, depth, &AtomicBool::new(false))
    }

    /// Once `is_cancelled` is set it ends early, with a document that is of no use.
    pub fn cancellable(text: String, depth: Depth, is_cancelled: &AtomicBool) -> Self {
        let (analysis, tokens, symbols) = analyse_for_editor(&text, depth, is_cancelled);
        Self {
            text,
            diagnostics: analysis.diagnostics,
            tokens,
            symbols,
            compiled: analysis.compiled,
            depth,
        }
    }

    /// One edit of the lines from the first that changes to the last. `None` if it is formatted,
    /// or has a syntax error.
    pub fn formatting(&self) -> Option<Edit> {
        let (old, new) = (
            &self.text,
            styled_like(&self.text, &format(&self.text).ok()?),
        );
        let start = shared_length(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
        let [old_rest, new_rest] =
            [old, &new].map(|text| text[start..].split_inclusive('\n').rev());
        let end = shared_length(old_rest.zip(new_rest));
        (*old != new).then(|| Edit {
            span: start..old.len() - end,
            replacement: new[start..new.len() - end].to_owned(),
        })
    }

    fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn source(&self, span: &Span) -> &str {
        &self.text[span.clone()]
    }
}

/// The bytes in the first pairs of lines that are equal.
fn shared_length<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
    let shared = pairs.take_while(|(one, other)| one == other);
    shared.map(|(line, _)| line.len()).sum()
}
