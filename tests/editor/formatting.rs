//! The one style, and that formatting changes nothing else.

use fairc::__private::diagnostic::Diagnostics;
use fairc::__private::driver::analyse;
use fairc::__private::explain::Explanation;
use fairc::__private::format::format;
use fairc::__private::spec::Overrides;
use fairc::__private::syntax::parse;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::examples;
use crate::support::random_specs::filled;

#[track_caller]
fn assert_formats(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

/// No spec here has `//` inside quotes.
fn comments(text: &str) -> Vec<&str> {
    let lines = text.split(['\r', '\n']);
    Vec::from_iter(lines.filter_map(|line| Some(line[line.find("//")?..].trim_end())))
}

/// The plan with its registers and docs, or else the codes of the errors.
fn meaning(text: &str) -> Result<String, String> {
    let analysis = analyse(text, &Overrides::default());
    let codes = Vec::from_iter(analysis.diagnostics.iter().map(|it| it.code));
    let compiled = analysis.compiled.ok_or(format!("{codes:?}"))?;
    let (spec, program) = (&compiled.spec, &compiled.program);
    let explanation = Explanation::new(spec, &compiled.plan, program);
    let keys = program
        .streams()
        .flat_map(|it| it.registers.iter().map(|it| it.key));
    let docs =
        (spec.measures.iter().map(|it| &it.doc)).chain(spec.requirements.iter().map(|it| &it.doc));
    Ok(format!(
        "{explanation}{:?}{:?}{:?}{codes:?}",
        Vec::from_iter(keys),
        Vec::from_iter(docs),
        spec.schema
    ))
}

/// Gives whether the spec has a plan.
#[track_caller]
fn assert_only_layout_changes(text: &str) -> bool {
    let once = format(text).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"));
    assert_eq!(format(&once).unwrap(), once, "from:\n{text}");
    assert_eq!(comments(&once), comments(text));
    let before = meaning(text);
    assert_eq!(meaning(&once), before, "from:\n{text}");
    before.is_ok()
}

/// The same tokens, with random white space, comments and last commas between them.
fn scrambled(text: &str, random: &mut Random) -> String {
    let gaps = [" ", "\n", "\t ", "\n\n\n", "\r\n  "];
    let remarks = [" // é#\n", "\n// #  \n", "\n\n/// #\n", "/// #\r\n\n//\n"];
    let share_of_comments = *[0.0, 0.03, 0.3].choose(random).unwrap();
    let tree = parse(text, &mut Diagnostics::default());
    let (mut result, mut previous) = (String::new(), "");
    for (position, lexeme) in tree.tokens.lexemes.iter().enumerate() {
        let word = &text[lexeme.span.clone()];
        if word == "}" && previous != "," && random.random() {
            result += " ,";
        }
        if previous != "." {
            result += &match random.random_bool(share_of_comments) {
                true => {
                    " ".to_owned()
                        + &remarks
                            .choose(random)
                            .unwrap()
                            .replace('#', &position.to_string())
                }
                false => (*gaps.choose(random).unwrap()).to_owned(),
            };
        }
        result += word;
        previous = word;
    }
    result
}

#[test]
fn the_examples_are_formatted_and_survive_any_layout() {
    let random = &mut Random::seed_from_u64(1);
    for example in examples() {
        assert_eq!(format(&example).unwrap(), example);
        assert!(assert_only_layout_changes(&example));
        for _ in 0..15 {
            assert!(assert_only_layout_changes(&scrambled(&example, random)));
        }
    }
}

#[test]
fn random_specs_keep_their_plans_and_comments() {
    let head = r#"event { s: { A, B = "b" | "β", C = _ }, y: bool from "Y", x: int in [0, 3], o: optional real in [-1, 1] }
        derive band { Low = x < 2, High = _ } let w = y let f(v) = v * (1 - v)
        assume independent confidence 90% pointwise jointly method tight where x >= 0"#;
    let items = [
        "measure m = ⓜ require r: ⓒ",
        "measure m = ⓢ require r[i in { 1, 2 }, g in s]: ⓢ <= m",
        "atom a[2] = ⓣ measure m = E(ⓝ | ⓣ)",
    ];
    let random = &mut Random::seed_from_u64(2);
    let mut planned = 0;
    for round in 0..1200 {
        let text = format!(
            "{head}\n{}",
            filled(items[round % 3], 1 + round % 5, random)
        );
        if !parse_has_errors(&text) {
            planned += usize::from(assert_only_layout_changes(&scrambled(&text, random)));
        }
    }
    assert!(planned >= 150, "only {planned} have a plan");
}

fn parse_has_errors(text: &str) -> bool {
    let mut diagnostics = Diagnostics::default();
    parse(text, &mut diagnostics);
    diagnostics.has_errors()
}

#[test]
fn spaces() {
    assert_formats(
        r#"

event by id within(2*7)days{id:key,at:time in"UTC"from"t",g:optional{A="a"|"b",B=_,},n:int in[-1,2]}assume  mixing(1+1)
confidence 95 % uniform  jointly   method tight


let f( a,b, )=- a^2@-1 where not(g in{A,B})atom x[ 2 ]=p .late then g@ 1==A
derive d{L=n<1,H=_}measure m[ i in[1,2],j in g ]=P(x|j->x by n)/max(k in g,P(k)>0,:m[1,k])
require r :lately(recent(m,30days)<=.5)"#,
        r#"event by id within (2 * 7) days {
    id: key,
    at: time in "UTC" from "t",
    g: optional { A = "a" | "b", B = _ },
    n: int in [-1, 2],
}
assume mixing (1 + 1)
confidence 95% uniform jointly
method tight

let f(a, b) = -a ^ 2@-1
where not (g in { A, B })
atom x[2] = p.late then g@1 == A
derive d { L = n < 1, H = _ }
measure m[i in [1, 2], j in g] = P(x | j -> x by n) / max(k in g, P(k) > 0: m[1, k])
require r: lately(recent(m, 30 days) <= .5)
"#,
    );
    assert_formats("", "");
    assert_formats("\n\n// alone  ", "// alone\n");
}

