//! The lending policy, and the monitors that watch it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::monitor::{Event, Monitor, Verdict};
use crate::repayments::Repayments;
use crate::state_file;

/// The largest loan, as a share of yearly income.
const AFFORDABLE: f64 = 0.4;

pub struct Service {
    monitor: Monitor,
    verdict: Verdict,
    repayments: Repayments,
}

impl Service {
    /// Goes on from a saved state, if there is one.
    pub fn open(state: &Path) -> Result<Self, Box<dyn Error>> {
        let saved = state_file::read(state)?.map(|bytes| Monitor::restore(&bytes));
        let monitor = saved.transpose()?.unwrap_or_default();
        Ok(Self {
            verdict: monitor.requirements().four_fifths_now(),
            monitor,
            repayments: Repayments::open(&of_repayments(state))?,
        })
    }

    /// The reply to an application, or to `repaid,NUMBER`. Applications are numbered from 1.
    pub fn answer(
        &mut self,
        request: &str,
        now: SystemTime,
    ) -> Result<&'static str, Box<dyn Error>> {
        Ok(match request.strip_prefix("repaid,") {
            Some(loan) if self.repayments.repaid(loan.trim().parse()?, now)? => "repaid in time",
            Some(_) => "overdue or unknown",
            None if self.decide(request, now)? => "approved",
            None => "refused",
        })
    }

    /// Whether an application, written `group,income,amount`, is approved.
    fn decide(&mut self, application: &str, now: SystemTime) -> Result<bool, Box<dyn Error>> {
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
        self.repayments
            .decided(self.monitor.events(), group, approved, now)?;
        Ok(approved)
    }

    pub fn report(&mut self, now: SystemTime) -> Result<String, Box<dyn Error>> {
        Ok(format!(
            "{}\n{}",
            self.monitor.report(),
            self.repayments.report(now)?
        ))
    }

    pub fn save(&self, state: &Path) -> Result<(), Box<dyn Error>> {
        let mut bytes = [0; Monitor::STATE_LEN];
        self.monitor.save(&mut bytes)?;
        state_file::replace(state, &bytes)?;
        self.repayments.save(&of_repayments(state))
    }
}

fn of_repayments(state: &Path) -> PathBuf {
    state.with_added_extension("repayments")
}
