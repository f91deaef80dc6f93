//! Specs as editors save them.

use fairc::__private::driver::analyse_bytes;
use fairc::__private::spec::Overrides;

use crate::{assert_estimate, assert_values, codes, run};

const SPEC: &str = "// Prêts
event {
    g: { A = \"é\", B = \"𝔹\" },
    y: bool,
}
assume independent
/// The rate.
measure m = P(y | A)
";

const LOG: &str = "g,y\né,1\né,0\n𝔹,1\né,0\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_one_result() {
    let marked = format!("\u{feff}{SPEC}");
    let plain = run(SPEC, LOG);
    assert_estimate(&plain, "m", 1. / 3., "m");
    for (form, bytes) in [
        ("byte-order mark", marked.clone().into_bytes()),
        (
            "UTF-16LE",
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE, no mark", utf16(SPEC, u16::to_le_bytes)),
        ("UTF-16BE, no mark", utf16(SPEC, u16::to_be_bytes)),
        ("CRLF", SPEC.replace('\n', "\r\n").into_bytes()),
        ("CR", SPEC.replace('\n', "\r").into_bytes()),
        (
            "tabs",
            SPEC.replace("    ", "\t")
                .replace(" = ", "\t=\t")
                .into_bytes(),
        ),
        (
            "no-break spaces",
            SPEC.replace(" = ", "\u{a0}=\u{a0}").into_bytes(),
        ),
        ("no last line end", SPEC.trim_end().into()),
    ] {
        let output = run(bytes, LOG);
        assert_eq!(
            (&output.stdout, &*output.stderr),
            (&plain.stdout, ""),
            "{form}"
        );
    }
}

#[test]
fn other_encodings_are_named_and_never_guessed() {
    let latin1 = SPEC.chars().filter_map(|c| u8::try_from(c).ok()).collect();
    let utf32 = format!("\u{feff}{SPEC}")
        .chars()
        .flat_map(|c| u32::from(c).to_le_bytes())
        .collect();
    let mut cut = utf16(SPEC, u16::to_le_bytes);
    cut.pop();
    for bytes in [latin1, utf32, cut] {
        let (_, analysis) = analyse_bytes(&bytes, &Overrides::default());
        assert_eq!(codes(&analysis.diagnostics), ["E101"]);
    }
}

#[test]
fn names_may_be_in_any_script() {
    let items = "
        event { 性别: { 女, 男 }, одобрен: bool, âge: int in [0, 99] }
        let δ(ομάδα) = P(одобрен | ομάδα)
        let आयु = a\u{302}ge";
    assert_values(
        items,
        "性别,одобрен,âge\n女,1,20\n女,0,30\n男,1,70\n",
        &[("δ(男) - δ(女)", 0.5), ("E(आयु)", 40.)],
    );
}

#[test]
fn a_label_on_a_misspelt_keyword_covers_that_word() {
    for word in ["evnt", "e人事vent"] {
        let text = format!("{word} {{ ok: bool }}\nmeasure rate = P(ok)");
        let diagnostics = crate::check(&text).diagnostics;
        let labels = Vec::from_iter(diagnostics.iter().flat_map(|it| &it.labels));
        assert!(!labels.is_empty(), "{diagnostics:?}");
        assert!(
            labels
                .iter()
                .all(|label| text.get(label.span.clone()) == Some(word)),
            "{labels:?}"
        );
    }
}