#[test]
fn a_line_breaks_past_100_columns_at_its_loosest_operator() {
    let [a, b, c] = ["a", "b", "c"].map(|letter| letter.repeat(45));
    let fits = format!("let x = {a} + {}\n", &b[1..]);
    assert_eq!(fits.len(), 101);
    assert_formats(&fits, &fits);
    assert_formats(
        &format!("let x = {a} + {b}"),
        &format!("let x =\n    {a} + {b}\n"),
    );
    assert_formats(
        &format!("let x = {a} * {b} - {c}"),
        &format!("let x =\n    {a} * {b}\n    - {c}\n"),
    );
    assert_formats(
        &format!("let x = P({a} | {b} and {c} and {a})"),
        &format!(
            "let x =\n    P(\n        {a}\n        | {b}\n            and {c}\n            and {a}\n    )\n"
        ),
    );
    assert_formats(
        &format!("let x = max(g in {a}: {b} + {c})"),
        &format!("let x =\n    max(g in {a}:\n        {b}\n        + {c}\n    )\n"),
    );
    // Each of these letters is two columns wide.
    let wide = "性".repeat(47);
    assert_formats(
        &format!("let x = {wide}"),
        &format!("let x =\n    {wide}\n"),
    );
}

#[test]
fn a_block_whose_brace_ends_a_line_stays_open() {
    assert_formats("let s = {\nA, B }", "let s = {\n    A,\n    B,\n}\n");
    assert_formats(
        "event { a: bool,\n\n b: bool\n}",
        "event { a: bool, b: bool }\n",
    );
    assert_formats(
        "event {\n\n a: { A, B },\n\n\n b: bool }",
        "event {\n    a: { A, B },\n\n    b: bool,\n}\n",
    );
}

#[test]
fn comments_stay_with_what_they_are_about() {
    let long = "long ".repeat(30);
    assert_formats(
        &format!(
            "// head\n\n\n/// The event.\nevent {{ // opening\n/// A field.\na: {{ A, B }} // {long}\n, b: bool // last\n\n// gone: bool,\n}} // closing\nlet x = // why\n1 // one\n+ 2\n// tail"
        ),
        &format!(
            "// head\n\n/// The event.\nevent {{ // opening\n    /// A field.\n    a: {{ A, B }}, // {}\n    b: bool, // last\n\n    // gone: bool,\n}} // closing\nlet x = // why\n    1 // one\n    + 2\n// tail\n",
            long.trim_end()
        ),
    );
}

#[test]
fn a_comment_after_an_operator_stays_with_its_operand() {
    assert_formats(
        "let x = a and // about a\n b and\n // about c\n c\n and // about d\n d",
        "let x =\n    a // about a\n    and b\n    // about c\n    and c\n    // about d\n    and d\n",
    );
}

#[test]
fn a_long_column_gets_a_line_of_its_own() {
    let column = "c".repeat(80);
    assert_formats(
        &format!("event {{ a: int in [0, 1] from \"{column}\" }}"),
        &format!("event {{\n    a: int in [0, 1]\n        from \"{column}\",\n}}\n"),
    );
}

#[test]
fn the_deepest_and_the_longest_expressions_are_formatted() {
    let deep = format!("let x = {}1{}", "(".repeat(256), ")".repeat(256));
    let long = format!("let x = 1{}", " + 1".repeat(50_000));
    for text in [deep, long] {
        let bare = |text: &str| String::from_iter(text.split_whitespace());
        assert_eq!(bare(&format(&text).unwrap()), bare(&text));
    }
}
