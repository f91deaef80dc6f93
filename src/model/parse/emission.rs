//! What a state emits: `emit` and `hidden`.

use toml::de::DeValue;

use super::{KeyValue, Parser, entries, fault};
use crate::model::EmittedValue;

impl<'a> Parser<'a> {
    pub(super) fn emission(
        &mut self,
        state: KeyValue<'a>,
        emit: Option<KeyValue<'a>>,
        hidden: Option<KeyValue<'a>>,
    ) -> Option<Vec<EmittedValue>> {
        let is_hidden = hidden.is_some_and(|hidden| self.truth(hidden));
        match emit {
            None if is_hidden => None,
            None => Some(vec![EmittedValue {
                column: self.column("state"),
                text: state.key.to_owned(),
                is_number: false,
                span: state.span(),
            }]),
            Some(emit) if is_hidden => {
                let message = format!("state `{}` is hidden, so it cannot emit", state.key);
                self.faults.push(fault(emit.span(), message));
                None
            }
            Some(emit) => {
                let mut cells = Vec::new();
                for pair in self.table(emit)? {
                    self.add_cells(pair.key, pair, &mut cells);
                }
                Some(cells)
            }
        }
    }

    /// A nested table gives columns with dotted names, as nested JSON does.
    fn add_cells(&mut self, name: &str, pair: KeyValue<'a>, cells: &mut Vec<EmittedValue>) {
        if let Some(table) = pair.value.get_ref().as_table() {
            for inner in entries(table) {
                self.add_cells(&format!("{name}.{}", inner.key), inner, cells);
            }
            return;
        }
        let Some(text) = cell_text(pair.value.get_ref()) else {
            return self.wrong_type(pair, "text, a finite number, `true` or `false`");
        };
        let (column, span) = (self.column(name), pair.value.span());
        if cells.iter().any(|cell| cell.column == column) {
            self.faults
                .push(fault(pair.span(), format!("`{name}` is emitted twice")));
        }
        let is_number = matches!(
            pair.value.get_ref(),
            DeValue::Integer(_) | DeValue::Float(_)
        );
        cells.push(EmittedValue {
            column,
            text,
            is_number,
            span,
        });
    }

    fn column(&mut self, name: &str) -> usize {
        let known = self.columns.iter().position(|column| column == name);
        known.unwrap_or_else(|| {
            self.columns.push(name.to_owned());
            self.columns.len() - 1
        })
    }

    fn truth(&mut self, pair: KeyValue<'a>) -> bool {
        pair.value.get_ref().as_bool().unwrap_or_else(|| {
            self.wrong_type(pair, "`true` or `false`");
            false
        })
    }
}

fn cell_text(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Boolean(truth) => Some(truth.to_string()),
        DeValue::Integer(whole) => {
            let whole = i128::from_str_radix(whole.as_str(), whole.radix());
            whole.ok().map(|whole| whole.to_string())
        }
        DeValue::Float(real) => {
            let real = real
                .as_str()
                .parse()
                .ok()
                .filter(|real: &f64| real.is_finite());
            real.map(|real| real.to_string())
        }
        _ => None,
    }
}
