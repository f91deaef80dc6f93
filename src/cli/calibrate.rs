//! `fairc calibrate`: how often a spec's monitor is wrong on a model.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::model_file::{self, EntryLabel, ModelFile, parse_positive_count, sections};
use super::output::{self, Format};
use super::{Failure, SpecOptions, Status};
use crate::interpret::evaluate;
use crate::model::calibrate::{
    Calibration, Design, Estimand, MeasureScore, Schedule, Score, Share,
};
use crate::model::{Simulator, breaches};
use crate::report::{figures, plain_table, settings_json};
use crate::spec::{Guarantee, Settings};
use crate::text::{counted, grouped};

/// The interval of a share of runs errs with this probability.
const SHARE_DELTA: f64 = 0.05;

/// Run a spec's monitor many times on a model: how often do the intervals miss, and how wide are they?
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc calibrate lending.fair lending.toml --runs 2000 --events 10000
  fairc calibrate lending.fair lending.toml --method classic --guarantee pointwise")]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// A Markov chain, in TOML
    model: PathBuf,

    /// How many runs to make
    #[arg(long, value_name = "R", default_value_t = 1000, value_parser = parse_positive_count)]
    runs: u64,

    /// How many events each run has
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = parse_positive_count)]
    events: u64,

    /// Under `uniform`, judge a report after every N events [default: whenever they have grown by 1/64]
    #[arg(long, value_name = "N", value_parser = parse_positive_count)]
    every: Option<u64>,

    /// How many threads to use, which does not change the result [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<std::num::NonZeroU16>,

    /// How the result is printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    model_file::check_order(&args.spec, &args.model)?;
    let loaded = args.options.load(&args.spec)?;
    model_file::check_timeless(&loaded, "calibrate")?;
    let (spec, program, design) = (&loaded.spec, &loaded.program, args.design());
    if args.every.is_some() && spec.settings.guarantee == Guarantee::Pointwise {
        let message = "--every needs `uniform`: under `pointwise` only the last report is judged";
        return Err(Failure::Usage(message.to_owned()));
    }
    let (file, scenario) = ModelFile::scenario(&args.model, &spec.schema)?;
    let simulator = Simulator::with_chain(&scenario.model, &scenario.chain)
        .map_err(|faults| file.report(faults))?;
    let estimand = Estimand::new(spec, &scenario)
        .map_err(|why| model_file::report(&why, &loaded.name, &loaded.text))?;
    let warnings = breaches(spec, &scenario, || scenario.chain.mixing_time());
    warnings.iter().for_each(output::warning);

    let bar = output::progress_bar(design.runs.saturating_mul(design.events));
    let calibration = Calibration {
        spec,
        program,
        scenario: &scenario,
        simulator: &simulator,
        estimand,
        design,
    };
    let score = calibration.score(evaluate, |events| bar.inc(events));
    bar.finish_and_clear();

    let result = Summary {
        measures: EntryLabel::all(&spec.measures),
        requirements: EntryLabel::all(&spec.requirements),
        settings: spec.settings,
        design,
        score: score.map_err(Failure::error)?,
        warnings,
    };
    args.format.print(|| result.table(), || result.json())?;
    Ok(Status::Fine)
}

impl Args {
    fn design(&self) -> Design {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Design {
            runs: self.runs,
            events: self.events,
            seed: self.options.seed.unwrap_or(0),
            schedule: self.every.map_or(Schedule::Growth(64), Schedule::Every),
            threads: self
                .threads
                .map_or_else(cores, |threads| threads.get().into()),
        }
    }
}

struct Summary {
    measures: Vec<EntryLabel>,
    requirements: Vec<EntryLabel>,
    settings: Settings,
    design: Design,
    score: Score,
    warnings: Vec<String>,
}

