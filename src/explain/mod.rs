//! What the compiler made of a spec, for people to check.

mod bounds;
mod forms;
mod stretches;
mod text;

use std::collections::HashMap;

use serde::Serialize;

use crate::lower::Program;
use crate::normal::Normaliser;
use crate::plan::{Bound, Part, Plan, QuantityId};
use crate::spec::{Item, Spec};
use bounds::Combination;
use forms::Forms;

type MeasureNames = HashMap<QuantityId, String>;

/// Displays as text, and serialises as JSON.
#[derive(Debug, Serialize)]
pub struct Explanation {
    assumption: String,
    confidence: f64,
    guarantee: String,
    jointly: bool,
    method: String,
    /// What the guarantee rests on.
    assumes: String,
    measures: Vec<Measure>,
    requirements: Vec<Requirement>,
}

#[derive(Debug, Serialize)]
struct Measure {
    name: String,
    /// An unbounded end serialises as `null`.
    range: [f64; 2],
    #[serde(flatten)]
    forms: Forms,
    #[serde(flatten)]
    combination: Combination,
}

#[derive(Debug, Serialize)]
struct Requirement {
    name: String,
    /// One for each thing that it compares with a constant.
    compares: Vec<Subject>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Subject {
    Measure { measure: String },
    Other(Combination),
}

impl Explanation {
    pub fn new(spec: &Spec, plan: &Plan, program: &Program) -> Self {
        let names = measure_names(plan);
        let mut normal = Normaliser::new(spec.exprs.clone());
        let measures = entries(&spec.measures).zip(entries(&plan.measures)).map(
            |((name, &term), (_, &id))| Measure {
                name,
                range: plan[id].limits.into(),
                forms: Forms::new(&mut normal, &spec.terms, term),
                combination: Combination::new(plan, program, id, &names),
            },
        );
        let subject = |id| match names.get(&id).cloned() {
            Some(measure) => Subject::Measure { measure },
            None => Subject::Other(Combination::new(plan, program, id, &names)),
        };
        let requirements = entries(&plan.requirements).map(|(name, test)| {
            let sources = test
                .quantities()
                .into_iter()
                .map(|id| source_in_scope(plan, id));
            let mut sources = Vec::from_iter(sources);
            sources.dedup();
            Requirement {
                name,
                compares: sources.into_iter().map(subject).collect(),
            }
        });
        let settings = plan.settings;
        Self {
            assumption: settings.assumption.to_string(),
            confidence: settings.confidence,
            guarantee: settings.guarantee.to_string(),
            jointly: settings.jointly,
            method: settings.method.to_string(),
            assumes: bounds::assumes(settings),
            measures: measures.collect(),
            requirements: requirements.collect(),
        }
    }
}

/// Over a stretch, a function of a measure cannot use the measure's listed interval. Its own one is explained.
fn source_in_scope(plan: &Plan, id: QuantityId) -> QuantityId {
    match plan[id].parts[..] {
        [
            Part {
                bound: Bound::Measure(source),
                ..
            },
        ] if plan[id].scope.is_some() => source,
        _ => id,
    }
}

fn entries<T>(items: &[Item<T>]) -> impl Iterator<Item = (String, &T)> {
    items.iter().flat_map(|item| {
        item.entries
            .iter()
            .enumerate()
            .map(|(at, entry)| (item.entry_name(at), entry))
    })
}

/// For each quantity that is a measure, the first name that it has.
fn measure_names(plan: &Plan) -> MeasureNames {
    let mut names = MeasureNames::new();
    for (name, &id) in entries(&plan.measures) {
        names.entry(id).or_insert(name);
    }
    names
}
