//! Past a limit comes an error that names it. Below it, a small stack is enough.

use fairc::__private::explain::Explanation;

use crate::{check, codes, compile};

const HEAD: &str = "event { s: { A, B }, _x: int in [0, 100000] } assume independent\n";

#[track_caller]
fn refuses(text: &str, limit: &str) {
    let diagnostics = check(text).diagnostics;
    assert_eq!(codes(&diagnostics), ["E106"], "{diagnostics:?}");
    let said = format!("{:?}", diagnostics[0]);
    assert!(said.contains(limit), "{said}");
}

/// Compiles, explains, copies and drops a spec on a thread as small as those of a build script's helpers or of Python.
fn fits(items: String) {
    let work = move || {
        let compiled = compile(&format!("{HEAD}{items}"));
        assert!(
            !Explanation::new(&compiled.spec, &compiled.plan, &compiled.program)
                .to_string()
                .is_empty()
        );
        drop((compiled.spec.clone(), compiled.plan.clone()));
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap();
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn file_size() {
    let items = "measure m = P(A) //";
    let padded = |size: usize| format!("{items}{}", " ".repeat(size - HEAD.len() - items.len()));
    fits(padded(4 << 20));
    refuses(&format!("{HEAD}{}", padded((4 << 20) + 1)), "4 MiB");
}

#[test]
fn nesting() {
    // `P(` or `E(` is one more level.
    let shapes: [fn(usize) -> String; 6] = [
        |depth| format!("measure m = {}", nested("(", "P(A)", ")", depth)),
        |depth| {
            format!(
                "measure m = {}",
                nested("abs(0.1 - P(B) * ", "P(A)", ")", depth)
            )
        },
        |depth| {
            format!(
                "measure m = E({})",
                nested(
                    "if(A or B and not _x < 1 + 2 * -",
                    "_x",
                    "^1@0, 0, -_x)",
                    depth
                )
            )
        },
        |depth| format!("measure m = P({})", nested("not ", "not A", "", depth)),
        |depth| {
            format!(
                "measure m = {}",
                nested("sum(i in one: ", "P(A)", ")", depth)
            ) + " let one = [1, 1]"
        },
        |depth| {
            format!(
                "require r: {}",
                nested(
                    "P(A) > 0.1 or P(B) > 0.2 and not (",
                    "P(A) > 0.3",
                    ")",
                    depth
                )
            )
        },
    ];
    for shape in shapes {
        for depth in [257, 20_000] {
            refuses(&format!("{HEAD}{}", shape(depth)), "limit of 256");
        }
    }
    for shape in [0, 1, 3, 4, 5] {
        fits(shapes[shape](255));
    }
    fits(format!(
        "measure m = E({})",
        nested("if(A or B and not _x < 1 + 2 * ", "_x", "@0, 0, _x)", 255)
    ));
}

#[test]
fn calls_count_as_nesting() {
    let chain = |length: usize| {
        let functions = joined(length, "\n", |i| format!("let f{}(v) = f{i}(v) + 1", i + 1));
        format!("let f0(v) = v\n{functions}\nmeasure m = f{length}(P(A))")
    };
    fits(chain(250));
    refuses(&format!("{HEAD}{}", chain(5_000)), "limit of 256");
}

#[test]
fn arity() {
    let sequence = |length| {
        format!(
            "measure m = P({})",
            joined(length, " then ", |_| "A".into())
        )
    };
    fits(sequence(1024));
    fits("atom a[1024] = A@1023 measure m = P(a)".into());
    for items in [
        &sequence(1025),
        "measure m = P(A@1024)",
        "measure m = P(A@1e30)",
        "measure m = P(A@1023 -> A)",
        "measure m = E(A@1023 -> _x)",
        "atom a[1025] = A measure m = P(a)",
    ] {
        refuses(&format!("{HEAD}{items}"), "arity, 1,024");
    }
}

#[test]
fn nodes() {
    let doubling = joined(60, "\n", |i| format!("let a{} = a{i} + a{i}", i + 1));
    let calls = joined(60, "\n", |i| {
        format!("let f{}(v) = f{i}(v) or f{i}(v)", i + 1)
    });
    for items in [
        "measure m = sum(i in [1, 1e18]: P(A))".to_owned(),
        "let big = sum(i in [1, 999]: _x * i) measure m = E(sum(k in [1, 999]: big * k))"
            .to_owned(),
        format!(
            "measure a0 = P(A) {}",
            joined(2000, "\n", |i| format!(
                "measure a{} = a{i} + P(_x == {i})",
                i + 1
            ))
        ),
        format!(
            "measure m[{}] = P(A)",
            joined(70, ", ", |i| format!("i{i} in s"))
        ),
        format!("let a0 = P(A)\n{doubling}\nmeasure m = a60"),
        format!("let f0(v) = v\n{calls}\nmeasure m = P(f60(A))"),
    ] {
        refuses(&format!("{HEAD}{items}"), "1,000,000 expression nodes");
    }
}

#[test]
fn monomials() {
    let states = joined(40, ", ", |i| format!("S{i}"));
    let head = format!("event {{ s: {{ {states} }} }} assume markov method classic");
    let text = format!("{head} measure m = 1 / sum(v in s: P(v -> S0)) ^ 8");
    refuses(&text, "100,000 monomials");
}

#[test]
fn a_file_that_is_no_spec_gets_a_bounded_number_of_errors() {
    for line in ["a;b;c\n", "let a = 1\n", "‘a"] {
        assert_eq!(
            check(&format!("{HEAD}{}", line.repeat(100_000)))
                .diagnostics
                .len(),
            501
        );
    }
}

#[test]
fn lists_of_ten_thousand() {
    let list = |separator, part: fn(usize) -> String| joined(10_000, separator, part);
    fits(format!(
        "measure m = P(A) + {}",
        list(" + ", |i| format!("P(_x == {i})"))
    ));
    fits(format!(
        "measure m = E({} | A)",
        list(" - ", |i| format!("{i} * _x"))
    ));
    fits(format!(
        "measure m = P(A or {})",
        list(" or ", |i| format!("_x == {i}"))
    ));
    fits(format!("measure m = {}", list(" * ", |_| "P(A)".into())));
    fits(format!(
        "measure m = P(A) require r: {}",
        list(" and ", |i| format!("m > 1 / {}", i + 2))
    ));
}

#[test]
fn chains_of_ten_thousand_definitions() {
    let chain =
        |step: fn(usize) -> String| joined(10_000, "\n", |i| format!("let a{i} = {}", step(i + 1)));
    let links = chain(|i| format!("a{i} + P(_x == {i})"));
    fits(format!("measure m = a0\n{links}\nlet a10000 = P(A)"));
    let links = chain(|i| format!("abs(a{i} - 1)"));
    fits(format!("measure m = E(a0 | A)\n{links}\nlet a10000 = _x"));
    fits(format!("measure m = a0\n{links}\nlet a10000 = P(A)"));

    let cycle = check(&format!("{HEAD}measure m = a0\n{links}\nlet a10000 = a0"));
    assert_eq!(codes(&cycle.diagnostics), ["E205"]);
}

#[test]
fn a_thousand_intersections() {
    let field = |name: &str| joined(10, ", ", |i| format!("{name}{i}"));
    let [a, b, c] = ["A", "B", "C"].map(field);
    let compiled = compile(&format!(
        "event {{ a: {{ {a} }}, b: {{ {b} }}, c: {{ {c} }}, y: bool }} assume independent
        measure rate[i in a, j in b, k in c] = P(y | i and j and k)
        require near[i in a, j in b, k in c]: rate[i, j, k] >= 0.8 * P(y)"
    ));
    assert_eq!(compiled.plan.measures[0].entries.len(), 1000);
    assert_eq!(
        compiled.plan.requirements[0].entry_name(123),
        "near[A1, B2, C3]"
    );
}
