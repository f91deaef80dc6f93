//! A quantity's registers and bounds, in words.

use std::collections::BTreeSet;

use serde::Serialize;

use super::MeasureNames;
use super::histograms::{self, Histogram};
use super::stretches::Stretches;
use crate::lower::{Call, GroupKind, Program, Register, RegisterKind};
use crate::plan::{self, Bound, Derivation, Evidence, Listing, Plan, QuantityId, Rivals};
use crate::ranks::{Cut, CutRate, Ranked};
use crate::spec::{Assumption, Cases, Guarantee, Method, Settings};

const BETS: &str = "Ville's inequality for a mixture of bets";
const CLOPPER_PEARSON: &str = "Clopper–Pearson";

/// How a quantity's interval comes about.
#[derive(Debug, Serialize)]
pub struct Combination {
    pub registers: usize,
    pub sums: Vec<Sums>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub histograms: Vec<Histogram>,
    pub combination: &'static str,
    pub reason: &'static str,
    pub bounds: Vec<Share>,
    /// For each `recent` or `lately` that it is over.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stretches: Vec<Stretches>,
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
    pub fn new(plan: &Plan, program: &Program, id: QuantityId, names: &MeasureNames) -> Self {
        let (quantity, calls) = (&plan[id], &program[id].calls);
        let bounds = || quantity.parts.iter().map(|part| &part.bound);
        let mut registers = BTreeSet::from_iter(program.registers_of(id));
        // A function of a measure takes that measure's samples, and draws none of its own.
        registers.retain(|&id| program[id].sampler().is_none());
        registers.extend(calls.iter().flat_map(Call::registers));
        let histograms = histograms::read_by(program, id);
        registers.extend(histograms.iter().map(|histogram| histogram.counter));
        let sums = Vec::from_iter(registers.into_iter().map(|id| Sums::of(&program[id])));
        let parts = quantity.parts.iter().zip(calls);
        let shares = parts
            .filter(|(part, _)| !is_guard(&part.bound))
            .map(|(part, call)| Share {
                bound: name(plan, program, &part.bound) + &derivations(&part.bound),
                on: subjects(program, call, names),
                delta: part.delta,
            });
        let guards = BTreeSet::from_iter(bounds().flat_map(guards_of));
        let guards = guards.first().map(|&first| Share {
            bound: name(plan, program, &Bound::Guard(first)),
            on: guards
                .iter()
                .filter_map(|&id| program[id].guarded.clone())
                .collect(),
            delta: 0.0,
        });
        Self {
            registers: sums.iter().map(|sums| sums.registers).sum(),
            sums,
            histograms: histograms.into_iter().map(Histogram::of).collect(),
            combination: combination(bounds().filter(|bound| !is_guard(bound)).collect()),
            reason: quantity.reason,
            bounds: shares.chain(guards).collect(),
            stretches: program
                .scopes_of(id)
                .into_iter()
                .flatten()
                .map(|scope| Stretches::new(&program[scope].scope))
                .collect(),
        }
    }
}

impl Sums {
    fn of(register: &Register) -> Self {
        let (registers, holding) = match &register.kind {
            RegisterKind::Mean(_) if register.key.scale.span == 0 => (1, "count".to_owned()),
            RegisterKind::Mean(_) if register.two_valued => (2, "count and sum".to_owned()),
            RegisterKind::Mean(_) => (3, "count, sum and sum of squares".to_owned()),
            RegisterKind::Sampler(sampler) => {
                let waiting = sampler.counters();
                (
                    waiting + 2,
                    format!(
                        "count and sum of samples, and {waiting} counts of transitions not yet drawn"
                    ),
                )
            }
        };
        Self {
            of: register.label.clone(),
            registers,
            holding,
        }
    }
}

