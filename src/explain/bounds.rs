//! A quantity's registers and bounds, in words.

use std::collections::BTreeSet;

use serde::Serialize;

use super::MeasureNames;
use crate::plan::{Bound, Evidence, Plan, QuantityId, SamplerId, Statistic, TallyId};
use crate::spec::{Assumption, Guarantee, Method, Settings};

/// How a quantity's interval comes about.
#[derive(Debug, Serialize)]
pub struct Combination {
    pub registers: usize,
    pub sums: Vec<Sums>,
    pub combination: &'static str,
    pub reason: &'static str,
    pub bounds: Vec<Share>,
}

/// The registers of one mean or sampler.
#[derive(Debug, Serialize)]
pub struct Sums {
    pub of: String,
    pub registers: usize,
    pub holding: String,
}

/// One bound, with its share of δ.
#[derive(Debug, Serialize)]
pub struct Share {
    pub bound: String,
    pub on: Vec<String>,
    pub delta: f64,
}

impl Combination {
    pub fn new(plan: &Plan, id: QuantityId, names: &MeasureNames) -> Self {
        let quantity = &plan[id];
        let bounds = || quantity.parts.iter().map(|part| &part.bound);
        let estimated = plan.means_of(id).into_iter().filter_map(|mean| match mean {
            Statistic::Tally(id) => Some(id),
            Statistic::Sampler(_) => None,
        });
        let tallies: BTreeSet<_> = bounds().flat_map(tallies_of).chain(estimated).collect();
        let samplers: BTreeSet<_> = bounds().filter_map(sampler_of).collect();
        let sums = tallies.into_iter().map(|id| Sums::of_tally(plan, id));
        let sums: Vec<_> = sums
            .chain(samplers.into_iter().map(|id| Sums::of_sampler(plan, id)))
            .collect();
        let shares = quantity.parts.iter().map(|part| Share {
            bound: name(plan, &part.bound),
            on: subjects(plan, &part.bound, names),
            delta: part.delta,
        });
        Self {
            registers: sums.iter().map(|sums| sums.registers).sum(),
            sums,
            combination: combination(bounds().collect()),
            reason: quantity.reason,
            bounds: shares.collect(),
        }
    }
}

impl Sums {
    fn of_tally(plan: &Plan, id: TallyId) -> Self {
        let tally = &plan[id];
        let (registers, holding) = match (tally.scale.span, tally.two_valued) {
            (0, _) => (1, "count"),
            (_, true) => (2, "count and sum"),
            (_, false) => (3, "count, sum and sum of squares"),
        };
        Self {
            of: tally.label.clone(),
            registers,
            holding: holding.to_owned(),
        }
    }

    fn of_sampler(plan: &Plan, id: SamplerId) -> Self {
        let sampler = &plan.samplers[id.0];
        let waiting: usize = sampler.sources.iter().map(|source| source.classes).sum();
        let holding =
            format!("count and sum of samples, and {waiting} counts of transitions not yet drawn");
        Self {
            of: sampler.label.clone(),
            registers: waiting + 2,
            holding,
        }
    }
}

/// What the guarantee rests on, in one sentence.
pub fn assumes(settings: Settings) -> String {
    match (settings.assumption, settings.method) {
        (Assumption::Independent, _) => {
            "The events are independent draws from one distribution.".to_owned()
        }
        (Assumption::Markov, _) => {
            "The events are the states of an irreducible Markov chain.".to_owned()
        }
        (Assumption::Mixing(time), method) => {
            let start = if method == Method::Classic {
                ", started in its stationary distribution"
            } else {
                ""
            };
            format!(
                "The events are one run of a partly seen Markov chain with a mixing time of at most {time}{start}."
            )
        }
        (Assumption::Nothing, _) => {
            "Nothing. The intervals cover each mean's value so far, which moves.".to_owned()
        }
    }
}

fn combination(bounds: Vec<&Bound>) -> &'static str {
    let is_joint = |bound: &&Bound| matches!(bound, Bound::Joint { .. });
    let is_linear = |bound: &&Bound| matches!(bound, Bound::Linear(_) | Bound::Ratio(..));
    match (
        bounds.len() > 1,
        bounds.iter().any(is_joint),
        bounds.iter().any(is_linear),
    ) {
        (false, true, _) => "joint",
        (false, _, true) => "linear",
        (false, ..) => "one bound",
        (true, true, _) => "box of joint families",
        (true, _, true) => "box of linear families",
        (true, ..) => "box",
    }
}

