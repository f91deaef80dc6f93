//! Finds names that differ in a spec but not in generated Rust.

use std::collections::HashMap;

use super::names::Names;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::rust_names::{camel_case, snake_case};
use crate::syntax::{Definition, Name};
use crate::text::backticked;

pub fn check(names: &Names, diagnostics: &mut Diagnostics) {
    let mut scope =
        |members: Vec<&Name>, spell: fn(&str) -> String| check_scope(members, spell, diagnostics);
    for event in names.events() {
        scope(event.fields.iter().map(|it| &it.name).collect(), snake_case);
    }
    // One error for a place is kept, so names that clash in both styles get one.
    for spell in [snake_case, camel_case] {
        scope(names.follow_ups.iter().map(|it| it.name).collect(), spell);
    }
    let enums = names
        .fields
        .iter()
        .filter(|field| !field.variants.is_empty());
    let enum_names = Vec::from_iter(enums.clone().map(|field| Name {
        text: field.written.clone(),
        span: field.name.span.clone(),
    }));
    scope(enum_names.iter().collect(), camel_case);
    enums.for_each(|field| scope(field.variants.clone(), camel_case));

    let (mut measures, mut requirements) = (Vec::new(), Vec::new());
    for defined in &names.definitions {
        let (methods, indices) = match defined.definition {
            Definition::Measure { indices, .. } => (&mut measures, indices),
            Definition::Require { indices, .. } => (&mut requirements, indices),
            _ => continue,
        };
        methods.push(defined.name);
        scope(
            indices.iter().map(|index| &index.name).collect(),
            snake_case,
        );
    }
    scope(measures, snake_case);
    scope(requirements, snake_case);
}

fn check_scope(members: Vec<&Name>, spell: fn(&str) -> String, diagnostics: &mut Diagnostics) {
    let mut seen = HashMap::new();
    for name in members {
        let identifier = spell(&name.text);
        let first = *seen.entry(identifier.clone()).or_insert(name);
        if first.text != name.text {
            let [one, other, both] =
                [&first.text, &name.text, &identifier].map(|text| backticked(text));
            diagnostics.push(
                Diagnostic::new(
                    Code::RustNameClash,
                    format!("{one} and {other} are both {both} in generated Rust"),
                )
                .label(name.span.clone(), "")
                .label(first.span.clone(), "")
                .help("rename one of them"),
            );
        }
    }
}