/// What the guarantee rests on, in one sentence.
pub fn assumes(settings: Settings, cases: Option<&Cases>) -> String {
    match (settings.assumption, settings.method) {
        (Assumption::Independent, _) if cases.is_some() => {
            "The events, each with its follow-ups, are independent draws from one distribution."
                .to_owned()
        }
        (Assumption::Markov, _) if matches!(cases, Some(Cases::Sequences { .. })) => {
            "Within each case, the steps that come in time are those of one Markov chain."
                .to_owned()
        }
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

pub fn is_guard(bound: &Bound) -> bool {
    matches!(bound, Bound::Guard(_))
}

fn guards_of(bound: &Bound) -> Vec<QuantityId> {
    let guard = |listing: &Listing| match *listing {
        Listing::Guarded(id) => Some(id),
        Listing::Listed | Listing::Unlisted => None,
    };
    match bound {
        Bound::Guard(id) => vec![*id],
        Bound::Pairs { listings, .. } => listings.iter().filter_map(guard).collect(),
        _ => Vec::new(),
    }
}

/// Says which of a bound's means are not those that the spec writes.
fn derivations(bound: &Bound) -> String {
    let plain = |sums| (sums, Evidence::Bernoulli);
    let means = match bound {
        Bound::Evidence(sums, evidence) | Bound::Interleaved(sums, evidence) => {
            vec![(*sums, *evidence)]
        }
        Bound::ClopperPearson(sums)
        | Bound::EmpiricalBernstein(sums)
        | Bound::Mixing { sums, .. } => {
            vec![plain(*sums)]
        }
        Bound::Joint { means, .. }
        | Bound::Pairs {
            rivals: Rivals::WithEvidence(means),
            ..
        } => means.clone(),
        Bound::Linear(terms) => terms.iter().map(|term| plain(term.1)).collect(),
        Bound::Ratio(dividend, divisor) => vec![plain(*dividend), plain(*divisor)],
        _ => Vec::new(),
    };
    let words = means.into_iter().filter_map(|mean| match mean {
        (_, Evidence::Weighted { .. }) => Some(", with each weighted mean as one unknown"),
        (plan::Sums::Counted(_), _) => None,
        (plan::Sums::Derived(Derivation::Rest, _), _) => {
            Some(", with the rest in place of the whole")
        }
        (plan::Sums::Derived(Derivation::ShareOfRest, _), _) => {
            Some(", for the rest's share of the whole")
        }
        (plan::Sums::Derived(Derivation::Overlap, _), _) => {
            Some(", with F1 as a function of one rate")
        }
    });
    BTreeSet::from_iter(words).into_iter().collect()
}

fn combination(bounds: Vec<&Bound>) -> &'static str {
    let is_joint = |bound: &&Bound| matches!(bound, Bound::Joint { .. });
    let is_linear = |bound: &&Bound| matches!(bound, Bound::Linear(_) | Bound::Ratio(..));
    match bounds[..] {
        [Bound::Pairs { .. }] => return "pairs",
        [Bound::Strata { .. }] => return "strata",
        _ => {}
    }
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

pub fn name(plan: &Plan, program: &Program, bound: &Bound) -> String {
    let is_uniform = plan.settings.guarantee == Guarantee::Uniform;
    let of_rate = if is_uniform { BETS } else { CLOPPER_PEARSON };
    match bound {
        Bound::Evidence(_, Evidence::Bernoulli) => BETS.to_owned(),
        Bound::Evidence(_, Evidence::Centred) => format!("{BETS} that uses the squares about fixed centres"),
        Bound::Evidence(_, Evidence::Variance | Evidence::Weighted { .. }) => {
            "Ville's inequality for a mixture of bets that uses the variance".to_owned()
        }
        Bound::Interleaved(..) => {
            "Ville's inequality, with overlapping windows sharing their evidence".to_owned()
        }
        Bound::ClopperPearson(_) => CLOPPER_PEARSON.to_owned(),
        Bound::EmpiricalBernstein(_) => "empirical Bernstein".to_owned(),
        Bound::Mixing { memory, .. } => format!("Ville's inequality for bets damped by the chain's memory, K = {memory}"),
        Bound::Pairs { rivals, pairing, .. } => format!(
            "{} each pair of groups, with a union bound over the pairs at {}",
            match rivals {
                Rivals::WithEvidence(_) => "Ville's inequality for the total evidence of",
                Rivals::Independent(_) => "one test for",
            },
            if pairing.is_fixed { "the end nearer to equality" } else { "both ends" },
        ),
        Bound::Strata { .. } if is_uniform => {
            "Bernstein's inequality for all strata and all times at once, and bounds on their shares".to_owned()
        }
        Bound::Strata { .. } => {
            "one test for the sum at the observed shares, and Bernstein's inequality for the shares".to_owned()
        }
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
        Bound::Ranked(id) => match plan.ranked[id.0].statistic {
            Ranked::Quantile { .. } => format!("{of_rate}, for the share of values up to each threshold"),
            Ranked::Rate(CutRate { cut: Cut::Band(..), .. }) => {
                format!("{of_rate}, for the band's edges and then for the rate wherever they may lie")
            }
            Ranked::Rate(_) => {
                format!("{of_rate}, for the cut and then for the rate wherever that may lie")
            }
            Ranked::Auc { .. } if is_uniform => {
                "Hoeffding's inequality for U-statistics, with a union bound over doublings of the rarer class".to_owned()
            }
            Ranked::Auc { .. } => "Hoeffding's inequality for U-statistics".to_owned(),
        },
        Bound::Guard(_) => "none for the guards: estimates decide them, and every group keeps its share of δ".to_owned(),
        Bound::Measure(id) if plan[*id].scope.is_some() => "the interval of a `recent`".to_owned(),
        Bound::Measure(_) => "the measure's own interval".to_owned(),
        Bound::Others {
            extreme,
            is_max,
            without,
        } => {
            let mut members = program.members(*extreme);
            let first = members.next().and_then(|id| plan[id].parts.first());
            format!(
                "the {} of the {} other groups' intervals, each from {}",
                if *is_max { "highest" } else { "lowest" },
                1 + members.count() - without.len(),
                first.map_or_else(String::new, |part| name(plan, program, &part.bound)),
            )
        }
    }
}

fn subjects(program: &Program, call: &Call, names: &MeasureNames) -> Vec<String> {
    match call {
        Call::Ranked { statistic, .. } => vec![program.ranked[statistic.0].label.clone()],
        Call::Finished(id) => names.get(id).cloned().into_iter().collect(),
        Call::WindowAverage(average) => vec![match &program[average.register] {
            mean if mean.group_kind == GroupKind::Everyone => mean.label.clone(),
            mean if average.is_share => format!("the divisor of {}", mean.label),
            mean => format!("the dividend of {}", mean.label),
        }],
        _ => Vec::from_iter(
            call.registers()
                .into_iter()
                .map(|id| program[id].label.clone()),
        ),
    }
}
