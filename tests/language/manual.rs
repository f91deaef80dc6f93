//! The manual's pages on the language are true to the compiler.

use fairc::__private::diagnostic::Code;

use crate::compile;
use crate::diagnostics::all_cases;
use crate::support::in_crate;

const REFERENCE: &str = include_str!("../../docs/language.md");

const INTRODUCTION: &str = r#"<!-- Generated from src/diagnostic/code.rs and tests/language: `INSTA_UPDATE=always cargo test --test language`. -->

# Diagnostics

`fairc check SPEC…` reports every error and warning of each spec, and so does any command that reads
one. It prints nothing for a good spec. The exit status is 1 after an error, and with
`--deny-warnings` after a warning too. A note never fails a check, and build scripts and Python leave it
out. A warning fires only if it is true of every unrolling and every call. Codes never change their meaning.

## JSON

`--format json` prints one line for each spec on standard output. Lines and columns count from 1,
in characters, and a span ends just before its `end`.

| Key | Value |
|---|---|
| `file`, `errors`, `warnings` | the path as given, and two counts |
| `diagnostics` | a list, in the order of the text, of objects with the keys below |
| `severity`, `code`, `message` | `"error"`, `"warning"` or `"note"`; a code from this page, or `null` if the file cannot be read; one line |
| `labels` | `{"span": {"start": {"line", "column"}, "end": {…}}, "message"}`; the first is the place of the mistake |
| `notes`, `help` | a list of texts; a text or `null` |
| `fixes` | `{"span", "replacement"}`; any one of them mends the mistake |
"#;

fn diagnostics_page() -> String {
    let (cases, mut page) = (all_cases(), INTRODUCTION.to_owned());
    page += "\n## Codes\n\n| Code | Meaning |\n|---|---|\n";
    for code in Code::ALL {
        page += &format!(
            "| [{}](#{}) | {} |\n",
            code.id(),
            code.id().to_lowercase(),
            code.title()
        );
    }
    for code in Code::ALL {
        let lines: Vec<_> = code.explanation().iter().map(|line| line.trim()).collect();
        let example = cases
            .iter()
            .find(|case| case.expected == [code.id()])
            .unwrap();
        page += &format!(
            "\n### {}\n\n**{}.**\n{}\n\n```text\n{}```\n",
            code.id(),
            code.title(),
            lines.join("\n"),
            example.rendered()
        );
    }
    page
}

#[test]
fn the_page_of_diagnostics_is_current() {
    let (path, page) = (in_crate("docs/diagnostics.md"), diagnostics_page());
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(&path, &page).unwrap();
    }
    let is_current = std::fs::read_to_string(path).is_ok_and(|saved| saved == page);
    assert!(is_current, "run this test again with INSTA_UPDATE=always");
}

#[test]
fn the_references_examples_check() {
    let blocks = REFERENCE.split("```fair\n").skip(1);
    let blocks: Vec<_> = blocks
        .map(|block| block.split_once("```").unwrap().0)
        .collect();
    assert!(blocks.len() >= 5);
    // A block with no `event` goes on from the last that has one.
    let mut spec = String::new();
    for block in blocks {
        if block.lines().any(|line| line.starts_with("event ")) {
            spec.clear();
        }
        spec += block;
        compile(&spec);
    }
}

#[test]
fn the_reference_lists_the_whole_library() {
    let library = include_str!("../../src/check/library.fair");
    let signatures = library.lines().filter_map(|line| {
        line.strip_prefix("let ")?
            .split_once(" =")
            .map(|(signature, _)| signature)
    });
    for signature in signatures.filter(|signature| !signature.starts_with('_')) {
        assert!(REFERENCE.contains(&format!("`{signature}`")), "{signature}");
    }
}
