//! What `run` and `merge` share: the flags for reports, checks of paths, and the exit status.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::terminal::Terminal;
use super::{Failure, LoadedSpec, Status, output};
use crate::report::{Format, Printer};
use crate::runtime::Verdict;
use crate::session::{self, Audit, Outputs, PageFile};

#[derive(Debug, clap::Args)]
pub struct ReportArgs {
    /// How to print reports
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Also write the report as one self-contained HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

impl ReportArgs {
    /// `sources` are the logs or states that the report is about.
    pub fn outputs<'a>(
        &self,
        terminal: &'a Terminal,
        spec: &LoadedSpec,
        sources: &[PathBuf],
    ) -> Outputs<'a> {
        let page = self.report.clone().map(|path| PageFile {
            path,
            title: spec.name.clone(),
            spec_text: spec.text.clone(),
            sources: sources
                .iter()
                .map(|path| path.display().to_string())
                .collect(),
        });
        Outputs::new(
            terminal,
            Printer::new(self.format).coloured(output::stdout_has_colour()),
            page,
        )
    }

    pub fn page(&self) -> Option<&Path> {
        self.report.as_deref()
    }

    /// Refuses a page that would overwrite another file, or that a long run would fail to write.
    pub fn check_page<'a>(
        &self,
        others: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else {
            return Ok(());
        };
        keep_apart("--report", Some(path), others)?;
        let folder = resolve(path).parent().map(Path::metadata).transpose();
        folder
            .map(drop)
            .map_err(|cause| Failure::file("write", path, &cause))
    }

    /// Prints the reports' warnings on standard error, unless the user is about to read them in a
    /// table. Skips those in `told`, and returns all of them.
    pub fn warn(&self, outputs: &Outputs<'_>, audit: &Audit, told: &[String]) -> Vec<String> {
        let warnings = outputs.all_warnings(audit);
        if self.format != Format::Table || !io::stdout().is_terminal() {
            let news = warnings.iter().filter(|warning| !told.contains(warning));
            news.for_each(output::warning);
        }
        warnings
    }
}

/// Refuses an output that would overwrite one of the other files of a command.
pub fn keep_apart<'a>(
    flag: &str,
    output: Option<&Path>,
    others: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let Some(output) = output else { return Ok(()) };
    if output == Path::new("-") {
        return Err(Failure::Usage(format!("{flag} needs the name of a file")));
    }
    match others
        .into_iter()
        .find(|other| resolve(other) == resolve(output))
    {
        Some(other) => Err(Failure::Usage(format!(
            "{flag} would overwrite {}",
            other.display()
        ))),
        None => Ok(()),
    }
}

/// A warning for each file that is named more than once.
pub fn named_twice(paths: &[PathBuf]) -> Vec<String> {
    let mut seen = HashSet::new();
    let repeats = paths.iter().filter(|path| !seen.insert(resolve(path)));
    repeats
        .map(|path| {
            format!(
                "{} is named twice, so its events are counted twice",
                path.display()
            )
        })
        .collect()
}

pub fn resolve(path: &Path) -> PathBuf {
    let resolved = path.canonicalize().or_else(|_| std::path::absolute(path));
    resolved.unwrap_or_else(|_| path.to_owned())
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Holds => Self::Fine,
            Verdict::Violated => Self::Violated,
            Verdict::Undecided => Self::Undecided,
        }
    }
}

impl From<session::Error> for Failure {
    fn from(error: session::Error) -> Self {
        Self::error(error)
    }
}
