//! The keywords that close cases.

use fairc::__private::calendar;
use fairc::__private::log::OnBadRow;
use fairc::__private::lower::Program;
use fairc::__private::session::{AsOf, Audit, ClosingError, Complete, has_deadlines};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::data_error;

pub const NO_CLOCK: &str = "no case can close until as_of says up to when the data is complete: \
    pass a time, \"latest\" or \"now\" to `update` or `report`";

/// A move of the cases' clock.
#[derive(Clone, Copy)]
pub struct Closing {
    pub complete: Complete,
    /// In microseconds.
    pub lateness: i64,
    pub on_tie: OnBadRow,
}

impl Closing {
    /// `None` unless the spec has deadlines and `as_of` is given.
    pub fn by_clock(
        program: &Program,
        as_of: Option<AsOf>,
        lateness: Option<i64>,
        on_tie: OnBadRow,
    ) -> PyResult<Option<Self>> {
        let problem = match lateness {
            Some(..0) => Some("cannot be negative"),
            Some(_) if !has_deadlines(program) => Some("needs a spec with `within`"),
            Some(_) if as_of.is_none() => Some("needs as_of, since only that closes cases"),
            _ => None,
        };
        if let Some(problem) = problem {
            return Err(PyValueError::new_err(format!("lateness {problem}")));
        }
        Ok(as_of.filter(|_| has_deadlines(program)).map(|as_of| Self {
            complete: match as_of {
                AsOf::Latest => Complete::Latest,
                AsOf::Now => Complete::Through(calendar::now()),
                AsOf::Time(time) => Complete::Through(time),
            },
            lateness: lateness.unwrap_or(0),
            on_tie,
        }))
    }

    /// `None` unless the spec has keys and no deadlines, so that its data is taken to be finished.
    pub fn at_end(program: &Program, on_tie: OnBadRow) -> Option<Self> {
        (program.cases.is_some() && !has_deadlines(program)).then_some(Self {
            complete: Complete::Finished,
            lateness: 0,
            on_tie,
        })
    }

    /// After an error the audit is of no use.
    pub fn apply(self, audit: &mut Audit) -> PyResult<()> {
        audit
            .close_cases(self.complete, self.lateness, self.on_tie)
            .map_err(closing_error)
    }
}

pub fn closing_error(error: ClosingError) -> PyErr {
    match error {
        ClosingError::Tie { .. } => data_error(format!(
            "{error}\n  help: to take that kind as missing for such cases, pass on_bad_row=\"skip\" to `update`"
        )),
        ClosingError::Counting(cause) => data_error(cause),
    }
}
