//! What the commands that read a model file share.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::load::LoadedSpec;
use super::{Failure, output};
use crate::diagnostic::{Diagnostic, render};
use crate::model::{Scenario, refuse_keys, refuse_lookbacks, refuse_times};
use crate::spec::{Item, Schema};

/// A model file's text, and the name that diagnostics give it.
pub struct ModelFile {
    name: String,
    pub text: String,
}

/// One entry of a measure or requirement.
pub struct EntryLabel {
    pub name: String,
    index: Map<String, Value>,
}

impl ModelFile {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let bytes = std::fs::read(path).map_err(|cause| Failure::file("read", path, &cause))?;
        let name = path.display().to_string();
        let (encoding, mark) =
            encoding_rs::Encoding::for_bom(&bytes).unwrap_or((encoding_rs::UTF_8, 0));
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
            Some(text) => Ok(Self {
                name,
                text: text.into_owned(),
            }),
            None => Err(Failure::Error(format!(
                "{name} is not text in UTF-8, as a model file must be"
            ))),
        }
    }

    /// Reads a model whose emissions must be events of `schema`.
    pub fn scenario(path: &Path, schema: &Schema) -> Result<(Self, Scenario), Failure> {
        let file = Self::read(path)?;
        let scenario = Scenario::parse(&file.text, schema).map_err(|faults| file.report(faults))?;
        Ok((file, scenario))
    }

    /// Prints the file's faults.
    pub fn report(&self, mut faults: Vec<Diagnostic>) -> Failure {
        for fault in faults.iter_mut().filter(|fault| fault.labels.is_empty()) {
            fault.message = format!("{}: {}", self.name, fault.message);
        }
        report(&faults, &self.name, &self.text)
    }
}

impl EntryLabel {
    /// Every entry of every item, in order.
    pub fn all<T>(items: &[Item<T>]) -> Vec<Self> {
        let of = |item: &Item<T>, entry| Self {
            name: item.entry_name(entry),
            index: Map::from_iter(
                item.index_of(entry)
                    .into_iter()
                    .map(|(key, value)| (key.to_owned(), json!(value))),
            ),
        };
        let entries = items
            .iter()
            .flat_map(|item| (0..item.entries.len()).map(move |entry| of(item, entry)));
        entries.collect()
    }

    /// An object with the entry's name and index, and then the keys of `figures`.
    pub fn json(&self, figures: Value) -> Value {
        let mut object = Map::from_iter([("name".to_owned(), json!(self.name))]);
        if !self.index.is_empty() {
            object.insert("index".to_owned(), self.index.clone().into());
        }
        if let Value::Object(figures) = figures {
            object.extend(figures);
        }
        object.into()
    }
}

/// Catches a spec and a model in each other's places, which would give a page of syntax errors.
pub fn check_order(spec: &Path, model: &Path) -> Result<(), Failure> {
    let ends_in = |path: &Path, end| path.extension().is_some_and(|found| found == end);
    if ends_in(spec, "toml") && ends_in(model, "fair") {
        let (spec, model) = (model.display(), spec.display());
        return Err(Failure::Usage(format!(
            "the spec comes before the model: {spec} {model}"
        )));
    }
    Ok(())
}

/// Refuses a spec with a `key` or a `time` field, which no model emits.
pub fn check_fields(loaded: &LoadedSpec, command: &str) -> Result<(), Failure> {
    refuse_keys(&loaded.spec.schema, command)
        .and(refuse_times(&loaded.spec.schema, command))
        .map_err(|why| Failure::Error(format!("{}: {why}", loaded.name)))
}

/// Refuses a spec with `recent`, `lately`, a `key` or a `time` field.
pub fn check_timeless(loaded: &LoadedSpec, command: &str) -> Result<(), Failure> {
    refuse_lookbacks(&loaded.spec, command)
        .map_err(|why| report(&why, &loaded.name, &loaded.text))?;
    check_fields(loaded, command)
}

/// Prints diagnostics about the text of the file called `name`.
pub fn report(diagnostics: &[Diagnostic], name: &str, text: &str) -> Failure {
    output::eprint(&render(
        diagnostics,
        name,
        text,
        output::stderr_has_colour(),
    ));
    Failure::Reported
}

/// Joins the sections that are not empty, with a blank line between them.
pub fn sections(sections: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(sections.into_iter().filter(|text| !text.is_empty())).join("\n")
}

/// Reads a number of events or runs, such as `10000`, `10_000` or `1e4`.
pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let in_exponent_form = || {
        let number: f64 = text.parse().ok().filter(|_| text.contains(['e', 'E']))?;
        (number.fract() == 0.0 && (0.0..=1e19).contains(&number)).then_some(number as u64)
    };
    let count = text.parse().ok().or_else(in_exponent_form);
    count.ok_or("expected a whole number, such as 10000 or 1e4")
}

/// The same, for a number that cannot be 0.
pub fn parse_positive_count(text: &str) -> Result<u64, &'static str> {
    Some(parse_count(text)?)
        .filter(|&count| count > 0)
        .ok_or("expected at least 1")
}
