//! A session from start to end.

use std::collections::{HashMap, HashSet};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::calendar::Period;
use crate::interpret::Monitor;
use crate::log;
use crate::report::covers_one_look;
use crate::runtime::Verdict;

use super::feed::Feed;
use super::folders::Folders;
use super::missed::Truncation;
use super::pace::Pace;
use super::{Audit, Error, Outputs, StateFile, StopSignal};

/// The longest time between saves, and so the most work that a crash undoes. A file is read again
/// from there; a pipe's rows are lost.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

/// What to read, and how.
#[derive(Debug)]
pub struct Job {
    /// Of the unnamed events.
    pub logs: Vec<PathBuf>,
    /// The logs of each of the program's follow-ups.
    pub follow_ups: Vec<Vec<PathBuf>>,
    /// The folders in which some of the logs were found.
    pub folders: Vec<PathBuf>,
    /// How many microseconds cases stay open past their deadlines.
    pub lateness: i64,
    pub max_open_cases: Option<NonZero<u64>>,
    pub options: log::Options,
    /// Whether to go on with the last log of each kind as it grows.
    pub follow: bool,
    /// Prints a report at each multiple of this many events.
    pub every: Option<NonZero<u64>>,
    /// The calendar period to count apart. A state that has one keeps it regardless.
    pub per: Option<Period>,
    pub threads: NonZero<usize>,
    pub state: Option<PathBuf>,
    pub stop_signal: StopSignal,
}

impl Job {
    /// What follows `--count`, or nothing.
    pub(super) fn count_column(&self) -> String {
        let of_which = self
            .options
            .of_which
            .iter()
            .map(|column| format!(" --of-which {column}"));
        self.options.count.iter().cloned().chain(of_which).collect()
    }
}

/// One `fairc run`.
pub struct Session<'a> {
    pub audit: Audit,
    pub outputs: Outputs<'a>,
    pub(super) job: &'a Job,
    /// Whose logs are being read.
    pub(super) feed: Feed,
    pub(super) state: Option<StateFile>,
    pub(super) save_pace: Pace,
    /// False while rows have been counted that the ledger does not have yet.
    pub(super) can_save: bool,
    /// The event count at which verdicts are next checked, when following.
    pub(super) next_check: u64,
    /// The same for the count of closed cases.
    pub(super) next_closed_check: u64,
    /// Whether the user has been told of any.
    pub(super) has_late_rows: bool,
    /// The bytes of the logs before the current one, and of all.
    pub(super) bytes: (u64, u64),
    pub(super) folders: Folders,
    /// If the latest row had no line end: the audit just before it, whose ledger is the checkpoint.
    pub(super) before_unfinished_row: Option<Audit>,
    pub(super) truncations: HashMap<Feed, Truncation>,
    /// What the numbers of each feed's logs have been in.
    pub(super) units: HashMap<Feed, log::Units>,
    /// The folders from which parts that were counted have gone.
    pub(super) thinned_folders: HashSet<PathBuf>,
}

impl<'a> Session<'a> {
    /// Locks and restores the job's state, if it has one.
    pub fn start(job: &'a Job, monitor: Monitor, mut outputs: Outputs<'a>) -> Result<Self, Error> {
        let state = job.state.as_deref().map(StateFile::lock).transpose()?;
        let saved = state
            .as_ref()
            .map(|state| state.load(&monitor))
            .transpose()?;
        let audit = saved.flatten().unwrap_or_else(|| Audit::new(monitor));
        if let Some(loss) = audit.loss() {
            outputs.console.warn(loss);
        }
        outputs.warnings.extend(repeated_looks(job, &audit.monitor));
        let logs = job.logs.iter().chain(job.follow_ups.iter().flatten());
        let mut session = Self {
            audit,
            outputs,
            job,
            feed: Feed::Events,
            state,
            save_pace: Pace::every(SAVE_INTERVAL),
            can_save: true,
            next_check: 0,
            next_closed_check: 0,
            has_late_rows: false,
            bytes: (0, logs.map(|path| size(path)).sum()),
            folders: Folders::default(),
            before_unfinished_row: None,
            truncations: HashMap::new(),
            units: HashMap::new(),
            thinned_folders: HashSet::new(),
        };
        session.take_back_unfinished_row();
        session.feed = Feed::Events;
        session.has_late_rows = (session.audit.casework.iter()).any(|it| it.late_rows().is_some());
        if let Some(limit) = job.max_open_cases {
            session.audit.set_max_open_cases(limit.get());
        }
        session.complete_parquet_positions();
        session.thinned_folders = session.find_thinned_folders();
        session.apply_time_options()?;
        if job.follow {
            session.outputs.watch_verdicts(&mut session.audit);
        }
        Ok(session)
    }

