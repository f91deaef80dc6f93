//! The monitor that follows each loan until it is repaid or overdue.

use std::error::Error;
use std::path::Path;
use std::time::SystemTime;

use crate::state_file;

mod monitor {
    include!(concat!(env!("OUT_DIR"), "/repayments.rs"));
}

use monitor::follow_ups::Repayment;
use monitor::{Event, Monitor};

pub struct Repayments(Monitor);

impl Repayments {
    /// Goes on from a saved state, if there is one.
    pub fn open(state: &Path) -> Result<Self, Box<dyn Error>> {
        let saved = state_file::read(state)?.map(|bytes| Monitor::restore(&bytes));
        Ok(Self(saved.transpose()?.unwrap_or_default()))
    }

    pub fn decided(
        &mut self,
        loan: u64,
        group: &str,
        approved: bool,
        now: SystemTime,
    ) -> Result<(), Box<dyn Error>> {
        let (loan, at, group) = (loan.into(), now.into(), group.parse()?);
        self.0.advance(at)?;
        Ok(self.0.observe(&Event {
            loan,
            at,
            group,
            approved,
        })?)
    }

    /// Whether the repayment belongs to a decision of the last 90 days.
    pub fn repaid(&mut self, loan: u64, now: SystemTime) -> Result<bool, Box<dyn Error>> {
        let (loan, at) = (loan.into(), now.into());
        let matched = self.0.follow_ups().repayment.matched;
        self.0.observe_repayment(&Repayment { loan, at })?;
        Ok(self.0.follow_ups().repayment.matched > matched)
    }

    /// Counts the loans whose time is up, and reports on them.
    pub fn report(&mut self, now: SystemTime) -> Result<String, Box<dyn Error>> {
        self.0.advance(now.into())?;
        let cases = self.0.cases();
        let rates = self
            .0
            .report()
            .iter()
            .map(|entry| format!("\n{entry}"))
            .collect::<String>();
        Ok(format!(
            "cases: {} closed, {} open{rates}",
            cases.closed, cases.open
        ))
    }

    pub fn save(&self, state: &Path) -> Result<(), Box<dyn Error>> {
        Ok(state_file::replace(state, &self.0.to_state())?)
    }
}
