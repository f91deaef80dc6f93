//! The keywords that say how to read a frame.

use fairc::__private::log::{DateOrder, OnBadRow, Options, TimeUnit};
use fairc::__private::lower::Program;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::spec::checked;
use crate::time;

/// The fields of the Python class `Reading`.
#[derive(FromPyObject)]
pub struct Reading {
    on_bad_row: String,
    count: Option<String>,
    cutoff: Option<i64>,
    date_order: Option<String>,
    time_unit: Option<String>,
}

impl Reading {
    pub fn options(self, program: &Program) -> PyResult<Options> {
        let on_bad_row = match self.on_bad_row.as_str() {
            "stop" => OnBadRow::Stop,
            "skip" => OnBadRow::Skip,
            other => {
                return Err(PyValueError::new_err(format!(
                    r#"on_bad_row is "stop" or "skip", not {other:?}"#
                )));
            }
        };
        let obstacle = program.obstacle_to_counted_rows();
        if let Some(obstacle) = obstacle.filter(|_| self.count.is_some()) {
            return Err(PyValueError::new_err(format!("count {obstacle}")));
        }
        let date_order = |name: &str| match name {
            "dmy" => Ok(DateOrder::Dmy),
            "mdy" => Ok(DateOrder::Mdy),
            _ => Err(format!(r#"date_order is "dmy" or "mdy", not {name:?}"#)),
        };
        let time_unit = |name: &str| match name {
            "s" => Ok(TimeUnit::Seconds),
            "ms" => Ok(TimeUnit::Milliseconds),
            "us" => Ok(TimeUnit::Microseconds),
            "ns" => Ok(TimeUnit::Nanoseconds),
            _ => Err(format!(
                r#"time_unit is "s", "ms", "us" or "ns", not {name:?}"#
            )),
        };
        Ok(Options {
            on_bad_row,
            count: self.count,
            date_order: checked(self.date_order.as_deref(), date_order)?,
            time_unit: checked(self.time_unit.as_deref(), time_unit)?,
            ..time::options(program, self.cutoff)
        })
    }
}
