//! A spec, and the module generated from it.

use fairc::__private::driver::{Compiled, analyse};
use fairc::__private::emit::{Target, emit};
use fairc::__private::lower::Program;
use fairc::__private::spec::{Method, Overrides};

use crate::support::in_crate;

pub const EXAMPLES: [&str; 8] = [
    "admission",
    "coins",
    "compas",
    "hypercube",
    "lending",
    "lending_hidden",
    "lending_scored",
    "products",
];

pub struct Case {
    /// Also the module's name.
    pub name: String,
    pub text: String,
    pub compiled: Compiled,
}

impl Case {
    #[track_caller]
    pub fn new(name: &str, text: &str) -> Self {
        let analysis = analyse(text, &Overrides::default());
        let Some(compiled) = analysis.compiled else {
            panic!("{name} is refused: {:#?}", analysis.diagnostics);
        };
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            compiled,
        }
    }

    /// Each example spec under each method that it allows, named like `lending_classic`.
    pub fn examples() -> Vec<Self> {
        let methods = [
            (Method::Tight, "tight"),
            (Method::Classic, "classic"),
            (Method::PerVariable, "per_variable"),
        ];
        let under = |name, (method, suffix)| {
            let text = example(name);
            let overrides = Overrides {
                method: Some(method),
                ..Overrides::default()
            };
            Some(Self {
                name: format!("{name}_{suffix}"),
                compiled: analyse(&text, &overrides).compiled?,
                text,
            })
        };
        EXAMPLES
            .into_iter()
            .flat_map(|name| methods.map(|method| under(name, method)))
            .flatten()
            .collect()
    }

    pub fn program(&self) -> &Program {
        &self.compiled.program
    }

    pub fn module(&self, target: Target) -> String {
        let file_name = format!("{}.fair", self.name);
        emit(&self.compiled.spec, self.program(), &file_name, target)
    }
}

/// The text of an example spec.
pub fn example(name: &str) -> String {
    std::fs::read_to_string(in_crate(&format!("examples/specs/{name}.fair"))).unwrap()
}