impl Summary {
    fn table(&self) -> String {
        let measures = self
            .measures
            .iter()
            .zip(&self.score.measures)
            .map(|(entry, score)| {
                self.row(
                    &entry.name,
                    score.misses,
                    self.width(score),
                    score.undefined,
                )
            });
        let requirements =
            self.requirements
                .iter()
                .zip(&self.score.requirements)
                .map(|(entry, score)| {
                    let decided =
                        percent(score.decided as f64 / self.score.runs as f64, f64::round);
                    self.row(&entry.name, score.misses, decided, score.undefined)
                });
        let all = self
            .settings
            .jointly
            .then(|| self.row("any of them", self.score.any, String::new(), 0));
        sections([
            self.heading(),
            plain_table(
                &[
                    "measure",
                    "missed",
                    "share",
                    "95% interval",
                    "mean width",
                    "",
                ],
                measures,
            ),
            plain_table(
                &[
                    "requirement",
                    "wrong",
                    "share",
                    "95% interval",
                    "decided",
                    "",
                ],
                requirements,
            ),
            plain_table(&["jointly", "wrong", "share", "95% interval", "", ""], all),
        ])
    }

    fn heading(&self) -> String {
        let Settings {
            assumption,
            guarantee,
            method,
            delta,
            ..
        } = self.settings;
        let when = match guarantee {
            Guarantee::Uniform => "at any report",
            Guarantee::Pointwise => "at the last report",
        };
        format!(
            "{} of {}; assume {assumption}, {guarantee}, method {method}\n\
             The guarantee allows {} of runs to be wrong {when}.\n",
            counted(self.design.runs, "run"),
            counted(self.design.events, "event"),
            figures::percent(delta),
        )
    }

    fn row(&self, name: &str, misses: u64, last: String, undefined: u64) -> Vec<String> {
        let Share { share, low, high } = self.score.share(misses, SHARE_DELTA);
        let remarks = [
            (low > self.settings.delta).then(|| "more than the guarantee allows".to_owned()),
            (undefined > 0).then(|| format!("no true value in {}", counted(undefined, "run"))),
        ];
        vec![
            name.to_owned(),
            grouped(misses),
            percent(share, f64::round),
            format!(
                "[{}, {}]",
                percent(low, f64::floor),
                percent(high, f64::ceil)
            ),
            last,
            Vec::from_iter(remarks.into_iter().flatten()).join("; "),
        ]
    }

    fn width(&self, score: &MeasureScore) -> String {
        let rounded = |width: f64| figures::exact(format!("{width:.3e}").parse().unwrap_or(width));
        match (self.score.mean_width(score).map(rounded), score.unbounded) {
            (None, _) => "unbounded".to_owned(),
            (Some(width), 0) => width,
            (Some(width), runs) => format!("{width}, and unbounded in {}", counted(runs, "run")),
        }
    }

    fn json(&self) -> Value {
        let measures = self
            .measures
            .iter()
            .zip(&self.score.measures)
            .map(|(entry, score)| {
                let mut object = entry.json(self.misses_json(score.misses));
                object["mean_width"] = json!(self.score.mean_width(score));
                object["unbounded"] = json!(score.unbounded);
                object["undefined"] = json!(score.undefined);
                object
            });
        let requirements =
            self.requirements
                .iter()
                .zip(&self.score.requirements)
                .map(|(entry, score)| {
                    let mut object = entry.json(self.misses_json(score.misses));
                    object["decided"] = json!(score.decided);
                    object["undefined"] = json!(score.undefined);
                    object
                });
        json!({
            "runs": self.design.runs,
            "events": self.design.events,
            "seed": self.design.seed,
            "measures": Vec::from_iter(measures),
            "requirements": Vec::from_iter(requirements),
            "any": self.misses_json(self.score.any),
            "settings": settings_json(&self.settings),
            "warnings": self.warnings,
        })
    }

    fn misses_json(&self, misses: u64) -> Value {
        let Share { share, low, high } = self.score.share(misses, SHARE_DELTA);
        json!({ "misses": misses, "miss_rate": share, "miss_rate_low": low, "miss_rate_high": high })
    }
}

fn percent(share: f64, round: fn(f64) -> f64) -> String {
    format!("{:.2}%", round(share * 1e4) / 100.0)
}
