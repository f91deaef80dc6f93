//! A measure's range and bound in a few words.

use std::collections::BTreeSet;

use super::bounds::{is_guard, name};
use super::text::rounded;
use crate::lower::Program;
use crate::plan::{Bound, Plan};
use crate::spec::{Assumption, Guarantee, Span};

/// All entries of one measure together.
pub struct Summary {
    /// An end may be infinite.
    pub range: (f64, f64),
    /// What the interval promises, and the argument that proves it.
    pub bound: String,
}

impl Summary {
    /// For the measure whose name is at `span`.
    pub fn new(plan: &Plan, program: &Program, span: &Span) -> Option<Self> {
        let plans = std::iter::once(plan).chain(plan.closed.as_deref());
        let (plan, program, item) = plans.zip(program.streams()).find_map(|(plan, program)| {
            let item = plan.measures.iter().find(|item| item.span == *span)?;
            Some((plan, program, item))
        })?;
        let quantities = || item.entries.iter().map(|&id| &plan[id]);
        let limits = quantities().map(|quantity| quantity.limits);
        let range = limits.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))?;
        let bounds = quantities()
            .flat_map(|it| &it.parts)
            .map(|part| &part.bound);
        let names = bounds
            .filter(|bound| !is_guard(bound))
            .map(|bound| match bound {
                Bound::Measure(id) if plan[*id].scope.is_none() => {
                    "another measure's interval".to_owned()
                }
                Bound::Others { .. } => "the other groups' intervals".to_owned(),
                _ => name(plan, program, bound),
            });
        let names = BTreeSet::from_iter(names);
        if names.is_empty() {
            let bound = "It is known without any events, so it needs no bound.".to_owned();
            return Some(Self { range, bound });
        }
        let settings = plan.settings;
        let is_recent = quantities().all(|quantity| quantity.scope.is_some());
        let jointly = if settings.jointly {
            ", jointly with the others,"
        } else {
            ""
        };
        let about = match settings.assumption {
            _ if is_recent => " is about the latest events alone, and",
            Assumption::Nothing => " is about the events so far alone, and",
            _ => "",
        };
        let looks = match is_recent || settings.guarantee == Guarantee::Uniform {
            true => "can be read at any time",
            false => "is for one look, at a time fixed in advance",
        };
        let bound = format!(
            "Its {}% interval{jointly}{about} {looks}. Bound: {}.",
            rounded(100.0 * settings.confidence, 14),
            Vec::from_iter(names).join("; "),
        );
        Some(Self { range, bound })
    }
}
