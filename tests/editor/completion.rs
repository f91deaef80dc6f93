//! What is offered where, and that completions and fixes lead to a spec.

use fairc::__private::editor::Edit;

use crate::{applied, at_cursor, document};

const HEAD: &str =
    "event { id: key, at: time, sex: { Female, Male }, area: { North, South }, ok: bool }
event pay by id within 3 days { id: key, at: time, late: bool }
assume independent
let cut = 0.5
measure rate[s in sex, a in area] = P(ok | s and a)
";

fn words(marked: &str) -> Vec<String> {
    let (document, offset) = at_cursor(marked);
    let mut words = Vec::from_iter(
        document
            .completions(offset)
            .1
            .into_iter()
            .map(|it| it.word.into_owned()),
    );
    words.dedup();
    words
}

#[test]
fn places_with_few_choices() {
    for (marked, expected) in [
        ("assume ‸", "independent nothing markov mixing"),
        (
            "assume ind‸\nlet x = 1",
            "independent nothing markov mixing",
        ),
        ("confidence 95% ‸", "uniform pointwise jointly"),
        ("confidence 95% uniform ‸", "jointly"),
        ("method ‸", "tight classic per_variable"),
        ("event { a: optional ‸ }", "bool { A, B } int real time"),
        ("event { a: int ‸ }", "in"),
        ("event { a: bool ‸ }", "from"),
        ("event { id: key, a: bool } event f by ‸", "id"),
        (
            "event f by id within 3 ‸",
            "seconds minutes hours days weeks",
        ),
        (
            "measure m = recent(x, 3 ‸)",
            "events seconds minutes hours days weeks",
        ),
        ("measure m[g ‸", "in"),
        ("measure m = max(g ‸", "in"),
        (
            "measure m = P(x ‸)",
            "| and or == != <= >= < > in - / + * then -> by",
        ),
        ("event { g: { A, B } } measure m = P(x | g ‸)", "== != in"),
        ("measure m = P(x) ‸", "- / + *"),
        ("require r: abs(x - y) ‸", "<= >= < > in - / + *"),
        ("event f by k within ‸", "30 days"),
        (
            "event { n: int in [0, 1] } measure m = P(n ‸)",
            "<= >= < > == != in - / + * |",
        ),
        ("measure m ‸", "= [g in field]"),
        ("measure m[‸]", "g in field"),
        ("require r[g in f] ‸", ":"),
        ("event ‸", "{ } by"),
        ("event { a: bool, ‸ }", "name: bool,"),
        ("event { g: { A ‸ } }", "= \"text\""),
        ("event { g: { A = ‸ } }", "\"text\" _"),
        ("let top = 9 event { a: bool, x: int in [0, ‸] }", "top"),
        ("measure m = recent(x, ‸)", "30 days 10_000 events"),
    ] {
        assert_eq!(words(marked).join(" "), expected, "{marked}");
    }
    for marked in ["P(pay.‸", "P(pay.l‸)", "P(any(p in pay: p.‸"] {
        assert_eq!(
            words(&format!("{HEAD}measure m = {marked}")),
            ["at", "late"],
            "{marked}"
        );
    }
    assert!(words(r#"event { at: time in "Eu‸" }"#).contains(&"Europe/Paris".to_owned()));
}

#[test]
fn nothing_is_offered_for_new_names_comments_and_text() {
    for marked in [
        "measure ‸",
        "let f(‸",
        "let f(x, y‸) = 1",
        "event { a‸",
        "event { g: { A, ‸",
        "derive d { A‸",
        "event { x: real in [0, 1.‸] }",
        "let x = // why ‸",
        "event { a: bool from \"‸\" }",
        "let x = 0.‸",
        "let x = 12‸",
    ] {
        assert_eq!(words(marked), [""; 0], "{marked}");
    }
}

#[test]
fn an_item_that_stands_once_is_not_offered_again() {
    assert_eq!(words("‸")[..3], ["event", "assume", "measure"]);
    assert_eq!(
        words(&format!("{HEAD}me‸"))[..2],
        ["measure", "measure name[g in field]"]
    );
}

#[test]
fn the_likeliest_names_come_first_and_impossible_ones_not_at_all() {
    for (marked, first, absent) in [
        (
            "measure m = P(‸",
            "ok pay.late Female",
            "id rate P m lately",
        ),
        ("measure m = P(ok | area == ‸)", "North South", "Male"),
        (
            "measure m = P(sex in { Female, ‸ })",
            "Female Male",
            "North",
        ),
        ("measure m = rate[Male, ‸]", "North South", "Male"),
        ("measure m[g in sex] = P(g != ‸", "g Female Male", "s North"),
        ("measure m = sum(i in [0, 1]: ‸", "i rate cut P", "ok"),
        (
            "measure m = sum(i in [0, 1]: i) + ‸",
            "rate cut P",
            "i ok Male missing lately",
        ),
        ("let f(x) = ‸", "x", "f"),
        ("measure m[g in ‸]", "sex area ok cut", "g at id pay median"),
        (
            "measure m = P(any(p in pay: ‸",
            "p.late p.at",
            "p ok pay.late",
        ),
        ("measure m = P(any(‸))", "pay", "rate"),
        (
            "require r: ‸",
            "rate cut P E abs lately demographic_parity_difference",
            "ok",
        ),
        ("where at >= ‸", "\"2026-01-31\"", "sex"),
        ("derive d { Old = ‸", "at", "Old d"),
        ("where ‸", "at sex", "pay pay.late rate"),
        (
            "measure m = demographic_parity_ratio(ok, ‸)",
            "sex area",
            "rate",
        ),
    ] {
        let offered = words(&format!("{HEAD}{marked}"));
        assert!(
            offered.join(" ").starts_with(first),
            "{marked}: {offered:?}"
        );
        assert!(
            !absent
                .split(' ')
                .any(|word| offered.iter().any(|it| it == word)),
            "{marked}: {offered:?}"
        );
    }
    assert!(words(&format!("{HEAD}require r: ‸")).contains(&"lately".to_owned()));
}

#[test]
fn calls_come_with_blanks_and_meanings() {
    let (document, offset) = at_cursor(&format!("{HEAD}let x = ‸"));
    let (_, all) = document.completions(offset);
    let snippets = Vec::from_iter(all.iter().filter_map(|it| it.snippet.as_deref()));
    for expected in [
        "rate[${1:s}, ${2:a}]",
        "P(${1:x} | ${2:condition})",
        "min(${1:a}, ${2:b})",
        "sum(${1:i} in [${2:0}, ${3:8}]: ${4:x})",
        "recent(${1:measure}, ${2:30} days)",
        "selection_rate(${1:decision}, ${2:group})",
    ] {
        assert!(snippets.contains(&expected), "{expected} in {snippets:?}");
    }
    assert!(all.iter().all(|it| it.meaning.ends_with('.')));
}

/// A snippet with each blank at its default.
fn filled_in(snippet: &str) -> String {
    let mut pieces = snippet.split("${");
    let first = pieces.next().unwrap().to_owned();
    let rest = pieces.map(|piece| {
        let (blank, after) = piece.split_once('}').unwrap();
        format!("{}{after}", blank[2..].split([',', '|']).next().unwrap())
    });
    (first + &String::from_iter(rest)).replace("$0", "")
}

#[test]
fn completions_and_fixes_alone_lead_from_nothing_to_a_spec() {
    let mut text = String::new();
    let steps = [
        ("", "event"),
        ("\n", "measure"),
        ("", "P(x)"),
        ("\n", "require"),
        ("", "name"),
    ];
    for (typed, label) in steps {
        text += typed;
        let (span, all) = document(&text).completions(text.len());
        let chosen = all.iter().find(|it| it.label == label).unwrap();
        let replacement = filled_in(chosen.snippet.as_deref().unwrap_or(&chosen.word));
        text = applied(&text, &[Edit { span, replacement }]);
    }
    text = text.replace("(x)", "(aproved && A)") + " ≥ 0.5";
    while let Some(action) = document(&text).actions(&(0..text.len())).first() {
        text = applied(&text, std::slice::from_ref(&action.edit));
    }
    let done = document(&text);
    assert_eq!(done.diagnostics, []);
    assert_eq!(
        applied(&text, &[done.formatting().unwrap()]),
        "event {\n    group: { A, B },\n    approved: bool,\n}\n\nassume independent\nmeasure name = P(approved and A)\nrequire name: name >= 0.5\n"
    );
}
