//! `fairc lsp`, as an editor sees it.

use std::sync::atomic::AtomicBool;

use fairc::__private::driver::Depth;
use fairc::__private::editor::Document;
use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::support::Sandbox;

const SPEC: &str = "event { g: { A, B }, ok: bool }\nassume nothing\nmeasure m = P(ok | A)\n";

/// Counted the slow way.
pub fn position(text: &str, offset: usize, units: fn(char) -> usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.chars().map(units).sum::<usize>() })
}

fn at(line: u32, character: u32) -> Value {
    json!({ "position": { "line": line, "character": character } })
}

fn edited(text: &str, edits: &Value, units: fn(char) -> usize) -> String {
    let offset = |wanted: &Value| {
        let offsets = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        let mut offsets =
            offsets.filter(|&at| !(text[..at].ends_with('\r') && text[at..].starts_with('\n')));
        offsets
            .find(|&at| position(text, at, units) == *wanted)
            .unwrap()
    };
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let span = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        result.replace_range(span, edit["newText"].as_str().unwrap());
    }
    result
}

#[test]
fn positions_are_right_in_any_script_encoding_and_line_end() {
    let encodings = [
        ("utf-8", char::len_utf8 as fn(char) -> usize),
        ("utf-16", char::len_utf16),
        ("utf-32", |_| 1),
    ];
    for (encoding, units) in encodings {
        let mut client =
            Client::with(json!({ "general": { "positionEncodings": ["ebcdic", encoding] } }));
        assert_eq!(client.offer["capabilities"]["positionEncoding"], encoding);
        for line_end in ["\n", "\r\n", "\r"] {
            let spec = |text: &str| text.replace('\n', line_end);
            let text = spec(
                "\u{feff}// 😀\u{2028}é\nevent { 𝒳性: bool, prêt: bool }\nassume nothing\nmeasure m = P(𝒳性|prët)\n",
            );
            let start = text.find("prët").unwrap();
            let [start, end] = [start, start + "prët".len()].map(|at| position(&text, at, units));
            let range = json!({ "start": start, "end": end });
            assert_eq!(client.edit(&text)[0]["range"], range);

            let actions = client
                .ask(
                    "codeAction",
                    json!({ "range": range, "context": { "diagnostics": [] } }),
                )
                .unwrap();
            assert_eq!(actions[0]["title"], "Replace `prët` with `prêt`");
            let text = edited(&text, &actions[0]["edit"]["changes"][URI], units);
            assert_eq!(client.edit(&text).len(), 0);

            let renamed = client
                .ask("rename", json!({ "position": start, "newName": "𝒴" }))
                .unwrap();
            let text = edited(&text, &renamed["changes"][URI], units);
            client.edit(&text);
            assert_eq!(
                edited(&text, &client.ask("formatting", json!({})).unwrap(), units),
                spec(
                    "\u{feff}// 😀\u{2028}é\nevent { 𝒳性: bool, 𝒴: bool from \"prêt\" }\nassume nothing\nmeasure m = P(𝒳性 | 𝒴)\n"
                )
            );
        }
    }
}

#[test]
fn a_position_outside_the_text_or_inside_a_character_is_moved() {
    let mut client = Client::modern();
    client.edit("let 𝒳 = 1\nlet y = 𝒳");
    for (line, character) in [(1, 9), (1, 999), (7, 0)] {
        let found = client.ask("definition", at(line, character)).unwrap();
        assert_eq!(found[0]["range"]["end"], at(0, 6)["position"]);
    }
}

#[test]
fn a_diagnostic_has_its_code_its_help_and_its_other_places() {
    let mut client = Client::modern();
    let found = client.edit(&format!("{SPEC}let ok = 1"));
    assert_eq!(
        (&found[0]["code"], &found[0]["severity"]),
        (&json!("E202"), &json!(1))
    );
    assert_eq!(
        found[0]["message"],
        "`ok` is defined twice\ndefined again here\nhelp: rename one of them"
    );
    assert_eq!(
        found[0]["relatedInformation"][0]["location"]["range"]["start"],
        at(0, 21)["position"]
    );
    let found = client.edit(&format!("{SPEC}let idle = 1"));
    assert_eq!(
        (&found[0]["severity"], &found[0]["tags"]),
        (&json!(2), &json!([1]))
    );

    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": URI } }),
    );
    assert_eq!(
        client.await_notification(|_| true)["diagnostics"],
        json!([])
    );
    assert!(
        client
            .ask("hover", at(0, 0))
            .unwrap_err()
            .1
            .ends_with("is not open")
    );
}

