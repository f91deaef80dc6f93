//! The keywords that need a time field.

use fairc::__private::calendar::{self, Period, TIMES};
use fairc::__private::interpret::MonitorError;
use fairc::__private::log::Options;
use fairc::__private::lower::Program;
use fairc::__private::session::{AsOf, Audit, has_windows_of_time};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub fn period(name: &str) -> PyResult<Period> {
    let found = Period::ALL.into_iter().find(|period| period.name() == name);
    found.ok_or_else(|| {
        PyValueError::new_err(format!(
            r#"per is "hour", "day", "week", "month", "quarter" or "year", not {name:?}"#
        ))
    })
}

pub fn as_of(program: &Program, text: &str) -> PyResult<AsOf> {
    let Some((_, zone)) = program.event_schema().clock() else {
        return Err(PyValueError::new_err(
            "as_of needs a `time` field, and the spec has none",
        ));
    };
    let last = || Some(zone.times_in(text)?.end - 1).filter(|time| TIMES.contains(time));
    match text {
        "latest" => Ok(AsOf::Latest),
        "now" => Ok(AsOf::Now),
        _ => last().map(AsOf::Time).ok_or_else(|| {
            PyValueError::new_err(format!(
                r#"as_of is a time from 1900 to 2200, such as "2026-01-31" or "2026-01-31T14:00", or "now" or "latest", not {text:?}"#
            ))
        }),
    }
}

/// The last time that `update` counts, if there is one.
pub fn cutoff(as_of: AsOf) -> Option<i64> {
    match as_of {
        AsOf::Latest => None,
        AsOf::Now => Some(calendar::now()),
        AsOf::Time(time) => Some(time),
    }
}

/// Refuses an `as_of` before a row that has been read, or before the clock of the cases.
pub fn check_not_past(audit: &Audit, as_of: Option<i64>) -> PyResult<()> {
    match as_of.zip(audit.latest_time()) {
        Some((time, clock)) if time < clock => Err(PyValueError::new_err(format!(
            "as_of {}\n  help: to leave later rows out, pass as_of to `update` of a new monitor",
            MonitorError::BeforeClock { time, clock }
        ))),
        _ => Ok(()),
    }
}

/// The options for times that end at `cutoff`, or else wherever the latest one is.
pub fn options(program: &Program, cutoff: Option<i64>) -> Options {
    Options {
        as_of: cutoff,
        // One mistyped year would empty the windows for good.
        refuse_future: has_windows_of_time(program) && cutoff.is_none(),
        ..Options::default()
    }
}
