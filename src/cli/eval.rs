//! `fairc eval`: a spec's true values on a model.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::model_file::{self, EntryLabel, ModelFile, sections};
use super::output::{self, Format};
use super::{Failure, SpecOptions, Status};
use crate::model::exact::{Approximate, Truth, long_run};
use crate::model::{Class, MixingTime, Scenario, breaches};
use crate::report::{figures, plain_table};
use crate::runtime::Verdict;
use crate::text::counted;

/// Compute a spec's exact long-run values on a model, and the model's mixing time
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc eval lending.fair lending.toml
  fairc eval lending.fair lending.toml --format json")]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// A Markov chain, in TOML
    model: PathBuf,

    /// How the result is printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    model_file::check_order(&args.spec, &args.model)?;
    let loaded = args.options.load(&args.spec)?;
    model_file::check_fields(&loaded, "eval")?;
    let spec = &loaded.spec;
    let (_, scenario) = ModelFile::scenario(&args.model, &spec.schema)?;
    let truths = long_run(spec, &scenario)
        .map_err(|why| model_file::report(&why, &loaded.name, &loaded.text))?;
    let mixing_time = scenario.chain.mixing_time();
    let result = Evaluation {
        measures: EntryLabel::all(&spec.measures),
        requirements: EntryLabel::all(&spec.requirements),
        warnings: breaches(spec, &scenario, || mixing_time),
        scenario,
        truths,
        mixing_time,
    };
    result.warnings.iter().for_each(output::warning);
    args.format.print(|| result.table(), || result.json())?;
    Ok(Status::Fine)
}

struct Evaluation {
    measures: Vec<EntryLabel>,
    requirements: Vec<EntryLabel>,
    warnings: Vec<String>,
    scenario: Scenario,
    truths: Vec<Truth>,
    mixing_time: MixingTime,
}

impl Evaluation {
    fn table(&self) -> String {
        let states = counted(self.scenario.chain.states.len() as u64, "seen state");
        let period = if self.mixing_time.events().is_some() {
            "period 1, "
        } else {
            ""
        };
        let heading = format!("{states}, {period}{}\n", self.mixing_time);
        let classes = self
            .classes()
            .map(|(class, truth)| self.class_table(class, truth));
        let lacks_value = self
            .truths
            .iter()
            .any(|truth| truth.measures.contains(&None));
        let note = "A measure has no value (-) if a condition never holds in the long run, a divisor is 0,\n\
            a root is of a negative number, or no group passes a guard.\n";
        sections(
            [heading]
                .into_iter()
                .chain(classes)
                .chain(lacks_value.then(|| note.to_owned())),
        )
    }

    fn class_table(&self, class: &Class, truth: &Truth) -> String {
        let heading = (self.truths.len() > 1).then(|| {
            let (first, size) = (
                &self.scenario.model.states[class.states[0]],
                class.states.len(),
            );
            format!(
                "With probability {} a run ends in the class of {:?} ({}, period {}):\n",
                short(class.probability),
                first.name,
                counted(size as u64, "state"),
                class.period
            )
        });
        let measures = self
            .measures
            .iter()
            .zip(&truth.measures)
            .map(|(entry, value)| {
                vec![
                    entry.name.clone(),
                    value.map_or("-".to_owned(), |value| short(value.tidied())),
                ]
            });
        let requirements = self.requirements.iter().zip(&truth.requirements);
        let requirements =
            requirements.map(|(entry, &holds)| vec![entry.name.clone(), verdict(holds)]);
        sections([
            heading.unwrap_or_default(),
            plain_table(&["measure", "value"], measures),
            plain_table(&["requirement", "verdict"], requirements),
        ])
    }

    fn json(&self) -> Value {
        let classes = self
            .classes()
            .map(|(class, truth)| self.class_json(class, truth));
        json!({
            "mixing_time": self.mixing_time.events(),
            "classes": Vec::from_iter(classes),
            "warnings": self.warnings,
        })
    }

    fn class_json(&self, class: &Class, truth: &Truth) -> Value {
        let measures = self.measures.iter().zip(&truth.measures);
        let measures = measures
            .map(|(entry, value)| entry.json(json!({ "value": value.map(Approximate::tidied) })));
        let requirements = self.requirements.iter().zip(&truth.requirements);
        let requirements =
            requirements.map(|(entry, &holds)| entry.json(json!({ "verdict": verdict(holds) })));
        let states = class
            .states
            .iter()
            .map(|&state| &self.scenario.model.states[state].name);
        json!({
            "probability": Approximate::constant(class.probability).tidied(),
            "measures": Vec::from_iter(measures),
            "requirements": Vec::from_iter(requirements),
            "period": class.period,
            "states": Vec::from_iter(states),
        })
    }

    fn classes(&self) -> impl Iterator<Item = (&Class, &Truth)> {
        self.scenario.chain.classes.iter().zip(&self.truths)
    }
}

fn verdict(holds: Option<bool>) -> String {
    let verdict = match holds {
        Some(true) => Verdict::Holds,
        Some(false) => Verdict::Violated,
        None => Verdict::Undecided,
    };
    verdict.to_string()
}

/// To seven significant digits.
fn short(value: f64) -> String {
    figures::exact(format!("{value:.6e}").parse().unwrap_or(value))
}
