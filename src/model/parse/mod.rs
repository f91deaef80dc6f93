//! From the text of a model file to a [`Model`], or all of its faults.

mod distribution;
mod emission;
mod structure;

use std::collections::HashMap;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Distribution, Faults, Model, State, fault};
use crate::diagnostic::Diagnostic;
use crate::spec::Span;
use crate::text::{backticked, listed};

impl Model {
    /// Reads a model file. Faults come in the file's order.
    pub fn parse(text: &str) -> Result<Self, Faults> {
        let document = DeTable::parse(text).map_err(|error| {
            let message = format!("this is not valid TOML: {}", error.message());
            vec![fault(error.span().unwrap_or_default(), message)]
        })?;
        let mut parser = Parser::default();
        let model = parser.model(document.get_ref());
        let mut faults = parser.faults;
        if faults.is_empty() {
            faults = structure::faults(&model);
        }
        faults.sort_by_key(|fault| fault.span().map(|span| span.start));
        if faults.is_empty() {
            Ok(model)
        } else {
            Err(faults)
        }
    }
}

#[derive(Default)]
struct Parser<'a> {
    states: HashMap<&'a str, usize>,
    columns: Vec<String>,
    faults: Faults,
}

/// A key and its value.
#[derive(Clone, Copy)]
struct KeyValue<'a> {
    key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Parser<'a> {
    fn model(&mut self, document: &'a DeTable<'a>) -> Model {
        let [start, states] = self.known_keys(&entries(document), ["start", "states"]);
        let states = states.map_or(Some(Vec::new()), |states| self.table(states));
        if states.as_ref().is_some_and(Vec::is_empty) {
            let help = "write one table for each, such as `[states.A]` with `to = { A = 1 }`";
            self.faults
                .push(Diagnostic::error("the model has no states").help(help));
        }
        let states = states.unwrap_or_default();
        self.states = states.iter().map(|pair| pair.key).zip(0..).collect();
        let (states, rows) = states.into_iter().map(|pair| self.state(pair)).unzip();
        Model {
            states,
            rows,
            start: start.map(|start| self.distribution(start)),
            columns: std::mem::take(&mut self.columns),
        }
    }

    fn state(&mut self, pair: KeyValue<'a>) -> (State, Distribution) {
        let mut state = State {
            name: pair.key.to_owned(),
            span: pair.span(),
            emit: None,
        };
        let Some(keys) = self.table(pair) else {
            return (state, Vec::new());
        };
        let faults_before = self.faults.len();
        let [to, emit, hidden] = self.known_keys(&keys, ["to", "emit", "hidden"]);
        if to.is_none() && self.faults.len() == faults_before {
            let message = format!("state `{}` has no `to`", pair.key);
            let help = format!(
                "a state that is never left has `to = {{ {:?} = 1 }}`",
                pair.key
            );
            self.faults.push(fault(pair.span(), message).help(help));
        }
        state.emit = self.emission(pair, emit, hidden);
        (
            state,
            to.map(|to| self.distribution(to)).unwrap_or_default(),
        )
    }

    fn table(&mut self, pair: KeyValue<'a>) -> Option<Vec<KeyValue<'a>>> {
        let table = pair.value.get_ref().as_table();
        if table.is_none() {
            self.wrong_type(pair, "a table");
        }
        table.map(entries)
    }

    /// The entry of each known key. Any other key is a fault.
    fn known_keys<const N: usize>(
        &mut self,
        entries: &[KeyValue<'a>],
        known: [&str; N],
    ) -> [Option<KeyValue<'a>>; N] {
        for pair in entries.iter().filter(|pair| !known.contains(&pair.key)) {
            let help = match pair.key {
                "start" => "`start` goes above the first `[states.NAME]`".to_owned(),
                _ => format!("the keys here are {}", listed(known.map(backticked), "and")),
            };
            let message = format!("unknown key `{}`", pair.key);
            self.faults.push(fault(pair.span(), message).help(help));
        }
        known.map(|key| entries.iter().copied().find(|pair| pair.key == key))
    }

    fn wrong_type(&mut self, pair: KeyValue<'a>, expected: &str) {
        let message = format!("`{}` must be {expected}", pair.key);
        self.faults.push(fault(pair.value.span(), message));
    }
}

impl KeyValue<'_> {
    /// Where the key is.
    fn span(self) -> Span {
        self.key_span.0..self.key_span.1
    }
}

/// A table's entries in the file's order.
fn entries<'a>(table: &'a DeTable<'a>) -> Vec<KeyValue<'a>> {
    let mut entries: Vec<_> = table
        .iter()
        .map(|(key, value)| KeyValue {
            key: key.get_ref(),
            key_span: (key.span().start, key.span().end),
            value,
        })
        .collect();
    entries.sort_by_key(|pair| pair.key_span);
    entries
}
