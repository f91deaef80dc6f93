//! Where a model breaks what a spec assumes.

use super::memory::{Dependence, Memory, find_dependence};
use super::{Alphabet, Chain, MixingTime, Scenario};
use crate::spec::{Assumption, FieldId, FieldType, Method, Schema, Settings, Spec};

/// One sentence for each way in which the guarantee does not cover this chain.
pub fn breaches(
    spec: &Spec,
    scenario: &Scenario,
    mixing_time: impl FnOnce() -> MixingTime,
) -> Vec<String> {
    let Scenario {
        chain, alphabet, ..
    } = scenario;
    let dependence = |memory| {
        let found = find_dependence(chain, alphabet, memory);
        found.map(|found| dependence_text(found, &spec.schema, alphabet))
    };
    let reasons = match spec.settings.assumption {
        Assumption::Independent => [dependence(Memory::Nothing), None],
        Assumption::Markov => [
            dependence(Memory::LastEvent),
            reducibility(&spec.schema, chain, alphabet),
        ],
        Assumption::Mixing(bound) => [
            slowness(mixing_time(), bound),
            wrong_start(spec.settings, chain),
        ],
        Assumption::Nothing => [None, None],
    };
    let assumption = spec.settings.assumption;
    let sentence = |reason| format!("the model breaks `assume {assumption}`: {reason}");
    reasons.into_iter().flatten().map(sentence).collect()
}

fn dependence_text(found: Dependence, schema: &Schema, alphabet: &Alphabet) -> String {
    let event = event_text(found.symbol, schema, alphabet);
    // Enough digits to tell the two apart.
    let [first, second] = found.probabilities;
    let scale = 10f64.powi(((first - second).abs().log10().abs() as i32 + 2).max(4));
    let [first, second] = found.probabilities.map(|p| (p * scale).round() / scale);
    let after = found.after.map_or(String::new(), |last| {
        format!("after {}, ", event_text(last, schema, alphabet))
    });
    format!(
        "{after}the event {event} has probability {first} or {second}, depending on what came before"
    )
}

fn reducibility(schema: &Schema, chain: &Chain, alphabet: &Alphabet) -> Option<String> {
    if chain.classes.len() > 1 {
        let count = chain.classes.len();
        return Some(format!(
            "it is not irreducible, since it has {count} closed classes"
        ));
    }
    let mut recurs = vec![false; alphabet.size()];
    let recurrent = chain.classes[0].states.iter();
    recurrent.for_each(|&state| recurs[alphabet.symbol(state)] = true);
    let mut symbols = chain.states.iter().map(|&state| alphabet.symbol(state));
    let event = event_text(symbols.find(|&symbol| !recurs[symbol])?, schema, alphabet);
    Some(format!(
        "it is not irreducible, since it leaves the event {event} for good"
    ))
}

fn slowness(time: MixingTime, bound: f64) -> Option<String> {
    let is_quick = time.events().is_some_and(|events| events as f64 <= bound);
    (!is_quick).then(|| format!("it has {time}"))
}

fn wrong_start(settings: Settings, chain: &Chain) -> Option<String> {
    let reason = "`classic` needs a start in the stationary distribution, and `start` is another";
    (settings.method == Method::Classic && !chain.starts_stationary()).then(|| reason.to_owned())
}

/// Such as `{ group: A, score: 3 }`.
fn event_text(symbol: usize, schema: &Schema, alphabet: &Alphabet) -> String {
    let field_text = |id: FieldId| {
        let number = alphabet.number(symbol, id);
        let value = match &schema[id].ty {
            _ if alphabet.is_missing(symbol, id) => "missing".to_owned(),
            FieldType::Bool => (number != 0.0).to_string(),
            FieldType::Variants(variants) => variants[number as usize].name.clone(),
            FieldType::Int { .. }
            | FieldType::Real { .. }
            | FieldType::Time(_)
            | FieldType::Key => number.to_string(),
        };
        format!("{}: {value}", schema[id].name)
    };
    let fields: Vec<_> = (0..schema.fields.len())
        .map(FieldId)
        .map(field_text)
        .collect();
    format!("{{ {} }}", fields.join(", "))
}
