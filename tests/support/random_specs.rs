//! Random expressions, from templates with holes.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// What may stand for each hole: a truth value, number, constant, measure, claim, cut, measure of an
/// audit, or anything. Leaves come first.
#[rustfmt::skip]
fn choices(hole: char) -> (&'static [&'static str], &'static [&'static str]) {
    match hole {
        'ⓣ' => (&["A", "B", "y", "true", "false", "Low", "missing(o)", "s in { A, C }", "s == s@1", "w"],
            &["(ⓣ and ⓣ)", "(ⓣ or ⓣ)", "(not ⓣ)", "(ⓣ then ⓣ)", "(ⓣ)@1", "(ⓝ < ⓝ)", "(ⓝ == ⓚ)", "(ⓣ != ⓣ)", "if(ⓣ, ⓣ, ⓣ)", "any(i in [0, 2]: (ⓣ)@i)", "(ⓝ in [0, 2])", "ⓐ"]),
        'ⓝ' => (&["x", "x", "o", "ⓚ", "or_else(o, 1)"],
            &["(ⓝ + ⓝ)", "(ⓝ - ⓝ)", "(ⓝ * ⓝ)", "(ⓝ / (1 + abs(ⓝ)))", "(ⓝ)^2", "(ⓝ)@2", "min(ⓝ, ⓝ)", "if(ⓣ, ⓝ, ⓝ)", "count(v in s: v and ⓣ)", "clamp(ⓝ, 0, 1)", "f(ⓝ)"]),
        'ⓚ' => (&["0", "1", "2", "3", "0.1", "(-1)", "(1 / 3)", "1e-300", "1e300", "9007199254740993"], &[]),
        'ⓜ' => (&["P(A -> B)", "P(B -> A or C)", "P(A -> C)", "ⓚ"],
            &["P(ⓣ)", "P(ⓣ | ⓣ)", "P(ⓣ -> ⓣ)", "E(ⓝ | ⓣ)", "E(A -> ⓝ)", "(ⓜ + ⓜ)", "(ⓜ - ⓜ)", "(ⓜ * ⓜ)", "(ⓜ / ⓜ)", "(ⓜ)^3", "(ⓜ)^-1", "(ⓜ)^0", "abs(ⓜ)", "max(ⓜ, ⓜ)", "f(ⓜ)", "min(v in s: P(v -> ⓣ))", "equalized_odds_ratio(ⓣ, y, s)"]),
        'ⓒ' => (&["m > ⓚ", "ⓜ <= ⓜ", "abs(m) == ⓚ"], &["(ⓒ and ⓒ)", "(ⓒ or ⓒ)", "(not ⓒ)", "ⓜ in [0, 1]"]),
        'ⓧ' => (&["x > median(x)", "o <= quantile(0.9, o | ⓣ)", "in_quantiles(x, 0, 0.25)", "in_quantiles(ⓝ, 0.5, 1)"],
            &["(ⓧ and ⓣ)", "(ⓧ or ⓧ)", "(not ⓧ)", "if(ⓧ, ⓣ, ⓣ)", "(if(ⓧ, ⓝ, ⓝ) > 1)"]),
        'ⓢ' => (&["median(ⓝ | ⓣ)", "auc(ⓝ, ⓣ)", "P(ⓧ | ⓣ)", "P(ⓣ | ⓧ)", "P(A -> ⓣ by abs(ⓝ))", "E(A -> ⓝ by x)", "P(A -> B)", "sqrt(ⓚ)", "ⓚ"],
            &["sqrt(ⓢ)", "(ⓢ - ⓢ)", "(ⓢ * ⓢ)", "(ⓢ / ⓢ)", "f(ⓢ)", "max(v in s, P(v -> ⓣ) > 0.3: ⓢ)", "min(v in s, not ⓢ < ⓢ or v == A: P(v -> y))", "recent(ⓢ, 16 events)", "quantile(ⓐ, ⓐ)", "E(ⓐ by ⓐ)", "max(v in (ⓐ), ⓐ: ⓐ)"]),
        _ => (&["s", "band", "{ A, B }", "[0, 1]", "m", "f", "m[A]"], &["ⓣ", "ⓝ", "ⓜ", "ⓒ", "f(ⓐ)", "(ⓐ == ⓐ)", "(ⓐ in ⓐ)", "(ⓐ)@(ⓐ)", "or_else(ⓐ, ⓐ)", "sum(i in (ⓐ): i)", "if(ⓐ, ⓐ, ⓐ)", "demographic_parity_ratio(ⓐ, ⓐ)"]),
    }
}

pub fn filled(template: &str, depth: usize, random: &mut Random) -> String {
    let fill = |c: char| {
        if c.is_ascii() {
            return c.to_string();
        }
        let (leaves, operations) = choices(c);
        let is_leaf = depth == 0 || operations.is_empty() || random.random_bool(0.3);
        let choice = if is_leaf { leaves } else { operations }
            .choose(random)
            .unwrap();
        filled(choice, depth.saturating_sub(1), random)
    };
    template.chars().map(fill).collect()
}
