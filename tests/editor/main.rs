//! The formatter and the language server.

mod client;
mod completion;
mod fmt_command;
mod formatting;
mod hover;
mod navigation;
mod prefixes;
mod rename;
mod server;
#[path = "../support/mod.rs"]
mod support;

use fairc::__private::driver::Depth;
use fairc::__private::editor::{Document, Edit};

fn document(text: &str) -> Document {
    Document::new(text.to_owned(), Depth::Compiled)
}

/// The document without its `‸`, and where that was.
fn at_cursor(marked: &str) -> (Document, usize) {
    (
        document(&marked.replace('‸', "")),
        marked.find('‸').unwrap(),
    )
}

fn applied(text: &str, edits: &[Edit]) -> String {
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(edit.span.clone(), &edit.replacement);
    }
    text
}

/// The text of every spec in `examples`.
fn examples() -> Vec<String> {
    let pattern = support::in_crate("examples/**/*.fair");
    let paths = glob::glob(pattern.to_str().unwrap()).unwrap();
    let texts = Vec::from_iter(paths.map(|path| std::fs::read_to_string(path.unwrap()).unwrap()));
    assert!(texts.len() >= 14);
    texts
}
