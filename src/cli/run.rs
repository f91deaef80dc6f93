//! `fairc run`: monitors logs.

use std::net::SocketAddr;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::case_args::{CaseArgs, as_of_needed, check_deadlines};
use super::log_args::LogArgs;
use super::report_args::{ReportArgs, keep_apart, named_twice};
use super::terminal::Terminal;
use super::time_args::TimeArgs;
use super::{Failure, SpecOptions, Status, logs, output};
use crate::calendar;
use crate::interpret::Monitor;
use crate::log;
use crate::lower::Program;
use crate::report::{Format, MetricsServer, covers_one_look, listen_address};
use crate::session::{AsOf, Job, Session, StopSignal, has_deadlines, has_windows_of_time};

/// Monitor logs, and report each measure and requirement
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc run audit.fair loans.csv
  fairc run audit.fair 2025.parquet 2026.csv.gz --report audit.html
  fairc run audit.fair lake/decisions --state audit.state
  fairc run audit.fair summary.xlsx --count applicants --of-which hired
  fairc run audit.fair loans.csv --per month --as-of 2026-06-30
  fairc run audit.fair loans.csv --with default=defaults.csv --as-of 2026-06-30
  fairc run audit.fair decisions.jsonl --follow --state audit.state --listen 9464

Exit status:
  0 fine, 1 an error in the spec or the data, 2 wrong usage,
  3 a requirement is violated, 4 none is violated but one is undecided")]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// The logs or their folders, read in this order as one stream; `-` is standard input
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    time: TimeArgs,

    /// Also report after every N events
    #[arg(long, value_name = "N")]
    every: Option<NonZero<u64>>,

    /// Resume from this file if it exists, count only new rows, and save to it
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,

    /// Keep reading the last log of each kind as it grows, and report each change of verdict
    #[arg(long)]
    follow: bool,

    /// Serve Prometheus metrics at /metrics; a port alone means loopback
    #[arg(long, value_name = "ADDRESS", value_parser = listen_address)]
    listen: Option<SocketAddr>,

    /// How many threads read a file [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    #[command(flatten)]
    cases: CaseArgs,

    #[command(flatten)]
    log: LogArgs,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    args.check_paths()?;
    let spec = args.options.load(&args.spec)?;
    let monitor = Monitor::new(Arc::clone(&spec.program));
    let reads_files = args
        .all_logs()
        .all(|log| log.is_file() || log::is_folder_or_pattern(log));
    let is_live = args.keeps_going() || !reads_files;
    let as_of = match args.time.as_of(&spec.program)? {
        // A run that rows can reach later must not cut them off at its own start.
        AsOf::Now if !is_live => AsOf::Time(calendar::now()),
        as_of => as_of,
    };
    let job = args.job(&monitor, as_of)?;
    args.check_against(&spec.program, &job)?;
    args.check_clock(&spec.program, &job, as_of)?;
    if args.report.format == Format::Prometheus && (args.every.is_some() || args.follow) {
        output::warning(
            "Prometheus reads one report at a time, and several in a row are not valid exposition; \
             serve the latest with --listen, or print them with --format json",
        );
    }
    let terminal = if reads_files && !args.follow {
        Terminal::with_progress()
    } else {
        Terminal::default()
    };
    let sources = Vec::from_iter(args.all_logs().cloned());
    let mut outputs = args.report.outputs(&terminal, &spec, &sources);
    outputs.as_of = as_of;
    if args.state.is_none() && !args.follow {
        let kinds = [&job.logs].into_iter().chain(&job.follow_ups);
        outputs
            .warnings
            .extend(kinds.flat_map(|logs| named_twice(logs)));
    }
    let mut session = Session::start(&job, monitor, outputs)?;
    let told = args.report.warn(&session.outputs, &session.audit, &[]);
    if let Some(address) = args.listen {
        serve(&mut session, address)?;
    }
    let verdict = match session.run() {
        Err(cause) if cause.is_closed_pipe() => {
            return Ok(session.outputs.report(&mut session.audit).verdict().into());
        }
        other => other?,
    };
    terminal.end_progress();
    args.report.warn(&session.outputs, &session.audit, &told);
    if job.stop_signal.has_arrived() && !args.follow {
        output::warning("interrupted: the report covers only the rows read so far");
        drop(session);
        job.stop_signal.pass_on();
    } else if args.listen.is_some() && reads_files && !args.follow {
        output::eprint("note: the logs have ended; serving this report until interrupted\n");
        session.wait_for_signal()?;
    }
    Ok(verdict.into())
}

