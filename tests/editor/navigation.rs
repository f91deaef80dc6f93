//! Definitions, references and the outline, in specs with mistakes too.

use crate::{at_cursor, document};

/// The name at `‸` is defined at each `†` and used at each `‡`.
#[track_caller]
fn assert_resolves(marked: &str) {
    let offsets = |mark| {
        let places = marked.match_indices(mark).map(|(at, _)| at);
        Vec::from_iter(places.map(|at| marked[..at].replace(['‸', '†', '‡'], "").len()))
    };
    let (document, offset) = at_cursor(&marked.replace(['†', '‡'], ""));
    let definitions = document
        .definitions(offset)
        .into_iter()
        .map(|span| span.start);
    assert_eq!(Vec::from_iter(definitions), offsets('†'), "{marked}");
    let uses = document
        .references(offset)
        .into_iter()
        .filter(|it| !it.is_definition);
    assert_eq!(
        Vec::from_iter(uses.map(|it| it.span.start)),
        offsets('‡'),
        "{marked}"
    );
}

#[test]
fn every_kind_of_use() {
    assert_resolves(
        "let †n = 2 event by k within ‡n days { k: key, at: time, x: int in [0, ‡n] } assume mixing ‡n
         where x < ‡n atom a[‡n] = x@‡‸n derive d { A = x > ‡n, B = _ } measure m[i in [1, ‡n]] = ‡n",
    );
    assert_resolves("event { †k: key } event f by ‡‸k { †k: key }");
    assert_resolves("event { a: { †X, Y }, b: { †X, Z } } assume nothing measure m = P(‡‸X)");
    assert_resolves(
        "event { a: { X, Y }, b: { †X, Z } } assume nothing measure m = P(b == ‡‸X and a == X and typo)",
    );
}

#[test]
fn definitions_in_items_that_do_not_parse() {
    assert_resolves("measure †gap = P(a | require r: ‡‸gap < 1");
    assert_resolves("event { a: bool, †b: int in [0, , c: bool } let x = ‡‸b");
    assert_resolves("event { g: { A, †B = } } let x = ‡‸B");
    assert_resolves("derive d { †A = , B = _ } let x = ‡‸A");
    assert_resolves("let †f(x) = ( let y = ‡‸f(1)");
    assert_resolves("let x = 1 let f(†x) = ‡‸x + let y = x");
    assert_resolves("measure m[†i in [0, 1]] = ‡‸i +");
    assert_resolves("let i = 1 let x = sum(†i in [0, 1]: ‡‸i) + i +");
    assert_resolves("event { k: key } event f by k { k: key, †n: bool } let x = f.‡‸n and");
}

#[test]
fn a_word_of_the_language_is_no_use_of_a_name_that_is_spelled_alike() {
    assert_resolves("let †‸bool = 1 event { a: bool, b: bool bool }");
    assert_resolves("let †‸days = 1 let x = ‡days days");
    assert_resolves("let †‸uniform = 1 confidence 95% uniform");
}

#[test]
fn the_outline_nests_members_in_the_order_of_the_text() {
    let document = document(
        "event { k: key, broken: , g: { A, B } } event pay by k { k: key } let f(x) = x measure m[i in g] = ( derive d { L = _ }",
    );
    let outline = document.outline();
    let lines = outline.iter().map(|heading| {
        let members = Vec::from_iter(heading.members.iter().map(|it| it.name));
        format!("{:?} {} {}", heading.kind, heading.name, members.join(" "))
    });
    assert_eq!(
        Vec::from_iter(lines),
        [
            "Field k ",
            "Field broken ",
            "Field g A B",
            "FollowUp pay k",
            "Function f ",
            "Measure m ",
            "Derived d L"
        ]
    );
}
