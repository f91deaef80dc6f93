//! Users' names and texts cannot break the generated code, or add to it.

use std::fs;
use std::process::Command;

use fairc::__private::emit::{Target, emit};

use crate::agreement;
use crate::case::Case;
use crate::driver::{Driver, folder_with, succeed};
use crate::stream::Recipe;

/// Keywords, the prelude, and names from each part of a generated module.
const NAMES: &str = "type Self fn gen async match crate super unsafe clone into default new iter
    Monitor report Event Interval Verdict fields runtime core std Option Result Some None Ok Err
    Copy bool u64 f64 usize str A_L_L check count run recent saved lowest tally ids earlier source
    joint range ratio linear decide_ratio compared measure_type table_0 größe 名前";

const TEXT: &str = "quote \" */ /* {} [link] <b> ~ \u{202e}desrever\u{2066} \u{1b}[31m";

fn names() -> Case {
    let names: Vec<_> = NAMES.split_whitespace().collect();
    let mut text = "event {\n".to_owned();
    for (position, name) in names.iter().enumerate() {
        let own = format!("{{ X{position}, Y{position} }}");
        text += &format!(
            "{name}: {},\n",
            if *name == "Self" {
                "optional int in [0, 3]"
            } else {
                &own
            }
        );
    }
    text += "} assume mixing 2\n";
    for (position, name) in names.iter().enumerate().filter(|pair| *pair.1 != "Self") {
        text += &format!("measure m{position} = P({name} != {name}@1 | Self > 0)\n");
    }
    Case::new("as_fields", &text)
}

fn variants() -> Case {
    let variants = Vec::from_iter(NAMES.split_whitespace()).join(", ");
    let text = format!(
        "event {{ result: {{ {variants} }}, self: bool }} assume independent
        derive option {{ Present = self, Absent = _ }}
        measure rate[r in result] = P(self | result == r)
        measure share[o in option] = P(option == o)"
    );
    Case::new("as_variants", &text)
}

/// As measures and their indices, or as requirements.
fn items(case: &str, item: impl Fn(&str, &str, usize) -> String) -> Case {
    let names: Vec<_> = NAMES.split_whitespace().collect();
    let items = (0..names.len()).map(|k| item(names[k], names[(k + 1) % names.len()], k));
    let event = "event { group: { A, B }, x: int in [0, 99] } assume independent";
    Case::new(case, &format!("{event}\n{}", items.collect::<String>()))
}

fn texts() -> Case {
    let doc = format!(
        "/// {TEXT}\n/// ```\n/// compile_error!(\"fenced\");\n/// ```\n///\n\
         ///     compile_error!(\"indented\");\n///\n/// ~~~\n/// compile_error!(\"tildes\");\n\
         /// - a list\n/// #[doc = \"\\\"]\n////\n///!\n"
    );
    let quoted = TEXT.replace('"', "\\\"").replace('\u{1b}', "");
    let text = format!(
        "event {{ {doc} group: {{ {doc} A = \"{quoted}\" | \"```\" | \"\\\\\", B = \"// }}\" }} from \"{quoted}\" }}
        assume independent {doc} derive side {{ Left = A, Right = _ }}
        {doc} measure rate[s in side] = P(side == s) {doc} require even: rate[Left] < 0.6"
    );
    Case::new("texts", &text)
}

#[test]
fn names_and_texts_give_monitors_that_work() {
    let cases = vec![
        names(),
        variants(),
        items("as_measures", |name, binder, k| {
            format!("measure {name}[{binder}_ in group] = P(x > {k} | group == {binder}_) + {k}\n")
        }),
        items("as_indices", |name, _, k| {
            format!("measure m{k}[{name} in {{ B }}] = P(x > {k} | group == {name})\n")
        }),
        items("as_requirements", |name, _, k| {
            format!("require {name}: P(x > {k} | A) > 0.{k}1\n")
        }),
        Case::new(
            "alike",
            "event { ok: bool } assume independent
            measure decide_a = P(ok) require a: decide_a > 0.5",
        ),
        texts(),
    ];
    let driver = Driver::build("hostile", cases);
    let recipe = Recipe {
        rows: 200,
        gap_rate: 0.01,
        quarters: true,
    };
    for case in &driver.cases {
        agreement::check(&driver, case, &recipe.stream(&case.program().schema, 1));
    }
}

#[test]
fn texts_hold_no_doctest_link_or_hidden_character() {
    let (case, file_name) = (texts(), "a\ncompile_error!(\"name\"); \u{202e}.fair");
    let module = emit(&case.compiled.spec, case.program(), file_name, Target::Std);
    assert!(!module.contains(['\u{202e}', '\u{2066}', '\u{1b}']));
    let folder = folder_with("texts", &[], Target::Std);
    fs::write(folder.join("lib.rs"), module).unwrap();
    let rustdoc = |option| {
        let arguments = ["--edition=2024", "-Dwarnings", "lib.rs", option];
        succeed(Command::new("rustdoc").current_dir(&folder).args(arguments))
    };
    assert!(rustdoc("--test").contains("running 0 tests"));
    rustdoc("--document-private-items");
}
