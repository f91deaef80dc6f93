//! Every request gets an answer, however much of a spec has been typed and wherever the cursor is.

use std::collections::HashSet;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::json;

use crate::client::Client;
use crate::server::position;
use crate::{document, examples};

const REQUEST_FAILED: i32 = -32803;

fn offsets(text: &str) -> impl Iterator<Item = usize> {
    text.char_indices().map(|(at, _)| at).chain([text.len()])
}

/// Every span in every answer must lie in the text.
fn ask_everything(text: &str, cursors: impl Iterator<Item = usize>) {
    let attempt = std::panic::AssertUnwindSafe(|| {
        let document = document(text);
        let mut spans = Vec::from_iter(document.highlights().into_iter().map(|it| it.0));
        spans.extend(document.outline().into_iter().map(|it| it.declaration));
        spans.extend(document.formatting().map(|edit| edit.span));
        // A rename depends on nothing but the symbols at the cursor.
        let mut renamed = HashSet::new();
        for offset in cursors {
            spans.push(document.completions(offset).0);
            spans.extend(document.hover(offset).map(|it| it.0));
            spans.extend(document.references(offset).iter().map(|it| it.span.clone()));
            spans.extend(
                document
                    .actions(&(offset..offset))
                    .into_iter()
                    .map(|it| it.edit.span),
            );
            spans.extend(document.renameable(offset));
            if renamed.insert(document.definitions(offset)) {
                let edits = document.rename(offset, "zz").unwrap_or_default();
                spans.extend(edits.into_iter().map(|edit| edit.span));
            }
        }
        assert!(spans.into_iter().all(|span| text.get(span).is_some()));
    });
    std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("on this text:\n{text}"));
}

#[test]
fn every_prefix_at_its_end_and_every_example_at_each_position() {
    for text in examples() {
        offsets(&text).for_each(|end| ask_everything(&text[..end], [end].into_iter()));
        ask_everything(&text, offsets(&text));
    }
}

#[test]
#[ignore = "it asks at two million positions"]
fn every_prefix_at_each_position() {
    for text in examples() {
        offsets(&text).for_each(|end| ask_everything(&text[..end], offsets(&text[..end])));
    }
}

#[test]
fn damaged_examples_at_each_position() {
    let scraps = [
        "(",
        ")",
        "{",
        "}",
        "[",
        "]",
        ",",
        ":",
        "\"",
        "“",
        "é",
        "𝒳",
        "\r",
        " let ",
        " event ",
        " in ",
        " == ",
        ".",
        " by ",
        " within ",
        "//",
        "/*",
        " from ",
        "\u{feff}",
        " measure ",
        " derive ",
    ];
    let random = &mut Random::seed_from_u64(1);
    for example in examples() {
        for _ in 0..12 {
            let mut text = example.clone();
            for _ in 0..random.random_range(1..12) {
                let start = text.floor_char_boundary(random.random_range(0..=text.len()));
                let end = text.floor_char_boundary(start + random.random_range(0..12));
                text.replace_range(start..end, scraps.choose(random).unwrap());
            }
            ask_everything(&text, offsets(&text));
        }
    }
}

#[test]
fn the_server_answers_each_request_while_a_spec_is_typed() {
    let text = include_str!("../../examples/cases/defaults.fair")
        .replace("flagged", "𝒳é")
        .replace('\n', "\r\n");
    let mut client = Client::modern();
    for end in offsets(&text) {
        client.change(json!({ "text": &text[..end] }));
        let at = position(&text[..end], end, char::len_utf16);
        let params = json!({
            "position": at, "range": { "start": at, "end": at }, "newName": "zz", "context": { "diagnostics": [] },
        });
        for method in [
            "codeAction",
            "completion",
            "definition",
            "documentHighlight",
            "documentSymbol",
            "formatting",
            "hover",
            "prepareRename",
            "references",
            "rename",
            "semanticTokens/full",
        ] {
            let answer = client.ask(method, params.clone());
            assert!(
                matches!(answer, Ok(_) | Err((REQUEST_FAILED, _))),
                "{method} at {end}: {answer:?}"
            );
        }
    }
    assert_eq!(client.diagnostics().len(), 0);
}
