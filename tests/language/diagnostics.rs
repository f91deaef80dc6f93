//! Every diagnostic, from the cases in `mistakes/`.
//!
//! A case starts with a line `=== CODES: title`, which lists all that it must be told, in order.
//! One with no `event` gets [`REST`] added, or [`LOANS`] if it mentions a `payment`.
//! `\xE9` in a case stands for that byte.

use fairc::__private::diagnostic::{Code, Diagnostic, render};
use fairc::__private::driver::analyse_bytes;
use fairc::__private::spec::Overrides;

use crate::{check, codes};

const FILES: [(&str, &str); 8] = [
    ("syntax", include_str!("mistakes/syntax.txt")),
    ("names", include_str!("mistakes/names.txt")),
    ("values", include_str!("mistakes/values.txt")),
    ("settings", include_str!("mistakes/settings.txt")),
    ("warnings", include_str!("mistakes/warnings.txt")),
    ("time", include_str!("mistakes/time.txt")),
    ("cases", include_str!("mistakes/cases.txt")),
    ("audits", include_str!("mistakes/audits.txt")),
];

const REST: &str = "
event { race: { Black, White }, score: int in [0, 10], granted: bool, age: optional int in [18, 99] }
assume independent
measure _uses_all = E(score * age | Black and granted)
";

const LOANS: &str = "
event { loan: key, at: time, granted: bool }
event payment by loan within 90 days { loan: key, at: time, late: bool, amount: real in [0, 500], way: { Card, Cash } }
assume independent
measure _uses_all = E(payment.amount | granted and payment.late and Card)
";

pub struct Case {
    pub expected: Vec<&'static str>,
    title: &'static str,
    source: &'static str,
    text: String,
    diagnostics: Vec<Diagnostic>,
}

impl Case {
    fn new(written: &'static str) -> Self {
        let (heading, source) = written.split_once('\n').unwrap();
        let (expected, title) = heading.split_once(": ").unwrap();
        let is_whole = source.contains("event ") || source.contains("assume");
        let rest = if source.contains("payment") {
            LOANS
        } else {
            REST
        };
        let whole = format!("{source}{}", if is_whole { "" } else { rest });
        let pieces: Vec<_> = whole.split(r"\xE9").map(str::as_bytes).collect();
        let (text, analysis) = analyse_bytes(&pieces.join(&0xe9), &Overrides::default());
        Self {
            expected: expected.split(' ').filter(|&code| code != "none").collect(),
            title,
            source: source.trim_end(),
            text,
            diagnostics: analysis.diagnostics,
        }
    }

    pub fn rendered(&self) -> String {
        let rendered = render(&self.diagnostics, "audit.fair", &self.text, false);
        let lines = rendered.trim_end().lines();
        lines.map(|line| format!("{}\n", line.trim_end())).collect()
    }
}

fn cases(file: &'static str) -> impl Iterator<Item = Case> {
    file.split("=== ").skip(1).map(Case::new)
}

pub fn all_cases() -> Vec<Case> {
    FILES.iter().flat_map(|(_, file)| cases(file)).collect()
}

#[test]
fn each_mistake_gets_one_message() {
    let wrong = all_cases()
        .into_iter()
        .filter(|case| codes(&case.diagnostics) != case.expected);
    let wrong: String = wrong
        .map(|case| {
            format!(
                "{}: not {:?}\n{}\n",
                case.title,
                case.expected,
                case.rendered()
            )
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn snapshots() {
    for (name, file) in FILES {
        let shown = |case: Case| {
            format!(
                "=== {}\n{}\n---\n{}\n",
                case.title,
                case.source,
                case.rendered()
            )
        };
        insta::assert_snapshot!(name, cases(file).map(shown).collect::<String>());
    }
}

#[test]
fn every_code_has_a_case_of_its_own() {
    let cases = all_cases();
    for code in Code::ALL {
        assert!(
            cases.iter().any(|case| case.expected == [code.id()]),
            "{code:?}"
        );
    }
}

#[test]
fn each_fix_mends_its_mistake() {
    let mut tried = 0;
    for case in all_cases() {
        let errors =
            |diagnostics: &[Diagnostic]| diagnostics.iter().filter(|it| it.is_error()).count();
        for diagnostic in &case.diagnostics {
            for fix in &diagnostic.fixes {
                let mut text = case.text.clone();
                text.replace_range(fix.span.clone(), &fix.replacement);
                let left = check(&text).diagnostics;
                let is_better = match diagnostic.is_error() {
                    true => errors(&left) < errors(&case.diagnostics),
                    false => left.len() < case.diagnostics.len(),
                };
                assert!(is_better, "{}\n{text}\n{left:?}", case.title);
                tried += 1;
            }
        }
    }
    assert!(tried >= 40, "{tried}");
}

#[test]
fn a_fix_gives_what_was_meant_or_is_not_offered() {
    let head = r#"event { a: { Yes = "x", No = "y" }, b: { Yes = "y", No = "x" }, ok: bool } assume independent"#;
    for (written, mended) in [
        (r#"measure m = P(b == "x")"#, Some("measure m = P(b == No)")),
        (
            r#"measure m = P(b in { "Yes" })"#,
            Some("measure m = P(b in { Yes })"),
        ),
        (r#"measure m = P(ok == "x")"#, None),
        ("measure m = P(b == x)", None),
        (
            "measure m = P(ok when a == No)",
            Some("measure m = P(ok | a == No)"),
        ),
        (
            "measure m = P(ok for a == No)",
            Some("measure m = P(ok | a == No)"),
        ),
        ("let c = ok for a == No", None),
        ("measure m = P(a is not No)", None),
        ("measure m = P(a is missing)", None),
        ("measure m = P(ok && ok)", Some("measure m = P(ok and ok)")),
        ("measure m = P(ok where a == No)", None),
        ("require r: P(ok >= 0.8", None),
        ("measure m = P(ok - 0.5", None),
        ("require gap < 0.5", Some("require fair: gap < 0.5")),
        ("require r(v in a): P(v) < 0.5", None),
        (
            r#"event f by k { g: { "F" } }"#,
            Some("event f by k { g: { F } }"),
        ),
    ] {
        let text = format!("{head}\n{written}");
        let diagnostics = check(&text).diagnostics;
        let fixed = diagnostics
            .iter()
            .flat_map(|it| &it.fixes)
            .next()
            .map(|fix| {
                let mut text = text.clone();
                text.replace_range(fix.span.clone(), &fix.replacement);
                text[head.len() + 1..].to_owned()
            });
        assert_eq!(fixed.as_deref(), mended, "{written}");
    }
}
