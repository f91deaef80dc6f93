//! No text makes the compiler panic, on the way to a plan and its explanation.

use fairc::__private::diagnostic::{Diagnostic, render, to_json};
use fairc::__private::explain::Explanation;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::support::random_specs::filled;
use crate::{check, examples, run};

const WITH_CASES: [&str; 2] = [
    include_str!("../../fuzz/seeds/spec/follow_ups.fair"),
    include_str!("../../fuzz/seeds/spec/sequences.fair"),
];

/// Whether the text is a spec with no error.
fn survives(text: &str) -> bool {
    let attempt = || {
        let analysis = check(text);
        let diagnostics = &analysis.diagnostics;
        assert_eq!(
            analysis.compiled.is_none(),
            diagnostics.iter().any(Diagnostic::is_error)
        );
        for diagnostic in diagnostics {
            assert!(
                diagnostic
                    .labels
                    .iter()
                    .all(|label| text.get(label.span.clone()).is_some())
            );
            assert!(
                diagnostic
                    .fixes
                    .iter()
                    .all(|fix| text.get(fix.span.clone()).is_some())
            );
        }
        render(diagnostics, "spec.fair", text, false);
        to_json(diagnostics, text);
        let explained = analysis
            .compiled
            .map(|it| Explanation::new(&it.spec, &it.plan, &it.program).to_string());
        explained.is_some()
    };
    std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("on this spec:\n{text}"))
}

#[test]
fn random_specs() {
    let event = "event { s: { A, B, C }, y: bool, x: int in [0, 3], o: optional real in [-1, 1] }
        derive band { Low = x < 2, High = _ } let w = y or A then B let f(v) = v * (1 - v)";
    let chain = "event { s: { A, B, C } } let y = not B let x = if(A, 1, 3) let o = 2 let w = A let Low = C let f(v) = v * v";
    let heads = [
        (event, "assume independent"),
        (event, "assume independent confidence 90% pointwise jointly"),
        (event, "assume mixing 2 method classic"),
        (event, "assume mixing 2"),
        (event, "assume nothing"),
        (chain, "assume markov"),
        (chain, "assume markov method classic"),
        (chain, "assume markov method per_variable"),
    ];
    let random = &mut Random::seed_from_u64(1);
    for (event, settings) in heads {
        let spec = |_: &_| {
            survives(&format!(
                "{event}\n{settings}\n{}",
                filled("measure m = ⓜ\nrequire r: ⓒ", 3, random)
            ))
        };
        let accepted = (0..120).filter(spec).count();
        assert!(
            accepted >= 8,
            "only {accepted} reach the planner under {settings}"
        );
    }
}

#[test]
fn random_specs_with_ranks_weights_roots_and_guards_run() {
    let event = "event { s: { A, B, C }, y: bool, x: int in [0, 3], o: optional real in [-1, 1] }
        derive band { Low = x < 2, High = _ } let w = y let f(v) = v * (1 - v)";
    let chain = "event { s: { A, B, C } } let y = not B let x = if(A, 1, 3) let o = 2 let w = A let Low = C let f(v) = v * v";
    let rows = "A,1,0,0.5\nB,0,3,\nA,0,2,-1\nC,1,2,0.5\nA,1,1,0\n";
    let log = format!("s,y,x,o\n{}", rows.repeat(8));
    let random = &mut Random::seed_from_u64(4);
    for (event, settings) in [
        (event, "assume independent"),
        (event, "assume independent confidence 90% pointwise jointly"),
        (event, "assume mixing 2 method classic"),
        (event, "assume nothing"),
        (chain, "assume markov method classic"),
        (chain, "assume markov method per_variable"),
    ] {
        let spec = |_| {
            let items = filled("measure m = ⓢ\nrequire r: ⓢ <= m", 2, random);
            format!("{event}\n{settings}\n{items}")
        };
        let accepted = (0..200).map(spec).filter(|spec| survives(spec));
        let ran = accepted.inspect(|spec| drop(run(spec, &log))).count();
        assert!(ran >= 5, "only {ran} run under {settings}");
    }
}

/// Three in four of the truth values `y` and `w`, and of the numbers `x` and `o`, read a follow-up.
#[test]
fn random_specs_with_follow_ups() {
    let head = "event { k: key, at: time, s: { A, B, C }, z: bool }
        event pay by k within 3 days { k: key, at: optional time, late: bool, n: optional int in [0, 3], band: { Low, High } }
        event label by k within 1 week { k: key, at: time, r: real in [-1, 1] }
        let f(v) = v * (1 - v)";
    #[rustfmt::skip]
    let names: [(&str, &[&str]); 4] = [
        ("y", &["z", "any(pay)", "pay.late", "all(p in pay: p.late or Low)"]),
        ("w", &["A then B", "missing(pay.band)", "any(p in pay: p.n > ⓚ)", "label.at > \"2026-01-01\""]),
        ("x", &["if(z, 1, 2)", "min(count(pay), 3)", "count(label)", "clamp(sum(l in label: l.r * ⓚ), 0, 2)"]),
        ("o", &["2", "pay.n", "label.r", "pay"]),
    ];
    let random = &mut Random::seed_from_u64(3);
    for settings in [
        "assume independent",
        "assume nothing confidence 90% jointly",
        "assume independent method classic",
    ] {
        let spec = |_: &_| {
            let lets = names
                .map(|(name, values)| format!("let {name} = {}\n", values.choose(random).unwrap()));
            let items = lets.concat() + "measure m = ⓜ + P(y) require r: ⓒ";
            // Most windows of several events would be refused.
            let items = filled(&items, 2, random).replace("->", "|");
            survives(&format!("{head}\n{settings}\n{items}"))
        };
        let accepted = (0..200).filter(spec).count();
        assert!(
            accepted >= 20,
            "only {accepted} reach the planner under {settings}"
        );
    }
}

#[test]
fn damaged_examples() {
    let scraps = [
        "(", ")", "{", "}", "[", "]", ",", ":", "\"", "“", "\\", "é", "\n", " let ", " event ",
        " in ", "->", "|", "@", "_", "0", "-", "/*", "\u{200b}", ".", " by ", " within ", " key ",
    ];
    let random = &mut Random::seed_from_u64(2);
    let texts = examples().into_iter().map(|(_, text)| text);
    for example in texts.chain(WITH_CASES.map(str::to_owned)) {
        for _ in 0..120 {
            let mut text = example.clone();
            for _ in 0..random.random_range(1..4) {
                let [start, other] =
                    [(); 2].map(|()| text.floor_char_boundary(random.random_range(0..=text.len())));
                let near = |at: usize, random: &mut Random| {
                    text.floor_char_boundary(at + random.random_range(0..12))
                };
                let (end, piece) = (
                    near(start, random),
                    text[other..near(other, random)].to_owned(),
                );
                let replacement = *["", &piece, scraps.choose(random).unwrap()]
                    .choose(random)
                    .unwrap();
                text.replace_range(start..end, replacement);
            }
            survives(&text);
        }
    }
}

#[test]
fn every_prefix_of_a_spec() {
    let (_, text) = examples()
        .into_iter()
        .find(|(name, _)| name.ends_with("compas.fair"))
        .unwrap();
    for text in WITH_CASES.into_iter().chain([text.as_str()]) {
        for (end, _) in text.char_indices() {
            survives(&text[..end]);
        }
    }
}
