//! Diagnostics as text, under the lines that they are about.

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Files, SimpleFile};
use codespan_reporting::term::{self, Config, DisplayStyle, termcolor::Buffer};

use super::{Diagnostic, Severity};
use crate::spec::Span;
use crate::text::masked;

/// A line with more bytes than this is referred to by its number, and not shown.
const MAX_SHOWN_LINE: usize = 1000;

type File = SimpleFile<String, String>;

/// Renders diagnostics about `text`, the contents of the file called `name`.
pub fn render(diagnostics: &[Diagnostic], name: &str, text: &str, colour: bool) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let file = File::new(masked(name), masked(text));
    let mut buffer = if colour {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    for diagnostic in diagnostics {
        let shown = to_codespan(diagnostic, file.source());
        let is_short = shown
            .labels
            .iter()
            .all(|label| has_short_lines(&file, &label.range));
        let config = Config {
            display_style: if is_short {
                DisplayStyle::Rich
            } else {
                DisplayStyle::Medium
            },
            ..Config::default()
        };
        term::emit_to_write_style(&mut buffer, &config, &file, &shown)
            .expect("the spans are inside the text, and memory can be written");
    }
    String::from_utf8_lossy(buffer.as_slice()).into_owned()
}

/// The nearest span that can be cut out of `text`.
pub(super) fn within(text: &str, span: &Span) -> Span {
    let start = text.floor_char_boundary(span.start);
    start..text.ceil_char_boundary(span.end).max(start)
}

fn to_codespan(diagnostic: &Diagnostic, text: &str) -> codespan::Diagnostic<()> {
    let labels = diagnostic
        .labels
        .iter()
        .enumerate()
        .map(|(position, label)| {
            let style = match position {
                0 => codespan::LabelStyle::Primary,
                _ => codespan::LabelStyle::Secondary,
            };
            codespan::Label::new(style, (), within(text, &label.span))
                .with_message(masked(&label.message))
        });
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    codespan::Diagnostic {
        severity: match diagnostic.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        },
        code: diagnostic.code.map(|code| code.id().to_owned()),
        message: masked(&diagnostic.message),
        labels: labels.collect(),
        notes: notes.chain(help).map(|line| masked(&line)).collect(),
    }
}

fn has_short_lines(file: &File, span: &Span) -> bool {
    [span.start, span.end].into_iter().all(|offset| {
        file.line_index((), offset)
            .and_then(|line| file.line_range((), line))
            .is_ok_and(|line| line.len() <= MAX_SHOWN_LINE)
    })
}