fn serve(session: &mut Session<'_>, address: SocketAddr) -> Result<(), Failure> {
    let report = session.outputs.report(&mut session.audit);
    let server = MetricsServer::start(address, &report)
        .map_err(|cause| Failure::Error(format!("cannot listen on {address}: {cause}")))?;
    session
        .outputs
        .console
        .note(&format!("serving http://{}/metrics", server.address()));
    session.outputs.server = Some(server);
    Ok(())
}

impl Args {
    fn all_logs(&self) -> impl Iterator<Item = &PathBuf> {
        self.logs.iter().chain(self.cases.paths())
    }

    /// Whether the monitor outlives the logs as they are now.
    fn keeps_going(&self) -> bool {
        self.state.is_some() || self.follow || self.listen.is_some()
    }

    fn job(&self, blank: &Monitor, as_of: AsOf) -> Result<Job, Failure> {
        let stop_signal = self.keeps_going().then(StopSignal::catch).transpose();
        let cores = || std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        let others = [Some(&*self.spec), self.state.as_deref(), self.report.page()];
        let others = Vec::from_iter(others.into_iter().flatten());
        let find = |paths: &Vec<PathBuf>| match paths.last() {
            Some(last) if self.follow && log::is_folder_or_pattern(last) => {
                Err(Failure::Usage(format!(
                    "--follow watches one file, and would miss new parts in {}\n  \
                 help: run with --state whenever parts have come, and only the new ones are counted",
                    last.display()
                )))
            }
            _ => logs::find(paths, &others),
        };
        let follow_ups = self.cases.logs_by_kind(blank.program())?;
        Ok(Job {
            logs: find(&self.logs)?,
            follow_ups: follow_ups.iter().map(find).collect::<Result<_, _>>()?,
            folders: self
                .all_logs()
                .filter(|path| path.is_dir())
                .cloned()
                .collect(),
            lateness: self.cases.lateness.unwrap_or(0),
            max_open_cases: self.cases.max_open_cases,
            options: self.log_options(blank.program(), as_of),
            follow: self.follow,
            every: self.every,
            per: self.time.period(blank)?,
            threads: self.threads.unwrap_or_else(cores),
            state: self.state.clone(),
            stop_signal: stop_signal.map_err(Failure::error)?.unwrap_or_default(),
        })
    }

    fn log_options(&self, program: &Program, as_of: AsOf) -> log::Options {
        let last = match as_of {
            AsOf::Time(time) => Some(time),
            AsOf::Latest | AsOf::Now => None,
        };
        let has_state = self.state.is_some();
        log::Options {
            as_of: last,
            refuse_after_as_of: has_state,
            // One mistyped year would empty the windows for good.
            refuse_future: has_windows_of_time(program) && (last.is_none() || has_state),
            ..self.log.options()
        }
    }

    fn check_paths(&self) -> Result<(), Failure> {
        let inputs = || self.all_logs().chain([&self.spec]);
        if inputs().filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(Failure::Usage(
                "standard input can be read only once".into(),
            ));
        }
        keep_apart("--state", self.state.as_deref(), inputs())?;
        self.report.check_page(inputs().chain(&self.state))
    }

    fn check_against(&self, program: &Program, job: &Job) -> Result<(), Failure> {
        if covers_one_look(program) && (self.follow || self.listen.is_some()) {
            let flag = if self.follow { "--follow" } else { "--listen" };
            return Err(Failure::Usage(format!(
                "{flag} looks at the data again and again, which voids a `pointwise` guarantee\n  \
                 help: write `uniform` in the spec, or pass `--guarantee uniform`"
            )));
        }
        logs::check_options(program, &job.options)
    }

    /// Refuses flags that leave unclear when cases close.
    fn check_clock(&self, program: &Program, job: &Job, as_of: AsOf) -> Result<(), Failure> {
        if self.follow {
            check_deadlines(program, "--follow")?;
        }
        if self.state.is_some() {
            check_deadlines(program, "--state")?;
            self.cases.check_kinds_apart(&self.logs)?;
        }
        match as_of {
            _ if !has_deadlines(program) => Ok(()),
            _ if !self.time.has_as_of() => Err(as_of_needed(
                program,
                &job.logs,
                &job.follow_ups,
                &self.log.options(),
            )),
            AsOf::Time(_) if self.follow => Err(Failure::Usage(
                "--follow needs a clock that moves, or no further case would close\n  \
                 help: give `--as-of latest` or `--as-of now`"
                    .into(),
            )),
            _ => Ok(()),
        }
    }
}
