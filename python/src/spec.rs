//! Compiles a spec, with the command line's overrides.

use std::sync::Arc;

use fairc::__private::diagnostic::render;
use fairc::__private::lower::Program;
use fairc::__private::session::Audit;
use fairc::__private::spec::{Guarantee, Method, Overrides};
use fairc::__private::{driver, syntax};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::SpecError;

/// The fields of the Python class `Source`.
#[derive(FromPyObject)]
pub struct SpecSource {
    text: String,
    name: String,
    method: Option<String>,
    confidence: Option<f64>,
    guarantee: Option<String>,
    seed: Option<i128>,
    max_open_cases: Option<i128>,
}

/// A spec with no errors.
pub struct Spec {
    pub name: String,
    pub text: String,
    pub program: Arc<Program>,
    /// Rendered; empty if there are none.
    pub warnings: String,
    pub max_open_cases: Option<u64>,
}

/// The text of a spec file, in whichever encoding an editor saved it.
#[pyfunction]
pub fn decode_spec(bytes: &[u8], name: &str) -> PyResult<String> {
    syntax::decode(bytes)
        .map_err(|error| SpecError::new_err(render(&[*error.diagnostic], name, &error.text, false)))
}

impl Spec {
    /// The audit with this spec's limit, which a state does not hold.
    pub fn limited(&self, mut audit: Audit) -> Audit {
        if let Some(limit) = self.max_open_cases {
            audit.set_max_open_cases(limit);
        }
        audit
    }
}

impl SpecSource {
    pub fn compile(self) -> PyResult<Spec> {
        let overrides = self.overrides()?;
        let limit = |value: i128| {
            let valid = u64::try_from(value).ok().filter(|&limit| limit > 0);
            valid.ok_or(format!(
                "max_open_cases is from 1 to 2**64 - 1, not {value}"
            ))
        };
        let max_open_cases = checked(self.max_open_cases, limit)?;
        let (text, analysis) = driver::analyse_bytes(self.text.as_bytes(), &overrides);
        let warnings = render(&analysis.problems(), &self.name, &text, false)
            .trim_end()
            .to_owned();
        match analysis.compiled {
            Some(compiled) => Ok(Spec {
                name: self.name,
                text,
                program: compiled.program,
                warnings,
                max_open_cases,
            }),
            None => Err(SpecError::new_err(warnings)),
        }
    }

    fn overrides(&self) -> PyResult<Overrides> {
        let method = |name: &str| match name {
            "tight" => Ok(Method::Tight),
            "classic" => Ok(Method::Classic),
            "per-variable" | "per_variable" => Ok(Method::PerVariable),
            _ => Err(format!(
                r#"method is "tight", "classic" or "per-variable", not {name:?}"#
            )),
        };
        let guarantee = |name: &str| match name {
            "uniform" => Ok(Guarantee::Uniform),
            "pointwise" => Ok(Guarantee::Pointwise),
            _ => Err(format!(
                r#"guarantee is "uniform" or "pointwise", not {name:?}"#
            )),
        };
        let confidence = |value: f64| {
            let valid = (0.0 < value && value < 1.0).then_some(value);
            valid.ok_or(format!(
                "confidence lies strictly between 0 and 1, as 0.95 does; {value} does not"
            ))
        };
        let seed = |value: i128| {
            value
                .try_into()
                .map_err(|_| format!("seed is from 0 to 2**64 - 1, not {value}"))
        };
        Ok(Overrides {
            method: checked(self.method.as_deref(), method)?,
            confidence: checked(self.confidence, confidence)?,
            guarantee: checked(self.guarantee.as_deref(), guarantee)?,
            seed: checked(self.seed, seed)?,
        })
    }
}

pub fn checked<T, U>(
    given: Option<T>,
    check: impl Fn(T) -> Result<U, String>,
) -> PyResult<Option<U>> {
    given.map(check).transpose().map_err(PyValueError::new_err)
}
