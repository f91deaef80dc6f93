//! A spec's settings as a state records them.

use crate::runtime::StateSettings;
use crate::spec::{Assumption, Guarantee, Method, Settings};

const ASSUMPTIONS: [Assumption; 3] = [
    Assumption::Independent,
    Assumption::Markov,
    Assumption::Nothing,
];
const GUARANTEES: [Guarantee; 2] = [Guarantee::Uniform, Guarantee::Pointwise];
const METHODS: [Method; 3] = [Method::Tight, Method::Classic, Method::PerVariable];

/// The words of [`StateSettings`].
pub fn setting_words(settings: &Settings) -> [u64; 5] {
    let assumption = match settings.assumption {
        Assumption::Mixing(time) => time.to_bits(),
        other => code(&ASSUMPTIONS, other),
    };
    [
        assumption,
        settings.confidence.to_bits(),
        code(&GUARANTEES, settings.guarantee),
        u64::from(settings.jointly),
        code(&METHODS, settings.method),
    ]
}

/// A warning for each setting that has had another value since counting began.
pub fn changed_settings(settings: &StateSettings) -> Vec<String> {
    let names = [
        "assumption",
        "confidence",
        "guarantee",
        "scope of the confidence",
        "method",
    ];
    let (earlier, current) = (describe(settings.earlier), describe(settings.current));
    (0..names.len())
        .filter(|&i| settings.earlier[i] != settings.current[i])
        .map(|i| {
            format!(
                "the {} has changed since counting began, from {} to {}; a setting chosen after seeing results voids the guarantee",
                names[i], earlier[i], current[i]
            )
        })
        .collect()
}

fn describe([assumption, confidence, guarantee, jointly, method]: [u64; 5]) -> [String; 5] {
    let mixing = || format!("`{}`", Assumption::Mixing(f64::from_bits(assumption)));
    let unknown = || "one that this release does not know".to_owned();
    [
        name(&ASSUMPTIONS, assumption).unwrap_or_else(mixing),
        f64::from_bits(confidence).to_string(),
        name(&GUARANTEES, guarantee).unwrap_or_else(unknown),
        if jointly == 0 {
            "each on its own"
        } else {
            "`jointly`"
        }
        .to_owned(),
        name(&METHODS, method).unwrap_or_else(unknown),
    ]
}

fn code<T: PartialEq>(all: &[T], value: T) -> u64 {
    all.iter().take_while(|&other| *other != value).count() as u64
}

fn name(all: &[impl std::fmt::Display], code: u64) -> Option<String> {
    Some(format!("`{}`", all.get(usize::try_from(code).ok()?)?))
}