#[test]
fn each_client_gets_the_forms_that_it_takes() {
    let answers = |mut client: Client| {
        client.edit(SPEC);
        let outline = client.ask("documentSymbol", json!({})).unwrap();
        let completions = client.ask("completion", at(3, 0)).unwrap();
        (
            client.ask("hover", at(2, 14)).unwrap()["contents"]["kind"].clone(),
            outline.as_array().unwrap().len(),
            completions["items"][0]["textEdit"]["newText"].clone(),
        )
    };
    assert_eq!(
        answers(Client::modern()),
        (json!("markdown"), 3, json!("measure ${1:name} = $0"))
    );
    assert_eq!(
        answers(Client::with(json!({}))),
        (json!("plaintext"), 5, json!("measure"))
    );
}

#[test]
fn a_long_list_of_completions_narrows_as_letters_are_typed() {
    let variants = Vec::from_iter((0..2000).map(|number| format!("V{number}"))).join(", ");
    let mut client = Client::modern();
    client.edit(&format!("event {{ g: {{ {variants} }} }}\nlet x = v199"));
    for (character, count) in [(8, 1000), (12, 11)] {
        let list = client.ask("completion", at(1, character)).unwrap();
        assert_eq!(list["isIncomplete"], true);
        assert_eq!(list["items"].as_array().unwrap().len(), count);
    }
}

#[test]
fn a_specs_text_stays_text_in_hover() {
    let mut client = Client::modern();
    client.edit("event {\n/// ![x](y) <b> `a<b`\n/// # *z* `\na: key from \"```\" }");
    assert_eq!(
        client.ask("hover", at(3, 0)).unwrap()["contents"]["value"],
        "````fair\na: key from \"```\"\n````\n\nA key, which only joins events into cases.\n\n!\\[x\\](y) \\<b\\> `a<b`\n\\# \\*z\\* \\`"
    );
}

#[test]
fn references_and_semantic_tokens() {
    let mut client = Client::modern();
    client.edit("let 𝒳 = 1 // c\nlet y = abs(𝒳)");
    for (includes, count) in [(true, 2), (false, 1)] {
        let params = json!({ "position": at(0, 4)["position"], "context": { "includeDeclaration": includes } });
        assert_eq!(
            client
                .ask("references", params)
                .unwrap()
                .as_array()
                .unwrap()
                .len(),
            count
        );
    }
    let data = client.ask("semanticTokens/full", json!({})).unwrap()["data"].clone();
    let legend = &client.offer["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens = data.as_array().unwrap().chunks(5).map(|token| {
        let kind = legend[token[3].as_u64().unwrap() as usize]
            .as_str()
            .unwrap();
        format!("{} {} {} {kind}", token[0], token[1], token[2])
    });
    assert_eq!(
        Vec::from_iter(tokens).join(", "),
        "0 0 3 keyword, 0 4 2 variable, 0 5 1 number, 0 2 4 comment, 1 0 3 keyword, 0 4 1 variable, 0 4 3 function, 0 4 2 variable"
    );
}

#[test]
fn renaming_a_follow_up_warns_of_saved_states() {
    let mut client = Client::modern();
    client.edit("event { k: key } event pay by k { k: key }");
    let params = json!({ "position": at(0, 24)["position"], "newName": "paid" });
    assert_eq!(
        client.ask("rename", params).unwrap()["changes"][URI][0]["newText"],
        "paid"
    );
    let shown = client.await_notification(|it| it.method == "window/showMessage");
    assert!(shown["message"].as_str().unwrap().contains("saved states"));
}

