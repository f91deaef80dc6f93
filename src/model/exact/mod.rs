//! True values, computed from the checked spec alone, so that they are an independent test of the
//! plan, the bounds and the interpreter.

mod approximate;
mod average;
mod ranks;
mod running;
mod truth;
mod window;
mod words;

pub use approximate::Approximate;
pub use average::Average;
pub use running::Running;
pub use truth::{Truth, TruthEvaluator};
pub use words::{Infeasible, for_each_window};

use super::{Class, Scenario};
use crate::diagnostic::Diagnostic;
use crate::spec::{MeanId, Spec, Term};

/// The long-run values in each of the chain's closed classes. The error is about the spec's text.
pub fn long_run(spec: &Spec, scenario: &Scenario) -> Result<Vec<Truth>, Vec<Diagnostic>> {
    let evaluator = TruthEvaluator::new(spec);
    let in_class = |class| {
        let values = evaluator
            .statistics
            .iter()
            .map(|&id| match &spec.terms[id] {
                Term::Mean(mean) => long_run_mean(spec, *mean, scenario, class),
                Term::Ranked(ranked) => Ok(ranks::long_run(
                    &spec.exprs,
                    &ranked.statistic,
                    scenario,
                    class,
                )),
                _ => unreachable!("no other term is a statistic"),
            });
        Ok(evaluator.truth(values.collect::<Result<_, Vec<_>>>()?))
    };
    scenario.chain.classes.iter().map(in_class).collect()
}

fn long_run_mean(
    spec: &Spec,
    id: MeanId,
    scenario: &Scenario,
    class: &Class,
) -> Result<Option<Approximate>, Vec<Diagnostic>> {
    let mut average = Average::default();
    let add = |probability, value| average.add(probability, value);
    for_each_window(&spec.exprs, spec.terms[id], scenario, class, add).map_err(|why| {
        let help =
            "shorten the window, or estimate the value with `fairc simulate` and `fairc run`";
        vec![
            Diagnostic::error(why.to_string())
                .label(spec.terms.mean_span(id), "")
                .help(help),
        ]
    })?;
    Ok(average.value())
}
