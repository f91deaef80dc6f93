//! One event, from the keywords of `observe`.

use fairc::__private::events::{Batch, Value};
use fairc::__private::log::{Decoder, RawValue, find_column};
use fairc::__private::spec::{Field, FieldType, Schema};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat};

use crate::errors::data_error;

/// A batch of the event. `plain` turns a value into `None`, `bool`, `float` or `str`.
pub fn read(
    schema: &Schema,
    decoders: &mut [Decoder],
    keywords: &Bound<'_, PyDict>,
    plain: &Bound<'_, PyAny>,
) -> PyResult<Batch> {
    let (names, given): (Vec<String>, _) = (keywords.keys().extract()?, keywords.values());
    let positions = Vec::from_iter(schema.fields.iter().map(|field| positions(field, &names)));
    let is_unread = |at: &usize| !positions.iter().flatten().any(|read| read == at);
    let unread = Vec::from_iter(
        (0..names.len())
            .filter(is_unread)
            .map(|at| names[at].as_str()),
    );
    let mut event = Vec::with_capacity(schema.fields.len());
    let mut batch = Batch::new(schema);
    for ((field, decoder), positions) in schema.fields.iter().zip(decoders).zip(&positions) {
        let value = |&at: &usize| {
            let blame = |cause| data_error(format!("`{}`: {cause}", names[at]));
            decode(
                field,
                decoder,
                &plain.call1((given.get_item(at)?,)).map_err(blame)?,
            )
        };
        let values = positions.iter().map(value).collect::<PyResult<Vec<_>>>()?;
        if let (FieldType::Key, Some(&at)) = (&field.ty, positions.first()) {
            batch
                .sample_keys
                .push((event.len(), given.get_item(at)?.str()?.to_string()));
        }
        event.push(agreed(field, &values, &unread)?);
    }
    batch.push(schema, &event);
    Ok(batch)
}

/// The keywords that name a field or its column.
fn positions(field: &Field, names: &[String]) -> Vec<usize> {
    let mut positions = find_column(&field.column, names);
    if field.name != field.column {
        positions.extend(names.iter().position(|name| *name == field.name));
    }
    positions
}

fn decode(field: &Field, decoder: &mut Decoder, plain: &Bound<'_, PyAny>) -> PyResult<Value> {
    let value = if plain.is_none() {
        decoder.value(RawValue::Null)
    } else if let Ok(truth) = plain.cast::<PyBool>() {
        decoder.value(RawValue::Truth(truth.is_true()))
    } else if let Ok(number) = plain.cast::<PyFloat>() {
        decoder.value(RawValue::Number(number.value()))
    } else {
        decoder.value(RawValue::Text(plain.extract::<&str>()?.as_bytes()))
    };
    let help = match field.ty {
        FieldType::Time(_) => {
            "\n  help: pass a datetime, a date, or text such as \"2026-03-14T14:05:00Z\""
        }
        _ => "",
    };
    value.map_err(|fault| data_error(format!("{fault}{help}")))
}

/// A field that is left out is missing, unless an unread keyword may be its misspelling.
fn agreed(field: &Field, values: &[Value], unread: &[&str]) -> PyResult<Value> {
    let name = &field.name;
    match values {
        [first, rest @ ..] if rest.iter().all(|value| value == first) => Ok(*first),
        [_, ..] => Err(data_error(format!(
            "`{name}` is given twice, and the values differ"
        ))),
        [] if field.optional && unread.is_empty() => Ok(Value::Missing),
        [] if unread.is_empty() => Err(data_error(format!("no value for `{name}`"))),
        [] => Err(data_error(format!(
            "no value for `{name}`, and no field reads `{}`",
            unread.join("`, `")
        ))),
    }
}
