//! The chains and specs that `coverage` calibrates. Thresholds are closed forms of the chains' rates.

use crate::example;

/// A spec without its settings, and a model.
pub struct Case {
    pub name: &'static str,
    pub spec: String,
    pub model: String,
    pub events: u64,
}

impl Case {
    /// Drops the measures and requirements that are not named.
    pub fn with_only(&self, names: &[&str]) -> Self {
        let is_kept = |line: &&str| match Vec::from_iter(line.trim().split([' ', ':']))[..] {
            ["measure" | "require", name, ..] => names.contains(&name),
            _ => true,
        };
        Self {
            spec: Vec::from_iter(self.spec.lines().filter(is_kept)).join("\n"),
            model: self.model.clone(),
            ..*self
        }
    }

    /// For applicants: the measures of audits, in place of the others. The score serves as a weight.
    pub fn audited(self) -> Self {
        let mut case = self.with_only(&[]);
        case.spec += "
            measure against_all = a - P(granted)
            measure over_all = b / P(granted)
            measure over_highest = b / max(a, b, c)
            measure guarded = b / max(g in group, P(granted and g) > 0.1: P(granted | g))
            measure f1 = 2 * a * P(A | granted) / (a + P(A | granted))
            measure within = sum(g in group: P(g) * (P(granted | g and missing(score)) - P(granted | g and score > 1)))
            measure weighted = P(granted | A by score) - P(granted | B by score)
            measure weighted_score = E(score | B by score)";
        case
    }

    /// Adds a measure that neither rises nor falls with a rate, whose range takes long to find.
    pub fn with_a_hump(mut self) -> Self {
        self.spec += "\nmeasure hump = a * (1 - a) + a * b";
        self
    }
}

/// How applicants come: the shares of groups A and B, with C the rest, and each group's grant rate.
#[derive(Clone, Copy)]
pub struct Population {
    shares: [f64; 2],
    rates: [f64; 3],
}

pub const EVEN: Population = Population {
    shares: [0.4, 0.4],
    rates: [0.6, 0.4, 0.5],
};
pub const ALIKE: Population = Population {
    shares: [0.4, 0.4],
    rates: [0.5, 0.5, 0.5],
};
pub const RARE_GROUP: Population = Population {
    shares: [0.89, 0.01],
    rates: [0.5, 0.3, 0.7],
};
pub const RARE_OUTCOME: Population = Population {
    shares: [0.5, 0.4],
    rates: [0.01, 0.01, 0.99],
};
pub const CERTAIN: Population = Population {
    shares: [0.4, 0.4],
    rates: [1.0, 0.0, 0.01],
};

/// Independent applicants. The score is optional, more often missing on a refusal, and skewed.
pub fn applicants(name: &'static str, population: Population, events: u64) -> Case {
    let mut model = format!(
        "[states.Next]\nhidden = true\nto = {{ {} }}\n",
        steps(population, "")
    );
    model += &applicant_states(population, "", "Next = 1");
    Case {
        name,
        spec: applicant_spec(population),
        model,
        events,
    }
}

/// Two eras that each last about 20 events and favour opposite groups. The run starts in one.
pub fn eras(name: &'static str, stationary: bool, events: u64) -> Case {
    let mut model = if stationary {
        ""
    } else {
        "start = { X = 1 }\n"
    }
    .to_owned();
    for (era, other, rates) in [("X", "Y", [0.95, 0.05, 1.0]), ("Y", "X", [0.25, 0.75, 0.0])] {
        let population = Population { rates, ..EVEN };
        model += &format!(
            "[states.{era}]\nhidden = true\nto = {{ {} }}\n",
            steps(population, era)
        );
        model += &applicant_states(population, era, &format!("{era} = 0.95, {other} = 0.05"));
    }
    Case {
        name,
        spec: applicant_spec(EVEN),
        model,
        events,
    }
}

/// The lending chain with other rates. Its products reach one source only through another.
pub fn loans(name: &'static str, population: Population, events: u64) -> Case {
    let Population {
        shares: [_, share],
        rates: [a, b, _],
    } = population;
    let rows = [
        (
            "A = 0.7, B = 0.3",
            format!("A = {}, B = {share}", 1.0 - share),
        ),
        (
            "GrantA = 0.7, Refuse = 0.3",
            format!("GrantA = {a}, Refuse = {}", 1.0 - a),
        ),
        (
            "GrantB = 0.5, Refuse = 0.5",
            format!("GrantB = {b}, Refuse = {}", 1.0 - b),
        ),
    ];
    let model = rows
        .iter()
        .fold(example("lending_biased.toml"), |model, (old, new)| {
            model.replace(old, new)
        });
    let spec = format!(
        "event {{ state: {{ Init, A, B, GrantA, GrantB, Refuse, Repay, Default }} }}
        let a = P(A -> GrantA)
        let b = P(B -> GrantB)
        measure rate = b
        measure gap = a - b
        measure ratio = b / a
        measure chained = a * P(GrantA -> Repay) - b * P(Init -> B)
        measure overlapping = a * P(A -> Refuse) + P(A -> GrantA or Refuse)
        measure weighted = 3 * P(GrantA -> Repay) - 2 * P(GrantA -> Default) + a
        require both: a <= {a} and b >= {b} and gap >= {a} - {b}
        require sized: abs(gap) <= abs({a} - {b})
        require either: a > {a} or b < {b} or a + b > {a} + {b}"
    );
    Case {
        name,
        spec,
        model,
        events,
    }
}

