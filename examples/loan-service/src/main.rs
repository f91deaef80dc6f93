//! Decides loan applications, one a line on standard input, and monitors its own decisions.

mod repayments;
mod service;
mod state_file;

mod monitor {
    include!(concat!(env!("OUT_DIR"), "/loans.rs"));
}

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, SystemTime};

use service::Service;

fn main() -> ExitCode {
    match serve() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn serve() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let state = arguments.next().map(PathBuf::from);
    let state = state.ok_or("usage: loan-service STATE_FILE [DAYS_AHEAD] < REQUESTS")?;
    let days: u16 = arguments
        .next()
        .map_or(Ok(0), |days| days.to_string_lossy().parse())?;
    let clock = || SystemTime::now() + Duration::from_secs(86_400) * days.into();
    let in_state = |error| format!("{}: {error}", state.display());
    let mut service = Service::open(&state).map_err(in_state)?;
    let answered = answer_all(&mut service, clock);
    let report = service.report(clock());
    service.save(&state).map_err(in_state)?;
    eprintln!("{}", report?);
    Ok(answered?)
}

fn answer_all(service: &mut Service, clock: impl Fn() -> SystemTime) -> io::Result<()> {
    let mut replies = io::stdout().lock();
    for line in io::stdin().lines() {
        match service.answer(&line?, clock()) {
            Ok(reply) => writeln!(replies, "{reply}")?,
            Err(error) => writeln!(replies, "invalid: {error}")?,
        }
    }
    Ok(())
}