fn name(plan: &Plan, bound: &Bound) -> String {
    let is_uniform = plan.settings.guarantee == Guarantee::Uniform;
    match bound {
        Bound::Evidence(_, Evidence::Bernoulli) => {
            "Ville's inequality for a mixture of bets".to_owned()
        }
        Bound::Evidence(_, Evidence::Variance) => {
            "Ville's inequality for a mixture of bets that uses the variance".to_owned()
        }
        Bound::Interleaved(..) => {
            "Ville's inequality, with overlapping windows sharing their evidence".to_owned()
        }
        Bound::ClopperPearson(_) => "Clopper–Pearson".to_owned(),
        Bound::EmpiricalBernstein(_) => "empirical Bernstein".to_owned(),
        Bound::Blocks { block, .. } => format!("a martingale over blocks of {block} windows"),
        Bound::Joint { .. } => "Ville's inequality for the means' total evidence".to_owned(),
        Bound::Linear(_) => "one test for the whole weighted sum".to_owned(),
        Bound::Ratio(..) => "one test for each value that the ratio might have".to_owned(),
        Bound::WindowAverage(average) => {
            format!("the paper's Algorithm 1, with n = {}", average.arity)
        }
        Bound::Samples(id) => {
            let scale = plan.samplers[id.0].scale;
            format!(
                "the paper's Algorithm 3, with σ = {} (checked by simulation, not proved)",
                scale.span as f64 * scale.unit
            )
        }
        Bound::Hoeffding(_) if is_uniform => {
            "Hoeffding's inequality, with a union bound over time".to_owned()
        }
        Bound::Hoeffding(_) => {
            "Hoeffding's inequality at a random count (checked by simulation, not proved)"
                .to_owned()
        }
        Bound::Measure(_) => "the measure's own interval".to_owned(),
        Bound::Others {
            extreme,
            is_max,
            without,
        } => {
            let mut members = plan.members(*extreme);
            let first = members.next().and_then(|id| plan[id].parts.first());
            format!(
                "the {} of the {} other groups' intervals, each from {}",
                if *is_max { "highest" } else { "lowest" },
                1 + members.count() - without.len(),
                first.map_or_else(String::new, |part| name(plan, &part.bound)),
            )
        }
    }
}

fn subjects(plan: &Plan, bound: &Bound, names: &MeasureNames) -> Vec<String> {
    match bound {
        Bound::Samples(id) => vec![plan.samplers[id.0].label.clone()],
        Bound::Measure(id) => names.get(id).cloned().into_iter().collect(),
        Bound::WindowAverage(average) => vec![match &plan[average.tally] {
            tally if tally.group.is_empty() => tally.label.clone(),
            tally if average.share => format!("the divisor of {}", tally.label),
            tally => format!("the dividend of {}", tally.label),
        }],
        _ => tallies_of(bound)
            .into_iter()
            .map(|id| plan[id].label.clone())
            .collect(),
    }
}

fn tallies_of(bound: &Bound) -> Vec<TallyId> {
    match bound {
        Bound::Evidence(id, _)
        | Bound::Interleaved(id, _)
        | Bound::ClopperPearson(id)
        | Bound::EmpiricalBernstein(id)
        | Bound::Hoeffding(id) => vec![*id],
        Bound::Blocks { tally, .. } => vec![*tally],
        Bound::Joint { means, .. } => means.iter().map(|mean| mean.0).collect(),
        Bound::Linear(terms) => terms.iter().map(|term| term.1).collect(),
        Bound::Ratio(dividend, divisor) => vec![*dividend, *divisor],
        Bound::WindowAverage(average) => vec![average.tally, average.windows],
        Bound::Samples(_) | Bound::Measure(_) | Bound::Others { .. } => Vec::new(),
    }
}

fn sampler_of(bound: &Bound) -> Option<SamplerId> {
    match bound {
        Bound::Samples(id) => Some(*id),
        _ => None,
    }
}