#[test]
fn a_change_to_a_part_of_the_text_is_applied() {
    let mut client = Client::modern();
    client.edit(SPEC);
    let range = json!({ "start": at(2, 19)["position"], "end": at(2, 20)["position"] });
    client.change(json!({ "range": range, "text": "Nope" }));
    assert!(
        client.diagnostics()[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("unknown name `Nope`")
    );
}

#[test]
fn bad_messages_and_bad_text_do_not_end_the_server() {
    let mut client = Client::modern();
    client.send_body(b"{ not json");
    client.await_notification(|it| it.method == "window/logMessage");
    assert_eq!(client.request("no/such", json!({})).unwrap_err().0, -32601);
    assert_eq!(
        client
            .ask("hover", json!({ "position": "here" }))
            .unwrap_err()
            .0,
        -32602
    );

    let start = br#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"b","version":77,"text":"#;
    client.send_body(
        &[
            &start[..],
            br#""event { a: bool from \"\\ud800\ud83d\ude00\ud83d"#,
            b"\xff",
            br#"\" } let x = nope"}}}"#,
        ]
        .concat(),
    );
    let published = client.await_notification(|it| it.params["version"] == 77);
    let unknown = published["diagnostics"].as_array().unwrap().last().unwrap();
    assert_eq!(unknown["range"]["start"], at(0, 44)["position"]);

    let too_large = client.edit(&" ".repeat(5 << 20));
    assert!(too_large[0]["message"].as_str().unwrap().contains("4 MiB"));
    assert_eq!(client.ask("hover", at(0, 9)), Ok(Value::Null));
    let deep = format!("let x = {}", "(".repeat(100_000));
    assert!(
        client
            .edit(&deep)
            .iter()
            .any(|it| it["message"].as_str().unwrap().contains("nesting"))
    );
    assert_eq!(client.edit(SPEC).len(), 0);
}

#[test]
fn a_slow_spec_is_navigated_and_mended_while_it_is_analysed() {
    let slow = "event { x: int in [0, 999] } assume independent\nmeasure m[i in x, j in [0, 99]] = P(x > i + j / 100)";
    let mut client = Client::modern();
    client.change(json!({ "text": slow }));
    let found = client.ask("definition", at(1, 15)).unwrap();
    assert_eq!(found[0]["range"]["start"], at(0, 8)["position"]);
    for _ in 0..20 {
        client.change(json!({ "text": slow }));
    }
    assert_eq!(client.edit(SPEC).len(), 0);
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn the_order_of_the_protocol_is_kept() {
    let mut client = Client::spawn();
    assert_eq!(client.ask("hover", at(0, 0)).unwrap_err().0, -32002);
    assert_eq!(client.exit(), Some(1));

    let mut client = Client::modern();
    client.request("shutdown", Value::Null).unwrap();
    assert_eq!(client.ask("hover", at(0, 0)).unwrap_err().0, -32600);
    assert_eq!(client.exit(), Some(0));

    let typed = Sandbox::new().run_with_input("lsp", "hello\n");
    typed.exits(1).says("for an editor to start");
}

#[test]
fn a_change_that_cannot_be_read_leaves_no_wrong_text_behind() {
    let mut client = Client::modern();
    client.edit(SPEC);
    let before_the_start = json!({ "line": -1, "character": 0 });
    client.change(
        json!({ "range": { "start": before_the_start, "end": before_the_start }, "text": "x" }),
    );
    assert!(
        client
            .ask("formatting", json!({}))
            .unwrap_err()
            .1
            .ends_with("is not open")
    );
    assert_eq!(client.edit(SPEC).len(), 0);
}

#[test]
fn a_cancelled_analysis_evaluates_nothing() {
    let analysed = |is_cancelled| {
        Document::cancellable(
            SPEC.to_owned(),
            Depth::Compiled,
            &AtomicBool::new(is_cancelled),
        )
    };
    let has_bound = |document: Document| {
        document
            .hover(SPEC.find("m =").unwrap())
            .unwrap()
            .1
            .paragraphs[0]
            .contains("from 0 to 1")
    };
    assert!(has_bound(analysed(false)));
    assert!(!has_bound(analysed(true)));
}
