//! The lending policy, and the monitor that watches it.

use std::error::Error;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::monitor::{Event, Monitor, Report, Verdict};

/// The largest loan, as a share of yearly income.
const AFFORDABLE: f64 = 0.4;

pub struct Service {
    monitor: Monitor,
    verdict: Verdict,
}

impl Service {
    /// Goes on from a saved state, if there is one.
    pub fn open(state: &Path) -> Result<Self, Box<dyn Error>> {
        let monitor = match fs::read(state) {
            Ok(bytes) => Monitor::restore(&bytes)?,
            Err(error) if error.kind() == ErrorKind::NotFound => Monitor::new(),
            Err(error) => return Err(error.into()),
        };
        let verdict = monitor.requirements().four_fifths_now();
        Ok(Self { monitor, verdict })
    }

    /// Whether an application, written `group,income,amount`, is approved.
    pub fn decide(&mut self, application: &str) -> Result<bool, Box<dyn Error>> {
        let [group, income, amount] = application.split(',').collect::<Vec<_>>()[..] else {
            return Err("expected group,income,amount".into());
        };
        let (income, amount): (f64, f64) = (income.trim().parse()?, amount.trim().parse()?);
        let approved = amount <= AFFORDABLE * income;
        let report = self.monitor.step(&Event {
            group: group.parse()?,
            amount,
            approved,
        })?;
        let verdict = report.requirements().four_fifths_now();
        if verdict != self.verdict {
            let (events, stretch) = (report.events(), report.stretches().four_fifths_now().events);
            eprintln!("after {events} decisions four_fifths_now is {verdict} over {stretch}");
            self.verdict = verdict;
        }
        Ok(approved)
    }

    pub fn report(&self) -> Report {
        self.monitor.report()
    }

    /// Replaces the state file whole or not at all.
    pub fn save(&self, state: &Path) -> Result<(), Box<dyn Error>> {
        let mut bytes = [0; Monitor::STATE_LEN];
        self.monitor.save(&mut bytes)?;
        let draft = state.with_added_extension("draft");
        let mut file = File::create(&draft)?;
        file.write_all(&bytes)?;
        file.sync_all()?;
        Ok(fs::rename(draft, state)?)
    }
}
