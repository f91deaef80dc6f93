//! The flags of `run` and `merge` that need a time field.

use super::Failure;
use crate::calendar::{Period, TIMES, Zone};
use crate::interpret::Monitor;
use crate::lower::Program;
use crate::session::AsOf;
use crate::text::quoted;

#[derive(Debug, clap::Args)]
pub struct TimeArgs {
    /// Also report each calendar period, as a log of its own
    #[arg(long, value_name = "PERIOD")]
    per: Option<Period>,

    /// Report as of a time such as 2026-01-31 or 2026-01-31T14:00, or `now` [default: latest, unless the spec has `within`]
    #[arg(long, value_name = "TIME")]
    as_of: Option<String>,
}

impl TimeArgs {
    /// The period to count, if the spec of this monitor, which has seen nothing, can be cut into it.
    pub fn period(&self, blank: &Monitor) -> Result<Option<Period>, Failure> {
        if let Some(period) = self.per {
            zone_for("--per", blank.program())?;
            let counted = blank.clone().count_periods(period);
            counted.map_err(|cause| Failure::Usage(format!("--per: {cause}")))?;
        }
        Ok(self.per)
    }

    pub fn has_as_of(&self) -> bool {
        self.as_of.is_some()
    }

    pub fn as_of(&self, program: &Program) -> Result<AsOf, Failure> {
        let Some(text) = &self.as_of else {
            return Ok(AsOf::Latest);
        };
        let zone = zone_for("--as-of", program)?;
        let last = || Some(zone.times_in(text)?.end - 1).filter(|time| TIMES.contains(time));
        match text.as_str() {
            "latest" => Ok(AsOf::Latest),
            "now" => Ok(AsOf::Now),
            _ => last().map(AsOf::Time).ok_or_else(|| {
                Failure::Usage(format!(
                    "--as-of {} is not a time from 1900 to 2200\n  \
                     help: write it as 2026-01-31, 2026-01-31T14:00 or 2026-01-31T14:00-06:00, or give `now` or `latest`",
                    quoted(text)
                ))
            }),
        }
    }
}

fn zone_for<'a>(flag: &str, program: &'a Program) -> Result<&'a Zone, Failure> {
    let zone = program.schema.clock().map(|(_, zone)| zone);
    zone.ok_or_else(|| {
        Failure::Usage(format!(
            "{flag} needs a time field, and the spec has none\n  \
             help: add one to the event, such as `at: time from \"decided_at\"`"
        ))
    })
}