    /// Reads until the logs end or a signal arrives, then saves and reports.
    pub fn run(&mut self) -> Result<Verdict, Error> {
        if let Err(cause) = self.read_all() {
            // What came before the error is kept, and the next run goes on from there.
            if self.can_save
                && self.save_pace.has_news()
                && let Err(unsaved) = self.save()
                && unsaved.to_string() != cause.to_string()
            {
                self.outputs.console.warn(&unsaved.to_string());
            }
            return Err(cause);
        }
        self.save()?;
        self.outputs.finish(&mut self.audit)
    }

    /// Does whichever chores are due. `is_idle` says that the log has nothing more for now.
    pub(super) fn do_chores(&mut self, is_idle: bool) -> Result<(), Error> {
        if self.state.is_some() && self.save_pace.start(is_idle).is_some() {
            self.save()?;
        }
        self.outputs.refresh(&mut self.audit, is_idle)
    }

    pub(super) fn save(&mut self) -> Result<(), Error> {
        let started = Instant::now();
        self.write_undo();
        if let Some(state) = &self.state {
            state.save(&self.audit)?;
        }
        self.save_pace.done(started);
        Ok(())
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.job.stop_signal.has_arrived()
    }

    fn apply_time_options(&mut self) -> Result<(), Error> {
        let audit = &mut self.audit;
        let counted = self
            .job
            .per
            .map_or(Ok(()), |period| audit.count_periods(period));
        let Some(path) = &self.job.state else {
            return Ok(counted?);
        };
        counted.map_err(|cause| Error::state("use", path, audit.monitor.program(), cause))?;
        self.outputs.as_of.check_state(audit, path)
    }

    /// The clock of the cases moves only if every log has been read to its end.
    fn read_all(&mut self) -> Result<(), Error> {
        let (job, complete) = (self.job, self.completeness());
        let defers_last_rows = self.state.is_some() && self.audit.casework.is_some();
        let mut last_rows = Vec::new();
        for feed in Feed::all(self.audit.monitor.program()) {
            self.feed = feed;
            let logs = feed.logs(job);
            for (i, path) in logs.iter().enumerate() {
                let is_last = i + 1 == logs.len();
                if self.is_stopping() || (job.follow && is_last) {
                    break;
                }
                self.catch_up_on_rotations(path)?;
                if is_last && defers_last_rows {
                    last_rows.extend(self.read_whole_rows(path)?);
                } else {
                    self.read_to_end(path, path)?;
                }
                self.bytes.0 += size(path);
            }
            if self.is_stopping() {
                return Ok(());
            } else if feed == Feed::Events && !job.follow {
                self.pass_events(self.clocks_before(&last_rows, complete));
            }
        }
        if job.follow {
            self.follow()
        } else {
            self.close_with_last_rows(last_rows, complete)
        }
    }
}

fn size(log: &Path) -> u64 {
    log.metadata().map_or(0, |found| found.len())
}

/// The warning that a `pointwise` guarantee needs if there is more than one look at the data.
fn repeated_looks(job: &Job, monitor: &Monitor) -> Option<String> {
    let look = match (job.every, monitor.events()) {
        _ if !covers_one_look(monitor.program()) => return None,
        (Some(_), _) => "`--every` looks many times",
        (None, 1..) => "a resumed state is another look",
        (None, 0) => return None,
    };
    Some(format!(
        "a `pointwise` guarantee covers one look at a time fixed in advance, and {look}; `uniform` covers every look"
    ))
}
