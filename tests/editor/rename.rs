//! A rename keeps what a spec means and reads, or is refused.

use fairc::__private::driver::{Depth, analyse};
use fairc::__private::editor::Document;
use fairc::__private::spec::Overrides;

use crate::support::{Sandbox, in_crate};
use crate::{applied, at_cursor, document, examples};

fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let (document, offset) = at_cursor(marked);
    Ok(applied(&document.text, &document.rename(offset, name)?))
}

/// Each `«old|new»` marks a change.
#[track_caller]
fn assert_renames(marked: &str, name: &str) {
    let side = |side: usize| {
        let pieces = marked.split(['«', '»']).enumerate();
        String::from_iter(pieces.map(|(at, piece)| match at % 2 {
            0 => piece,
            _ => piece.split('|').nth(side).unwrap(),
        }))
    };
    assert_eq!(renamed(&side(0), name), Ok(side(1).replace('‸', "")));
}

#[test]
fn a_field_keeps_its_column() {
    assert_renames(
        r#"event { «ok|good»: bool«| from "ok"», } assume nothing measure m = P(«‸ok|good») // ok"#,
        "good",
    );
    assert_renames(
        r#"event { «n‸|m»: optional int in [0, 1]«| from "n"» }"#,
        "m",
    );
    assert_renames(r#"event { «‸g|h»: { A, B }«| from "g"» }"#, "h");
    assert_renames(r#"event { «‸a|b»: bool from "c" }"#, "b");
    assert_renames(r#"event { «‸a|c»: bool« from "c"|» }"#, "c");
    assert_renames(
        "event { «‸e\u{301}|性別»: bool«| from \"\u{e9}\"» } let x = «\u{e9}|性別»",
        "性別",
    );
}

#[test]
fn a_variant_keeps_its_spellings() {
    assert_renames(r#"event { g: { «A|X = "A"», B } } let x = «‸A|X»"#, "X");
    assert_renames(r#"event { g: { «‸A|X» = "a" | "α", B } }"#, "X");
    assert_renames(r#"event { g: { A, «‸B|X» = _ } }"#, "X");
    assert_renames(r#"event { g: { «‸X = "A"|A», B } }"#, "A");
    assert_renames(
        "event { n: bool } derive d { «‸A|X» = n, B = _ } let x = d == «A|X»",
        "X",
    );
}

#[test]
fn variants_of_one_name_part_unless_the_spec_matches_them() {
    let head = r#"event { a: { «‸Yes|Y = "Yes"», No }, b: { Yes, No } } assume nothing"#;
    let apart = "measure m[v in a] = P(a == «Yes|Y» and b in { Yes } and v) measure n = m[«Yes|Y»]";
    assert_renames(&format!("{head} {apart}"), "Y");
    let both = head.replace("{ Yes,", r#"{ «Yes|Y = "Yes"»,"#);
    for matched in [
        "measure m = P(a == b)",
        "measure m[v in a] = P(b == v)",
        "measure m = max(u in a, v in b, u != v: P(a == u))",
        "measure m[v in b] = P(b == v) measure n = sum(v in a: m[v])",
        "let f(x) = x == «Yes|Y» measure m = P(f(a) and f(b))",
        "let never_called(x) = x == «Yes|Y»",
    ] {
        assert_renames(&format!("{both} {matched}"), "Y");
    }
}

#[test]
fn a_variant_and_a_field_of_one_name_are_told_apart() {
    let text = r#"event { g: { «‸n|k = "n"», B }, n: int in [0, 1] } assume nothing measure m = E(n | g == «n|k»)"#;
    assert_renames(text, "k");
}

#[test]
fn keys_follow_ups_and_their_fields() {
    assert_renames(
        r#"event { «‸id|loan»: key«| from "id"» } event pay by «id|loan» { «id|loan»: key«| from "id"» }"#,
        "loan",
    );
    let head = "event { id: key, late: bool } assume independent event other by id { id: key, late: bool }";
    let uses = "let f(k) = k.«late|due» measure m = P(pay.«late|due» and any(p in pay: p.«late|due») and f(pay) and late and other.late)";
    assert_renames(
        &format!(
            r#"{head} event pay by id {{ id: key, «‸late|due»: bool«| from "late"» }} {uses}"#
        ),
        "due",
    );
    assert_renames(
        &format!("{head} event «pay|x» by id {{ id: key }} measure m = P(any(«‸pay|x»))"),
        "x",
    );
}

#[test]
fn parameters_and_binders_have_scopes() {
    assert_renames(
        "let x = 1 let f(«‸x|y») = «x|y» + sum(x in [0, «x|y»]: x) + «x|y» let z = x",
        "y",
    );
    assert_renames(
        "let «‸x|y» = 1 measure m[x in [0, «x|y»], i in [0, «x|y»]] = x",
        "y",
    );
    assert_renames("let «‸f|g»(x) = x let h(f) = «f|g»(f)", "g");
    assert_renames("measure «‸m|n» = 1 require m: «m|n» > 0", "n");
}

#[test]
fn names_in_broken_items_are_renamed_too() {
    assert_renames(
        r#"event { «‸a|b»: bool«| from "a"», c: } measure m = P(«a|b» | let f(a) = a + ("#,
        "b",
    );
    assert_renames("measure «m|n» = P( require r: 0 < «‸m|n» < 1", "n");
    assert_renames("let a = 1 let «‸a|b» = 2 let c = a", "b");
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let head = "event { g: { A, B }, h: { B, C }, y: bool } assume nothing let k = 1";
    for (marked, name, reason) in [
        ("let ‸x = 1", "measure", "is a keyword"),
        ("let ‸x = 1", "two words", "is not a name"),
        ("let ‸x = 1", "", "is not a name"),
        ("let ‸x = 1", "y", "defined twice"),
        ("measure a_b = 1 measure ‸x = 1", "aB", "in generated Rust"),
        ("let f(‸x) = x + k", "k", "would hide another name"),
        (
            "let ‸x = 1 let z = sum(i in [0, 1]: x)",
            "i",
            "would hide another name",
        ),
        (
            "let ‸f(x) = x let z = abs(1)",
            "abs",
            "would hide another name",
        ),
        ("measure m = P(g == h and g == ‸A)", "C", "would then match"),
        ("measure m = ‸P(y)", "Q", "part of the language"),
        ("let x = ‸nope", "z", "nothing defines"),
        ("let k = 2 let x = ‸k", "z", "where it is defined"),
        (
            "event f by id { ‸id: key key }",
            "z",
            "mend the declaration",
        ),
    ] {
        let refusal = renamed(&format!("{head} {marked}"), name).unwrap_err();
        assert!(refusal.contains(reason), "{marked}: {refusal}");
    }
}

#[test]
fn a_spec_that_is_not_evaluated_whole_is_renamed_with_caution() {
    let head = "event { a: { X, Y }, b: { X, Z }, Y: { U, V } } assume nothing";
    for (rest, depth) in [
        ("measure m = P(a == b)", Depth::Names),
        ("measure m = P(a == b", Depth::Compiled),
        ("measure m[v in a] = P(b == v) - typo", Depth::Compiled),
    ] {
        let text = format!("{head} {rest}");
        let document = Document::new(text.clone(), depth);
        let rename = |old, new| document.rename(text.find(old).unwrap(), new);
        assert_eq!(
            applied(&text, &rename("X", "W").unwrap()),
            text.replace('X', r#"W = "X""#)
        );
        for (old, new) in [
            ("Z", "X"),
            ("U", "Z"),
            ("Y }", "W"),
            ("Y:", "w"),
            ("a:", "Z"),
            ("Z", "a"),
        ] {
            assert!(
                rename(old, new)
                    .unwrap_err()
                    .contains("it is not known which"),
                "{old}"
            );
        }
    }
}

#[test]
fn no_rename_in_an_example_changes_a_register() {
    let registers = |text: &str| {
        let program = analyse(text, &Overrides::default())
            .compiled
            .unwrap()
            .program;
        let keys = program.streams().flat_map(|it| &it.registers);
        let mut keys = Vec::from_iter(keys.map(|it| format!("{:?}", it.key)));
        keys.sort();
        keys
    };
    let mut count = 0;
    for text in examples() {
        let (document, before) = (document(&text), registers(&text));
        for offset in text.char_indices().map(|(offset, _)| offset) {
            let is_definition = document
                .definitions(offset)
                .iter()
                .any(|span| span.start == offset);
            if is_definition && document.rename_warning(offset).is_none() {
                let edits = document.rename(offset, "zz").unwrap();
                assert_eq!(
                    registers(&applied(&text, &edits)),
                    before,
                    "{edits:?}\n{text}"
                );
                count += 1;
            }
        }
    }
    assert!(count > 150, "{count}");
}

#[test]
fn a_state_is_resumed_after_renames() {
    let sandbox = Sandbox::new().copy(in_crate("examples/loans.csv"));
    let mut text = std::fs::read_to_string(in_crate("examples/loans.fair")).unwrap();
    let run = |text: &str| {
        sandbox.write("spec.fair", text);
        let output = sandbox
            .run("run spec.fair loans.csv --state saved --format json")
            .exits(0);
        (
            output.json()["events"].clone(),
            output.measure("parity")["estimate"].clone(),
        )
    };
    let before = run(&text);
    for (old, new) in [
        ("approved:", "granted"),
        ("Male }", "Man"),
        ("sex:", "gender"),
    ] {
        text = renamed(&text.replacen(old, &format!("‸{old}"), 1), new).unwrap();
    }
    assert_eq!(run(&text), before);
    assert_eq!(before.0, 6000);
}
