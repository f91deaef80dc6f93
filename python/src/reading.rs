//! The keywords that say how to read a frame.

use fairc::__private::log::{DateOrder, OnBadRow, Options, TimeUnit};
use fairc::__private::lower::Program;
use fairc::__private::session::AsOf;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::cases::Closing;
use crate::spec::checked;
use crate::time;

/// The fields of the Python class `Reading`.
#[derive(FromPyObject)]
pub struct Reading {
    on_bad_row: String,
    count: Option<String>,
    of_which: Option<String>,
    missing: Vec<String>,
    cutoff: Option<i64>,
    date_order: Option<String>,
    time_unit: Option<String>,
    closes: bool,
    lateness: Option<i64>,
}

pub fn on_bad_row(name: &str) -> PyResult<OnBadRow> {
    match name {
        "stop" => Ok(OnBadRow::Stop),
        "skip" => Ok(OnBadRow::Skip),
        _ => Err(PyValueError::new_err(format!(
            r#"on_bad_row is "stop" or "skip", not {name:?}"#
        ))),
    }
}

impl Reading {
    /// How the clock of the cases moves once the frames have been read, if it does.
    pub fn closing(&self, program: &Program) -> PyResult<Option<Closing>> {
        let as_of = self
            .closes
            .then(|| self.cutoff.map_or(AsOf::Latest, AsOf::Time));
        Closing::by_clock(program, as_of, self.lateness, on_bad_row(&self.on_bad_row)?)
    }

    pub fn options(&self, program: &Program) -> PyResult<Options> {
        let on_bad_row = on_bad_row(&self.on_bad_row)?;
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
        let options = Options {
            on_bad_row,
            count: self.count.clone(),
            of_which: self.of_which.clone(),
            missing: self.missing.clone(),
            date_order: checked(self.date_order.as_deref(), date_order)?,
            time_unit: checked(self.time_unit.as_deref(), time_unit)?,
            ..time::options(program, self.cutoff)
        };
        match options.misfit(&program.event_schemas()) {
            Some((option, why)) => Err(PyValueError::new_err(format!(
                "{} {why}",
                option.replace('-', "_")
            ))),
            None => Ok(options),
        }
    }
}
