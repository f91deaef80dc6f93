//! A model's emissions as events of a spec.

use std::collections::HashMap;

use super::{Faults, Model, State, fault};
use crate::diagnostic::Diagnostic;
use crate::events::{Batch, Value, Values};
use crate::log::{self, Decoder, find_column};
use crate::spec::{Field, FieldId, Schema};
use crate::text::{backticked, listed};

/// The distinct events that a model emits, each called a symbol.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// One row for each symbol.
    events: Batch,
    /// For each state, its symbol; 0 for a hidden one.
    symbols: Vec<usize>,
}

impl Alphabet {
    /// Reads each state's emission as `fairc run` would read its row of a simulated log.
    pub fn new(model: &Model, schema: &Schema) -> Result<Self, Faults> {
        let mut readers = all(schema
            .fields
            .iter()
            .map(|field| FieldReader::new(model, field)))?;
        let mut events = Batch::new(schema);
        let mut known = HashMap::new();
        let symbols = all(model.states.iter().map(|state| {
            if state.emit.is_none() {
                return Ok(0);
            }
            let event = all(readers.iter_mut().map(|reader| reader.read(state)))?;
            Ok(*known.entry(format!("{event:?}")).or_insert_with(|| {
                events.push(schema, &event);
                events.rows - 1
            }))
        }))?;
        Ok(Self { events, symbols })
    }

    /// How many symbols there are.
    pub fn size(&self) -> usize {
        self.events.rows
    }

    pub fn symbol(&self, state: usize) -> usize {
        self.symbols[state]
    }

    /// A field's value, with truth values as 0 and 1 and variants as their positions.
    pub fn number(&self, symbol: usize, field: FieldId) -> f64 {
        match &self.events.columns[field.0].values {
            Values::Truths(values) => f64::from(u8::from(values[symbol])),
            Values::Numbers(values) => values[symbol],
            Values::Variants(values) => f64::from(values[symbol]),
            Values::Keys(_) => 0.0,
        }
    }

    pub fn is_missing(&self, symbol: usize, field: FieldId) -> bool {
        self.events.columns[field.0].get(symbol) == Value::Missing
    }

    /// Replaces the events of a batch, which has this alphabet's schema, with those of `states`.
    pub fn fill(&self, batch: &mut Batch, states: &[usize]) {
        batch.clear();
        batch.rows = states.len();
        for (column, table) in batch.columns.iter_mut().zip(&self.events.columns) {
            if !table.missing.is_empty() {
                self.gather(&mut column.missing, &table.missing, states);
            }
            match (&mut column.values, &table.values) {
                (Values::Truths(to), Values::Truths(from)) => self.gather(to, from, states),
                (Values::Numbers(to), Values::Numbers(from)) => self.gather(to, from, states),
                (Values::Variants(to), Values::Variants(from)) => self.gather(to, from, states),
                _ => unreachable!("the batch has another schema"),
            }
        }
    }

    fn gather<T: Copy>(&self, column: &mut Vec<T>, table: &[T], states: &[usize]) {
        column.extend(states.iter().map(|&state| table[self.symbols[state]]));
    }
}

/// Reads one field from the states' emissions.
struct FieldReader<'a> {
    field: &'a Field,
    column: usize,
    decoder: Decoder,
}

impl<'a> FieldReader<'a> {
    fn new(model: &Model, field: &'a Field) -> Result<Self, Faults> {
        let problem = match find_column(&field.column, &model.columns)[..] {
            [column] => {
                return Ok(Self {
                    field,
                    column,
                    decoder: Decoder::new(field),
                });
            }
            [] => "which no state emits",
            _ => "which several keys match, and none exactly",
        };
        let emitted = listed(model.columns.iter().map(|column| backticked(column)), "and");
        let message = format!("the spec reads `{}`, {problem}", field.column);
        Err(vec![
            Diagnostic::error(message).help(format!("the states emit {emitted}")),
        ])
    }

    fn read(&mut self, state: &State) -> Result<Value, Faults> {
        let Some(cell) = state.cell(self.column) else {
            let message = format!("state `{}` emits no `{}`", state.name, self.field.column);
            let help = "add it to the state's `emit`, or make the field `optional`";
            let value = self.decoder.value(log::RawValue::Text(b""));
            return value.map_err(|_| vec![fault(state.span.clone(), message).help(help)]);
        };
        let kind = if cell.is_number {
            log::RawValue::Numeral
        } else {
            log::RawValue::Text
        };
        self.decoder
            .value(kind(cell.text.as_bytes()))
            .map_err(|why| {
                let message = format!(
                    "the spec's event cannot hold what state `{}` emits",
                    state.name
                );
                vec![Diagnostic::error(message).label(cell.span.clone(), why.to_string())]
            })
    }
}

/// Every value, or else every fault.
fn all<T>(results: impl Iterator<Item = Result<T, Faults>>) -> Result<Vec<T>, Faults> {
    let mut faults = Vec::new();
    let values = results.filter_map(|result| result.map_err(|more| faults.extend(more)).ok());
    let values = values.collect();
    if faults.is_empty() {
        Ok(values)
    } else {
        Err(faults)
    }
}
