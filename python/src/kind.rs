//! The kinds of event that a spec reads: the unnamed one, and each follow-up.

use std::fmt::Display;

use fairc::__private::events::Batch;
use fairc::__private::interpret::MonitorError;
use fairc::__private::log::{self, Skipped};
use fairc::__private::lower::Program;
use fairc::__private::session::Audit;
use fairc::__private::spec::Schema;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::data_error;

#[derive(Clone, Copy)]
pub struct Kind<'a> {
    pub schema: &'a Schema,
    /// A follow-up's position among the program's, and its name.
    follow_up: Option<(usize, &'a str)>,
}

impl<'a> Kind<'a> {
    /// The unnamed event, and then the follow-ups.
    pub fn all(program: &'a Program) -> impl Iterator<Item = Self> {
        let follow_ups = program.follow_ups().iter().enumerate();
        let follow_ups = follow_ups.map(|(position, kind)| Self {
            schema: &kind.schema,
            follow_up: Some((position, &kind.name)),
        });
        let unnamed = Self {
            schema: program.event_schema(),
            follow_up: None,
        };
        [unnamed].into_iter().chain(follow_ups)
    }

    /// With no name, the unnamed event.
    pub fn named(program: &'a Program, name: Option<&str>) -> PyResult<Self> {
        Self::all(program)
            .find(|kind| kind.name() == name)
            .ok_or_else(|| {
                let names = Vec::from_iter(Self::all(program).filter_map(Self::name));
                let known = match names[..] {
                    [] => "none".to_owned(),
                    _ => format!("`{}`", names.join("`, `")),
                };
                let name = name.unwrap_or_default();
                PyValueError::new_err(format!(
                    "the spec has no follow-up `{name}`: it has {known}"
                ))
            })
    }

    pub fn name(self) -> Option<&'a str> {
        self.follow_up.map(|(_, name)| name)
    }

    /// Its place in [`Self::all`].
    pub fn position(self) -> usize {
        self.follow_up.map_or(0, |(position, _)| position + 1)
    }

    /// The position of the key by which it joins the other kinds, if the spec has keys.
    pub fn key(self, program: &Program) -> Option<usize> {
        match self.follow_up {
            Some((position, _)) => Some(program.follow_ups()[position].key.0),
            None => program.cases.as_ref()?.rules.keys.first().copied(),
        }
    }

    pub fn count(self, audit: &mut Audit, batch: &Batch) -> PyResult<()> {
        let counted = match self.follow_up {
            Some((position, _)) => audit.count_follow_ups(position, batch),
            None => audit.count(batch),
        };
        counted.map_err(|cause| match cause {
            MonitorError::TooManyOpenCases(_) => self.error(format!(
                "{cause}\n  help: pass a larger max_open_cases to Monitor, or close cases sooner with as_of"
            )),
            _ => self.error(cause),
        })
    }

    pub fn add_skipped(self, audit: &mut Audit, skipped: &Skipped) {
        match self.follow_up {
            Some((position, _)) => audit.add_skipped_follow_ups(position, skipped),
            None => audit.add_skipped(skipped),
        }
    }

    /// Why the reader refused a frame of this kind.
    pub fn refusal(self, error: log::Error) -> PyErr {
        let mut message = error.frame_message();
        if error.can_be_skipped() {
            message += "\n  help: to leave such rows out, pass on_bad_row=\"skip\"";
        }
        self.error(message)
    }

    /// A `DataError` that names the follow-up at fault.
    pub fn error(self, cause: impl Display) -> PyErr {
        match self.name() {
            Some(name) => data_error(format!("follow-up `{name}`, {cause}")),
            None => data_error(cause),
        }
    }
}
