//! Faults of the chain as a whole.

use super::{Diagnostic, Faults, Model, fault};
use crate::model::graph;
use crate::text::{backticked, listed};

pub(super) fn faults(model: &Model) -> Faults {
    let classes = graph::closed_classes(&model.rows);
    let traps = classes
        .iter()
        .filter(|class| class.iter().all(|&state| model.is_hidden(state)));
    let mut faults: Vec<_> = traps.map(|trap| no_way_out(model, trap)).collect();
    if faults.is_empty() && model.columns.is_empty() {
        faults.push(Diagnostic::error("no state emits a value"));
    }
    if faults.is_empty() && model.start.is_none() && classes.len() > 1 {
        let [first, second] = [0, 1].map(|class| &model.states[classes[class][0]]);
        let message = format!(
            "the model needs a `start`: `{}` and `{}` never lead to each other, \
             so it has no single stationary distribution",
            first.name, second.name
        );
        let help = format!(
            "add a first line such as `start = {{ {:?} = 1 }}`",
            first.name
        );
        faults.push(fault(second.span.clone(), message).help(help));
    }
    faults
}

fn no_way_out(model: &Model, trap: &[usize]) -> Diagnostic {
    let names = listed(
        trap.iter()
            .map(|&state| backticked(&model.states[state].name)),
        "and",
    );
    let message = format!("a loop of hidden states has no way out: {names}");
    fault(model.states[trap[0]].span.clone(), message)
        .help("a run that gets here never emits again; add a step to a state that is seen")
}
