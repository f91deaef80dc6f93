//! The tables of probabilities: `to` and `start`.

use toml::de::DeValue;

use super::{Diagnostic, Distribution, KeyValue, Parser, fault};

/// How far from 1 a table's sum may be, which leaves room for rounded decimals.
const TOLERANCE: f64 = 1e-9;

/// Each suggestion reads every state's name, so only the first faults get one.
const MAX_SUGGESTIONS: usize = 20;

impl<'a> Parser<'a> {
    pub(super) fn distribution(&mut self, table: KeyValue<'a>) -> Distribution {
        let Some(entries) = self.table(table) else {
            return Vec::new();
        };
        let mut distribution = Vec::new();
        let mut total = Some(0.0);
        for pair in entries {
            let (state, probability) = (self.named_state(pair), self.probability(pair));
            total = total.zip(probability).map(|(total, more)| total + more);
            distribution.extend(state.zip(probability.filter(|&p| p > 0.0)));
        }
        let total = total.unwrap_or(1.0);
        if (total - 1.0).abs() > TOLERANCE {
            self.faults.push(wrong_total(table, total));
        }
        distribution.iter_mut().for_each(|(_, p)| *p /= total);
        distribution
    }

    fn named_state(&mut self, pair: KeyValue<'a>) -> Option<usize> {
        let state = self.states.get(pair.key).copied();
        if state.is_none() && !self.states.is_empty() {
            let known = self.states.keys().copied();
            let candidates = (self.faults.len() < MAX_SUGGESTIONS).then_some(known);
            let unknown = fault(pair.span(), format!("unknown state `{}`", pair.key))
                .help("every state needs its own `[states.NAME]` table")
                .suggest(pair.span(), pair.key, candidates.into_iter().flatten());
            self.faults.push(unknown);
        }
        state
    }

    fn probability(&mut self, pair: KeyValue<'a>) -> Option<f64> {
        let number = match pair.value.get_ref() {
            DeValue::Integer(whole) => whole.as_str().parse().ok(),
            DeValue::Float(real) => real.as_str().parse().ok(),
            DeValue::String(text) => fraction(text),
            _ => None,
        };
        let probability = number.filter(|p| (0.0..=1.0 + TOLERANCE).contains(p));
        if probability.is_none() {
            self.wrong_type(pair, "a probability from 0 to 1, such as 0.25 or \"1/6\"");
        }
        probability
    }
}

fn fraction(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let number = |text: &str| text.trim().parse().ok().filter(|x: &f64| x.is_finite());
    Some(number(above)? / number(below)?)
}

fn wrong_total(table: KeyValue<'_>, total: f64) -> Diagnostic {
    let shown = (total * 1e12).round() / 1e12;
    let message = format!(
        "the probabilities of `{}` add up to {shown}, not 1",
        table.key
    );
    let fault = fault(table.value.span(), message);
    if (total - 1.0).abs() < 0.02 {
        fault.help("a fraction such as \"1/3\" needs no rounding")
    } else {
        fault
    }
}