/// A fully seen chain that stays about 50 events in a state, started where it is most rarely.
pub fn sticky(name: &'static str, events: u64) -> Case {
    let model = "start = { C = 1 }
        [states.A]\nto = { A = 0.98, B = 0.02 }
        [states.B]\nto = { B = 0.98, A = 0.019, C = 0.001 }
        [states.C]\nto = { C = 0.98, A = 0.02 }";
    let spec = "event { state: { A, B, C } }
        measure gap = P(A -> A) - P(B -> B)
        measure ratio = P(A -> B) / P(B -> A)
        measure rare = P(C -> A)
        require both: gap >= 0 and rare <= 0.02";
    Case {
        name,
        spec: spec.to_owned(),
        model: model.to_owned(),
        events,
    }
}

/// Two states that each last about 50 events. Few chains with its mixing time, 17, vary more.
pub fn moods(name: &'static str, events: u64) -> Case {
    let model = "[states.A]\nto = { A = 0.98, B = 0.02 }\n[states.B]\nto = { B = 0.98, A = 0.02 }";
    let spec = "event { state: { A, B } }
        measure share = P(A)
        measure stays = P(A then A) - P(B then B then B)
        measure odds = P(A) / P(B)
        require both: share <= 0.5 and P(A -> A) >= 0.98";
    Case {
        name,
        spec: spec.to_owned(),
        model: model.to_owned(),
        events,
    }
}

/// A fully seen chain whose fee is optional, mostly 1 and rarely 100.
pub fn fees(name: &'static str, events: u64) -> Case {
    let model =
        "[states.Open]\nemit = { fee = 0 }\nto = { Waived = 0.2, Low = 0.792, High = 0.008 }
        [states.Waived]\nemit = {}\nto = { Open = 1 }
        [states.Low]\nemit = { fee = 1 }\nto = { Open = 0.5, Low = 0.3, Waived = 0.2 }
        [states.High]\nemit = { fee = 100 }\nto = { Open = 1 }";
    let spec = "event { fee: optional int in [0, 100] }
        measure first = E(fee == 0 -> fee)
        measure again = E(fee == 1 -> fee)
        measure gap = first - again
        require both: first <= 1.99 and again >= 0.375";
    Case {
        name,
        spec: spec.to_owned(),
        model: model.to_owned(),
        events,
    }
}

const GROUPS: [&str; 3] = ["A", "B", "C"];

/// Each score as it is emitted, with its probability after a refusal and after a grant.
const SCORES: [(&str, [f64; 2]); 4] = [
    ("", [0.3, 0.1]),
    (", score = 0.5", [0.6, 0.3]),
    (", score = 2.25", [0.09, 0.55]),
    (", score = 10", [0.01, 0.05]),
];

fn applicant_spec(population: Population) -> String {
    let [a, b, c] = population.rates;
    format!(
        "event {{ group: {{ A, B, C }}, granted: bool, score: optional real in [0, 10] }}
        let a = P(granted | A)
        let b = P(granted | B)
        let c = P(granted | C)
        measure rate = b
        measure gap = a - b
        measure ratio = b / a
        measure contrast = a + b - 2 * c
        measure spread = demographic_parity_difference(granted, group)
        measure evenness = demographic_parity_ratio(granted, group)
        measure mean_score = E(score | B)
        measure score_gap = E(score | A) - E(score | B)
        measure score_ratio = E(score | B) / E(score | A)
        measure overlapping = a - P(granted | not B and score > 1)
        measure mixed_arity = P(B -> granted) - a + P(granted then granted then A)
        require both: a <= {a} and b >= {b} and c >= {c} and gap <= {a} - {b}
        require either: a > {a} or b < {b} or a + c > {a} + {c}"
    )
}

/// Each kind of applicant: its name, its probability and what it emits.
fn kinds(population: Population, era: &str) -> Vec<(String, f64, String)> {
    let [a, b] = population.shares;
    let mut kinds = Vec::new();
    for ((group, share), rate) in GROUPS
        .into_iter()
        .zip([a, b, 1.0 - a - b])
        .zip(population.rates)
    {
        for (granted, chance) in [(false, 1.0 - rate), (true, rate)] {
            for (score, odds) in SCORES {
                let emit = format!("group = '{group}', granted = {granted}{score}");
                kinds.push((
                    format!("{era}{group}{}", kinds.len()),
                    share * chance * odds[usize::from(granted)],
                    emit,
                ));
            }
        }
    }
    kinds
}

fn steps(population: Population, era: &str) -> String {
    let kinds = kinds(population, era).into_iter();
    Vec::from_iter(kinds.map(|(name, probability, _)| format!("{name} = {probability}"))).join(", ")
}

fn applicant_states(population: Population, era: &str, to: &str) -> String {
    let kinds = kinds(population, era).into_iter();
    String::from_iter(
        kinds.map(|(name, _, emit)| {
            format!("[states.{name}]\nemit = {{ {emit} }}\nto = {{ {to} }}\n")
        }),
    )
}
