//! `fairc plan`: how many events a precision needs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::log_args::LogArgs;
use super::model_file::{EntryLabel, ModelFile, check_timeless, report, sections};
use super::output::{self, Format};
use super::{Failure, SpecOptions, Status, logs};
use crate::events::Batch;
use crate::interpret::{Counts, Monitor};
use crate::log::{self, Reader};
use crate::lower::Program;
use crate::model::forecast::{MAX_EVENTS, Rates, SampleSize, sample_sizes, scarcity};
use crate::model::{breaches, refuse_ranked};
use crate::report::{figures, plain_table, settings_json};
use crate::spec::Spec;
use crate::text::{counted, grouped};

/// Work out how many events each measure needs before its interval is narrow enough
#[derive(Debug, clap::Args)]
#[command(
    group = clap::ArgGroup::new("rates").required(true),
    after_help = "Examples:
  fairc plan lending.fair --half-width 0.01 --model lending.toml
  fairc plan audit.fair --half-width 0.02 --log pilot.csv"
)]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// Half the width that each interval should have at most, in the measure's own units
    #[arg(long, value_name = "W", value_parser = parse_half_width)]
    half_width: f64,

    /// Take the rates from a Markov chain, in TOML
    #[arg(long, group = "rates")]
    model: Option<PathBuf>,

    /// Take the rates from a pilot log, or a folder of them; `-` is standard input
    #[arg(long, group = "rates")]
    log: Option<PathBuf>,

    /// How the result is printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    log_args: LogArgs,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let loaded = args.options.load(&args.spec)?;
    check_timeless(&loaded, "plan")?;
    refuse_ranked(&loaded.spec).map_err(|why| report(&why, &loaded.name, &loaded.text))?;
    let program = &loaded.program;
    let basis = match (&args.model, &args.log) {
        (Some(model), _) => RateBasis::model(model, &loaded.spec, program)?,
        (None, Some(log)) => RateBasis::pilot(&count_logs(program, log, args)?, program),
        (None, None) => unreachable!("clap asks for one of the two"),
    };
    basis.warnings.iter().for_each(output::warning);
    let in_each_class = basis
        .rates
        .iter()
        .map(|rates| sample_sizes(program, rates, args.half_width));
    let hardest = |a: Vec<SampleSize>, b: Vec<SampleSize>| {
        a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect()
    };
    let forecast = Forecast {
        program,
        half_width: args.half_width,
        sample_sizes: EntryLabel::all(&program.measures)
            .into_iter()
            .zip(in_each_class.reduce(hardest).unwrap_or_default())
            .collect(),
        basis,
    };
    args.format.print(|| forecast.table(), || forecast.json())?;
    Ok(Status::Fine)
}

/// Where the rates come from.
struct RateBasis {
    /// One for each closed class of a model, or one for a pilot log.
    rates: Vec<Rates>,
    /// Such as "the model".
    name: String,
    warnings: Vec<String>,
}

impl RateBasis {
    fn model(path: &Path, spec: &Spec, program: &Program) -> Result<Self, Failure> {
        let (_, scenario) = ModelFile::scenario(path, &spec.schema)?;
        let classes = &scenario.chain.classes;
        let rates = classes
            .iter()
            .map(|class| Rates::of_model(program, &scenario, class));
        let rates = rates.collect::<Result<_, _>>();
        Ok(Self {
            rates: rates.map_err(|(mean, why)| {
                Failure::Error(format!("{mean}: {why}; plan from a pilot with --log"))
            })?,
            name: if classes.len() > 1 {
                "the model's hardest closed class"
            } else {
                "the model"
            }
            .to_owned(),
            warnings: breaches(spec, &scenario, || scenario.chain.mixing_time()),
        })
    }

    fn pilot(counts: &Counts, program: &Program) -> Self {
        let warning = scarcity(program, counts)
            .map(|lack| format!("the pilot has {lack}, so its rates, and this plan, are rough"));
        let skipped = (counts.gaps > 0).then(|| {
            let rows = counted(counts.gaps, "row");
            format!(
                "{rows} of the pilot had to be skipped; the plan counts only events that are kept"
            )
        });
        Self {
            rates: vec![Rates::of_pilot(program, counts)],
            name: format!("a pilot of {}", counted(counts.events, "event")),
            warnings: warning.into_iter().chain(skipped).collect(),
        }
    }
}

struct Forecast<'a> {
    program: &'a Program,
    half_width: f64,
    sample_sizes: Vec<(EntryLabel, SampleSize)>,
    basis: RateBasis,
}

impl Forecast<'_> {
    fn table(&self) -> String {
        let settings = &self.program.settings;
        let heading = format!(
            "Events for a half-width of {} at {} {}, method {}, at the rates of {}\n",
            figures::exact(self.half_width),
            figures::percent(settings.confidence),
            settings.guarantee,
            settings.method,
            self.basis.name
        );
        let rows = self.sample_sizes.iter().map(|(entry, size)| {
            let events = size.events().map_or("-".to_owned(), grouped);
            vec![
                entry.name.clone(),
                events,
                self.obstacle(*size).unwrap_or_default(),
            ]
        });
        sections([heading, plain_table(&["measure", "events", ""], rows)])
    }

    fn json(&self) -> Value {
        let measures = self.sample_sizes.iter().map(|(entry, size)| {
            let mut object = entry.json(json!({ "events": size.events() }));
            if let Some(note) = self.obstacle(*size) {
                object["note"] = json!(note);
            }
            object
        });
        let sample_sizes = self.sample_sizes.iter().map(|&(_, size)| size);
        json!({
            "half_width": self.half_width,
            "events": sample_sizes.fold(SampleSize::Events(0), SampleSize::max).events(),
            "measures": Vec::from_iter(measures),
            "settings": settings_json(&self.program.settings),
            "warnings": self.basis.warnings,
        })
    }

    fn obstacle(&self, size: SampleSize) -> Option<String> {
        let reason = match size {
            SampleSize::Events(_) => return None,
            SampleSize::NoData(mean) => format!("{} gets no data", self.program[mean].label),
            SampleSize::OutOfReach(f64::INFINITY) => "a divisor is 0, or too near it".to_owned(),
            SampleSize::OutOfReach(left) => {
                format!("the half-width is still {left:.1e} after {MAX_EVENTS:e} events")
            }
        };
        Some(format!("out of reach: {reason}"))
    }
}

fn count_logs(program: &Arc<Program>, path: &Path, args: &Args) -> Result<Counts, Failure> {
    let mut options = args.log_args.options();
    logs::check_options(program, &options)?;
    let (mut monitor, mut batch) = (
        Monitor::new(Arc::clone(program)),
        Batch::new(&program.schema),
    );
    for log in logs::find(&[path.to_owned()], &[&args.spec])? {
        let mut reader = Reader::open(&log, &program.schema, &options).map_err(Failure::error)?;
        while reader.read(&mut batch, 4096).map_err(Failure::error)? != log::ReadStatus::End {
            monitor.observe(&batch).map_err(Failure::error)?;
        }
        reader.guesses().iter().for_each(output::warning);
        options.earlier_units = reader.units();
    }
    Ok(monitor.counts())
}

fn parse_half_width(text: &str) -> Result<f64, &'static str> {
    let width = text
        .parse()
        .ok()
        .filter(|width: &f64| width.is_finite() && *width > 0.0);
    width.ok_or("a half-width is a number above 0, such as 0.01")
}
