//! What the compiler made of a spec, for people to check.

mod bounds;
mod forms;
mod histograms;
mod stretches;
mod summary;
mod text;
mod timing;

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use crate::lower::Program;
use crate::normal::Normaliser;
use crate::plan::{Bound, Part, Plan, QuantityId};
use crate::spec::{Item, Spec};
use bounds::Combination;
use forms::Forms;
pub use summary::Summary;
pub use text::rounded;
use timing::Timing;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    counted: Option<Timing>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    counted: Option<Timing>,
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
        let plans = std::iter::once(plan).chain(plan.closed.as_deref());
        let streams = plans.zip(program.streams()).zip([false, true]);
        let (mut measures, mut requirements) = (Vec::new(), Vec::new());
        for ((plan, program), reads_follow_ups) in streams {
            let stream = Stream {
                plan,
                program,
                names: measure_names(plan),
                counted: (spec.cases.as_ref()).map(|cases| Timing::new(cases, reads_follow_ups)),
            };
            measures.extend(stream.measures(spec));
            requirements.extend(stream.requirements());
        }
        let settings = plan.settings;
        Self {
            assumption: settings.assumption.to_string(),
            confidence: settings.confidence,
            guarantee: settings.guarantee.to_string(),
            jointly: settings.jointly,
            method: settings.method.to_string(),
            assumes: bounds::assumes(settings, spec.cases.as_ref()),
            measures: in_order(measures),
            requirements: in_order(requirements),
        }
    }
}

/// The plan of the events, or that of closed cases. Each entry comes with its item's place in the spec.
struct Stream<'a> {
    plan: &'a Plan,
    program: &'a Program,
    names: MeasureNames,
    counted: Option<Timing>,
}

impl Stream<'_> {
    fn measures(&self, spec: &Spec) -> Vec<(usize, Measure)> {
        let mut normal = Normaliser::new(spec.exprs.clone());
        let places = HashSet::<_>::from_iter(self.plan.measures.iter().map(|it| it.span.start));
        let terms = entries(&spec.measures).filter(|(place, ..)| places.contains(place));
        let measures = terms.zip(entries(&self.plan.measures));
        Vec::from_iter(measures.map(|((place, name, &term), (.., &id))| {
            let measure = Measure {
                name,
                counted: self.counted,
                range: self.plan[id].limits.into(),
                forms: Forms::new(&mut normal, &spec.terms, term),
                combination: self.combination(id),
            };
            (place, measure)
        }))
    }

    fn requirements(&self) -> impl Iterator<Item = (usize, Requirement)> {
        let subject = |id| match self.names.get(&id).cloned() {
            Some(measure) => Subject::Measure { measure },
            None => Subject::Other(self.combination(id)),
        };
        entries(&self.plan.requirements).map(move |(place, name, test)| {
            let quantities = test.quantities().into_iter();
            let mut sources = Vec::from_iter(quantities.map(|id| source_in_scope(self.plan, id)));
            sources.dedup();
            let requirement = Requirement {
                name,
                counted: self.counted,
                compares: sources.into_iter().map(subject).collect(),
            };
            (place, requirement)
        })
    }

    fn combination(&self, id: QuantityId) -> Combination {
        Combination::new(self.plan, self.program, id, &self.names)
    }
}

fn in_order<T>(mut placed: Vec<(usize, T)>) -> Vec<T> {
    placed.sort_by_key(|(place, _)| *place);
    placed.into_iter().map(|(_, entry)| entry).collect()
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

fn entries<T>(items: &[Item<T>]) -> impl Iterator<Item = (usize, String, &T)> {
    items.iter().flat_map(|item| {
        item.entries
            .iter()
            .enumerate()
            .map(|(at, entry)| (item.span.start, item.entry_name(at), entry))
    })
}

/// For each quantity that is a measure, the first name that it has.
fn measure_names(plan: &Plan) -> MeasureNames {
    let mut names = MeasureNames::new();
    for (_, name, &id) in entries(&plan.measures) {
        names.entry(id).or_insert(name);
    }
    names
}
