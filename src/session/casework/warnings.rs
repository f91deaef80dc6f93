//! Reasons to doubt what was counted of cases.

use crate::calendar::Period;
use crate::cases::Matches;
use crate::interpret::Monitor;
use crate::runtime::TIMES;
use crate::spec::{Assumption, Schema};
use crate::text::{counted, first_few, grouped, quoted};

use super::Casework;

/// How many means the warning about endings names. JSON has them all.
const NAMED_MEANS: usize = 12;

impl Casework {
    /// `monitor` is that of the outer program.
    pub fn warnings(&self, monitor: &Monitor) -> Vec<String> {
        let kinds = self.matches().into_iter().enumerate();
        let unjoined = kinds.filter_map(|(kind, matches)| self.nothing_matches(kind, matches));
        let kinds = self.matches().into_iter().enumerate();
        let coarse = kinds.filter_map(|(kind, matches)| self.dates_meet_times(kind, matches));
        let warnings = unjoined.chain(coarse).chain(self.logs_end_early());
        let warnings = warnings.chain(self.late_rows()).chain(self.repeated_keys());
        warnings.chain(self.steps_left_out(monitor)).collect()
    }

    pub fn late_rows(&self) -> Option<String> {
        let kinds = self.program.follow_ups().iter().zip(self.matches());
        let kinds = kinds.map(|(kind, it)| (it.late, format!("`{}` follow-up", kind.name)));
        let all = [(self.stage.progress().late, "event".to_owned())].into_iter();
        let late = all.chain(kinds).filter(|(rows, _)| *rows > 0);
        let late = Vec::from_iter(late.map(|(rows, noun)| counted(rows, &noun)));
        (!late.is_empty()).then(|| {
            format!(
                "{} came late, so some cases may have been counted without all their rows; \
                 hold cases open for longer with `--lateness`",
                late.join(" and ")
            )
        })
    }

    fn nothing_matches(&self, kind: usize, matches: Matches) -> Option<String> {
        let name = &self.program.follow_ups()[kind].name;
        if matches.matched > 0 || self.all_cases() == 0 {
            return None;
        }
        if matches.unmatched + matches.late == 0 {
            let warning =
                format!("no `{name}` has come, so every closed case is counted as having none");
            return (self.stage.progress().closed > 0).then_some(warning);
        }
        let samples = match &self.kinds[kind].sample_keys {
            [Some(own), Some(other)] => format!(
                ": the events have keys such as {}, and `{name}` has keys such as {}",
                quoted(own),
                quoted(other)
            ),
            _ => String::new(),
        };
        Some(format!(
            "no `{name}` matches a case, so check that the keys and the times are written alike{samples}"
        ))
    }

    /// A date is read as its midnight, which is before an event of the same day.
    fn dates_meet_times(&self, kind: usize, matches: Matches) -> Option<String> {
        let (latest, declared) = (self.stage.latest(), &self.program.follow_ups()[kind]);
        let is_date = |schema: &Schema, time: i64| {
            let (_, zone) = schema.clock().filter(|_| TIMES.contains(&time))?;
            Some(zone.period_around(Period::Day, time).start == time)
        };
        let is_coarser = is_date(&declared.schema, latest.follow_ups[kind])?
            && !is_date(&self.program.schema, latest.events)?;
        (is_coarser && matches.unmatched > 0).then(|| {
            format!(
                "`{}` seems to have dates where the events have times of day, so one on the day of its event \
                 is read as coming before it, and matches no case; give both logs the same precision",
                declared.name
            )
        })
    }

    /// Whether the clock has closed a case for which the logs cover less than half of the wait.
    fn logs_end_early(&self) -> Option<String> {
        let (_, zone) = self.program.schema.clock()?;
        self.program.closed()?;
        let (last_row, deadline) = (self.latest_row()?, self.last_deadline()?);
        (deadline - last_row > last_row - self.stage.progress().reach).then(|| {
            format!(
                "the logs have no row after {}, yet cases with deadlines up to {} are counted; \
                 if the logs are not complete that far, give an earlier `--as-of`",
                zone.shown(last_row),
                zone.shown(deadline)
            )
        })
    }

    fn repeated_keys(&self) -> Option<String> {
        if self.is_of_sequences() || self.program.settings.assumption != Assumption::Independent {
            return None;
        }
        let repeats = self.stage.counts().repeated_keys;
        (repeats > 0).then(|| {
            format!(
                "at least {} opened with the key of an earlier one, and cases of one key are seldom independent; \
                 keep one case for each key, or write `assume nothing`",
                counted(repeats, "case")
            )
        })
    }

    fn steps_left_out(&self, monitor: &Monitor) -> Option<String> {
        self.is_of_sequences().then_some(())?;
        let endings = self.endings(&monitor.whole_counts());
        let show = |(mean, cases): &(String, u64)| format!("{} for `{mean}`", grouped(*cases));
        (!endings.is_empty()).then(|| {
            format!(
                "some cases ended in a state that a mean steps out of, and the steps that had not come \
                 are left out, which can hide a gap: {}",
                first_few(&endings, NAMED_MEANS, show)
            )
        })
    }
}
